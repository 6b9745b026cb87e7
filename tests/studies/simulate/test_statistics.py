import random

import pytest

import rackwise
import rackwise.shuttle
from rackwise.studies.statistics import mser, summarise


def test_interval_uses_students_t():
    metric = summarise([1, 2, 3, 4, 5], "s")
    assert metric.value == 3
    assert metric.half_width == pytest.approx(2.776 * (2.5 / 5) ** 0.5, rel=1e-3)


def test_one_replication_has_no_interval():
    assert summarise([7], "s").half_width is None


def test_mser_cuts_where_a_transient_ends():
    draw = random.Random(1)
    series = [(0 if index < 20 else 10) + draw.gauss(0, 1) for index in range(100)]
    assert 20 <= mser(series) <= 23
    assert mser([5.0] * 100) == 0


@pytest.mark.slow
def test_intervals_cover_the_true_rate_19_times_in_20(aisle):
    def covers(seed):
        run = {"seed": seed, "hours": 2, "warmup_hours": 5, "replications": 5}
        scenario = aisle(rack={"tiers": 3}, demand={"rate": 60}, run=run)
        metric = rackwise.simulate(scenario).metrics["throughput"]
        return abs(metric.value - 60) <= metric.half_width

    # Binomial(200, 0.95) falls in this range 99 times in 100.
    assert 182 <= sum(map(covers, range(200))) <= 197


def test_warmup_is_found_and_reported(aisle):
    result = rackwise.simulate(aisle(run={"warmup_hours": None}))
    assert result.warmup["method"] == "MSER"
    assert 0 < result.warmup["hours"] == result.scenario.run.warmup_hours
    assert "MSER" in str(result)


def test_a_slow_transient_gets_a_long_warmup(aisle):
    class Closest(rackwise.shuttle.StoragePolicy):
        """Stocks the far end, so that it takes one turnover to bring the totes forward."""

        def choose(self, tier, task):
            return tier.open_slots()[0 if task.number else -1]

    scenario = aisle(
        rack={"tiers": 2, "columns": 200, "depth": 1},
        demand={"rate": 20, "fill": 0.2},
        run={"hours": 200, "warmup_hours": None},
    )
    turnover = 0.2 * 2 * 200 * 2 / 20
    assert turnover < rackwise.simulate(scenario, policies=[Closest]).warmup["hours"] < 100


def test_hours_are_measured_after_the_warmup(aisle):
    metrics = rackwise.simulate(aisle(run={"hours": 24, "warmup_hours": 48})).metrics
    assert metrics["retrievals.requested"].samples == (72 * 200,) * 3


def test_cycles_count_the_retrievals_of_all_aisles(aisle):
    scenario = aisle(rack={"aisles": 3}, run={"cycles": 1234, "warmup_cycles": 100})
    assert rackwise.simulate(scenario).metrics["retrievals.finished"].samples == (1334,) * 3


def test_costs_match_a_sum_done_by_hand(aisle):
    """The rack is the winner of Li's section 4.7."""
    scenario = aisle(
        rack={"aisles": 10, "tiers": 18, "columns": 278},
        shuttles={"per_aisle": 10},
        run={"hours": 1, "replications": 1},
    )
    metrics = rackwise.simulate(scenario).metrics
    assert metrics["investment"].value == 3_562_000
    assert "annual_cost" not in metrics
    terms = {"years": 7, "interest": 0.1, "floor_per_year": 70, "per_lift": 1000}
    annual = rackwise.simulate(scenario.replace({"cost": terms})).metrics["annual_cost"].value
    assert annual == pytest.approx(3_592_000 * 0.2054055 + 70 * 10 * 3.6 * 278 * 0.55)


def rack_with_copies():
    """Cranes take the nearest load of a SKU, which sorts the rack over many turnovers."""
    changes = {
        "rack": {"aisles": 1, "tiers": 20, "columns": 220},
        "demand": {"rate": 20, "skus": 1000, "skew": 0.5, "fill": 0.8},
    }
    return rackwise.example("crane").replace(changes)


@pytest.mark.slow
def test_the_warmup_allows_for_a_stock_that_settles_slowly():
    scenario = rack_with_copies()
    found = rackwise.simulate(scenario)
    unsettled, settled = (
        rackwise.simulate(scenario.replace({"run.warmup_hours": hours})).metrics["retrieval_time"]
        for hours in (10, 20_000)
    )
    assert unsettled.value > 1.1 * settled.value
    assert found.metrics["retrieval_time"].value == pytest.approx(settled.value, rel=0.03)


def test_a_run_too_short_to_show_the_stocks_drift_says_so():
    result = rackwise.simulate(
        rack_with_copies().replace({"run": {"hours": 20, "replications": 2}})
    )
    assert any("The stock turns over once in" in warning for warning in result.warnings)
