"""Shifts, cut-offs and the order metrics on a picking floor."""

import polars as pl
import pytest

import rackwise

HOUR, DAY = 3600, 86_400
WORKING = ["08:00-12:00", "12:30-16:30"]
PERIODS = [(8 * HOUR, 12 * HOUR), (12.5 * HOUR, 16.5 * HOUR)]
ONE_DAY = {"hours": 24, "warmup_hours": 24, "replications": 1}
FLOOR = rackwise.example("picking").replace(
    {
        "floor": {"aisles": 6, "blocks": 1, "columns": 10},
        "pickers.count": 2,
        "robots.count": 3,
        "demand": {"rate": 12, "order_lines": 3},
        "run": ONE_DAY,
    }
)
# An order takes 100 s out, 600 s of picking, 80 s back and 20 s at the depot: 800 s in all.
FIXED = {"to_first_pick": 100, "setup": 50, "process": 600, "to_depot": 80, "variability": 0}
TIMES = type(FLOOR).model_validate(
    {"system": "picking", "times": FIXED, "demand": {"rate": 1}, "run": ONE_DAY}
)
ORDERS = """order,sku,time
early,A,2024-03-14 06:00
long,A,2024-03-14 07:00
lunch,B,2024-03-14 11:55
long,C,2024-03-14 16:25
"""


def figures(result):
    return {name: metric.value for name, metric in result.metrics.items()}


def test_orders_wait_for_the_shift_and_pause_for_its_breaks(write, tmp_path):
    cut_offs = [{"ordered_by": "12:00", "ready_by": "12:35"}]
    scenario = TIMES.replace({"shifts": {"working": WORKING, "cut_offs": cut_offs}})
    result = rackwise.simulate(scenario, orders=write(ORDERS), order_log=tmp_path / "log.csv")
    zero = 6 * HOUR
    due, noon, late = 12 * HOUR + 35 * 60 - zero, 12 * HOUR - zero, 16.5 * HOUR - zero
    assert pl.read_csv(tmp_path / "log.csv").rows() == [
        ("early", 1, None, 0, due, 2 * HOUR, 2 * HOUR + 800),
        ("lunch", 1, None, noon - 300, due, noon - 300, noon + 1800 + 500),
        ("long", 2, None, late - 300, due + DAY, late - 300, DAY + 2 * HOUR + 500),
    ]
    ours, span = figures(result), DAY + 2 * HOUR + 500
    assert ours["on_time_ratio"] == pytest.approx(2 / 3)
    assert result.overloaded
    assert ours["order_time_max"] == pytest.approx(15.5 * HOUR + 800)
    assert ours["cycle_time"] == pytest.approx(800)
    assert ours["line_throughput"] == pytest.approx(4 * HOUR / span)
    assert ours["utilization.robots"] == pytest.approx(3 * 800 / (8 * HOUR + 500))
    assert ours["utilization.pickers"] == pytest.approx(3 * 650 / (8 * HOUR + 500))
    assert ours["robots_at.pickers"] == pytest.approx(3 * 600 / (8 * HOUR + 500))
    at_noon = next(row for row in result.hourly if "T12:" in row["hour"])
    assert (at_noon["staff"], at_noon["at_work"]) == pytest.approx((0.5, 450 / HOUR))


@pytest.mark.parametrize("scenario", [FLOOR, TIMES], ids=["floor", "times"])
@pytest.mark.parametrize("demand", [{}, {"demand.rate": "max"}], ids=["rate", "max"])
def test_nobody_works_outside_working_time(scenario, demand, tmp_path):
    scenario = scenario.replace({"shifts.working": WORKING, "run.warmup_hours": 0, **demand})
    ours = figures(rackwise.simulate(scenario, trace=tmp_path / "trace.csv"))
    steps = pl.read_csv(tmp_path / "trace.csv").filter(pl.col("action") != "request")
    midnight = pl.col("start") // DAY * DAY
    is_inside = pl.any_horizontal(
        (pl.col("start") > midnight + start - 1e-5) & (pl.col("end") < midnight + end + 1e-5)
        for start, end in PERIODS
    )
    assert steps.height > 50
    assert steps.filter(~is_inside).is_empty()
    steps = steps.filter(pl.col("end") <= DAY).sort("start", "end")
    assert steps.filter(pl.col("x0") != pl.col("x1").shift().over("device")).is_empty()
    by_robots = steps.filter(pl.col("device").str.starts_with("robot"))
    busy = (by_robots["end"] - by_robots["start"]).sum() / scenario.robots.count
    assert ours["utilization.robots"] == pytest.approx(busy / (8 * HOUR), rel=1e-6)


