"""Shifts, breaks, working days and cut-offs. 11 March 2024 was a Monday."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import rackwise
from rackwise.engine.calendar import Calendar
from rackwise.scenario.shifts import Shifts

SHIFTS = {
    "days": ["mon", "tue", "wed", "thu", "fri"],
    "working": ["08:00-12:00", "12:30-21:00"],
    "cut_offs": [
        {"ordered_by": "12:00", "ready_by": "15:00"},
        {"ordered_by": "18:00", "ready_by": "20:30"},
    ],
}


def due_hours(log, first_hour):
    return (log["due"] / 3600 + first_hour).to_list()


def test_an_order_is_due_at_the_next_cut_off_of_a_working_day(ideal, replay):
    times = ["07:00", "12:00:00", "12:00:01", "18:01", "2024-03-15 18:01", "2024-03-16 10:00"]
    log = replay(ideal(shifts=SHIFTS), *((time, "A") for time in times))[1]
    assert due_hours(log, 7) == [15, 15, 20.5, 24 + 15, 168 + 15, 168 + 15]


def test_a_due_column_goes_before_the_cut_offs(ideal, replay):
    log = replay(ideal(shifts=SHIFTS), ("08:00", "A", "09:00"), ("08:00", "B"))[1]
    assert due_hours(log, 8) == [9, 15]


def test_a_cut_off_can_be_for_the_next_working_day(ideal, replay):
    cut_off = {"ordered_by": "18:00", "ready_by": "10:00", "days_later": 1}
    scenario = ideal(shifts=SHIFTS | {"cut_offs": [cut_off]})
    log = replay(scenario, ("17:00", "A"), ("19:00", "A"), ("2024-03-15 17:00", "A"))[1]
    assert due_hours(log, 17) == [24 + 10, 48 + 10, 168 + 10]


def test_a_night_shift_belongs_to_the_day_on_which_it_starts(ideal, replay):
    cut_offs = [{"ordered_by": "02:00", "ready_by": "05:00"}]
    scenario = ideal(shifts={"days": "fri", "working": "22:00-06:00", "cut_offs": cut_offs})
    log = replay(scenario, ("2024-03-16 01:00", "A"), ("2024-03-16 07:00", "A"))[1]
    assert due_hours(log, 1) == [5, 168 + 5]
    assert (log["finished"] / 3600 + 1).to_list() == pytest.approx([1, 144 + 22], abs=0.01)


def test_a_pick_that_would_run_into_a_break_is_made_after_it(ideal, replay):
    result, log = replay(ideal(shifts=SHIFTS), ("11:59:35", "ABC"))
    assert log["finished"][0] == pytest.approx(1.5 * 3600 + 10)
    assert result.metrics["order_wait.off_shift"].value == pytest.approx(1800)
    assert result.metrics["utilization.workstations"].value == pytest.approx(30 / 35)
    assert [(row["staff"], row["backlog"]) for row in result.hourly] == [(1, 1), (0.5, 0)]


def test_orders_that_wait_overnight_are_no_overload_without_due_times(ideal, replay):
    result, _ = replay(ideal(shifts={"working": "08:00-16:00"}), ("20:00", "A"))
    assert result.metrics["worst_hour_time"].value == pytest.approx(12 * 3600 + 10)
    assert result.metrics["worst_hour_working_time"].value == pytest.approx(10)
    assert not result.overloaded
    assert [row["backlog"] for row in result.hourly] == [1] * 12 + [0]


def test_loads_do_not_count_laps_while_nobody_works(ideal, replay):
    conveyor = {"kind": "loop", "travel_time": None, "length": 100, "pitch": 1}
    scenario = ideal(
        shifts={"working": "08:00-16:00"}, workstations={"buffer": 0}, conveyor=conveyor
    )
    result, _ = replay(scenario, ("20:00", "AB"))
    assert result.metrics["extra_laps"].value < 1


@pytest.mark.parametrize(("rate", "is_overloaded"), [(110, False), (130, True)])
def test_a_day_of_orders_must_fit_into_its_shift(ideal, rate, is_overloaded):
    """Eight hours at 360 lines serve 120 an hour round the clock."""
    scenario = ideal(
        shifts={"working": "08:00-16:00"},
        demand={"rate": rate},
        run={"hours": 90, "warmup_hours": None, "replications": 3},
    )
    result = rackwise.simulate(scenario)
    assert (result.overloaded, result.estimate.overloaded) == (is_overloaded, is_overloaded)
    assert (result.scenario.run.hours, result.scenario.run.warmup_hours) == (96, 48)
    assert result.metrics["line_throughput"].value == pytest.approx(min(rate, 120), rel=0.02)
    assert [row["staff"] for row in result.daily] == [0] * 8 + [1] * 8 + [0] * 8
    assert result.daily[9]["at_work"] == pytest.approx(1)


def test_wages_are_paid_for_the_shifts(ideal):
    cost = {"per_workstation": 1000, "per_conveyor_metre": 10, "wage_per_hour": 20, "years": 1}
    conveyor = {"kind": "loop", "travel_time": None, "length": 50, "pitch": 1, "lane": 2}
    scenario = ideal(shifts=SHIFTS, cost=cost, conveyor=conveyor, workstations={"count": 2})
    metrics = rackwise.estimate(scenario).metrics
    investment = 2 * 1000 + 10 * (50 + 2 * 2 * 2 + 2 * (7 + 2))
    assert metrics["investment"].value == investment
    assert metrics["annual_cost"].value == pytest.approx(investment + 2 * 20 * 62.5 * 365 / 7)


@given(
    st.sets(st.integers(0, 6), min_size=1),
    st.sets(st.integers(0, 23), min_size=1),
    st.integers(0, 167),
    st.integers(0, 400),
    st.integers(1, 30),
)
def test_the_calendar_agrees_with_counting_hours(days, hours, offset, start, length):
    names = "mon tue wed thu fri sat sun".split()
    shifts = Shifts(
        days=[names[day] for day in days], working=[f"{h}:00-{h + 1}:00" for h in hours]
    )
    calendar = Calendar(shifts.spans, 3600.0 * offset)
    works = [(h + offset) // 24 % 7 in days and (h + offset) % 24 in hours for h in range(6000)]
    assert calendar.worked(3600.0 * start) - calendar.worked(0.0) == 3600 * sum(works[:start])
    fitting = [h for h in range(start, start + 200) if all(works[h : h + length])]
    first = fitting[0] if fitting else works.index(True, start)
    assert calendar.start_of(3600.0 * start, 3600.0 * length) == 3600 * first
    last = [h for h in range(first, 6000) if works[h]][length - 1]
    assert calendar.end_of(3600.0 * first, 3600.0 * length) == 3600 * (last + 1)
