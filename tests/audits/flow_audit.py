"""Checks a warehouse's trace and order log against the laws of the flow.

It uses no code of rackwise. A stay is written when it ends, so the stays that are under way when a
run is cut off are missing. The last moments of such a run are therefore checked less strictly.
"""

import csv
import math
import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from types import SimpleNamespace

from audits.trace_audit import TICK, grouped

WEEK = 7 * 24 * 3600
PICKS = ("pick", "part_pick")
SLOT = re.compile(r"T\d+\.(C\d+\.[LR]\d|R\d+\.C\d+)$")
# These are the places of a trip in order, without their numbers. An empty load leaves at the
# workstation, and its successor starts at goods-in.
LOOP_ROUTES = (
    "spur.out loop workstation workstation.out loop spur.in",
    "spur.out loop workstation goods_in.decant goods_in loop spur.in",
)
DELAY_ROUTES = (
    "conveyor workstation conveyor",
    "conveyor workstation goods_in.decant goods_in conveyor",
)


@dataclass(frozen=True)
class Limits:
    """What the audit is told about a run.

    Attributes:
        loop_places: The places on the loop, or None if the conveyor is a delay.
        lane: The places on a spur out of a store or a workstation.
        inbound_lane: The places on the spur into a store.
        order_time: The time to close an order. Without any, the trace has no `close` rows.
        units: The units in a full load.
        working: The working periods of the first week, in seconds on the trace's clock.
        until: When the run was cut off. An order file runs until everything is done.
        patience: The working time that may pass without a pick while an order is open.
    """

    order_slots: int
    buffer: int
    called_loads: int
    loop_places: int | None
    lane: int
    inbound_lane: int
    order_time: float
    units: float = math.inf
    split_above: float = math.inf
    decanters: float = math.inf
    working: tuple[tuple[float, float], ...] = ((0, WEEK),)
    until: float = math.inf
    patience: float = math.inf


def read_trace(path):
    """Returns the rows in the order of the file. A note's `key=value` pairs become attributes."""
    with path.open(newline="") as file:
        lines = csv.reader(file)
        assert next(lines)[:6] == ["device", "action", "start", "end", "place", "task"]
        return [
            SimpleNamespace(
                device=device,
                action=action,
                start=float(start),
                end=float(end),
                place=place,
                task=task,
                **(facts_of(place) if "=" in place else {}),
            )
            for device, action, start, end, place, task, *_ in lines
            if action not in ("move", "occupy", "turn")
        ]


def facts_of(note):
    pairs = (pair.split("=") for pair in note.split())
    return {key: int(value) if value.isdigit() else value for key, value in pairs}


def read_orders(path):
    """Returns the orders by their names in the trace. A time that has not come is infinite."""
    with path.open(newline="") as file:
        return {
            f"order{number}": SimpleNamespace(
                lines=int(row["lines"]),
                workstation=f"workstation{row['workstation']}",
                **{key: float(row[key] or "inf") for key in ("requested", "opened", "finished")},
            )
            for number, row in enumerate(csv.DictReader(file), 1)
        }


def audit(rows, orders, limits):
    """Returns the number of lines that were picked."""
    run = Run(rows, orders)
    check_pickers(run)
    check_working_time(run, limits)
    check_lines(run)
    check_orders(run, limits)
    check_units(run, limits)
    check_trips(run, limits)
    check_slots(run)
    check_buffers(run, limits)
    check_order_slots(run, limits)
    check_called_loads(run, limits)
    check_nothing_stalls(run, limits)
    return len(run.of("pick"))


class Run:
    """The rows of a trace, with each pick joined to its load, its line and its order."""

    def __init__(self, rows, orders):
        self.rows, self.orders = rows, orders
        self.wants = {row.line: row for row in self.of("want")}
        assert len(self.wants) == len(self.of("want")), "a line is wanted twice"
        self.calls = {row.task: row for row in self.of("call")}
        self.work = grouped(self.of("changeover", "close", *PICKS), lambda row: row.device)
        self.picks, takes = self.of(*PICKS), self.of("take")
        assert len(self.picks) == len(takes), "a pick without units, or units without a pick"
        for pick, take in zip(self.picks, takes, strict=True):
            assert take.task == pick.task, f"units from another load: {pick} {take}"
            assert abs(take.start - pick.end) < TICK, f"units taken at another time: {take}"
            assert take.line in self.wants, f"nobody wants the line: {take}"
            pick.take, pick.order = take, self.wants[take.line].device
        self.trips = trips_of(self.of("call", "stay"))

    def of(self, *actions):
        return [row for row in self.rows if row.action in actions]


