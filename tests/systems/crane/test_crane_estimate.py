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
    scenario = rackwise.example("crane").replace({"rack": rack, "control.storage": "random"})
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
    scenario = random_cranes.random_design(Random(seed))
    for utilization in (0.5, 0.85):
        result, _ = random_cranes.at_load(scenario, utilization)
        assert abs(result.differences["retrieval_time"]) < 0.1
        assert abs(result.differences["storage_time"]) < 0.1
    capacity = figures(scenario)["capacity"]
    run = {"hours": 100_000 / capacity, "warmup_hours": 20}
    busy = [
        rackwise.simulate(scenario.replace({"demand.rate": share * capacity, "run": run})).metrics
        for share in (0.98, 1.02)
    ]
    assert busy[0]["utilization.cranes"].value < 0.9 < busy[1]["utilization.cranes"].value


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
        ({"control.zones": 3}, "not the nearest"),
        ({"demand": {"rate": 30, "skus": 10}}, "48 loads of each SKU"),
        ({"demand": {"rate": 30, "variability": 3}}, "fitted up to"),
        ({"demand": {"rate": 60, "fill": 0.99}}, "full at times"),
        ({"demand.skus": 10}, "48 loads of each SKU"),
        ({"demand": {"rate": 60, "window_hours": 1}}, "waits are too long"),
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
    assert "far off" in result.estimate.warnings[0]
