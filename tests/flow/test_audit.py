"""The flow obeys its laws on every storage system, and the audit notices when it does not."""

import copy
import math
import random
from dataclasses import replace

import polars as pl
import pytest
from audits import crane_audit, flow_audit, roaming_audit, trace_audit
from audits.designs.tight_warehouses import PITCH, SYSTEMS, example, random_flow, random_store
from audits.flow_audit import Limits
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

import rackwise

HOUR, DAY = 3600, 24 * 3600
# The made-up order file starts at 08:00 on a Thursday.
FILE_DATE, FILE_START = "2024-03-14", 3 * DAY + 8 * HOUR
# Each has the section, the working days from Monday, and their working periods in minutes.
SHIFTS = (
    ({"working": ["08:00-08:10", "08:15-08:45"]}, range(7), [(480, 490), (495, 525)]),
    ({"days": ["wed", "sat"], "working": ["23:50-00:15"]}, [2, 5], [(1430, 1455)]),
)


def random_warehouse(system, demand, seed, folder):
    """Returns a scenario, and its working periods on the trace's clock."""
    draw = random.Random(f"{system} {demand} {seed}")
    changes = random_store(system, draw) | random_flow(draw)
    changes["run"] = {"replications": 1, "seed": seed, "hours": 0.75, "warmup_hours": 0}
    changes["demand.due_time"] = draw.choice([None, (0, 900)])
    working, hours = ((0, flow_audit.WEEK),), 0.75
    if draw.random() < 0.4:
        changes["shifts"], days, periods = draw.choice(SHIFTS)
        zero = FILE_START if demand == "file" else days[0] * DAY
        working = tuple(
            (day * DAY + 60 * start - zero, day * DAY + 60 * end - zero)
            for day in days
            for start, end in periods
        )
        hours = 24 if len(days) == 7 else 168
    if demand != "max" and draw.random() < 0.3:
        changes["release.waves"], hours = ["00:05", "08:05", "08:20"], max(hours, 24)
    skus = draw.choice([2, 3, 6])
    if demand == "file":
        lines = [
            f"{order},S{draw.randrange(skus)},{FILE_DATE} 08:{order:02},{draw.choice([1, 1, 3])}"
            for order in range(20)
            for _ in range(draw.randint(1, 6))
        ]
        changes["demand.orders"] = path = folder / "lines.csv"
        path.write_text("\n".join(["order,sku,time,quantity", *lines]))
        # An overloaded replay would go on to try remedies, so its limits are lenient.
        changes["demand"] = {"acceptable_wait": 1e6, "on_time": 1e-9}
    else:
        changes["demand"] = {
            "rate": "max" if demand == "max" else draw.choice([80, 200]) / hours,
            "arrivals": draw.choice(["poisson", "lognormal"]),
            "order_lines": draw.choice([1, 3, {1: 0.7, 8: 0.3}]),
            "line_units": draw.choice([1, 2]),
            "skus": draw.choice([None, skus]),
            "skew": draw.choice([1, 0.3]),
        }
    return example(system).replace(changes), working


def limits_of(scenario, working):
    """Returns the limits of a result's scenario as plain numbers."""
    conveyor, stock, run = scenario.conveyor, scenario.stock, scenario.run
    # Roaming shuttles have one spur in, with a lane's room for each lift.
    doors = scenario.lifts.count if scenario.system == "roaming" else 1
    return Limits(
        order_slots=scenario.workstations.order_slots,
        buffer=scenario.workstations.buffer,
        called_loads=scenario.release.loads,
        loop_places=round(conveyor.length / PITCH) if conveyor.travel_time is None else None,
        lane=conveyor.lane,
        inbound_lane=conveyor.lane * doors,
        order_time=scenario.workstations.order_time,
        units=math.inf if stock.units == "unlimited" else stock.units,
        split_above=scenario.release.split_above or math.inf,
        decanters=stock.decanters or math.inf,
        working=working,
        until=math.inf if scenario.demand.orders else HOUR * (run.warmup_hours + run.hours),
        patience=900,
    )


def simulated(scenario, folder):
    trace, log = folder / "trace.csv", folder / "log.csv"
    result = rackwise.simulate(scenario, trace=trace, order_log=log, jobs=1)
    return result, flow_audit.read_trace(trace), flow_audit.read_orders(log)


