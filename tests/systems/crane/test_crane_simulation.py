import random
from itertools import pairwise
from statistics import fmean

import numpy as np
import pytest
from audits import crane_audit, trace_audit
from audits.designs.crane_tables import PRINTED, configuration
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint, milp

import rackwise
from rackwise import crane
from rackwise.systems.crane.building import DECISIONS
from rackwise.systems.crane.core.block import plan_block


class AnyCycle(crane.SchedulingPolicy):
    def choose(self, aisle):
        def pick(options):
            return options[self.random.below(len(options))]

        task = pick(aisle.window)
        slots = [pick(aisle.open_slots(aisle.storage))] if aisle.storage else []
        return task, pick(aisle.copies(task)), *slots


class AnyLane(crane.RelocationPolicy):
    def choose(self, aisle, task):
        slots = aisle.open_slots(task)
        return slots[self.random.below(len(slots))]


@pytest.mark.slow
@settings(max_examples=150)
@given(st.integers(0, 10**9))
def test_no_law_is_broken_under_any_rule_or_demand(tmp_path_factory, seed):
    draw, folder = random.Random(seed), tmp_path_factory.getbasetemp()
    tiers, columns, horizon = draw.randint(1, 5), draw.choice([2, 9, 40]), draw.choice([1, 4, 10])
    changes = {
        "rack": {"aisles": draw.choice([1, 3]), "tiers": tiers, "columns": columns},
        "rack.tier_height": [draw.choice([0.5, 2.2]) for _ in range(tiers)],
        "rack.first_tier": draw.choice([0, 1, -2]),
        "rack.depth": draw.choice([1, 1, 2, 2, 3, 6]),
        "rack.lane_speed": draw.choice([None, None, None, 0.2]),
        "cranes": {"acceleration": draw.choice([None, 0.5]), "handling_time": draw.choice([0, 5])},
        "cranes.loads": draw.choice([1, 1, 2, 3, 4]),
        "cranes.slot_time": draw.choice([None, 4, [3, 5, 6, 7, 9, 8]]),
        "cranes.io_time": draw.choice([None, 2]),
        "cranes.extra_load_time": draw.choice([None, 0, 1.5]),
        "control": {
            **{decision.key: draw.choice(decision.rules).name for decision in DECISIONS},
            "zones": draw.choice([1, 3, 7, "per-sku"]),
            "stop_order": draw.choice(["shortest", "shortest", "as-chosen"]),
            "horizon": horizon,
            "frozen": draw.randint(1, horizon),
            "max_wait_cycles": draw.choice([2, 30, "none"]),
            "weights": [draw.uniform(-1, 1) for _ in range(4)],
            "dwell": draw.choice(["io-point", "in-place", "mid-rack"]),
        },
        "demand": {"rate": draw.choice([40, 400, "max"]), "fill": draw.choice([0.5, 0.8, 1])},
        "demand.skus": draw.choice([None, 1, tiers * columns, 2 * tiers * columns]),
        "run": {"hours": 1, "warmup_hours": 0, "replications": 1, "seed": seed},
    }
    if is_replay := draw.random() < 0.25:
        lines = [
            f"{draw.randrange(tiers)},2024-01-31 08:{draw.randrange(60):02}" for _ in range(80)
        ]
        changes["demand.orders"] = folder / "orders.csv"
        changes["demand.orders"].write_text("\n".join(["sku,time", *lines]))
    result = rackwise.simulate(
        rackwise.example("crane").replace(changes),
        policies=draw.choice([[], [], [AnyCycle], [AnyLane]]),
        trace=folder / "trace.csv",
    )
    rows = trace_audit.read_trace(folder / "trace.csv")
    crane_audit.audit(rows, result.scenario.to_dict())
    assert result.scenario.rack.lane_speed or not crane_audit.gaps(rows)
    for kind, way in (("retrieval", crane_audit.RETRIEVAL), ("storage", crane_audit.STORAGE)):
        times = trace_audit.cycle_times(rows, way, 1e9 if is_replay else 3600)
        requested, finished, still_open = (
            result.metrics[f"{kind}s.{count}"].value for count in ("requested", "finished", "open")
        )
        assert (requested, finished) == (finished + still_open, len(times))
        assert finished == 80 if is_replay else finished > 0
        if f"{kind}_time" in result.metrics:
            assert result.metrics[f"{kind}_time"].value == pytest.approx(fmean(times), abs=1e-4)


