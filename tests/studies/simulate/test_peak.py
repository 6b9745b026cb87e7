"""The verdict on an order file, its cause and its advice."""

import csv
import json
import random
from datetime import datetime, timedelta
from itertools import cycle
from statistics import fmean

import numpy as np
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rackwise
from rackwise.report.verdict import verdict_of
from rackwise.studies.simulate.peak import limiting_device
from rackwise.systems.workloads.hours import worst_window

MORNING = datetime(2024, 3, 14, 8)
ONE_DAY = {"hours": None, "cycles": None, "warmup_hours": None, "replications": 2}


def order_file(write, lines, start=MORNING):
    """Writes lines of an order, a SKU and the seconds from the start."""
    rows = [f"{order},S{sku},{start + timedelta(seconds=at)}" for order, sku, at in lines]
    return write("\n".join(["order,sku,time", *rows]))


def evenly(per_hour, hours, skus=200, first=0):
    return [(n, n % skus, first + n * 3600 // per_hour) for n in range(int(per_hour * hours))]


def worst_mean_by_trial(requested, seconds, grid=1):
    """The request times lie on a grid of so many seconds. Starts are tried on it and between."""
    means = []
    for start in np.arange(min(requested) - 3600, max(requested) + grid, grid / 2):
        inside = seconds[(start <= requested) & (requested < start + 3600)]
        means += [inside.mean()] if len(inside) else []
    return max(means)


@given(st.lists(st.tuples(st.integers(0, 12), st.integers(0, 5000)), min_size=1, max_size=12))
@settings(max_examples=200)
def test_the_worst_window_is_the_worst_of_all_starts(lines):
    requested, seconds = np.array(sorted((900 * at, time) for at, time in lines), dtype=float).T
    found = seconds[worst_window(requested, seconds)].mean()
    assert found == pytest.approx(worst_mean_by_trial(requested, seconds, 900))


@pytest.mark.parametrize("precedence", ["none", "in-order"])
def test_worst_hour_time_is_that_of_the_trace(aisle, write, tmp_path, precedence):
    """The lines wait for their few loads and for one another, and all of that counts."""
    chance = random.Random(3)
    lines = [(n // 3, chance.randrange(40), n // 3 * 47 % 7200) for n in range(600)]
    demand = {"precedence": precedence, "fill": 0.06, "return_time": 200}
    scenario = aisle(demand=demand, run=ONE_DAY | {"replications": 1})
    result = rackwise.simulate(scenario, orders=order_file(write, lines), trace=tmp_path / "t.csv")
    with (tmp_path / "t.csv").open() as file:
        steps = [step for step in csv.DictReader(file) if step["place"] == "A1.exit"]
    asked = {s["task"]: float(s["start"]) for s in steps if s["action"] == "request"}
    done = {s["task"]: float(s["end"]) for s in steps if s["action"] == "unload"}
    requested, seconds = np.array([(asked[task], done[task] - asked[task]) for task in asked]).T
    assert len(requested) == 600
    assert result.metrics["stock_wait"].value > 20
    expected = worst_mean_by_trial(requested, seconds)
    assert result.metrics["worst_hour_time"].value == pytest.approx(expected)
    first_hour = fmean(seconds[requested < 3600])
    assert result.hourly[0]["retrieval_time"] == pytest.approx(first_hour)


SMALL = {
    "shuttle": {"rack": {"aisles": 1, "tiers": 4, "columns": 30}, "shuttles.per_aisle": 2},
    "crane": {"rack": {"aisles": 2, "tiers": 6, "columns": 20}, "control.dwell": "mid-rack"},
    "roaming": {"rack": {"tiers": 2, "aisles": 4}, "shuttles.count": 4, "lifts.count": 2},
    "climber": {"robots.per_aisle": 2},
    "avs": {"shuttles.per_aisle": 2},
    "picking": {"robots.count": 2, "control.zoning": "none"},
}


@pytest.mark.slow
@pytest.mark.parametrize("system", SMALL)
@given(
    orders=st.lists(st.tuples(st.integers(0, 180), st.integers(1, 60)), min_size=1, max_size=8),
    shift=st.integers(1, 3 * 86_400),
    growth=st.sampled_from([1, 1, 0.6, 2.5]),
    precedence=st.sampled_from(["none", "in-order"]),
)
@settings(max_examples=12)
def test_moving_all_times_never_changes_a_verdict(system, write, orders, shift, growth, precedence):
    skus = cycle(range(70))
    lines = [(n, next(skus), 60 * at) for n, (at, size) in enumerate(orders) for _ in range(size)]
    demand = {"growth": growth, "precedence": precedence}
    scenario = rackwise.example(system).replace(SMALL[system] | {"demand": demand, "run": ONE_DAY})

    def judged(start):
        path = order_file(write, lines, start)
        result, estimate = (
            verb(scenario, orders=path) for verb in (rackwise.simulate, rackwise.estimate)
        )
        verdicts = (result.overloaded, verdict_of(result)[0], estimate.overloaded)
        return (
            verdicts,
            result.metrics["worst_hour_time"].value,
            float(estimate.metrics["throughput"]),
        )

    verdicts, *figures = judged(MORNING)
    moved, *moved_figures = judged(MORNING + timedelta(seconds=shift))
    assert moved == verdicts
    assert moved_figures == pytest.approx(figures, rel=1e-6)


def test_the_limit_decides_the_verdict_and_is_stated(aisle, write):
    orders = order_file(write, [(1, sku, 0) for sku in range(100)])
    seconds = rackwise.simulate(aisle(), orders=orders).metrics["worst_hour_time"].value
    for limit, is_overloaded in ((seconds - 1, True), (seconds + 1, False)):
        result = rackwise.simulate(aisle(demand={"acceptable_wait": limit}), orders=orders)
        assert result.overloaded == is_overloaded
        assert f"demand.acceptable_wait is {limit:.0f} s" in result.to_text(warnings=False)
        assert f"the limit is {limit:.0f} s" in verdict_of(result)[1][1]
        assert any("The verdict is close" in warning for warning in result.warnings)
        assert verdict_of(result)[0] != "yes"


def test_busy_cranes_that_keep_up_are_not_overloaded(write):
    """Under a rule that takes the nearest load, some lines wait long, but not those of an hour."""
    chance = random.Random(1)
    lines = [(n, chance.randrange(3000), chance.randrange(24 * 3600)) for n in range(24 * 125)]
    scenario = rackwise.example("crane").replace({"control.scheduling": "nearest", "run": ONE_DAY})
    result = rackwise.simulate(scenario, orders=order_file(write, lines))
    assert result.metrics["utilization.cranes"].value > 0.7
    assert result.metrics["retrieval_time_max"].value > 900
    assert not result.overloaded


def helpful(result):
    return {trial["key"] for trial in result.worst_hour["trials"] if trial["helps"]}


def test_the_precedence_is_named_where_idle_devices_wait_for_it(aisle, write):
    orders = order_file(write, [(1, sku, 0) for sku in range(120)])
    result = rackwise.simulate(aisle(demand={"precedence": "in-order"}), orders=orders)
    assert (result.overloaded, result.bottleneck) == (True, "precedence")
    assert max(result.worst_hour["utilization"].values()) < 0.6
    assert helpful(result) == {"demand.precedence"}


def test_the_stock_is_named_where_lines_wait_for_its_few_loads(aisle, write):
    scenario = aisle(demand={"fill": 0.005, "return_time": "10 min"})
    result = rackwise.simulate(scenario, orders=order_file(write, evenly(60, 2, skus=2)))
    assert (result.overloaded, result.bottleneck) == (True, "stock")
    assert helpful(result) == {
        "demand.fill",
        "demand.return_time",
        "rack.aisles",
    }  # these hold stock


@pytest.mark.slow
def test_saturated_devices_are_named_even_though_the_lines_wait_for_stock(write):
    changes = {"demand": {"growth": 330, "fill": 0.1}, "run": ONE_DAY}
    orders = order_file(write, evenly(4, 3.5))
    result = rackwise.simulate(rackwise.example("roaming").replace(changes), orders=orders)
    assert result.metrics["stock_wait"].value > 0.5 * result.metrics["retrieval_time"].value
    assert (result.overloaded, result.bottleneck) == (True, "shuttles")
    assert "return_time" not in " ".join(result.warnings)


def test_the_cause_has_the_worst_hours_utilization_and_its_advice_helps(aisle, write):
    lines = [*evenly(5, 10), *evenly(500, 1, first=5 * 3600)]
    scenario, orders = (
        aisle(tote_lifts={"capacity": 1, "handling_time": 5}),
        order_file(write, lines),
    )
    result = rackwise.simulate(scenario, orders=orders)
    assert (result.overloaded, result.bottleneck[-5:]) == (True, "_lift")
    assert result.metrics[f"utilization.{result.bottleneck}"].value < 0.3
    assert result.worst_hour["utilization"][result.bottleneck] > 0.8
    assert "shuttles.per_aisle" not in result.warnings[1]
    assert helpful(result)
    for trial in result.worst_hour["trials"]:
        assert (f"{trial['key']} = " in result.warnings[1]) == trial["helps"]
        changed = scenario.replace({trial["key"]: trial["to"], "run.seed": 9})
        after = rackwise.simulate(changed, orders=orders).metrics["worst_hour_time"].value
        assert (after < 0.9 * result.metrics["worst_hour_time"].value) == trial["helps"]


def test_the_table_of_a_long_file_shows_its_worst_hours(aisle, write):
    """The bursts are worked off within their clock hours, so no hour ends with a backlog."""
    days_apart = (30, 170)
    bursts = [(1, sku, 3600 * hour + 60) for hour in days_apart for sku in range(200)]
    result = rackwise.simulate(aisle(), orders=order_file(write, [*evenly(1, 200), *bursts]))
    table = result.to_text().split("Requests by hour")[1]
    assert max(hour["backlog"] for hour in result.hourly) == 0
    assert table.count("2024-") < 40
    for hour in days_apart:
        assert f"{MORNING + timedelta(hours=hour):%Y-%m-%d %H:%M}" in table


def test_a_saved_result_keeps_its_worst_hour(aisle, write, tmp_path):
    result = rackwise.simulate(aisle(), orders=order_file(write, evenly(1500, 1)))
    result.save(tmp_path / "result.json")
    again = rackwise.load(tmp_path / "result.json")
    assert again.to_text() == result.to_text()
    assert json.loads(again.to_json())["worst_hour"]["trials"]


def test_a_replay_saved_without_a_worst_hour_still_opens(aisle, write, tmp_path):
    data = rackwise.simulate(aisle(), orders=order_file(write, evenly(5, 50))).to_dict()
    del data["worst_hour"], data["metrics"]["worst_hour_time"]
    for hour in data["hourly"]:
        del hour["retrieval_time"]
    result = rackwise.load(write(json.dumps(data), "old.json"))
    result.save(tmp_path / "old.html")
    assert "Requests by hour" in result.to_text()
    assert "keeps up" in (tmp_path / "old.html").read_text("utf-8")


def test_the_worst_hour_says_how_many_lines_it_has(aisle, write):
    orders = order_file(write, [*evenly(20, 1), *((99, sku, 9000) for sku in range(150))])
    result = rackwise.simulate(aisle(run=ONE_DAY), orders=orders)
    assert result.worst_hour["open_before"] == 0
    assert "150 requests" in result.to_text()
    assert "has 150 of the requests" in verdict_of(result)[1][1]


def test_waits_of_many_times_the_limit_get_no_tick_although_the_mean_keeps_up(aisle, write):
    """The 40 lines of one order go one after another, among many orders of one line."""
    large = [("large", sku, 4000) for sku in range(40)]
    orders = order_file(write, [*evenly(300, 2.5), *large])
    demand = {"precedence": "in-order", "acceptable_wait": 200}
    result = rackwise.simulate(aisle(run=ONE_DAY, demand=demand), orders=orders)
    assert not result.overloaded
    assert result.metrics["retrieval_time_max"].value > 4 * 200
    assert any("some lines take up to" in warning for warning in result.warnings)
    assert verdict_of(result)[0] == "plain"


def test_a_wait_behind_an_orders_earlier_line_is_no_wait_for_stock(write):
    """All lines are in the one hour, so its wait for stock must be that of the whole file."""
    lines = [
        (order, sku, 0) for order in range(30) for sku in ("hot", *range(9 * order, 9 * order + 9))
    ]
    small = {
        "rack": {"tiers": 2, "aisles": 4, "columns": 20},
        "shuttles.count": 6,
        "lifts.count": 2,
    }
    changes = {
        "demand.return_time": 900,
        "run": ONE_DAY | {"warmup_cycles": None, "replications": 1},
    }
    scenario = rackwise.example("roaming").replace(small | changes)
    result = rackwise.simulate(scenario, orders=order_file(write, lines))
    hour = result.worst_hour
    assert hour["requests"] == 300
    assert hour["stock_wait"] == pytest.approx(result.metrics["stock_wait"].value)
    assert hour["precedence_wait"] > 5 * hour["stock_wait"] > 0
    assert "demand.precedence" not in [trial["key"] for trial in hour["trials"]]


def test_a_device_that_is_mostly_idle_is_not_named_beside_a_busy_one():
    shares = {"utilization.shuttles": 0.83, "queued.shuttles": 0.6, "utilization.lifts": 0.34}
    assert limiting_device({"shares": shares}) == "shuttles"
    assert limiting_device({"shares": shares | {"utilization.lifts": 0.8}}) == "lifts"


def test_the_workbook_has_the_worst_hour_and_the_trials(aisle, write, tmp_path):
    result = rackwise.simulate(aisle(run=ONE_DAY), orders=order_file(write, evenly(900, 1)))
    result.save(tmp_path / "result.xlsx")
    book = pl.read_excel(tmp_path / "result.xlsx", sheet_name=["Worst hour", "Trials"])
    assert ("cause", result.bottleneck, None) in book["Worst hour"].rows()
    assert book["Trials"]["key"].to_list() == [t["key"] for t in result.worst_hour["trials"]]


def test_a_small_worst_hour_says_how_many_lines_it_waits_behind(aisle, write):
    """Few of 600 lines are done after a minute, so the last two lines wait longest."""
    burst = [(n, n % 200, 0) for n in range(600)]
    orders = order_file(write, [*burst, (600, 0, 60), (601, 1, 60)])
    result = rackwise.simulate(aisle(run=ONE_DAY), orders=orders)
    assert result.worst_hour["requests"] == 2
    assert 570 < result.worst_hour["open_before"] < 600
    assert f"behind {result.worst_hour['open_before']} earlier ones" in verdict_of(result)[1][1]
