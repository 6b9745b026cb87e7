import math
import random

import polars as pl
import pytest
from audits.designs.random_tiers import random_scenario
from audits.roaming_audit import audit, read

import rackwise
from rackwise.roaming import SchedulingPolicy
from rackwise.support.errors import StallError
from rackwise.systems.roaming import control
from rackwise.systems.roaming.core.outlook import Outlook

PARTS = ("travel_time", "conflict_wait", "sequence_wait", "lift_wait", "lift_time")


def figures(scenario, **options):
    result = rackwise.simulate(scenario, jobs=1, **options)
    return {name: metric.value for name, metric in result.metrics.items()}


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(50))
def test_any_tier_runs_safely_in_sequence_and_loses_no_task(seed, tmp_path):
    scenario = random_scenario(seed, 200)
    ours = figures(scenario, trace=tmp_path / "trace.csv")
    assert audit(tmp_path / "trace.csv", scenario) >= 200
    for kind in ("retrievals", "storages"):
        assert ours[f"{kind}.requested"] == ours[f"{kind}.finished"] + ours[f"{kind}.open"]
    assert min(ours[part] for part in PARTS) > -1e-4


def shifted(trace, is_chosen, **changes):
    return trace.with_columns(
        pl.when(is_chosen).then(value).otherwise(name).alias(name)
        for name, value in changes.items()
    )


def test_the_checker_finds_each_kind_of_fault(roaming, tmp_path):
    scenario = roaming(run={"cycles": 100})
    figures(scenario, trace=tmp_path / "trace.csv")
    trace, start, end = read(tmp_path / "trace.csv"), pl.col("start"), pl.col("end")
    audit(trace, scenario)
    stays = trace.filter(action="occupy", device="shuttle1")
    twin = stays.with_columns(device=pl.lit("shuttle0"))
    one, other = stays.row(5, named=True), stays.row(6, named=True)
    turned = twin[5:7].with_columns(start=one["start"] + other["end"] - end, end=end.reverse())
    turned = turned.with_columns(start=twin[5:7]["start"].reverse())
    delivery = (pl.col("action") == "deliver") & (pl.col("task") == 3)
    for fault, broken, built in (
        ("two shuttles on one place", pl.concat([trace, twin]), {}),
        ("a head-on swap", pl.concat([trace, turned]), {}),
        ("out of sequence", shifted(trace, delivery, task=pl.lit(999)), {}),
        ("a jump", trace.filter(pl.col("place").ne_missing(one["place"])), {}),
        ("too fast a crossing", shifted(trace, True, start=start / 2, end=end / 2), {}),
        ("too fast a turn", trace, {"shuttles.turn_time": 2.1}),
        ("too fast a run", trace, {"shuttles.acceleration": 0.95}),
        ("too fast a lift", trace, {"lifts.acceleration": 1.4}),
    ):
        with pytest.raises(AssertionError, match=fault):
            audit(broken, scenario.replace(built))


def test_one_shuttle_takes_the_sum_of_its_steps(roaming):
    scenario = roaming(
        rack={"layout": ">>L\n. .\n...\n  .\n S.S\n", "tiers": 1, "first_tier": 6},
        shuttles={"count": 1},
        lifts={"count": None},
        demand={"fill": 0.5},
    )

    def run(cells):
        return 2 * math.sqrt(0.8 * cells)

    # Down to the slots, both handled there, back up, left, up into the lane, and along it.
    travel = run(3) + 4 + 4 + run(2) + 2 + run(2) + 2 + run(2) + 2 + run(1)
    lift = 2 + 2 * (6 / 2 + 2 / 1.5) + 4 + 2
    ours = figures(scenario.replace({"demand.backlog": 1, "control.storage_wait": 0}))
    single = 2 * (travel - 4 + lift)
    assert ours["throughput"] == pytest.approx(3600 / single, rel=1e-4)
    assert ours["cycle_time"] == pytest.approx(travel - 4 + lift, abs=1e-3)
    assert rackwise.estimate(scenario).metrics["cycle_time"].value == pytest.approx(
        travel + lift, abs=1e-3
    )


