"""Public order data, which are not part of the project. These tests skip without them."""

import json
from pathlib import Path

import pytest
from audits import logs

import rackwise

SHARED = Path(__file__).parents[2] / "shared"
RETAIL = SHARED / "data" / "online-retail-day.csv"

pytestmark = pytest.mark.skipif(not RETAIL.exists(), reason="the real order files are absent")


@pytest.mark.slow
def test_a_day_of_online_retail_is_replayed_whole(command):
    done = command("simulate", SHARED / "scenarios" / "shuttle.toml", "--orders", RETAIL, "--json")
    result = json.loads(done.stdout)
    assert (result["orders"]["lines"], result["orders"]["skipped"]) == (5302, 29)
    assert result["metrics"]["retrievals.finished"]["value"] == 5302
    assert sum(hour["requested"] for hour in result["hourly"]) == 5302
    assert rackwise.profile(RETAIL).lines_per_order["max"] == 721


def test_three_orders_make_the_peak_of_online_retail():
    assert "3 orders make 1,912 of the 2,035 lines" in str(rackwise.profile(RETAIL))


def test_unsorted_month_first_dates_without_times():
    found = rackwise.profile(SHARED / "data" / "dc-order-lines.csv")
    assert (found.lines, found.orders, found.skus) == (5000, 3584, 1050)
    assert (found.first, found.last) == ("2018-12-01", "2018-12-16")
    assert "spread evenly over a shift" in found.warnings[0]


@pytest.mark.parametrize(("name", "orders"), [("online-retail-day", 132), ("dc-order-lines", 3584)])
def test_people_and_robots_pick_every_order(name, orders):
    scenario = rackwise.load(SHARED / "scenarios" / "picking.toml", {"run.replications": 1})
    result = rackwise.simulate(scenario, orders=SHARED / "data" / f"{name}.csv")
    assert result.metrics["retrievals.finished"].value == result.orders["orders"] == orders


@pytest.mark.slow
@pytest.mark.parametrize("has_default_cranes", [False, True])
def test_a_real_miniload_is_calibrated_within_4_percent_and_a_second(has_default_cranes):
    log = SHARED / "data" / "miniload-log.csv"
    scenario = rackwise.load(SHARED / "scenarios" / "miniload.toml")
    found = rackwise.calibrate(logs.rack_alone(scenario) if has_default_cranes else scenario, log)
    own = (found.check[0]["mean_error"], found.check[0]["median_error"])
    for mean_error, median_error in (own, logs.errors_on_the_end(found.scenario, log)):
        assert abs(mean_error) < 0.04
        assert median_error < 1
