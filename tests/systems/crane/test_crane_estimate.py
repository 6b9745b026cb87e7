from random import Random
from statistics import fmean

import pytest
from audits import crane_audit
from audits.designs import random_cranes

import rackwise


def figures(scenario, **options):
    return {name: m.value for name, m in rackwise.estimate(scenario, **options).metrics.items()}


@pytest.mark.parametrize("hoist_speed", [0.1, 0.4, 0.5, 2])
def test_a_fine_rack_tends_to_bozer_and_white(paper, hoist_speed):
    rack = {
        "tiers": 400,
        "columns": 800,
        "tier_height": 0.05,
        "column_width": 0.05,
        "first_column": 0,
    }
    scenario = paper(
        rack=rack,
        cranes={"hoist_speed": hoist_speed},
        control={"storage": "random"},
        demand={"skus": None},
    )
    longer = max(40, 20 / hoist_speed)
    b = min(40, 20 / hoist_speed) / longer
    expected = {"single": longer * (1 + b**2 / 3), "dual": longer * (4 / 3 + b**2 / 2 - b**3 / 30)}
    ours, published = figures(scenario), figures(scenario, published=True)
    for kind, seconds in expected.items():
        assert ours[f"{kind}_cycle_time"] == pytest.approx(seconds, rel=0.003)
        assert ours[f"{kind}_cycle_time.bozer_white"] == pytest.approx(seconds)
        assert published[f"{kind}_cycle_time"] == pytest.approx(seconds)


def test_cycle_times_are_the_means_over_the_actual_slots():
    rack = {"tiers": 5, "columns": 9, "first_tier": 1, "column_width": 3}
    changes = {"rack": rack, "control.storage": "random", "demand.rate": "max"}
    scenario = rackwise.example("crane").replace(changes)
    cranes = scenario.to_dict()["cranes"]
    slots = [(2 + 3 * column, 0, 1 + 2 * tier) for column in range(9) for tier in range(5)]
    out = fmean(crane_audit.move_time((0, 0, 0), slot, cranes) for slot in slots)
    between = fmean(crane_audit.move_time(a, b, cranes) for a in slots for b in slots)
    found = figures(scenario)
    assert found["single_cycle_time"] == pytest.approx(2 * out + 2 * 9)
    assert found["dual_cycle_time"] == pytest.approx(2 * out + between + 4 * 9)


def test_the_test_points_give_the_cycle_that_is_summed_by_hand(paper):
    """(5 m, 8 m) is 20 s away, and (16.7 m, 2.4 m) 16.7 s. The 5.6 m between them take 14 s."""
    found = figures(paper(cranes={"handling_time": 3}))
    assert found["single_cycle_time.test_points"] == pytest.approx(20 + 50 / 3 + 2 * 3)
    assert found["dual_cycle_time.test_points"] == pytest.approx(20 + 14 + 50 / 3 + 4 * 3)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(100, 104))