def trips_of(rows):
    """Returns each load's trips. A trip is a call, and the stays up to the next call."""
    trips = {}
    for row in rows:
        if row.action == "call":
            trips.setdefault(row.device, []).append(SimpleNamespace(call=row, stays=[]))
        else:
            assert row.device in trips, f"a load leaves the rack without a call: {row}"
            trips[row.device][-1].stays.append(row)
    return trips


def kind_of(place):
    return re.sub(r"\d+", "", place)


def check_pickers(run):
    for steps in run.work.values():
        assert all(step.start <= step.end for step in steps), "a step ends before it starts"
        for before, after in pairwise(steps):
            assert before.end <= after.start + TICK, f"two things at once: {before} {after}"


def working_seconds(start, end, working):
    return sum(
        max(0, min(end, stop + week * WEEK) - max(start, begin + week * WEEK))
        for week in range(int(start // WEEK) - 1, int(end // WEEK) + 2)
        for begin, stop in working
    )


def check_working_time(run, limits):
    decants = [row for row in run.of("stay") if row.place == "goods_in.decant"]
    for row in [*run.of("changeover", "close", *PICKS), *decants]:
        worked = working_seconds(row.start, row.end, limits.working)
        assert worked > row.end - row.start - TICK, f"work outside working time: {row}"


def check_lines(run):
    for line, picks in grouped(run.picks, lambda pick: pick.take.line).items():
        want, units = run.wants[line], sum(pick.take.units for pick in picks)
        assert all(pick.action == "part_pick" for pick in picks[:-1]), f"picked twice: {want}"
        assert all(pick.take.units > 0 for pick in picks), f"a pick of nothing: {want}"
        is_right = units == want.units if picks[-1].action == "pick" else units < want.units
        assert is_right, f"a line gets the wrong units: {units} for {want}"
        for pick in picks:
            assert pick.task in run.calls, f"a pick without a call: {pick}"
            call = run.calls[pick.task]
            assert call.device == pick.take.device, f"units from another load: {pick}"
            assert call.sku == want.sku, f"the wrong SKU: {call} for {want}"
            assert getattr(call, "for") == pick.device, f"called for another workstation: {pick}"


def check_orders(run, limits):
    wants = grouped(run.wants.values(), lambda want: want.device)
    picks = grouped(run.picks, lambda pick: pick.order)
    assert wants.keys() == run.orders.keys(), "the log and the trace have different orders"
    for name, order in run.orders.items():
        assert len(wants[name]) == order.lines, f"the log has other lines: {order}"
        assert abs(wants[name][0].start - order.requested) < TICK, f"another request time: {order}"
        assert order.requested <= order.opened, f"opened before its request: {order}"
        for pick in picks[name]:
            assert order.opened <= pick.start + TICK, f"picked before it opened: {order}"
            is_split = order.lines > limits.split_above
            assert is_split or pick.device == order.workstation, f"picked elsewhere: {order}"
        ends = [pick.end for pick in picks[name] if pick.action == "pick"]
        if order.finished < math.inf:
            assert len(ends) == order.lines, f"finished with a line unpicked: {order}"
            assert abs(max(ends) - order.finished) < TICK, f"finished at another time: {order}"
        elif len(ends) == order.lines:
            assert max(ends) > limits.until - TICK, f"picked, but not logged as finished: {order}"


def check_units(run, limits):
    """Follows the units in each load. A load goes to goods-in if and only if it is empty."""
    for rows in grouped(run.of("fill", "call", "take", "stay"), lambda row: row.device).values():
        sku, units = None, math.inf if limits.units == math.inf else 0
        for before, row in pairwise([None, *rows]):
            if row.action in ("fill", "call"):
                assert sku in (None, row.sku), f"a load changes its SKU: {row}"
                sku = row.sku
            if row.action == "fill":
                assert units == 0, f"units are lost, since the load was not empty: {row}"
                units = row.units
                is_first = before is None and row.start == 0
                assert is_first or (before and before.place == "goods_in.decant"), (
                    f"filled away from goods-in: {row}"
                )
                is_right = 0 < units <= limits.units if is_first else units == limits.units
                assert is_right, f"filled with the wrong units: {row}"
            elif row.action == "take":
                units -= row.units
                assert units >= 0, f"more units are taken than the load holds: {row}"
            elif row.place == "goods_in.decant":
                assert units == 0, f"units are lost, since the load was not empty: {row}"
            elif kind_of(row.place) != "workstation":
                assert units > 0, f"an empty load travels: {row}"


def check_trips(run, limits):
    """A load goes along its route without a gap or an overlap, and is present for its picks."""
    routes = [route.split() for route in (LOOP_ROUTES if limits.loop_places else DELAY_ROUTES)]
    picks = grouped(run.picks, lambda pick: pick.task)
    for trips in run.trips.values():
        for trip in trips:
            call, stays = trip.call, trip.stays
            way = [kind_of(stay.place) for stay in stays if not stay.place.endswith(".buffer")]
            assert any(way == route[: len(way)] for route in routes), f"off its route: {call} {way}"
            assert way in routes or (trip is trips[-1] and limits.until < math.inf), (
                f"a load does not come home: {call} {way}"
            )
            for stay in stays:
                if stay.place.startswith("workstation"):
                    is_there = stay.place.partition(".")[0] == getattr(call, "for")
                    assert is_there, f"called for another workstation: {stay}"
            for before, after in pairwise(stays):
                is_joined = after.place == "goods_in.decant" or after.start <= before.end + TICK
                assert is_joined, f"a load is nowhere: {before} {after}"
            check_presence(trip, picks[call.task], run)
        steps = [row for trip in trips for row in (trip.call, *trip.stays)]
        assert all(step.start <= step.end for step in steps), "a stay ends before it starts"
        for before, after in pairwise(steps):
            assert before.end <= after.start + TICK, f"in two places at once: {before} {after}"


def check_presence(trip, picks, run):
    visit = next((stay for stay in trip.stays if kind_of(stay.place) == "workstation"), None)
    assert picks or visit is None, f"presented for nothing: {visit}"
    if not picks:
        return
    start, end = picks[0].start, picks[-1].end
    if visit is None:  # The run was cut off, so this must be the workstation's last load.
        later = [row for row in run.work[picks[0].device] if row.start >= start and row.task]
        is_present = bool(trip.stays) and trip.stays[-1].end <= start + TICK
        is_present &= all(row.task == trip.call.task for row in later)
    else:
        is_present = visit.start - TICK <= start and end <= visit.end + TICK
    assert is_present, f"picked while the load is elsewhere: {picks[0]}"


def storages_of(run):
    """Returns the load of each storage task, which is requested as the load leaves the conveyor."""
    returning = {
        id(stay)
        for trips in run.trips.values()
        for trip in trips
        for stay in [stay for stay in trip.stays if stay.place in ("loop", "conveyor")][1:]
    }
    arrivals = [row for row in run.rows if id(row) in returning]
    requests = [row for row in run.of("request") if row.place.endswith(".entry")]
    assert len(arrivals) == len(requests), "a storage without a load, or a load without a storage"
    for arrival, request in zip(arrivals, requests, strict=True):
        assert abs(arrival.end - request.start) < TICK, f"a storage without a load: {request}"
    return {req.task: arrival.device for arrival, req in zip(arrivals, requests, strict=True)}


def check_slots(run):
    """A load comes out of the slot into which it was last put, and only after it was put there."""
    storages = storages_of(run)
    handling = [row for row in run.of("load", "unload") if SLOT.search(row.place)]
    # The trace does not say which load a slot holds at the start.
    slots = dict.fromkeys((row.place for row in run.of("stock")), "unknown")
    carried, lifted, stored = dict(storages), {}, {}
    for row in sorted(handling, key=lambda row: (row.start, row.end)):
        if row.action == "load":
            assert row.place in slots, f"a load from an empty slot: {row}"
            carried[row.task], lifted[row.task] = slots.pop(row.place), row.end
        else:
            assert row.place not in slots, f"a slot filled twice: {row}"
            slots[row.place] = carried.pop(row.task)
            if row.task in storages:
                stored.setdefault(storages[row.task], []).append(row.end)
    for load, trips in run.trips.items():
        times = [0, *stored.get(load, ())]
        for number, trip in enumerate(trips):
            call = trip.call
            is_stored = number < len(times) and times[number] <= call.start + TICK
            assert is_stored, f"called before it was stored: {call}"
            if trip.stays:
                expected = load if number else "unknown"
                assert carried.get(call.task) == expected, f"another load comes out: {call}"
                assert lifted[call.task] <= trip.stays[0].start + TICK, f"still in a slot: {call}"


def most_at_once(spans):
    """Returns the largest number of spans that overlap. One may start just as another ends."""
    changes = []
    for start, end in spans:
        if end > start:
            changes += [(start, 2, 1), (end, 0, -1)]
        else:  # Whatever passes through in no time needs a place too.
            changes.append((start, 1, 0))
    count = most = 0
    for *_, change in sorted(changes):
        count += change
        most = max(most, count + (change == 0))
    return most


def check_buffers(run, limits):
    room = {
        "workstation": 1,
        "workstation.buffer": limits.buffer,
        "workstation.out": limits.lane,
        "spur.out": limits.lane,
        "spur.in": limits.inbound_lane,
        "loop": limits.loop_places,
        "conveyor": math.inf,
        "goods_in": math.inf,
        "goods_in.decant": limits.decanters,
    }
    for place, stays in grouped(run.of("stay"), lambda row: row.place).items():
        most = most_at_once((stay.start, stay.end) for stay in stays)
        assert most <= room[kind_of(place)], f"{place} is overfull with {most} loads"


def check_order_slots(run, limits):
    """An order holds its slot until it is closed.

    The log has only one opening time for a split order, so its parts count from their first picks.
    Where closing takes no time, the trace does not show where parts end, and they are left out.
    """
    closes = Counter()
    whole = {
        name: order
        for name, order in run.orders.items()
        if order.lines <= limits.split_above and order.opened < math.inf
    }
    opened = grouped(whole, lambda name: whole[name].workstation)
    if not limits.order_time:
        for workstation, names in opened.items():
            most = most_at_once((whole[name].opened, whole[name].finished) for name in names)
            assert most <= limits.order_slots, f"{workstation} has {most} open orders"
        return
    for workstation in sorted(opened.keys() | run.work.keys()):
        since = {name: whole[name].opened for name in opened[workstation]}
        spans = []
        for before, step in pairwise([None, *run.work[workstation]]):
            if step.action in PICKS:
                since.setdefault(step.order, step.start)
            elif step.action == "close":
                assert before.action == "pick", f"closed without a last pick: {step}"
                spans.append((since.pop(before.order), step.end))
                closes[before.order] += 1
        spans += [(start, math.inf) for start in since.values()]
        most = most_at_once(spans)
        assert most <= limits.order_slots, f"{workstation} has {most} open orders"
    for name, order in run.orders.items():
        parts = max(1, math.ceil(order.lines / limits.split_above))
        is_right = closes[name] == parts if order.finished < math.inf else closes[name] < parts
        assert is_right, f"closed {closes[name]} times: {order}"


def check_called_loads(run, limits):
    """A load counts from its call until the picker has no more work with it."""
    done = {}
    for steps in run.work.values():
        for before, step in pairwise([None, *steps]):
            done[before.task if step.action == "close" else step.task] = step.end
    for workstation, calls in grouped(run.calls.values(), lambda row: getattr(row, "for")).items():
        most = most_at_once((call.start, done.get(call.task, math.inf)) for call in calls)
        assert most <= limits.called_loads, f"{workstation} has {most} called loads"


def check_nothing_stalls(run, limits):
    if limits.until == math.inf:
        for order in run.orders.values():
            assert order.finished < math.inf, f"stalls with an order unfinished: {order}"
    else:
        ends = sorted(pick.end for pick in run.picks if pick.end < limits.until)
        for last, following in pairwise([0, *ends, limits.until]):
            if following - last > limits.patience:
                waiting = [order.opened for order in run.orders.values() if order.finished > last]
                since = min(following, max(last, min(waiting, default=math.inf)))
                waited = working_seconds(since, following, limits.working)
                assert waited <= limits.patience, f"stalls from {since} to {following}"
