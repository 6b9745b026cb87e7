"""Relocations and conveying lanes, against their closed forms."""

from itertools import product
from statistics import fmean

import pytest
from audits import crane_audit, trace_audit

import rackwise
from rackwise.crane import RelocationPolicy

LONG = {"cycles": 40_000, "warmup_cycles": 10_000, "replications": 1}


def aisle(**changes):
    rack = {"aisles": 1, "tiers": 20, "columns": 40, "depth": 2}
    base = {"rack": rack, "demand": {"rate": "max", "fill": 0.8}, "run": LONG}
    return rackwise.example("crane").replace(base).replace(changes)


def figures(scenario, **options):
    return {name: m.value for name, m in rackwise.simulate(scenario, **options).metrics.items()}


@pytest.mark.parametrize(
    ("depth", "fill", "storage", "expected"),
    [
        (2, 0.8, "random", 0.8 / 1.8),
        (2, 0.4, "random", 0.4 / 1.4),
        (2, 0.8, "emptiest-lane", 1 - 1 / 1.6),
        (2, 0.8, "fullest-lane", 0.5),
        (2, 0.8, "closest-open", 0.5),
        (4, 0.8, "emptiest-lane", 1.125),
        (4, 0.8, "random", 1.34),
    ],
)
def test_relocations_follow_from_how_the_lanes_are_filled(depth, fill, storage, expected):
    found = figures(
        aisle(rack={"depth": depth}, control={"storage": storage}, demand={"fill": fill})
    )
    assert found["relocations_per_retrieval"] == pytest.approx(expected, rel=0.02)


def test_the_relocations_are_those_of_the_trace(tmp_path):
    run = {"cycles": 500, "warmup_cycles": 0}
    found = figures(aisle(rack={"depth": 5}, run=run), trace=tmp_path / "trace.csv")
    stories = map(
        trace_audit.story, trace_audit.tasks_of(trace_audit.read_trace(tmp_path / "trace.csv"))
    )
    moved = [told.count("unload slot") for told in stories if told[-1] == "unload exit"][:500]
    assert found["relocations_per_retrieval"] == pytest.approx(fmean(moved), abs=0.01)
    assert found["relocation_ratio"] == pytest.approx(fmean(map(bool, moved)), abs=0.01)


def test_lanes_of_one_sku_spare_most_relocations():
    def relocations(storage):
        scenario = aisle(rack={"depth": 4}, control={"storage": storage}, demand={"skus": 800})
        return figures(scenario)["relocations_per_retrieval"]

    assert relocations("same-sku") < 0.01 < 0.05 < relocations("random")


def test_the_nearest_lane_shortens_relocations_and_hardly_changes_their_number():
    far, near = (
        figures(aisle(control={"storage": "random", "relocation": rule}))
        for rule in ("as-storage", "nearest")
    )
    assert near["relocations_per_retrieval"] == pytest.approx(0.8 / 1.8, abs=0.015)
    assert near["travel_time"] < 0.85 * far["travel_time"]


def test_the_nearest_lane_is_the_one_that_a_plain_search_finds():
    ways = []

    class Checked(RelocationPolicy):
        def choose(self, aisle, task):
            def rank(slot):
                return aisle.travel_time(aisle.origin, slot), aisle.layout.scan_index[slot]

            ways.append(aisle.blockers(aisle.origin))
            return min(aisle.open_slots(task), key=rank)

    scenario = aisle(
        rack={"tiers": 6, "columns": 9, "depth": 3},
        control={"storage": "random", "relocation": "nearest"},
        run={"cycles": 200, "warmup_cycles": 0},
    )
    assert figures(scenario) == figures(scenario, policies=[Checked], jobs=1)
    assert set(ways) == {0}


@pytest.mark.parametrize("rule", ["shortest-leg", "total-travel", "optimal-block"])
def test_a_rule_that_chooses_both_slots_does_not_bury_the_load_that_it_fetches(rule):
    run = {"cycles": 2000, "warmup_cycles": 0}
    scenario = aisle(
        control={"scheduling": rule, "storage": "random"}, run=run, demand={"fill": 0.5}
    )
    assert figures(scenario)["relocations_per_retrieval"] < 0.45


