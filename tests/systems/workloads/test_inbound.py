"""Storages that do not depend on the retrievals: at a rate of their own, or from a file."""

import random
import re

import polars as pl
import pytest
from pinned.cases import SMALL

import rackwise
from rackwise import InputError
from rackwise.systems.registry import system_of

STORES = ("shuttle", "crane", "roaming", "climber", "avs")
# One aisle with 100 slots, which starts with 50 loads.
CRANE = rackwise.example("crane").replace(
    {
        "rack": {"aisles": 1, "tiers": 5, "columns": 10},
        "demand": {"rate": 10, "fill": 0.5, "arrivals": "lognormal", "variability": 0},
        "run": {"hours": 10, "warmup_hours": 0, "replications": 1},
    }
)


def small(system, **demand):
    run = {"hours": 2, "replications": 1}
    return rackwise.example(system).replace(SMALL[system] | {"demand": demand, "run": run})


def figures(result):
    return {name: metric.value for name, metric in result.metrics.items()}


def said(result, words):
    return sum(words in warning for warning in result.warnings)


def export(moves):
    """Returns a file's text, given the minute from 06:00, the SKU and the direction of each row."""
    rows = [
        f"{at},{sku},2024-03-14 {6 + minute // 60:02}:{minute % 60:02},{way},{(*rest, 1)[0]}"
        for at, (minute, sku, way, *rest) in enumerate(moves)
    ]
    return "\n".join(["order,sku,time,direction,quantity", *rows])


@pytest.mark.parametrize("system", STORES)
@pytest.mark.parametrize("storage_rate", [0, 30])
def test_the_stock_drifts_by_the_difference_of_the_rates(system, storage_rate):
    even = {"arrivals": "lognormal", "variability": 0, "fill": 0.5, "growth": 2}
    scenario = small(system, rate=20, storage_rate=storage_rate, **even)
    result = rackwise.simulate(scenario)
    ours, hours = figures(result), 2 + result.warmup["hours"]
    rack = system_of(scenario).equipment(scenario)
    assert result.warmup["hours"] <= 0.2
    assert ours["storages.requested"] == pytest.approx(2 * storage_rate * hours, abs=rack.stores)
    assert ours["storages.requested"] == ours["storages.finished"] + ours["storages.open"]
    drift = 2 * (storage_rate - 20) * hours
    assert (ours["final_fill"] - 0.5) * rack.slots == pytest.approx(drift, abs=8)
    assert not result.overloaded
    assert said(result.estimate, "cannot model demand.storage_rate")


@pytest.mark.parametrize(
    ("storage_rate", "name", "fill", "words"),
    [(20, "rack_full", 1, "rack fills up"), (0, "rack_empty", 0, "rack runs empty")],
)
def test_a_rack_that_reaches_its_end_fails_the_verdict(storage_rate, name, fill, words):
    """The stock moves by 10 loads an hour, so it is at its end for the last 5 of 10 hours."""
    result = rackwise.simulate(CRANE.replace({"demand.storage_rate": storage_rate}))
    assert figures(result)[name] == pytest.approx(0.5, abs=0.02)
    assert figures(result)["final_fill"] == pytest.approx(fill, abs=0.02)
    assert (result.overloaded, result.bottleneck) == (True, "stock")
    assert said(result, words) == said(result, "after about 5.0 hours") == 1


def test_more_cycles_than_loads_are_refused_if_none_comes_in():
    with pytest.raises(InputError, match=r"run\.cycles.* 50 loads"):
        rackwise.simulate(CRANE.replace({"demand.storage_rate": 0, "run.cycles": 51}))


@pytest.mark.parametrize("changes", [{"demand.rate": "max"}, {"workstations.count": 1}])
def test_a_storage_rate_is_ignored_with_a_backlog_or_workstations(changes):
    scenario = CRANE.replace({**changes, "run.hours": 1})
    result = rackwise.simulate(scenario.replace({"demand.storage_rate": 3}))
    assert figures(result) == figures(rackwise.simulate(scenario))
    assert said(result, "demand.storage_rate has no effect") == 1


@pytest.mark.parametrize("system", STORES)
def test_each_inbound_row_is_one_storage_at_its_time(system, write, tmp_path):
    chance = random.Random(1)
    moves = [(60 + 2 * at, f"S{chance.randrange(12)}", "pick") for at in range(40)]
    moves += [(5 * at, f"S{chance.randrange(20)}", "receipt") for at in range(32)]
    scenario = small(system, fill=0.5, orders=write(export(moves)))
    result = rackwise.simulate(scenario, trace=tmp_path / "trace.csv")
    requests = pl.read_csv(tmp_path / "trace.csv").filter(action="request")
    assert sorted(requests["start"].round()) == sorted(60 * move[0] for move in moves)
    ours, rack = figures(result), system_of(scenario).equipment(scenario)
    assert (ours["retrievals.finished"], ours["storages.finished"]) == (40, 32)
    assert ours["final_fill"] == pytest.approx(0.5 - 8 / rack.slots)
    assert result.scenario.demand.inbound == "file"
    assert said(result, 'demand.inbound = "file" was taken') == 1