def audit_the_store(path, scenario):
    """Runs the audit of the system's devices, if it has one, on the rows of the stores."""
    if scenario.system == "roaming":
        of_the_flow = pl.col("device").str.contains("^(load|order|workstation)")
        roaming_audit.audit(roaming_audit.read(path).filter(~of_the_flow), scenario)
    elif scenario.system in ("shuttle", "crane"):
        rows = [row for row in trace_audit.read_trace(path) if row.device.startswith("A")]
        if scenario.system == "crane":
            crane_audit.audit(rows, scenario.to_dict())
        else:  # An aisle rightly rests while its exit is full, so the flow's audit judges stalls.
            trace_audit.audit(rows, scenario.to_dict(), until=0)


def check_warehouse(system, demand, seed, folder):
    scenario, working = random_warehouse(system, demand, seed, folder)
    result, rows, orders = simulated(scenario, folder)
    limits = limits_of(result.scenario, working)
    picked = flow_audit.audit(rows, orders, limits)
    audit_the_store(folder / "trace.csv", result.scenario)
    finished = sum(order.finished < math.inf for order in orders.values())
    assert result.metrics["orders.finished"].value == finished
    if demand == "file":
        assert picked == len((folder / "lines.csv").read_text().splitlines()) - 1
    else:
        assert picked > 0


@pytest.mark.slow
@pytest.mark.parametrize("demand", ["rate", "max", "file"])
@pytest.mark.parametrize("system", SYSTEMS)
@settings(max_examples=6, phases=[Phase.generate])
@given(seed=st.integers(0, 10**6))
def test_no_law_is_broken_and_nothing_stalls_with_buffers_of_one(
    tmp_path_factory, system, demand, seed
):
    check_warehouse(system, demand, seed, tmp_path_factory.getbasetemp())


@pytest.fixture(scope="module")
def sound_run(tmp_path_factory):
    """Replays orders that all come at once, so that every buffer and every limit is reached."""
    folder, draw = tmp_path_factory.mktemp("flow"), random.Random(1)
    lines = [
        f"{order},S{draw.randrange(20)},{FILE_DATE} 08:00,{draw.randint(1, 3)}"
        for order in range(20)
        for _ in range(3)
    ]
    (folder / "lines.csv").write_text("\n".join(["order,sku,time,quantity", *lines]))
    changes = {
        "rack": {"aisles": 2, "tiers": 3, "columns": 8, "buffer_capacity": 1},
        "shuttles.per_aisle": 3,
        "workstations": {"count": 2, "order_slots": 2, "buffer": 1, "pick_time": 20},
        "release.loads": 5,
        "conveyor": {"length": 6 * PITCH, "pitch": PITCH, "lane": 1},
        "stock": {"units": 5, "decanters": 1},
        "demand": {"orders": folder / "lines.csv", "acceptable_wait": 1e6},
        "run.replications": 1,
    }
    result, rows, orders = simulated(example("shuttle").replace(changes), folder)
    return rows, orders, limits_of(result.scenario, ((0, flow_audit.WEEK),))


def test_the_audit_passes_the_run_that_is_doctored_below(sound_run):
    assert flow_audit.audit(*sound_run) == 60


def first(rows, action, place=""):
    return next(row for row in rows if row.action == action and place in row.place)


def add(row, **amounts):
    for name, amount in amounts.items():
        setattr(row, name, getattr(row, name) + amount)


def pick_a_line_twice(rows, orders):
    first(rows, "part_pick").action = "pick"


def leave_a_line_unpicked(rows, orders):
    extra = copy.copy(first(rows, "want"))
    extra.line = 1000
    rows.append(extra)
    orders[extra.device].lines += 1


def forget_the_last_order(rows, orders):
    max(orders.values(), key=lambda order: order.finished).finished = math.inf


def shrink_a_load(rows, orders):
    load = first(rows, "stay", "goods_in.decant").device
    add(next(row for row in rows if row.device == load), units=-1)


def discard_units(rows, orders):
    """Has one unit less picked, and wanted, from a load that then goes to goods-in as empty."""
    load = first(rows, "stay", "goods_in.decant").device
    take = next(row for row in rows if (row.device, row.action) == (load, "take") and row.units > 1)
    add(take, units=-1)
    add(next(row for row in rows if row.action == "want" and row.line == take.line), units=-1)


def overfill_a_load(rows, orders):
    add(next(row for row in rows if row.action == "fill" and row.start > 0), units=1)