@pytest.mark.parametrize("b", [0.5, (10**0.5 - 1) / 3, 1])
def test_a_retrieval_from_conveying_lanes_takes_the_time_of_de_koster(b):
    """The lane takes 100 s. Six slots to a lane come within 0.5% of the continuous formula."""
    scenario = aisle(
        rack={"tiers": 40, "columns": 40, "tier_height": 1, "first_column": 0.5, "first_tier": 0.5},
        cranes={"speed": 0.4 / b, "hoist_speed": 0.4 / b, "handling_time": 0},
        control={"storage": "random"},
        demand={"rate": 0.02, "fill": 0.5},
        run={"cycles": 30_000, "warmup_cycles": 0},
    ).replace(
        {
            "rack": {"depth": 6, "slot_depth": 1, "lane_speed": 0.06},
            "cranes": {"acceleration": None, "hoist_acceleration": None},
            "demand.window_hours": 10_000,
        }
    )
    found = figures(scenario)
    assert found["retrieval_time"] == pytest.approx(100 * (1 / 2 + b**2 / 4 + 2 * b / 3), rel=0.01)
    assert "relocations_per_retrieval" not in found


def test_the_audit_finds_a_load_that_is_reached_through_another(tmp_path):
    scenario = aisle(run={"cycles": 50, "warmup_cycles": 0})
    result = rackwise.simulate(scenario, trace=tmp_path / "trace.csv")
    rows = trace_audit.read_trace(tmp_path / "trace.csv")
    crane_audit.audit(rows, result.scenario.to_dict())
    first = next(row for row in rows if row.action == "load" and row.place.endswith(("L1", "R1")))
    first.place = first.place[:-1] + "2"
    with pytest.raises(AssertionError, match="reaches through a load"):
        crane_audit.audit(rows, result.scenario.to_dict())


@pytest.mark.parametrize(("depth", "loads"), list(product([2, 6], [1, 4])))
def test_a_full_rack_keeps_room_for_the_loads_in_front(depth, loads):
    scenario = aisle(
        rack={"tiers": 2, "columns": 2, "depth": depth},
        cranes={"loads": loads},
        demand={"fill": 1},
        run={"cycles": 500, "warmup_cycles": 0},
    )
    result = rackwise.simulate(scenario)
    assert result.metrics["retrievals.finished"].value >= 500
    assert result.metrics["relocations_per_retrieval"].value > 0.2


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"cranes": {"slot_time": 5, "io_time": 3}}, "cranes.handling_time has no effect"),
        ({"rack.lane_speed": 1, "cost.per_conveying_slot": None}, "cost no more than a plain rack"),
        ({"rack.lane_speed": 0.1, "demand.skus": 300}, "SKUs settle in conveying lanes"),
        ({"rack": {"tiers": 2, "columns": 2}}, "holds only 13 loads"),
        ({"control.storage": "same-sku"}, "needs SKUs"),
        ({"rack": {"aisle_pitch": 7, "aisle_width": 2}}, "rack.aisle_width has no effect"),
    ],
)
def test_a_setting_that_misleads_gets_a_warning(changes, warning):
    assert warning in " ".join(rackwise.estimate(aisle().replace(changes)).warnings)
    assert warning not in " ".join(rackwise.estimate(aisle()).warnings)


def test_a_pitch_that_is_left_out_follows_the_depth():
    def pitch(scenario):
        return scenario.to_dict()["rack"]["aisle_pitch"]

    assert pitch(aisle(rack={"depth": 1, "column_width": 0.5})) == 4.2
    assert pitch(aisle().replace({"rack.depth": 3})) == pytest.approx(1.6 + 6 * 1.3)
    assert pitch(aisle(rack={"aisle_width": 1, "slot_depth": 0.6})) == pytest.approx(3.4)
    given = rackwise.estimate(aisle(rack={"aisle_pitch": 4.2}))
    assert pitch(given.scenario) == 4.2
    assert any("leaves no room for the crane" in text for text in given.warnings)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"demand.skus": 100},
        {"demand": {"skus": 600, "skew": 0.5}, "cranes.loads": 2},
        {"demand.skus": 600, "rack.depth": 4, "control.storage": "same-sku"},
    ],
)
def test_the_estimate_of_the_flow_knows_that_the_easiest_load_is_called(changes):
    run = {"cycles": 8000, "warmup_cycles": 8000}
    scenario = aisle(workstations={"count": 2}, control={"storage": "random"}, run=run)
    assert abs(rackwise.simulate(scenario.replace(changes)).differences["throughput"]) < 0.05


def test_workstations_call_the_load_of_a_sku_that_is_easiest_to_reach():
    def relocations(**demand):
        flow = {"workstations.count": 1, "demand": {"rate": 20, **demand}, "run.cycles": 3000}
        scenario = aisle(control={"storage": "random"}, run={"warmup_cycles": 0}).replace(flow)
        return figures(scenario)["relocations_per_retrieval"]

    assert relocations(skus=100) < 0.01
    assert relocations() == pytest.approx(0.8 / 1.8, abs=0.04)
