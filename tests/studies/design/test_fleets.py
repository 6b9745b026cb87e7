"""The fleet that `design` chooses, and the needs to which it holds a design."""

import math
from datetime import datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

import rackwise
from rackwise.report.choosing import page_of
from rackwise.studies.design.fleets import all_passing, cheapest_passing

PITCHES = "tier_height = 0.4, column_width = 0.5"
PRICES = "per_slot = 12.5, per_tier = 2000, per_vehicle = 15000, per_lift = 50000"
SHUTTLES = f"""
system = "shuttle"
rack = {{ aisles = 2, tiers = 10, columns = 150, depth = 2, {PITCHES} }}
cost = {{ per_aisle = 20000, {PRICES} }}
run = {{ hours = 48, replications = 4 }}
"""
ROAMING = f"""
system = "roaming"
rack = {{ tiers = 20, aisles = 6, columns = 50, cross_aisles = 3, {PITCHES} }}
shuttles = {{ speed = 3, acceleration = 1.5 }}
lifts = {{ count = 3, speed = 4, acceleration = 3 }}
cost = {{ {PRICES} }}
run = {{ cycles = 3000, warmup_cycles = 300, replications = 4 }}
"""
CLIMBERS = """
system = "climber"
rack = { aisles = 2, tiers = 20, columns = 150 }
robots = { acceleration = 1, speed = 2 }
control = { blocking = "wait" }
cost = { per_slot = 12.5, per_vehicle = 15000 }
run = { replications = 2 }
"""
FLEET_KEYS = {SHUTTLES: "shuttles.per_aisle", ROAMING: "shuttles.count"}


@pytest.fixture
def design(write):
    def design(scenario, verify=0, changes=(), **needs):
        write(scenario, "option.toml")
        text = '[needs]\nslots = 12000\nrate = 1\n[[options]]\nscenario = "option.toml"'
        brief = rackwise.load(write(text, "brief.toml"), {"needs": needs, **dict(changes)})
        return rackwise.design(brief, verify=verify)

    return design


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "most", "rates"),
    [(SHUTTLES, 10, range(150, 1300, 50)), (ROAMING, 30, range(400, 700, 15))],
    ids=["shuttles", "roaming"],
)
def test_the_fleet_is_the_cheapest_of_all_that_pass(design, write, scenario, most, rates):
    """Every fleet is estimated and priced by itself, with nothing assumed about their order."""
    base, key, is_surprising = rackwise.load(write(scenario, "s.toml")), FLEET_KEYS[scenario], []
    for rate in rates:
        prices = {}
        for fleet in range(1, most + 1):
            metrics = rackwise.estimate(base.replace({key: fleet, "demand.rate": rate})).metrics
            times = [
                float(metrics.get(f"{kind}_time", math.inf)) for kind in ("retrieval", "storage")
            ]
            if metrics["capacity"].value >= rate and max(times) <= 240:
                prices[fleet] = metrics["investment"].value
        found = design(scenario, rate=rate, cycle_time=240).candidates
        cheapest = min(prices, key=prices.get, default=None)
        assert (found[0].settings[key] if found else None) == cheapest, rate
        is_surprising.append(prices and (cheapest != min(prices) or most not in prices))
    assert any(is_surprising), "neither a dearer small fleet nor a failing large one was met"


def test_a_shuttle_on_every_tier_is_cheaper_than_one_fewer_with_a_lift(design):
    [best] = design(SHUTTLES, 1, rate=800, cycle_time=240).candidates
    assert (best.settings["shuttles.per_aisle"], best.verified) == (10, True)
    assert best.metrics["investment"].value == 2 * (20_000 + 10 * 17_000 + 100_000) + 150_000


def test_a_lift_that_was_bought_stays_in_the_future_investment(design):
    [best] = design(SHUTTLES, rate=300, future_rate=1050).candidates
    added = 2 * (best.metrics["future_fleet"].value - best.settings["shuttles.per_aisle"])
    assert (best.metrics["future_fleet"].value, added > 6) == (10, True)
    assert (
        best.metrics["future_investment"].value == best.metrics["investment"].value + 15_000 * added
    )


def test_a_middling_fleet_passes_where_the_largest_does_not(design):
    [best] = design(ROAMING, 1, rate=570, cycle_time=240).candidates
    assert (best.settings["shuttles.count"], best.verified) == (15, True)
    assert best.metrics["max_capacity"].value >= best.metrics["capacity"].value > 570


@given(
    count=st.integers(1, 60),
    best=st.integers(1, 70),
    reach=st.integers(-2, 5),
    saving=st.sampled_from([0, 3.5]),
)
def test_both_searches_find_any_stretch_of_fleets_that_pass(count, best, reach, saving):
    fleets = range(1, count + 1)
    passing = [fleet for fleet in fleets if abs(fleet - best) <= reach]

    def trial(fleet):
        return None if fleet in passing else 1.05 ** (abs(fleet - best) + 1)

    def price(fleet):
        return fleet - saving if fleet == count else fleet

    assert list(all_passing(fleets, trial)) == passing
    assert cheapest_passing(fleets, price, trial) == min(passing, key=price, default=None)