def swap_two_loads_in_the_rack(rows, orders):
    """Has the last load that is called for a second time come out for another task."""
    calls = [row for row in rows if row.action == "call"]
    again = [call for at, call in enumerate(calls) if call.device in {c.device for c in calls[:at]}]
    one, other = again[-1].task, calls[0].task
    for row in rows:
        if row.action in ("load", "unload"):
            row.task = {one: other, other: one}.get(row.task, row.task)


def lose_a_load(rows, orders):
    rows.remove(first(rows, "stay", ".in"))


def pick_from_an_absent_load(rows, orders):
    visit = next(row for row in rows if row.action == "stay" and row.place == "workstation1")
    buffer = next(row for row in rows if row.task == visit.task and row.place.endswith(".buffer"))
    buffer.end = visit.start = visit.end


@pytest.mark.parametrize(
    ("tamper", "complaint"),
    [
        (pick_a_line_twice, "picked twice"),
        (leave_a_line_unpicked, "a line unpicked"),
        (forget_the_last_order, "not logged as finished|closed 1 times"),
        (lambda rows, orders: add(orders["order1"], finished=1), "finished at another time"),
        (lambda rows, orders: add(orders["order1"], opened=500), "picked before it opened"),
        (lambda rows, orders: add(orders["order1"], workstation="0"), "picked elsewhere"),
        (lambda rows, orders: orders.popitem(), "different orders"),
        (lambda rows, orders: rows.remove(first(rows, "take")), "a pick without units"),
        (lambda rows, orders: add(first(rows, "take"), units=1), "gets the wrong units"),
        (lambda rows, orders: add(first(rows, "want"), sku=1), "the wrong SKU"),
        (shrink_a_load, "more units are taken"),
        (discard_units, "units are lost"),
        (overfill_a_load, "filled with the wrong units"),
        (lambda rows, orders: add(first(rows, "stay", "loop"), end=1), "two places at once"),
        (lambda rows, orders: add(first(rows, "stay", "loop"), end=-0.1), "a load is nowhere"),
        (lambda rows, orders: rows.remove(first(rows, "stay", "loop")), "off its route"),
        (lose_a_load, "does not come home"),
        (pick_from_an_absent_load, "the load is elsewhere"),
        (swap_two_loads_in_the_rack, "another load comes out|still in a slot"),
        (lambda rows, orders: add(first(rows, "changeover"), end=1), "two things at once"),
        (lambda rows, orders: rows.remove(first(rows, "close")), "open orders"),
    ],
)
def test_the_audit_finds_a_trace_that_was_doctored(sound_run, tamper, complaint):
    rows = [copy.copy(row) for row in sound_run[0]]
    orders = copy.deepcopy(sound_run[1])
    tamper(rows, orders)
    with pytest.raises(AssertionError, match=complaint):
        flow_audit.audit(rows, orders, sound_run[2])


@pytest.mark.parametrize(
    ("stricter", "complaint"),
    [
        ({"buffer": 0}, r"\.buffer is overfull"),
        ({"inbound_lane": 0}, r"\.in is overfull"),
        ({"loop_places": 5}, "loop is overfull"),
        ({"decanters": 0}, "decant is overfull"),
        ({"order_slots": 1}, "has 2 open orders"),
        ({"order_slots": 1, "order_time": 0}, "has 2 open orders"),
        ({"called_loads": 4}, "has 5 called loads"),
        ({"working": ((0, 300), (310, DAY))}, "outside working time"),
        ({"until": DAY, "patience": 10}, "stalls"),
    ],
)
def test_the_audit_finds_a_limit_that_is_exceeded(sound_run, stricter, complaint):
    rows, orders, limits = sound_run
    with pytest.raises(AssertionError, match=complaint):
        flow_audit.audit(rows, orders, replace(limits, **stricter))


@pytest.mark.parametrize("spur", ["spur1.out", "workstation1.out", "spur1.in"])
def test_the_audit_finds_two_loads_on_a_spur_for_one(sound_run, spur):
    rows, orders, limits = copy.deepcopy(sound_run)
    one, other, *_ = (row for row in rows if row.action == "stay" and row.place == spur)
    one.end = other.end + 1
    with pytest.raises(AssertionError, match=f"{spur} is overfull"):
        flow_audit.check_buffers(flow_audit.Run(rows, orders), limits)
