"""The flow against closed forms, and against figures that were found by other means."""

import random

import pytest

import rackwise


def simulated(scenario, name):
    return rackwise.simulate(scenario).metrics[name].value


@pytest.mark.parametrize(("skew", "pile_on"), [(1, 1.0503), (0.222, 1.4919)])
def test_a_batch_of_independent_lines_needs_one_load_for_each_different_sku(ideal, skew, pile_on):
    scenario = ideal(
        workstations={"order_slots": 1, "pick_time": 1},
        demand={"order_lines": 100, "skus": 1000, "skew": skew},
        run={"hours": 30},
    )
    assert simulated(scenario, "pile_on") == pytest.approx(pile_on, rel=0.01)
    assert rackwise.estimate(scenario).metrics["pile_on"].value == pytest.approx(pile_on, rel=0.01)


@pytest.mark.parametrize(
    ("slots", "best", "fewest"),
    [
        (1, "CB BD CD CA AB AD", 8),
        (2, "CA AB AD BD BC DC", 6),
        (3, "BA AC AD DC BC DB", 5),
        (4, "BA CB DA DB AC CD", 4),
    ],
)
def test_the_best_sequence_of_six_orders_needs_the_loads_that_a_search_finds(
    ideal, replay, slots, best, fewest
):
    """With one load called at a time, the order of the lines is that of the presentations."""
    scenario = ideal(workstations={"order_slots": slots}, release={"loads": 1, "rule": "fcfs"})
    draw = random.Random(slots)
    counts = []
    for orders in [best.split(), *(draw.sample(best.split(), 6) for _ in range(5))]:
        result, _ = replay(scenario, *(("08:00", skus) for skus in orders))
        counts.append(result.metrics["retrievals.finished"].value)
    assert counts[0] == min(counts) == fewest


@pytest.mark.parametrize(
    ("loads", "variability", "rate"), [(6, 1, 201.41), (12, 1, 330.09), (6, 0, 216), (12, 0, 360)]
)
def test_the_limit_on_called_loads_gives_erlangs_rate(ideal, loads, variability, rate):
    scenario = ideal(
        rack={"columns": 400, "column_width": 0.01},
        workstations={"order_slots": loads + 3, "buffer": 50, "variability": variability},
        release={"loads": loads},
        conveyor={"travel_time": 90},
        run={"hours": 200 if variability else 10},
    )
    result = rackwise.simulate(scenario)
    assert result.metrics["throughput"].value == pytest.approx(rate, rel=0.01)
    assert result.estimate.metrics["throughput"].value == pytest.approx(rate, rel=0.01)
    assert result.bottleneck == ("called_loads" if loads == 6 else "workstations")


@pytest.mark.slow
def test_totes_circle_more_than_if_they_returned_at_random(ideal):
    """With five places at a load of 0.8, fixed laps of 100 s give 0.28, and the shortcut 0.158."""
    scenario = ideal(
        workstations={"order_slots": 500, "buffer": 4, "variability": 1},
        release={"loads": 500},
        conveyor={"kind": "loop", "travel_time": None, "length": 100, "pitch": 0.05, "lane": 50},
        demand={"rate": 288},
        run={"hours": 1500},
    )
    assert simulated(scenario, "extra_laps") == pytest.approx(0.28, rel=0.08)


def test_a_loop_carries_no_more_than_its_speed_over_its_pitch(ideal):
    scenario = ideal(
        workstations={"count": 2, "order_slots": 50, "pick_time": 1},
        conveyor={"kind": "loop", "travel_time": None, "length": 40, "pitch": 1, "speed": 0.1},
    )
    result = rackwise.simulate(scenario)
    flow = result.metrics["throughput"].value * (1 + result.metrics["extra_laps"].value)
    assert 0.9 * 360 < flow <= 360.5
    assert result.metrics["utilization.conveyor"].value == pytest.approx(flow / 360, abs=0.01)
    assert result.bottleneck == result.estimate.bottleneck == "conveyor"


def test_loads_that_are_used_up_one_at_a_time_run_empty_as_renewal_theory_says(ideal):
    scenario = ideal(
        workstations={"order_slots": 1},
        stock={"units": 20},
        demand={"rate": 30, "line_units": 3, "skus": 400},
        run={"hours": 2000},
    )
    result = rackwise.simulate(scenario)
    for metrics in (result.metrics, result.estimate.metrics):
        assert 1 / metrics["pile_on"].value == pytest.approx(1.1, rel=0.005)
        assert metrics["replenishment_ratio"].value == pytest.approx(0.1364, rel=0.02)
        assert metrics["decanters"].value == pytest.approx(30 * 3 / 20 * 45 / 3600, rel=0.02)


@pytest.mark.parametrize(("rate", "is_enough"), [(401, True), (399, False)])
def test_the_least_rate_for_the_cut_offs_is_that_of_the_tightest_window(
    ideal, replay, rate, is_enough
):
    """900 and 700 lines are due at noon, so the four hours from eight need 400 an hour."""
    batches = [("08:00", "12:00", 900), ("10:00", "12:00", 700), ("11:00", "16:00", 1200)]
    orders = [
        (release, {f"S{lines}-{line}": 1}, due)
        for release, due, lines in batches
        for line in range(lines)
    ]
    scenario = ideal(
        rack={"columns": 100}, workstations={"order_slots": 2, "pick_time": 3600 / rate}
    ).replace({"demand.on_time": 1})
    result, _ = replay(scenario, *orders)
    assert (result.metrics["on_time_ratio"].value == 1) == is_enough
    assert result.overloaded != is_enough


def test_a_busy_picker_works_at_the_sum_of_the_times(ideal):
    """An order of three lines of two units takes 3 x (2 + 10 + 1) + 6 seconds."""
    scenario = ideal(
        workstations={"changeover_time": 2, "unit_time": 1, "order_time": 6},
        demand={"order_lines": 3, "line_units": 2},
        run={"hours": 50},
    )
    result = rackwise.simulate(scenario)
    for metrics in (result.metrics, result.estimate.metrics):
        assert metrics["order_throughput"].value == pytest.approx(3600 / 45, rel=0.004)
        assert metrics["utilization.workstations"].value == pytest.approx(1, abs=0.002)


def test_a_workstation_at_a_rate_is_an_m_d_1_queue(ideal):
    result = rackwise.simulate(ideal(demand={"rate": 252}, run={"hours": 400}))
    expected = 10 + 0.7 * 10 / (2 * 0.3)
    assert result.metrics["order_time"].value == pytest.approx(expected, rel=0.03)
    assert result.estimate.metrics["order_time"].value == pytest.approx(expected, rel=0.03)