def test_a_pick_waits_until_the_only_load_of_its_sku_is_stored(write):
    """The one load at the start must be an A, so B's pick needs the one that comes with it."""
    moves = [(0, "A", "pick"), (60, "B", "receipt"), (60, "B", "pick")]
    scenario = CRANE.replace({"demand": {"fill": 0.01, "orders": write(export(moves))}})
    ours = figures(rackwise.simulate(scenario))
    assert ours["stock_wait"] == pytest.approx(ours["storage_time"] / 2)
    assert ours["final_fill"] == 0


@pytest.mark.parametrize(
    ("receipts", "quantity", "choice"),
    [(10, 500, "file"), (4, 40, "file"), (4, 500, "returns"), (1, 40, "returns")],
)
def test_the_file_settles_whether_loads_return(receipts, quantity, choice, write):
    moves = [(at, "A", "pick", 40) for at in range(20)] + [(9, "A", "receipt", quantity)] * receipts
    result = rackwise.simulate(CRANE, orders=write(export(moves)))
    assert result.scenario.demand.inbound == choice
    assert said(result, "demand.inbound") == 1
    assert figures(result)["storages.finished"] == (receipts if choice == "file" else 20)


def test_returns_give_the_figures_of_the_picks_alone(write):
    picks = [(3 * at, f"S{at % 7}", "pick") for at in range(20)]
    both = write(export(picks + [(at, "S1", "receipt") for at in range(20)]), "both.csv")
    alone = rackwise.simulate(CRANE, orders=write(export(picks)))
    told = rackwise.simulate(CRANE.replace({"demand.inbound": "returns"}), orders=both)
    assert figures(told) == figures(alone)
    assert alone.scenario.demand.inbound is None


@pytest.mark.parametrize(
    ("fill", "words"), [(0.29, "need 30 loads at the start"), (0.61, "rises by up to 40 loads")]
)
def test_a_stock_that_does_not_fit_is_refused_with_the_fills_that_do(fill, words, write):
    moves = [(0, "new", "receipt")] * 40 + [(60 + at, "old", "pick") for at in range(30)]
    scenario = CRANE.replace({"demand.orders": write(export(moves))})
    with pytest.raises(InputError, match=f"{words}.*demand.fill between 0.3 and 0.6"):
        rackwise.simulate(scenario.replace({"demand.fill": fill}))
    for edge in (0.3, 0.6):
        ours = figures(rackwise.simulate(scenario.replace({"demand.fill": edge})))
        assert ours["final_fill"] == pytest.approx(edge + 0.1)


def test_a_storage_rate_beside_an_order_file_replaces_the_returns(write):
    picks = write(export([(6 * at, f"S{at % 9}", "pick") for at in range(61)]))
    scenario = CRANE.replace({"demand": {"orders": picks, "storage_rate": 7}})
    ours = figures(rackwise.simulate(scenario))
    assert ours["storages.finished"] == 7 * 6
    assert ours["final_fill"] == pytest.approx((50 + 42 - 61) / 100)
    with pytest.raises(InputError, match=r"need 61 loads.*raise demand\.storage_rate"):
        rackwise.simulate(scenario.replace({"demand.storage_rate": 0}))


def test_receipts_without_a_time_of_day_are_spread_over_the_shift(write, tmp_path):
    rows = [f"{at},A,2024-03-14,{way}" for at in range(4) for way in ("pick", "receipt")]
    orders = write("\n".join(["order,sku,date,direction", *rows]))
    scenario = CRANE.replace({"demand.shift_hours": 8})
    rackwise.simulate(scenario, orders=orders, trace=tmp_path / "trace.csv")
    requests = pl.read_csv(tmp_path / "trace.csv").filter(action="request")
    assert sorted(requests["start"] / 3600) == [0, 0, 2, 2, 4, 4, 6, 6]


@pytest.mark.slow
@pytest.mark.parametrize("system", STORES)
def test_no_run_stalls_at_the_least_and_the_greatest_fill(system, write):
    for seed, growth in enumerate([1, 1, 0.6, 1.7]):
        chance = random.Random(seed)
        moves = [
            (chance.randrange(90), f"S{int(40 * chance.random() ** 2)}", way)
            for way in ("pick", "receipt") * 60
        ]
        scenario = small(system, orders=write(export(moves)), growth=growth, fill=1)
        if system == "shuttle":
            scenario = scenario.replace({"control": {"zones": 2, "tier_choice": "affinity"}})
        try:
            fills = [rackwise.simulate(scenario).scenario.demand.fill]
        except InputError as error:
            fills = re.search(r"between ([\d.]+) and ([\d.]+),", str(error)).groups()
        for fill in fills:
            ours = figures(rackwise.simulate(scenario.replace({"demand.fill": float(fill)})))
            assert ours["storages.finished"] == pytest.approx(60 * growth, abs=1)
            assert ours["retrievals.finished"] == pytest.approx(60 * growth, abs=1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("demand", "words"),
    [
        ({"inbound": "file"}, "20 inbound rows brought one each"),
        ({"inbound": "returns"}, "Inbound rows were not replayed"),
        ({"orders": None, "storage_rate": 20}, "the rack runs full within the run"),
    ],
)
def test_the_report_says_where_the_storages_came_from(demand, words, write, tmp_path):
    moves = [(3 * at, "A", way) for at in range(20) for way in ("pick", "receipt")]
    scenario = CRANE.replace({"demand": {"orders": write(export(moves))} | demand})
    rackwise.simulate(scenario).save(tmp_path / "report.html")
    assert words in (tmp_path / "report.html").read_text("utf-8")
