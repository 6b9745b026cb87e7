import math
import random
from itertools import pairwise
from statistics import pstdev

import pytest
from audits import estimate_accuracy, loaded_runs
from audits.designs import random_aisles
from audits.designs.li_aisles import li_aisle

import rackwise
from rackwise.systems.shuttle.estimate.estimator import operation_of
from rackwise.systems.shuttle.estimate.fill import tier_deviation
from rackwise.systems.shuttle.estimate.published import PublishedModel
from rackwise.systems.shuttle.estimate.times import service_times

BOTH_MODELS = pytest.mark.parametrize("published", [False, True])


def values(result):
    return {name: metric.value for name, metric in result.metrics.items()}


def estimated(scenario, published=False, **changes):
    return values(rackwise.estimate(scenario.replace(changes), published=published))


def test_the_twelve_cases_match_an_independent_computation():
    """For 10 x 120 in Li's Table 4.5, worked out by other code from section 4.5."""
    scenario = li_aisle(10, 120, 5, 100).replace({"estimate.fill_deviation": 0.05})
    times = service_times(scenario, 100)
    model = PublishedModel(operation_of(scenario), times)
    after_retrieval = times.to_station_after_retrieval + model.ride
    after_storage = times.to_station_after_storage + model.ride
    storage, free, blocked = times.storage, times.free_retrieval, times.blocked_retrieval
    cases = [
        *(storage.dual, after_retrieval + storage.from_station),
        *(storage.single, after_storage + storage.from_station),
        *(free.single, blocked.single),
        *(after_retrieval + free.from_station, after_retrieval + blocked.from_station),
        *(free.dual, blocked.dual),
        *(after_storage + free.from_station, after_storage + blocked.from_station),
    ]
    expected = [17.94, 68.68, 26.96, 62.17, 30.32, 47.79, 62.05, 85.9, 27.48, 47.06, 55.54, 79.39]
    assert [case.mean for case in cases] == pytest.approx(expected, abs=0.02)
    assert (model.alone.mean, model.shared.mean) == pytest.approx((5.751, 5.101), abs=1e-3)


def test_random_storage_gives_the_moments_of_uniform_columns(aisle):
    scenario = aisle(
        rack={"columns": 1000, "depth": 1, "column_width": 1},
        shuttles={"speed": 1, "acceleration": 1e6, "slot_time": 0, "buffer_time": 0},
        control={"storage": "random"},
    )
    times = service_times(scenario, 10)
    storage, retrieval = times.storage.dual, times.free_retrieval.dual
    assert (storage.mean, storage.variance) == pytest.approx((500, 1e6 / 12), rel=2e-3)
    # E|u - v| + Ev = 5/6, and E(|u - v| + v)^2 = 1/6 + 2/6 + 1/3 = 5/6.
    assert (retrieval.mean, retrieval.square) == pytest.approx((5e3 / 6, 5e6 / 6), rel=3e-3)


def test_spread_of_the_fill_matches_the_sampling_of_appendix_i(aisle):
    scenario = aisle(rack={"columns": 30}, demand={"window_hours": 10, "fill": 0.7})
    draw, tier_slots, slots = random.Random(1), 120, 720
    stock, on_tier, fills = 504, 84, []
    for _ in range(150):
        events = []
        for step in (1, -1):
            gaps = [draw.lognormvariate(0, math.sqrt(math.log(2))) for _ in range(1000)]
            total, time = sum(gaps), 0
            events += [(time := time + gap / total, step) for gap in gaps]
        for _, step in sorted(events):
            odds = (tier_slots - on_tier) / (slots - stock) if step > 0 else on_tier / stock
            on_tier += step * (draw.random() < odds)
            stock += step
            fills.append(on_tier / tier_slots)
    assert tier_deviation(scenario, 100) == pytest.approx(pstdev(fills[::10]), rel=0.04)


@pytest.mark.slow
def test_default_estimate_meets_its_targets_on_aisles_it_was_not_fitted_to():
    aisles = random_aisles.random_aisles(seed=3, count=20)
    scenarios = [loaded_runs.at_load(a, load, 80_000, False) for a in aisles for load in (0.6, 0.9)]
    simulations = list(map(loaded_runs.simulated, scenarios))
    assert estimate_accuracy.meets_targets(*estimate_accuracy.errors(scenarios, simulations, False))


def test_default_estimate_mends_the_published_tier_to_tier_times():
    scenario = li_aisle(20, 180, 7, 208).replace({"run.replications": 3})
    result = rackwise.simulate(scenario)
    simulated = result.metrics["retrieval_time"].value
    assert estimated(scenario)["retrieval_time"] == pytest.approx(simulated, rel=0.05)
    assert estimated(scenario, published=True)["retrieval_time"] < 0.6 * simulated


def test_an_empty_aisle_has_no_waits(aisle):
    scenario = aisle(
        rack={"tiers": 1, "columns": 1, "depth": 1, "first_tier": 1.5, "first_column": 6},
        demand={"rate": 0.001, "fill": 0.5, "variability": 0},
    )
    # Even series alternate, so the shuttle is always where its next task starts.
    lift, shuttle = 2 * 1 + 2 * 1.75, 4 + 4 + 4
    for name in ("storage_time", "retrieval_time"):
        assert estimated(scenario)[name] == pytest.approx(lift + shuttle, rel=1e-4)


