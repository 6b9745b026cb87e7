"""Units, replenishment and the item file."""

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import rackwise
from rackwise.flow import LoadPolicy
from rackwise.flow.inventory import Inventory
from rackwise.orders.items import read_items


def test_a_line_takes_as_many_loads_as_its_units_need_and_may_be_bulk(ideal, replay, tmp_path):
    trace = tmp_path / "trace.csv"
    orders = ("08:00", {"A": 45}), ("09:00", {"A": 5, "B": 10})
    result, _ = replay(ideal(stock={"units": 10}), *orders, trace=trace)
    figures = {name: metric.value for name, metric in result.metrics.items()}
    assert (figures["retrievals.finished"], figures["bulk_lines"]) == (7, 1)
    assert figures["replenishment_ratio"] == pytest.approx(6 / 7)
    assert figures["storages.finished"] == 7
    assert any("Bulk lines: 1." in warning for warning in result.warnings)
    actions = dict(pl.read_csv(trace)["action"].value_counts().iter_rows())
    assert (actions["pick"], actions["part_pick"]) == (3, 4)


def test_a_line_waits_for_goods_in_when_its_only_load_runs_empty(ideal, replay):
    stock = {"skus": "sku,units,loads\nA,10,1\n", "decant_time": 100}
    result, log = replay(ideal(stock=stock, conveyor={"travel_time": 20}), ("08:00", {"A": 15}))
    assert log["finished"][0] == pytest.approx(20 + 10 + 100 + 20 + 20 + 10, abs=0.1)
    assert result.bottleneck == "stock"


def test_too_few_decanters_limit_the_warehouse(ideal):
    scenario = ideal(
        stock={"units": 2, "decant_time": 60, "decanters": 1},
        demand={"fill": 0.02},
        run={"hours": 50, "warmup_hours": 5},
    )
    result = rackwise.simulate(scenario)
    assert result.estimate.metrics["line_throughput"].value == pytest.approx(120, rel=0.001)
    assert 110 < result.metrics["line_throughput"].value < 121
    assert result.bottleneck == result.estimate.bottleneck == "stock"


def test_a_day_with_many_skus_starts_with_loads_in_use(ideal, replay):
    """Each line takes a quarter of a load, so a quarter of the lines empty one."""
    orders = [("08:00", {f"S{order}-{line}": 5 for line in range(40)}) for order in range(30)]
    result, _ = replay(ideal(stock={"units": 20}), *orders)
    emptied = result.metrics["replenishment_ratio"].value / result.metrics["pile_on"].value
    assert emptied == pytest.approx(0.25, abs=0.04)
    assert result.scenario.stock.start == "in-use"


def test_the_item_file_sets_the_stock_and_the_rest_follows_the_scenario(ideal, replay, write):
    items = write(
        "Artikelnummer;Stück je Behälter;Anzahl Behälter\n007;4;2\nIdle;;5\n", "items.csv"
    )
    trace = items.with_name("trace.csv")
    scenario = ideal(stock={"skus": items, "units": 9}, demand={"fill": 0.01})
    result, _ = replay(scenario, ("08:00", {"7": 1, "B": 1}), trace=trace)
    rows = pl.read_csv(trace).filter(pl.col("action") == "fill")
    held = dict(rows["place"].value_counts().iter_rows())
    assert held == {"sku=1 units=4": 2, "sku=2 units=9": 13, "sku=3 units=9": 5}
    assert any('not in items.csv, such as "B"' in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("sku,colour\nA,red\n", "is no item file"),
        ("sku,units\nA,many\n", 'row 2: "many" under "units" is not allowed'),
        ("sku,units\nA,0\n", "Give a number from 1"),
        ("sku,loads\nA,-2\n", "Give a number from 0"),
        ("sku,units\nA,5\nA,6\n", "row 3: SKU .A. is listed again"),
        ("sku,loads\nA,5000\n", "asks for 5,000 loads"),
        ("sku,loads\nZ,5\n", "lists none of the order file's SKUs"),
    ],
)
def test_a_bad_item_file_is_refused_with_its_key_and_its_row(ideal, replay, write, text, problem):
    with pytest.raises(rackwise.InputError, match=rf"stock\.skus.*{problem}"):
        replay(ideal(stock={"skus": write(text, "items.csv")}), ("08:00", "A"))


def test_part_of_a_load_takes_a_slot_and_part_of_a_unit_does_not_fit(write):
    items = read_items(
        write('SKU,Units per load,Loads to hold\nA,"1,200.7",2.1\nTotal 5,,1\nTotal:,,4\n')
    )
    assert items.by_sku == {"A": (1200, 3), "Total 5": (None, 1)}


def test_quantities_that_would_take_endless_loads_are_refused(ideal, replay):
    with pytest.raises(rackwise.InputError, match="Check the column of quantities"):
        replay(ideal(stock={"units": 1}), ("08:00", {"A": 900_000_000}))


class FirstLoad(LoadPolicy):
    def choose(self, inventory, sku):
        return min(inventory.free_loads(sku))


@pytest.mark.parametrize("system", ["shuttle", "crane"])
def test_the_load_that_was_called_is_the_one_that_comes(system, replay, tmp_path):
    """All loads hold one SKU, so a rack could otherwise bring whichever is easiest to reach."""
    changes = {"rack": {"aisles": 1, "tiers": 2, "columns": 6}, "control.storage": "random"}
    changes |= {"shuttles.per_aisle": None} if system == "shuttle" else {}
    scenario = rackwise.example(system).replace(changes | {"workstations.count": 1})
    orders, trace = [(f"{hour:02}:00", "A") for hour in range(24)], tmp_path / "trace.csv"
    replay(scenario, *orders, policies=[FirstLoad], trace=trace)
    rows = pl.read_csv(trace).sort("start", maintain_order=True)
    retrievals = set(rows.filter(pl.col("action") == "call")["task"])
    visits = rows.filter(pl.col("place").str.contains(r"\.C\d"), pl.col("task").is_not_null())
    slots = visits.group_by("task", maintain_order=True).last()
    taken = [place for task, place in slots.select("task", "place").rows() if task in retrievals]
    put = [place for task, place in slots.select("task", "place").rows() if task not in retrievals]
    assert len(taken) == 24
    assert taken[1:] == put[:-1]


@given(st.lists(st.tuples(st.integers(0, 8), st.integers(0, 2), st.integers(0, 3)), max_size=80))
def test_the_free_loads_of_each_aisle_are_kept_with_the_fewest_units_first(steps):
    inventory = Inventory(3, [7, 2], [50, 50], 9, 20)
    free = set(range(9))
    for load in free:
        inventory.set_free(load)
    for load, aisle, units in steps:
        if load in free:
            inventory.call(load)
            inventory.retrieved(load)
        else:
            inventory.take_units(load, min(units, inventory.units(load) - 1))
            inventory.send(load, aisle)
            inventory.stored(load)
        free ^= {load}
        listed = inventory.free_loads(0)
        assert sorted([*listed, *inventory.free_loads(1)]) == sorted(free)
        for aisle in range(3):
            held = [inventory.units(each) for each in listed if inventory.aisle(each) == aisle]
            assert held == sorted(held)
            assert inventory.room(aisle) == 9 - sum(inventory.aisle(each) == aisle for each in free)