def test_random_cycles_take_the_mean_over_all_pairs_of_slots(paper):
    slots = [(column + 0.5, level / 0.4) for column in range(25) for level in range(12)]
    out = fmean(map(max, slots))
    between = fmean(max(abs(a - c), abs(b - d)) for a, b in slots for c, d in slots)
    scenario = paper(
        control={"scheduling": "random", "storage": "random"},
        demand={"skus": None},
        run={"cycles": 40_000},
    )
    travel = rackwise.simulate(scenario).metrics["travel_time"].value
    assert travel == pytest.approx(2 * out + between, rel=0.003)


@pytest.mark.parametrize(
    ("name", "weights"),
    [
        ("shortest-leg", (1, 1, 0, 0)),
        ("total-travel", (1, 1, 1, 0)),
        ("weighted", (0.5, -0.75, 1.5, 1.25)),
    ],
)
@pytest.mark.parametrize("zones", [1, 3])
def test_a_rule_gives_the_figures_of_its_plain_python_twin(paper, name, weights, zones):
    """The twin tries every cycle, with ties by scan order and age."""

    class Twin(crane.SchedulingPolicy):
        def choose(self, aisle):
            def way(slot):
                return aisle.travel_time(slot, crane.IO_POINT)

            def rank(cycle):
                task, copy, slot = cycle
                out = weights[0] + aisle.storage.sku / 32 * (weights[1] - weights[0])
                cost = out * way(slot) + aisle.travel_time(slot, copy) + weights[2] * way(copy)
                cost -= weights[3] * min(map(way, aisle.copies(task)))
                return (
                    cost,
                    aisle.layout.scan_index[slot],
                    task.number,
                    aisle.layout.scan_index[copy],
                )

            slots = aisle.open_slots(aisle.storage)
            return min(
                ((t, c, s) for t in aisle.window for c in aisle.copies(t) for s in slots), key=rank
            )

    scenario = paper(
        rack={"tiers": 5, "columns": 8},
        control={"scheduling": name, "horizon": 4, "weights": weights, "zones": zones},
        demand={"skus": 33},
        run={"cycles": 150, "replications": 1},
    )
    assert (
        rackwise.simulate(scenario).metrics == rackwise.simulate(scenario, policies=[Twin]).metrics
    )


def integer_programme(aisle):
    """Equations (1) to (6), with one variable for each storage, slot, request and copy."""
    cycles = [
        (("storage", i), ("open", p), ("request", j), ("full", q))
        for i, storage in enumerate(aisle.storages[: len(aisle.window)])
        for p in aisle.open_slots(storage)
        for j, request in enumerate(aisle.window)
        for q in aisle.copies(request)
    ]
    names = sorted({name for cycle in cycles for name in cycle})
    rows = [[name in cycle for cycle in cycles] for name in names]
    least = [kind in ("storage", "request") for kind, _ in names]
    costs = [travel(aisle, p, q) for _, (_, p), _, (_, q) in cycles]
    constraint = LinearConstraint(np.array(rows, float), np.array(least, float), 1)
    return milp(costs, constraints=constraint, integrality=1, options={"mip_rel_gap": 0}).fun


def travel(aisle, slot, copy):
    legs = ((crane.IO_POINT, slot), (slot, copy), (copy, crane.IO_POINT))
    return sum(aisle.travel_time(*leg) for leg in legs)


@pytest.mark.slow
@pytest.mark.parametrize("zones", [1, 3, "per-sku"])
@pytest.mark.parametrize("skus", [6, 48])
def test_the_optimal_block_is_that_of_the_integer_programme(paper, zones, skus):
    found = []

    class Comparing(AnyCycle):
        def choose(self, aisle):
            ours = sum(travel(aisle, pair.target, pair.source) for pair in plan_block(aisle))
            found.append((ours, integer_programme(aisle)))
            return super().choose(aisle)

    scenario = paper(
        rack={"tiers": 4, "columns": 6},
        control={"horizon": 4, "zones": zones},
        demand={"skus": skus},
        run={"cycles": 12, "replications": 1},
    )
    rackwise.simulate(scenario, policies=[Comparing], jobs=1)
    assert len(found) >= 12
    assert [ours for ours, _ in found] == pytest.approx([optimum for _, optimum in found])


