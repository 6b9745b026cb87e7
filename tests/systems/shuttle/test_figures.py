"""The simulation against the paper, closed forms and the SimPy model."""

import math
from statistics import fmean

import pytest
from audits import agreement
from audits.designs import li_aisles

import rackwise


def value(scenario, metric):
    return rackwise.simulate(scenario).metrics[metric].value


@pytest.mark.slow
@pytest.mark.parametrize(("tiers", "columns", "shuttles", "rate"), li_aisles.CONFIGURATIONS)
def test_rates_of_table_4_6_load_the_busiest_device_to_about_90_percent(
    tiers, columns, shuttles, rate
):
    # A small rack's fill wanders more, and with it the relocations, so it needs a longer run.
    run = {"hours": 720 if columns < 60 else 144, "warmup_hours": 24, "replications": 2}
    scenario = li_aisles.li_aisle(tiers, columns, shuttles, rate).replace({"run": run})
    result = rackwise.simulate(scenario)
    low, high = li_aisles.allowed_utilization(tiers, shuttles)
    assert low <= result.metrics[f"utilization.{result.bottleneck}"].value <= high
    assert result.metrics["relocation_ratio"].value == pytest.approx(0.37, abs=0.015)
    assert not result.overloaded


@pytest.mark.slow
@pytest.mark.parametrize("index", [0, 2, 4])
def test_simpy_model_agrees(index):
    figures = agreement.compare(agreement.DESIGNS[index], hours=96, replications=1)
    assert len(figures) >= 5
    for name, (ours, theirs) in figures.items():
        assert ours == pytest.approx(theirs, rel=agreement.tolerance(name)), name


def test_a_lone_task_takes_the_sum_of_its_steps(aisle):
    scenario = aisle(
        rack={"tiers": 1, "columns": 1, "depth": 1, "first_tier": 1.5, "first_column": 6},
        demand={"rate": "max", "backlog": 1, "fill": 0.5, "return_time": 10},
    )
    hoist, drive = 2 * math.sqrt(1.5 / 6), 2 * math.sqrt(6 / 1.5)
    # Shuttle and lifts rest where they end: at the slot, on the tier and at the floor.
    retrieval = 4 + drive + 4 + hoist + 1.75 + hoist + 1.75
    storage = hoist + 1.75 + hoist + 1.75 + 4 + drive + 4
    metrics = rackwise.simulate(scenario).metrics
    assert metrics["retrieval_time"].value == pytest.approx(retrieval)
    assert metrics["storage_time"].value == pytest.approx(storage)
    assert metrics["throughput"].value == pytest.approx(3600 / (retrieval + storage + 10), rel=2e-3)


def test_a_saturated_one_tote_lift_does_one_round_trip_per_tote(aisle):
    heights = [0.5, 0.5, 3, 0.5, 8, 1]
    levels = [0, 0.5, 1, 4, 4.5, 12.5]
    scenario = aisle(
        rack={"tier_height": heights},
        tote_lifts={"capacity": 1, "speed": 0.5, "acceleration": 1000},
        demand={"rate": "max", "backlog": 60},
        run={"hours": 200},
    )
    result = rackwise.simulate(scenario)
    busy = result.metrics["utilization.retrieval_lift"].value
    round_trip = 2 * fmean(levels) / 0.5 + 2 * 1.75
    assert result.bottleneck in ("storage_lift", "retrieval_lift")
    assert result.metrics["throughput"].value == pytest.approx(3600 * busy / round_trip, rel=0.01)


@pytest.mark.parametrize("storage", ["random", "closest-open"])
@pytest.mark.parametrize("fill", [0.3, 0.6, 0.9])
def test_relocation_ratio_follows_section_4_4_4(aisle, storage, fill):
    scenario = aisle(
        rack={"columns": 200},
        control={"storage": storage},
        demand={"fill": fill, "rate": 100},
        run={"hours": 100},
    )
    expected = max(0, 1 - 1 / (2 * fill))
    assert value(scenario, "relocation_ratio") == pytest.approx(expected, abs=0.01)


def test_random_storage_uses_the_whole_tier(aisle):
    """A lone storage ends with a drive to a uniformly random column."""
    scenario = aisle(
        rack={"tiers": 1, "columns": 100, "depth": 1, "column_width": 1},
        shuttles={"speed": 1, "acceleration": 1e6},
        control={"storage": "random"},
        demand={"rate": "max", "backlog": 1, "fill": 0.3},
        run={"hours": 300},
    )
    assert value(scenario, "storage_time") == pytest.approx(3.5 + 4 + 49.5 + 4, rel=0.01)


def test_half_of_first_come_tasks_are_dual_cycles_and_more_with_the_dual_cycle_rule(aisle):
    busy = {"rack": {"columns": 150}, "demand": {"rate": 280}, "run": {"hours": 100}}
    first_come = aisle(control={"scheduling": "fcfs"}, **busy)
    assert value(first_come, "dual_cycle_ratio") == pytest.approx(0.5, abs=0.02)
    assert value(aisle(**busy), "dual_cycle_ratio") > 0.65


def test_at_light_load_a_task_needs_a_transfer_as_often_as_its_tier_has_no_shuttle(aisle):
    scenario = aisle(shuttles={"per_aisle": 2}, demand={"rate": 1}, run={"hours": 5000})
    assert value(scenario, "transfer_ratio") == pytest.approx(4 / 6, abs=0.015)


def test_aisles_share_the_rate_and_each_behaves_like_one_alone(aisle):
    one = rackwise.simulate(aisle(run={"hours": 96, "warmup_hours": 24})).metrics
    many = aisle(rack={"aisles": 4}, demand={"rate": 800}, run={"hours": 96, "warmup_hours": 24})
    four = rackwise.simulate(many).metrics
    assert four["throughput"].value == pytest.approx(800, rel=0.001)
    for name in ("utilization.shuttles", "utilization.storage_lift", "retrieval_time"):
        assert four[name].value == pytest.approx(one[name].value, rel=0.02)


def test_littles_law_holds_for_a_fixed_backlog(aisle):
    metrics = rackwise.simulate(aisle(demand={"rate": "max", "backlog": 30})).metrics
    seconds = metrics["retrieval_time"].value + metrics["storage_time"].value
    assert metrics["throughput"].value * seconds / 3600 == pytest.approx(30, rel=0.01)