def test_capacity_and_cycle_times_agree_with_the_simulation(seed):
    random = Random(seed)
    scenario = random_cranes.random_design(random).replace(
        {"demand.fill": random.uniform(0.2, 0.9)}
    )
    for utilization in (0.5, 0.85):
        rate = figures(scenario.replace({"demand.max_utilization": utilization}))["capacity"]
        found = figures(scenario.replace({"demand.rate": rate}))
        simulated = random_cranes.simulated(scenario, rate)
        for name in ("retrieval_time", "storage_time"):
            assert found[name] == pytest.approx(simulated[name], rel=0.04)
        assert simulated["utilization.cranes"] == pytest.approx(utilization, abs=0.005)
        assert found["dual_cycle_ratio"] == pytest.approx(simulated["dual_cycle_ratio"], abs=0.01)
        assert found["travel_time"] == pytest.approx(simulated["travel_time"], rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("dwell", ["in-place", "mid-rack"])
def test_times_follow_the_dwell_point(dwell):
    scenario = random_cranes.random_design(Random(100)).replace({"control.dwell": dwell})
    rate = figures(scenario)["capacity"] / 2
    found = figures(scenario.replace({"demand.rate": rate}))
    simulated = random_cranes.simulated(scenario, rate, 100_000)
    for name in ("retrieval_time", "storage_time", "utilization.cranes"):
        assert found[name] == pytest.approx(simulated[name], rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("storage", ["random", "closest-open"])
def test_times_follow_the_choice_between_the_loads_of_a_sku(storage):
    scenario = random_cranes.random_design(Random(101))
    demand = {"fill": 0.8, "skus": scenario.rack.slots // 6, "skew": 0.7}
    scenario = scenario.replace({"demand": demand, "control.storage": storage})
    rate = 0.7 * figures(scenario)["capacity"]
    found = figures(scenario.replace({"demand.rate": rate}))
    simulated = random_cranes.simulated(scenario, rate, 150_000)
    for name in ("retrieval_time", "storage_time", "utilization.cranes"):
        assert found[name] == pytest.approx(simulated[name], rel=0.1)


@pytest.mark.parametrize("storage", ["random", "closest-open"])
@pytest.mark.parametrize(
    ("table", "zones"), [("Table 3", "per-sku"), ("Table 4", 3), ("Table 4", 1), ("Table 6", 1)]
)
def test_travel_follows_zones_storage_and_copies(paper, table, zones, storage):
    scenario = paper(table, control={"storage": storage, "zones": zones}, run={"cycles": 10_000})
    assert abs(rackwise.simulate(scenario).differences["travel_time"]) < 0.03


def test_an_overload_gives_the_bound_and_no_cycle_times(paper):
    result = rackwise.estimate(
        paper(control={"storage": "random"}, demand={"rate": 99, "skus": None})
    )
    assert result.overloaded
    assert "retrieval_time" not in result.metrics
    assert result.metrics["throughput"].value == pytest.approx(1200 / (967.6 / 60), rel=1e-4)


@pytest.mark.parametrize(
    ("changes", "warning"),
    [
        ({"control.scheduling": "nearest"}, 'takes "fcfs"'),
        ({"control.zones": 3, "demand.skus": None}, "takes one zone"),
        ({"demand": {"rate": 30, "skus": 10}}, "48 loads of each SKU"),
        ({"demand": {"rate": 30, "variability": 3}}, "checked up to demand.variability = 1.5"),
        ({"demand": {"rate": 30, "variability": 0}}, "takes 0.3, so its waits are too long"),
        ({"demand": {"rate": 60, "fill": 0.99}}, "full at times"),
        ({"demand.skus": 10}, "48 loads of each SKU"),
        ({"demand": {"rate": 60, "window_hours": 1}}, "evens the requests out"),
        ({"demand.rate": 84}, "With the cranes this busy"),
        ({"rack.depth": 2}, "how SKUs settle in deep lanes"),
        ({"rack.depth": 2, "control.storage": "same-sku"}, "approximates the lanes"),
        ({"rack.depth": 3, "demand.skus": None, "control.relocation": "nearest"}, "among full"),
        ({"cranes.loads": 2, "control.frozen": 5}, "takes every cycle as full"),
        ({"demand.backlog": 5}, "demand.backlog has no effect"),
        ({"control.dwell": "mid-rack"}, "control.dwell has no effect"),
    ],
)
def test_the_estimate_says_what_it_cannot_model(paper, changes, warning):
    assert warning in " ".join(rackwise.estimate(paper().replace(changes)).warnings)


def test_where_the_rack_can_tip_into_long_cycles_the_capacity_is_that_of_the_long_ones(paper):
    scenario = paper(rack={"tiers": 10, "columns": 100}, demand={"skus": 250, "rate": 30})
    capacity = figures(scenario)["capacity"]
    run = {"cycles": 30_000, "warmup_cycles": 30_000, "replications": 2}
    result = rackwise.simulate(scenario.replace({"demand.rate": capacity, "run": run}))
    assert result.metrics["utilization.cranes"].value < 0.93
    assert "can tip into long cycles" in result.estimate.warnings[0]


def test_a_plain_aisle_gives_no_warning():
    assert rackwise.estimate(rackwise.example("crane")).warnings == ()


def test_the_capacity_does_not_depend_on_the_demand(paper):
    capacities = {figures(paper(demand={"rate": rate}))["capacity"] for rate in ("max", 1, 60)}
    assert len(capacities) == 1
