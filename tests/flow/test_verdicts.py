"""Whether a warehouse keeps up, and what is blamed if it does not."""

import polars as pl
import pytest

import rackwise
from rackwise.flow import LoadPolicy
from rackwise.results.course_tables import worst_hours

DAY_SHIFT = {"working": ["08:00-16:00"]}


def test_loads_in_use_are_spread_over_the_aisles(ideal, tmp_path):
    # Each SKU has two loads in each aisle, and the default rule calls the one that is in use.
    changes = {"stock.units": 10_000, "demand.skus": 200, "run.hours": 4, "run.warmup_hours": 0}
    rackwise.simulate(ideal(**changes | {"demand.fill": 0.4}), trace=tmp_path / "trace.csv")
    calls = pl.read_csv(tmp_path / "trace.csv").filter(pl.col("action") == "call")
    loads = calls["device"].str.strip_prefix("load").cast(int)
    assert (loads % 2).mean() == pytest.approx(0.5, abs=0.12)


def test_one_saturated_aisle_is_the_bottleneck_although_the_mean_is_low(ideal):
    class FirstAisle(LoadPolicy):
        name = "first-aisle"

        def choose(self, inventory, sku):
            return min(inventory.free_loads(sku), key=inventory.aisle)

    scenario = ideal(**{"cranes.handling_time": 20, "demand.skus": 50})
    result = rackwise.simulate(scenario, policies=[FirstAisle], jobs=1)
    assert result.metrics["utilization.cranes"].value == pytest.approx(0.5, abs=0.01)
    assert result.metrics["busiest_aisle.cranes"].value == pytest.approx(1, abs=0.01)
    assert result.bottleneck == "cranes"
    assert any("The aisles have uneven work" in text for text in result.warnings)


def test_a_wave_whose_work_runs_past_midnight_is_no_overload(ideal):
    # The picker needs 6.7 of the shift's 8 hours, and the wave leaves two of them on its own day.
    changes = {"shifts": DAY_SHIFT, "release.waves": ["14:00"], "demand.rate": 100}
    scenario = ideal(**changes | {"run": {"hours": 240, "replications": 4}})
    assert not rackwise.simulate(scenario).overloaded
    assert rackwise.simulate(scenario.replace({"demand.rate": 130})).overloaded


def test_a_short_run_shows_an_overload_of_a_tenth_whatever_the_size_of_the_fleet(ideal):
    changes = {"rack.aisles": 100, "demand.rate": 400, "demand.arrivals": "poisson"}
    scenario = ideal(**changes | {"run": {"hours": 8, "warmup_hours": 0, "replications": 2}})
    assert rackwise.simulate(scenario).overloaded


def test_orders_that_are_due_before_their_wave_are_blamed_on_the_waves(ideal, replay):
    orders = [("07:00:00", "A", "09:00:00"), ("10:00:00", "BC", "11:00:00")]
    result, _ = replay(ideal(**{"release.waves": ["08:00", "12:00"]}), *orders)
    assert result.bottleneck == "waves"
    assert result.metrics["released_late_ratio"].value == 0.5
    assert result.metrics["on_time_lines"].value == pytest.approx(1 / 3)
    assert result.worst_hour["utilization"]["workstations"] > 0.9


def test_an_order_without_a_due_time_is_judged_by_the_acceptable_wait(ideal, replay):
    orders = [("15:00:00", "A", "15:30:00"), ("15:59:00", "B", ""), ("17:00:00", "C", "")]
    result, log = replay(ideal(shifts=DAY_SHIFT, **{"demand.acceptable_wait": 120}), *orders)
    # The run's clock starts at 15:00, so the next shift starts after 17 hours.
    assert log["due"].to_list() == [1800, 17 * 3600 + 60, 17 * 3600 + 120]
    assert any("2 of the file's requests have no due time" in text for text in result.warnings)


def test_a_run_in_cycles_is_turned_into_whole_days(ideal):
    changes = {"shifts": DAY_SHIFT, "demand.rate": 60, "run": None}
    result = rackwise.simulate(ideal(**changes).replace({"run.cycles": 2000}))
    assert (result.scenario.run.hours, result.overloaded) == (48, False)
    assert result.metrics["utilization.workstations"].value == pytest.approx(0.5, abs=0.03)


def test_an_endless_backlog_has_no_share_on_time(ideal):
    shifts = DAY_SHIFT | {"cut_offs": [{"ordered_by": "12:00", "ready_by": "15:00"}]}
    assert "on_time_ratio" not in rackwise.simulate(ideal(shifts=shifts)).metrics


def test_the_estimate_of_an_order_file_pays_for_the_shifts_and_the_mean_work(ideal, write):
    rows = [f"N{n},S{n},5,2024-03-11 {8 if n < 90 else 12}:00" for n in range(100)]
    orders = write("order,sku,quantity,time\n" + "\n".join(rows) + "\n")
    changes = {"shifts": DAY_SHIFT, "cost": {"wage_per_hour": 10, "years": 1}}
    changes |= {"stock": {"units": 10, "decant_time": 36}}
    metrics = rackwise.estimate(ideal(**changes), orders=orders).metrics
    # Fifty loads run empty in four hours, and each takes a hundredth of an hour to fill.
    assert metrics["decanters"].value == pytest.approx(0.125)
    assert metrics["annual_cost"].value == pytest.approx(1.125 * 10 * 8 * 365)


def test_closed_hours_do_not_crowd_out_the_hour_in_which_a_backlog_is_worked_off():
    def hour(day, requested, finished, backlog):
        counts = {"requested": requested, "finished": finished, "backlog": backlog}
        return {"hour": f"2024-03-{day:02}T08:00", "line_time": None, **counts}

    hours = [hour(1, 90, 0, 90), *(hour(day, 0, 0, 90) for day in range(2, 9)), hour(9, 0, 90, 0)]
    assert worst_hours(hours, None, 2) == [hours[0], hours[-1]]


def test_a_loop_that_is_too_short_for_its_spurs_is_warned_of(ideal):
    scenario = ideal(conveyor={"kind": "loop", "length": 2})
    assert any("2 places for 6 spurs" in text for text in rackwise.estimate(scenario).warnings)