@pytest.mark.slow
@pytest.mark.parametrize("table", ["Table 4", "Table 6"])
def test_weighted_finds_weights_that_beat_the_papers_best_by_6_percent(table):
    control = {"scheduling": "weighted", "max_wait_cycles": 30}
    result = rackwise.simulate(configuration(table, control=control, run={"replications": 20}))
    best = min(min(row) for row in PRINTED["tables"][table]["rows"].values())
    assert 1200 / 60 * result.metrics["travel_time"].value <= 0.94 * best
    assert f"control.weights = {list(result.scenario.control.weights)}" in result.warnings[0]
    again = rackwise.simulate(result.scenario)
    assert (again.metrics, again.warnings) == (result.metrics, result.warnings[1:])


def test_the_wait_limit_ends_the_starving_and_blocks_need_none(paper):
    def longest(**control):
        scenario = paper("Table 4", control={"scheduling": "total-travel", **control})
        return max(rackwise.simulate(scenario).metrics["longest_wait_cycles"].samples)

    assert longest(frozen=10) == 9
    assert 30 <= longest(max_wait_cycles=None) <= 30 + 9 < 500 < longest()


@pytest.mark.parametrize(
    ("dwell", "rests_at"),
    [("io-point", {(0, 0)}), ("mid-rack", {(12.5, 6)}), ("in-place", None)],
)
def test_an_idle_crane_waits_at_its_dwell_point(paper, tmp_path, dwell, rests_at):
    scenario = paper(control={"dwell": dwell}, demand={"rate": 10}, run={"cycles": 40})
    rackwise.simulate(scenario, trace=tmp_path / "trace.csv")
    steps = [r for r in trace_audit.read_trace(tmp_path / "trace.csv") if r.device == "A1.crane"]
    rests = [a for a, b in pairwise(steps) if b.start > a.end + 1]
    assert len(rests) > 30
    if rests_at:
        assert {rest.target[::2] for rest in rests} == rests_at
    else:
        assert {rest.action for rest in rests} == {"unload"}


@pytest.mark.parametrize(
    ("base", "choose"),
    [
        (crane.StoragePolicy, lambda self, aisle, task: 1),
        (crane.StoragePolicy, lambda self, aisle, task: None),
        (crane.RelocationPolicy, lambda self, aisle, task: aisle.origin),
        (crane.SchedulingPolicy, lambda self, aisle: aisle.window[0]),
        (crane.SchedulingPolicy, lambda self, aisle: (aisle.window[0], aisle.storage_slot)),
        (crane.SchedulingPolicy, lambda self, a: (a.window[0], *a.copies(a.window[0])[:1] * 2)),
    ],
)
def test_an_illegal_choice_is_an_error_that_names_the_policy(paper, base, choose):
    policy = type("Unruly", (base,), {"name": "unruly", "choose": choose})
    with pytest.raises(rackwise.PolicyError, match=r'"unruly" \(control\.\w+\) chose .* must'):
        rackwise.simulate(paper(rack={"depth": 2}), policies=[policy])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"control.frozen": 11}, "more than control.horizon"),
        ({"control.weights": [2, 0, 0, 0]}, "first two lie from -1 to 1"),
        ({"control.zones": "per_sku"}, "per-sku"),
        ({"rack.depth": 7}, "rack.depth = 7 is not allowed. Give a whole number from 1 to 6"),
        ({"cranes.loads": 5}, "cranes.loads = 5 is not allowed. Give a whole number from 1 to 4"),
        ({"rack.depth": 3, "cranes.slot_time": [5, 6]}, "lists 2 times, with rack.depth = 3"),
        ({"demand.skus": 601}, "more than the rack's 600 slots"),
        ({"rack": {"tiers": 1, "columns": 1, "first_column": 0}, "demand.skus": None}, "no time"),
    ],
)
def test_bad_input_is_named(paper, changes, message):
    with pytest.raises(rackwise.InputError, match=message):
        rackwise.simulate(paper().replace(changes))


def test_a_brief_for_cranes_gets_a_verified_design(write):
    write(rackwise.example("crane").replace({"run.cycles": 100}).to_toml(), "crane.toml")
    brief = """
        needs = { slots = 4000, rate = 100 }
        [[options]]
        scenario = "crane.toml"
        vary = { "rack.aisles" = { min = 1, max = 5 }, "rack.columns" = { min = 1, max = 200 } }
    """
    best = rackwise.design(rackwise.load(write(brief, "brief.toml")), verify=1).candidates[0]
    assert best.settings == {"rack.aisles": 3, "rack.columns": 56, "cranes.per_aisle": 1}
    assert best.metrics["investment"].value == 3 * (90_000 + 250_000 + 90 * 2 * 12 * 56)
    assert 0.8 < best.simulated["utilization.cranes"].value < 0.9
    assert best.simulated["retrievals.finished"].value > 4000
