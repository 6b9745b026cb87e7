"""Small order files whose course can be worked out by hand. Every pick takes ten seconds."""

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from librt.vecs import vec
from mypy_extensions import i32

import rackwise
from rackwise.flow.orders import Order, OrderQueue


def about(*seconds):
    return pytest.approx(list(seconds), abs=0.1)


def test_one_load_serves_every_open_line_of_its_sku(ideal, replay):
    scenario = ideal(workstations={"changeover_time": 4}, conveyor={"travel_time": 60})
    result, log = replay(scenario, ("08:00:00", "A"), ("08:00:30", "AB"), ("08:01:10", "A"))
    assert result.metrics["retrievals.finished"].value == 2
    assert result.metrics["pile_on"].value == 2
    assert log["finished"].to_list() == about(74, 108, 94)


def test_an_order_waits_for_a_slot_and_the_next_uses_the_load_that_is_present(ideal, replay):
    scenario = ideal(workstations={"order_slots": 1, "order_time": 6}, conveyor={"travel_time": 60})
    result, log = replay(scenario, ("08:00", "A"), ("08:00", "A"), ("08:00", "B"))
    assert log["opened"].to_list() == about(0, 76, 92)
    assert log["finished"].to_list() == about(70, 86, 162)
    waits = {n: m.value for n, m in result.metrics.items() if n.startswith("order_wait.")}
    expected = {"slot": 56, "conveyor": 40, "workstation": 10, "stock": 0, "call": 0, "storage": 0}
    assert waits == pytest.approx({f"order_wait.{k}": v for k, v in expected.items()}, abs=0.1)
    assert sum(waits.values()) == pytest.approx(result.metrics["order_time"].value)


def test_a_split_order_is_picked_at_several_workstations_and_has_one_row(ideal, replay):
    scenario = ideal(workstations={"count": 3}, release={"split_above": 2})
    result, log = replay(scenario, ("08:00", "ABCDEF"))
    assert log.columns == "order lines workstation requested due opened finished".split()
    assert log.select("order", "lines", "workstation", "due").rows() == [("N1", 6, 1, None)]
    assert log["finished"].to_list() == about(20)
    assert result.metrics["orders.finished"].value == 1


def test_a_second_workstation_waits_until_the_only_load_is_back(ideal, replay):
    scenario = ideal(
        workstations={"count": 2}, conveyor={"travel_time": 60}, stock={"skus": "sku,loads\nA,1\n"}
    )
    result, log = replay(scenario, ("08:00", "A"), ("08:00", "A"))
    assert log["finished"].to_list() == about(70, 200)
    assert result.metrics["order_wait.stock"].value == pytest.approx(130 / 2, abs=0.1)


@pytest.mark.parametrize(("rule", "order"), [("fcfs", [1, 2, 3]), ("due-time", [1, 3, 2])])
def test_orders_open_by_arrival_or_by_due_time(ideal, replay, rule, order):
    scenario = ideal(workstations={"order_slots": 1}, release={"rule": rule})
    orders = ("08:00:00", "A", "12:00"), ("08:00:01", "B", "11:00"), ("08:00:02", "C", "09:00")
    assert replay(scenario, *orders)[1]["opened"].rank().to_list() == order


@pytest.mark.parametrize(("passes", "place"), [(0, 2), (2, 4), ("none", 7)])
def test_shared_skus_passes_an_order_over_only_so_often(ideal, replay, passes, place):
    release = {"rule": "shared-skus", "max_passes": passes}
    orders = [("08:00", sku) for sku in "ABAAAAA"]
    log = replay(ideal(workstations={"order_slots": 1}, release=release), *orders)[1]
    assert log["opened"].rank()[1] == place


def test_orders_wait_for_their_wave_and_that_wait_is_no_overload(ideal, replay):
    scenario = ideal(release={"waves": ["09:00", "14:00"]})
    result, log = replay(scenario, ("08:00", "A"), ("09:00", "B"), ("09:01", "C"), ("15:00", "D"))
    assert (log["opened"] / 3600 + 8).to_list() == about(9, 9, 14, 33)
    assert result.metrics["worst_hour_time"].value == pytest.approx(18 * 3600 + 10, abs=0.1)
    assert not result.overloaded


def test_an_order_is_requested_with_its_last_line(ideal, write, tmp_path):
    text = (
        "order,sku,time\n=1+1,A,2024-03-11 08:00\nB7,B,2024-03-11 08:01\n=1+1,C,2024-03-11 08:02\n"
    )
    rackwise.simulate(ideal(), orders=write(text), order_log=tmp_path / "log.csv")
    log = pl.read_csv(tmp_path / "log.csv")
    assert log.select("order", "lines", "requested").rows() == [("B7", 1, 60), ("'=1+1", 2, 120)]


def test_growth_adds_orders_with_their_quantities_and_names_them(ideal, replay):
    orders = [(f"08:{minute:02}", {f"S{minute}": 5}) for minute in range(20)]
    result, log = replay(ideal(workstations={"unit_time": 1}, demand={"growth": 2}), *orders)
    assert log.height == log["order"].n_unique() == 40
    assert log["order"].str.starts_with("added").sum() == 20
    assert sum(row["at_work"] for row in result.hourly) * 3600 == pytest.approx(40 * 14)


def test_the_log_of_made_up_orders_leaves_open_what_has_not_happened(ideal, tmp_path):
    scenario = ideal(demand={"rate": 720}, run={"hours": 1, "warmup_hours": 0})
    result = rackwise.simulate(scenario, order_log=tmp_path / "log.parquet")
    log = pl.read_parquet(tmp_path / "log.parquet")
    assert log["order"].to_list() == list(range(1, log.height + 1))
    assert log["finished"].count() == result.metrics["orders.finished"].value
    assert log["opened"].count() == log["workstation"].count() == log["finished"].count() + 6
    assert result.overloaded
    assert "order lines an hour" in result.warnings[0]


def test_an_order_log_needs_orders_and_never_replaces_an_input(aisle, ideal, write, tmp_path):
    with pytest.raises(rackwise.InputError, match=r"Add \[workstations\]"):
        rackwise.simulate(aisle(), order_log=tmp_path / "log.csv")
    orders = write(text := "order,sku,time\n1,A,2024-03-11 08:00\n")
    for target in (orders, tmp_path / "log.txt"):
        with pytest.raises(rackwise.InputError):
            rackwise.simulate(ideal(), orders=orders, order_log=target)
    assert orders.read_text() == text


@given(st.integers(1, 5), st.lists(st.tuples(st.booleans(), st.integers(0, 9)), max_size=60))
def test_the_queue_shows_the_same_orders_as_a_sorted_list(horizon, steps):
    queue, plain = OrderQueue(horizon), []
    for number, (is_new, value) in enumerate(steps):
        if is_new or not plain:
            order = Order(vec[i32]([0]), vec[i32]([1]), number, 0.0, 0.0)
            order.urgency = float(value)
            queue.add(order)
            plain = sorted([*plain, order], key=lambda each: (each.urgency, each.first_line))
        else:
            queue.remove(plain.pop(value % min(horizon, len(plain))))
        assert (queue.front, queue.size) == (plain[:horizon], len(plain))