def test_a_floor_that_is_never_short_of_work_does_in_a_shift_what_it_does_in_those_hours():
    flat_out = FLOOR.replace({"demand.rate": "max", "run.warmup_hours": 0})
    in_shifts = figures(rackwise.simulate(flat_out.replace({"shifts.working": WORKING})))
    at_once = figures(rackwise.simulate(flat_out.replace({"run.hours": 8})))
    assert in_shifts["order_throughput"] == pytest.approx(at_once["throughput"] / 3)
    for name in ("cycle_time", "utilization.pickers", "utilization.depot", "robots_at.depot"):
        assert in_shifts[name] == pytest.approx(at_once[name])


def test_the_order_metrics_are_there_without_shifts():
    ours = figures(rackwise.simulate(FLOOR))
    assert ours["order_time"] == ours["retrieval_time"]
    assert ours["line_throughput"] == pytest.approx(3 * ours["order_throughput"], rel=0.02)
    assert "on_time_ratio" not in ours


def test_measured_times_have_orders_by_the_hour_and_no_lines(tmp_path):
    scenario = TIMES.replace({"shifts.working": WORKING})
    result = rackwise.simulate(scenario, order_log=tmp_path / "log.csv")
    assert "line_throughput" not in {**result.metrics, **result.estimate.metrics}
    assert pl.read_csv(tmp_path / "log.csv")["lines"].is_null().all()
    assert sum(row["requested"] for row in result.daily) == 24
    assert sum(row["staff"] for row in result.daily) == 8
    assert "Orders by hour" in str(result)


def test_grown_orders_keep_their_names_apart_from_the_added_ones(write, tmp_path):
    scenario = FLOOR.replace({"demand.growth": 2})
    rackwise.simulate(scenario, orders=write(ORDERS), order_log=tmp_path / "log.csv")
    lines = dict(pl.read_csv(tmp_path / "log.csv").select("order", "lines").rows())
    assert lines.keys() == {"early", "lunch", "long", "added 1", "added 2", "added 3"}
    assert (lines["early"], lines["lunch"], lines["long"]) == (1, 1, 2)


def test_the_estimate_and_the_wages_scale_with_the_working_time():
    cost = {"per_vehicle": 0, "picker_per_year": 0, "wage_per_hour": 20}
    scenario = TIMES.replace({"demand.rate": "max", "cost": cost | {"years": 5}})
    result = rackwise.estimate(scenario.replace({"shifts.working": WORKING}))
    ours = figures(result)
    assert ours["order_throughput"] == pytest.approx(8 * HOUR / 800 / 24, rel=0.02)
    assert ours["annual_cost"] == pytest.approx(20 * 8 * 365)
    assert "order_time" not in ours
    assert not result.overloaded
    assert any("while nobody works" in warning for warning in result.warnings)


def test_a_rate_that_needs_more_than_the_shift_overloads_the_floor():
    """The shift has time for 36 orders a day, and 48 come."""
    scenario = TIMES.replace({"shifts.working": WORKING, "demand.rate": 2, "run.hours": 480})
    assert rackwise.estimate(scenario).overloaded
    assert rackwise.simulate(scenario).overloaded


@pytest.mark.slow
def test_the_report_shows_the_staffing(tmp_path):
    rackwise.simulate(FLOOR.replace({"shifts.working": WORKING})).save(tmp_path / "report.html")
    assert "Pickers by hour" in (tmp_path / "report.html").read_text("utf-8")