@pytest.mark.slow
def test_sequence_costs_more_with_the_fleet_and_less_by_routing(roaming):
    def rate(count, order):
        rules, run = {"delivery_order": order}, {"cycles": 3000}
        return figures(roaming(shuttles={"count": count}, control=rules, run=run))["throughput"]

    free, routed = rate(28, "none"), rate(28, "routing")
    assert rate(5, "routing") > 0.99 * rate(5, "none")
    assert rate(28, "clearance") < routed < 0.985 * free
    # On, down, exchange, up and off, with three rides between four tiers 0.6 m apart.
    rides = [2 * math.sqrt(0.6 * tiers / 1.5) for tiers in range(4)]
    approach = sum(rides[abs(a - b)] for a in range(4) for b in range(4)) / 16
    bound = 4 * 3600 / (2 + 4 + 2 + 2 * sum(rides) / 4 + approach)
    assert rackwise.estimate(roaming()).metrics["throughput_limit"].value == pytest.approx(
        bound, 1e-5
    )
    assert 0.96 * bound < rate(65, "none") < bound


@pytest.mark.slow
def test_a_shuttle_that_is_early_waits_at_its_slot(roaming, tmp_path):
    """Routed forwards, it would wait before the lane and block the cross-aisle."""
    rack = {"tiers": 1, "aisles": 12, "columns": 60, "cross_aisles": 2}
    scenario = roaming(rack=rack, shuttles={"count": 4}, lifts={"count": 1})
    figures(scenario, trace=tmp_path / "trace.csv")
    steps = read(tmp_path / "trace.csv").filter(pl.col("action") != "occupy").sort("start")
    pause = (pl.col("start").shift(-1) - pl.col("end")).over("device")
    handled = pl.when(pl.col("action").is_in(["load", "unload", "alight"])).then("action")
    homeward = steps.with_columns(pause=pause, last=handled.forward_fill().over("device")).filter(
        pl.col("x1") > 0, last="load"
    )
    assert homeward.filter(action="load")["pause"].sum() > 0.7 * homeward["pause"].sum()


@pytest.mark.slow
def test_shuttles_that_overtake_in_the_lifts_exchange_their_tasks(roaming, tmp_path):
    scenario = roaming(rack={"tiers": 1, "first_tier": 10}, demand={"rate": 500, "arrivals": None})
    assert figures(scenario, trace=tmp_path / "trace.csv")["exchange_ratio"] > 0
    audit(tmp_path / "trace.csv", scenario)


@pytest.mark.slow
def test_delays_cost_throughput_and_rare_ones_next_to_nothing(roaming):
    run = {"cycles": 2000}
    rates = [
        figures(roaming(delays={"probability": p}, run=run))["throughput"] for p in (0, 1e-9, 0.2)
    ]
    assert rates[1] == pytest.approx(rates[0], rel=0.02)
    assert rates[2] < 0.9 * rates[0]


def test_an_assignment_rule_wins_back_part_of_the_loss(roaming):
    rack = {"tiers": 12, "aisles": 6, "columns": 100, "cross_aisles": 1}
    scenario = roaming(rack=rack, shuttles={"count": 8}, lifts={"count": 1}, run={"cycles": 500})
    first_come = figures(scenario)
    for rule in ("last-scheduled", "brute-force", "index"):
        ours = figures(scenario.replace({"control.scheduling": rule}))
        assert ours["throughput"] > 1.01 * first_come["throughput"]
        assert ours["sequence_wait"] < first_come["sequence_wait"]


class Latest(SchedulingPolicy):
    def choose(self, outlook):
        return outlook.choices[-1]


@pytest.mark.slow
def test_the_worst_legal_rule_cannot_stall_a_run(tmp_path):
    for seed in range(100, 115):
        scenario = random_scenario(seed, 150)
        figures(scenario, policies=[Latest], trace=tmp_path / "trace.csv")
        assert audit(tmp_path / "trace.csv", scenario) >= 150


def test_a_stall_names_who_waits_for_whom(roaming, monkeypatch):
    monkeypatch.setattr(control, "Outlook", lambda *given: Outlook(*given[:-1], 99))
    scenario = roaming(shuttles={"count": 2}, lifts={"count": 1})
    words = (
        r"shuttle\d \(number \d+, on tier \d\) waits for .*lift1, which waits for a free shuttle"
    )
    with pytest.raises(StallError, match=words):
        figures(scenario, policies=[Latest])