@BOTH_MODELS
@pytest.mark.parametrize("limit", [0.7, 0.9])
@pytest.mark.parametrize("design", [(14, 168, 7), (10, 160, 10), (14, 56, 14)])
def test_at_the_capacity_the_bottleneck_is_at_its_limit(published, limit, design):
    scenario = li_aisle(*design, 1).replace({"rack.aisles": 3, "demand.max_utilization": limit})
    result = rackwise.estimate(scenario, published=published)
    figures = estimated(scenario, published, demand={"rate": result.metrics["capacity"].value})
    assert figures[f"utilization.{result.bottleneck}"] == pytest.approx(limit, abs=1e-3)
    assert figures["capacity"] == result.metrics["capacity"].value
    assert ("lift" in result.bottleneck) == (design[1] == 56)


@BOTH_MODELS
@pytest.mark.parametrize("rate", [1000, 1e9, "max"])
def test_no_throughput_exceeds_the_lifts_bound(aisle, published, rate):
    scenario = aisle(rack={"tiers": 1, "columns": 5}, tote_lifts={"handling_time": 30})
    result = rackwise.estimate(
        scenario.replace({"demand": {"rate": rate, "backlog": 15}}), published=published
    )
    assert 0.9 * 60 < result.metrics["throughput"].value <= 60
    assert result.overloaded == (rate != "max") == ("overloaded" in " ".join(result.warnings))
    assert not any(name.endswith("_time") for name in result.metrics)


@pytest.mark.parametrize("backlog", [1, 20, None])
@pytest.mark.parametrize("shuttles", [3, 6])
def test_throughput_with_a_backlog_is_near_the_simulated(aisle, backlog, shuttles):
    demand = {"rate": "max", "backlog": backlog, "return_time": 30}
    result = rackwise.simulate(aisle(shuttles={"per_aisle": shuttles}, demand=demand))
    assert abs(result.differences["throughput"]) < 0.05


@pytest.mark.slow
@pytest.mark.parametrize("scenario", random_aisles.random_aisles(seed=4, count=12), ids=range(12))
def test_more_shuttles_never_lower_the_capacity_nor_more_work_the_load(scenario):
    fleets = range(1, scenario.rack.tiers + 1)
    capacities = [estimated(scenario, shuttles={"per_aisle": n})["capacity"] for n in fleets]
    assert all(more >= 0.999 * fewer for fewer, more in pairwise(capacities))
    capacity = estimated(scenario)["capacity"]
    loads = [estimated(scenario, demand={"rate": capacity * n / 8}) for n in range(1, 9)]
    for lighter, heavier in pairwise(loads):
        assert lighter["utilization.shuttles"] < heavier["utilization.shuttles"]
        assert lighter["retrieval_time"] < heavier["retrieval_time"]


@pytest.mark.slow
def test_waits_for_a_full_rack_are_estimated_and_named(aisle):
    scenario = aisle(demand={"fill": 0.97}, run={"hours": 2400})
    result = rackwise.simulate(scenario)
    assert result.metrics["storage_time"].value > 100
    assert abs(result.differences["storage_time"]) < 0.2
    assert "rack is full at times" in result.estimate.warnings[0]


@pytest.mark.parametrize(
    ("changes", "published", "warning"),
    [
        ({"rack.buffer_capacity": 2}, False, "cannot model rack.buffer_capacity"),
        ({"control.zones": 3, "demand.skus": 50}, False, "cannot model control.zones = 3"),
        ({"control.scheduling": "joint"}, False, 'cannot model control.scheduling = "joint"'),
        ({"demand.due_time": 60}, False, "gives no lateness"),
        ({"tote_lifts.capacity": 3}, True, "cannot model tote_lifts.capacity"),
        ({"shuttles.per_aisle": 5}, True, "can be far from the simulated"),
        ({"demand.rate": 530}, False, "above the capacity"),
    ],
)
def test_the_estimate_says_what_it_cannot_model(aisle, changes, published, warning):
    result = rackwise.estimate(aisle().replace(changes), published=published)
    assert warning in " ".join(result.warnings)
    assert rackwise.estimate(aisle(), published=published).warnings == ()


def test_a_users_policy_is_named_and_a_mistyped_one_refused(aisle, write):
    plugin = write("from rackwise.shuttle import *\nclass Mine(StoragePolicy): pass", "mine.py")
    scenario = aisle(control={"storage": "Mine"})
    assert 'control.storage = "Mine"' in rackwise.estimate(scenario, plugins=[plugin]).warnings[0]
    with pytest.raises(rackwise.InputError, match="not a known policy"):
        rackwise.estimate(scenario)


def test_an_order_file_is_estimated_at_its_busiest_hour(aisle, write):
    orders = write("sku,time\n" + "a,2024-01-31 08:10\n" * 30 + "a,2024-01-31 09:10\n" * 70)
    result = rackwise.estimate(aisle(demand={"growth": 2}), orders=orders)
    assert result.metrics["throughput"].value == 140
    assert any("busiest hour, 70 lines" in warning for warning in result.warnings)
    assert rackwise.simulate(aisle(), orders=orders).estimate is None


def test_simulate_shows_the_estimate_and_the_difference(aisle):
    result, alone = rackwise.simulate(aisle()), estimated(aisle())
    beside = result.to_dict()["estimate"]
    assert beside["metrics"]["retrieval_time"]["value"] == alone["retrieval_time"]
    difference = alone["retrieval_time"] / result.metrics["retrieval_time"].value - 1
    assert beside["differences"]["retrieval_time"] == difference
    [row] = [line for line in str(result).splitlines() if "retrieval_time " in line]
    assert row.endswith(f"{difference:+.1%}")