@pytest.mark.slow
def test_blocked_and_reserved_time_count_against_the_limit(design):
    changes = {"rack": {"tiers": 19, "columns": 79, "buffer_capacity": 2}}
    found = design(SHUTTLES, 1, changes, rate=500)
    [best], reasons = (
        found.candidates,
        {m.settings["shuttles.per_aisle"]: m for m in found.rejected},
    )
    assert "blocked or reserved" in reasons[7].reason
    most = (
        rackwise.simulate(best.scenario.replace({"demand.rate": 3000})).metrics["throughput"].value
    )
    assert 500 <= best.metrics["capacity"].value <= 0.9 * 1.03 * most
    assert best.metrics["headroom"].value == pytest.approx(best.metrics["capacity"].value / 500 - 1)
    assert (
        best.metrics["capacity"].value < rackwise.estimate(best.scenario).metrics["capacity"].value
    )


def day_with_a_rush(write):
    """Twenty quiet hours, and one with eight times their lines."""
    times = [*range(0, 72_000, 60), *range(36_000, 39_600, 9)]
    rows = [
        f"S{n % 500},2024-03-14 {t // 3600:02}:{t // 60 % 60:02}:{t % 60:02}"
        for n, t in enumerate(times)
    ]
    return write("\n".join(["sku,time", *rows]))


def test_the_cycle_time_must_hold_in_the_worst_hour(design, write):
    needs = {"orders": day_with_a_rush(write), "percentile": 50, "cycle_time": 200}
    found = design(SHUTTLES, 1, **needs)
    [best] = found.candidates
    assert best.simulated["worst_hour_time"].value <= 200
    assert best.simulated["worst_hour_storage_time"].value <= 200
    fewer = best.scenario.replace({"shuttles.per_aisle": best.settings["shuttles.per_aisle"] - 1})
    metrics = rackwise.simulate(fewer, orders=needs["orders"]).metrics
    assert metrics["retrieval_time"].value < 200 < metrics["worst_hour_time"].value


def test_the_cycle_time_holds_for_the_storages_of_climbers(design, write):
    """Their totes wait for a retrieval to share a cycle with, however many robots there are."""
    orders = write("sku,time\n" + "".join(f"S{n},2024-03-14 {n:02}:00\n" for n in range(20)))
    patient, prompt = (
        design(CLIMBERS, 1, {"control.storage_wait": wait}, orders=orders, cycle_time=300)
        for wait in (400, 10)
    )
    assert (patient.candidates, prompt.candidates[0].verified) == ([], True)
    assert "storage_time" in patient.nearest_miss.reason


def test_a_design_at_its_limit_gets_more_runs_and_no_tick(design):
    """The limit is set just above what the same runs give, so that it lies in their interval."""
    fixed = {"shuttles.per_aisle": 10, "run.hours": 2, "demand.window_hours": 1}
    [first] = design(SHUTTLES, 1, fixed, rate=500).candidates
    assert len(first.simulated["retrieval_time"].samples) == 4
    longer = fixed | {"run.replications": 16, "demand.rate": 500}
    times = rackwise.simulate(first.scenario.replace(longer)).metrics
    limit = 1.002 * max(times[name].value for name in ("retrieval_time", "storage_time"))
    found = design(SHUTTLES, 1, fixed, rate=500, cycle_time=limit)
    assert len(found.candidates[0].simulated["retrieval_time"].samples) == 16
    assert "only just passes" in found.warnings[0]
    assert page_of(found).verdict == "plain"


def test_an_option_that_the_search_gave_up_on_is_not_ranked(write):
    """A burst of 900 lines is too much for cranes, whose estimate sees only the usual hour."""
    start = datetime(2024, 3, 14)
    seconds = [*range(0, 40 * 3600, 180), *[7200] * 900]
    rows = [f"{n},S{n},{start + timedelta(seconds=at)}" for n, at in enumerate(seconds)]
    write("\n".join(["order,sku,time", *rows]))
    write(SHUTTLES, "shuttles.toml")
    write(rackwise.example("crane").replace({"rack.aisles": 3}).to_toml(), "cranes.toml")
    text = """
    needs = { slots = 6000, orders = "orders.csv" }
    set = { run.replications = 1, demand.acceptable_wait = 2400 }
    [[options]]
    scenario = "shuttles.toml"
    [[options]]
    scenario = "cranes.toml"
    vary = { "rack.tiers" = { min = 8, max = 27 }, "rack.columns" = { min = 9, max = 200 } }
    """
    found = rackwise.design(rackwise.load(write(text, "brief.toml")), verify=1)
    shuttles, cranes = found.options
    assert (shuttles.best, cranes.best) == (0, None)
    assert "gave up with 8 of its racks" in cranes.why_not
    assert {candidate.option for candidate in found.candidates} == {"shuttles.toml"}
    assert any("cranes.toml is not ranked" in warning for warning in found.warnings)
    assert "cranes.toml" not in [flip.winner for flip in found.firmness]