@pytest.mark.parametrize("precedence", ["none", "in-order"])
def test_an_orders_lines_go_to_one_lift_in_order(roaming, write, tmp_path, precedence):
    """Each SKU has one load, so that a line often waits for it. The slots tell the SKUs."""
    rng = random.Random(1)
    orders = [rng.sample(range(12), rng.randint(1, 5)) for _ in range(40)]
    rows = [
        (f"o{n}", sku, f"2024-01-02 08:{n:02}") for n, skus in enumerate(orders) for sku in skus
    ]
    path = write("order,sku,time\n" + "".join(f"{o},s{s},{t}\n" for o, s, t in rows))
    seen = []

    class Watching(SchedulingPolicy):
        def choose(self, outlook):
            job = outlook.choices[0]
            seen.append((job.task.requested, outlook.lift, job.number, job.task.sku))
            return job

        def __deepcopy__(self, memo):
            return self

    rack = {"tiers": 2, "aisles": 2, "columns": 3}
    scenario = roaming(
        rack=rack, shuttles={"count": 6}, demand={"fill": 0.5, "precedence": precedence}
    )
    ours = figures(scenario, orders=path, policies=[Watching()], trace=tmp_path / "trace.csv")
    assert audit(tmp_path / "trace.csv", scenario) == len(rows)
    assert ours["stock_wait"] > 0
    names = {}
    for minute, skus in enumerate(orders):
        jobs = sorted(job[1:] for job in seen if job[0] == 60 * minute)
        assert len({lift for lift, _, _ in jobs}) == 1
        for sku, (_, _, rank) in zip(skus, jobs, strict=True):
            assert names.setdefault(rank, sku) == sku
    assert len({job[1] for job in seen}) == 4


def test_a_crowded_tier_is_the_bottleneck_and_not_the_lifts_that_wait_for_it(roaming):
    scenario = roaming(rack={"tiers": 1, "cross_aisles": 1}, run={"cycles": 100})
    result = rackwise.simulate(scenario)
    assert result.bottleneck == "tiers"
    assert "fewer shuttles" in " ".join(result.warnings)
    busy = result.metrics["throughput"].value / result.estimate.metrics["throughput_limit"].value
    assert result.metrics["utilization.lifts"].value == pytest.approx(busy, abs=0.03)


def test_short_lanes_are_named_as_the_limit(roaming):
    scenario = roaming(lifts={"waiting_places": 1}, shuttles={"count": 16})
    assert "lifts.waiting_places" in " ".join(rackwise.simulate(scenario).warnings)


@pytest.mark.parametrize("rate", ["max", 600])
def test_the_estimate_is_near_a_run_without_sequence_and_says_that_it_ignores_one(roaming, rate):
    scenario = roaming(demand={"rate": rate, "window_hours": 1}, run={"cycles": 2000})
    assert "ignores the sequence" in rackwise.estimate(scenario).warnings[0]
    result = rackwise.simulate(scenario.replace({"control.delivery_order": "none"}))
    for name in ("throughput", "cycle_time", "travel_time", "lift_time", "utilization.lifts"):
        assert abs(result.differences[name]) < 0.06, name


@pytest.mark.parametrize("system", ["roaming", "roaming-loop"])
def test_a_design_holds_in_simulation(roaming, loop, write, system):
    prices = {"per_tier": None, "per_slot": 12.5}
    write((roaming if system == "roaming" else loop)(cost=prices).to_toml(), "option.toml")
    vary = '"rack.columns" = { min = 1, max = 50 }\n"lifts.count" = [1, 2]' * (system == "roaming")
    brief = '[needs]\nslots = 900\nrate = 150\n[[options]]\nscenario = "option.toml"\n'
    brief += f"[options.vary]\n{vary}"
    best = rackwise.design(rackwise.load(write(brief, "brief.toml")), verify=1).candidates[0]
    count = best.settings["shuttles.count"]
    assert best.verified
    assert best.simulated["utilization.shuttles"].value <= 0.9
    rack = 12.5 * best.metrics["slots"].value
    assert best.metrics["investment"].value == 15_000 * count + 50_000 + rack
    fewer = figures(best.scenario.replace({"shuttles.count": count - 1}))
    assert fewer["utilization.shuttles"] > 0.9
