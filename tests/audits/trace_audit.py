"""Checks a shuttle trace against the laws of the warehouse. It uses no code of rackwise."""

import csv
import math
import re
from collections import defaultdict, deque
from itertools import pairwise
from types import SimpleNamespace

TICK = 1e-5  # times are written to the microsecond
STORAGE = ["request entry", "load entry", "unload in", "load in", "unload slot"]
RETRIEVAL = ["request exit", "load slot", "unload out", "load out", "unload exit"]
RELOCATION = ["load slot", "unload slot"]  # a tote that was unblocked early can be buried again


def read_trace(path):
    with path.open(newline="") as file:
        rows = [SimpleNamespace(**row) for row in csv.DictReader(file)]
    for row in rows:
        row.start, row.end = float(row.start), float(row.end)
        row.origin = (float(row.x0), float(row.y0), float(row.z0))
        row.target = (float(row.x1), float(row.y1), float(row.z1))
        last = row.place.rpartition(".")[2]
        row.spot = "slot" if re.fullmatch(r"[LR]\d", last) else last
    return sorted(rows, key=lambda row: row.start)


def grouped(rows, key):
    groups = defaultdict(list)
    for row in rows:
        groups[key(row)].append(row)
    return groups


def audit(rows, scenario, until):
    """`scenario` is a result's, as plain data. Nothing may stall before `until`."""
    for aisle in grouped(rows, lambda row: row.device.partition(".")[0]).values():
        work = [row for row in aisle if "." in row.device]
        for device, steps in grouped(work, lambda row: row.device).items():
            check_device(steps, scenario[section_of(device)])
        check_handling_times(work, scenario)
        check_shuttles_never_meet(work)
        check_buffers(work, scenario["rack"]["buffer_capacity"])
        check_totes(aisle, scenario)
        check_tasks(aisle)
        check_nothing_stalls(aisle, scenario, until)


def section_of(device):
    if device.endswith("shuttle_lift"):
        return "shuttle_lift"
    return "tote_lifts" if device.endswith("_lift") else "shuttles"


def travel_time(distance, speed, acceleration, deceleration, **_):
    peak = min(speed, math.sqrt(2 * distance / (1 / acceleration + 1 / deceleration)))
    ramps = peak**2 / (2 * acceleration) + peak**2 / (2 * deceleration)
    return peak / acceleration + peak / deceleration + (distance - ramps) / speed


def check_device(steps, settings):
    for before, after in pairwise(steps):
        assert before.end <= after.start + TICK, f"two things at once: {before} {after}"
        assert before.target == after.origin, f"a jump: {before} {after}"
    for step in steps:
        distance = math.dist(step.origin, step.target)
        if step.action == "move":
            expected = travel_time(distance, **settings)
            assert abs(step.end - step.start - expected) < 1e-3, f"wrong speed: {step}"
        else:
            assert distance == 0 or step.action == "ride", f"moves while at rest: {step}"


def check_handling_times(work, scenario):
    shuttles = scenario["shuttles"]
    at_slots = shuttles["slot_time"]
    at_slots = at_slots if isinstance(at_slots, list) else [at_slots] * 2
    for row in work:
        if row.action in ("board", "alight"):
            expected = scenario["shuttle_lift"]["handling_time"]
        elif row.action not in ("load", "unload"):
            continue
        elif section_of(row.device) == "tote_lifts":
            expected = scenario["tote_lifts"]["handling_time"]
        elif row.spot == "slot":
            expected = at_slots[int(row.place[-1]) - 1]
        else:
            expected = shuttles["buffer_time"]
        assert abs(row.end - row.start - expected) < TICK, f"wrong handling time: {row}"
        assert math.dist(row.origin[::2], position(row, scenario["rack"])) < TICK, f"not at {row}"


def position(row, rack):
    """The x and z of a row's place."""
    _, tier, *column = row.place.split(".")
    if not column:
        return 0, 0
    heights = rack["tier_height"]
    heights = heights if isinstance(heights, list) else [heights] * rack["tiers"]
    z = rack["first_tier"] + sum(heights[: int(tier[1:]) - 1])
    if row.spot in ("in", "out"):
        return 0, z
    number = rack["columns"] if row.spot == "transfer" else int(column[0][1:])
    return rack["first_column"] + (number - 1) * rack["column_width"], z


def check_shuttles_never_meet(work):
    stays = defaultdict(list)
    shuttles = [row for row in work if section_of(row.device) == "shuttles"]
    for steps in grouped(shuttles, lambda row: row.device).values():
        height, since = steps[0].origin[2], 0.0
        for step in steps:
            if step.action == "board":
                stays[height].append((since, step.end))
            elif step.action == "alight":
                height, since = step.target[2], step.start
        stays[height].append((since, math.inf))
    for spans in stays.values():
        for (_, left), (came, _) in pairwise(sorted(spans)):
            assert left <= came + TICK, "two shuttles on a tier"


def check_buffers(work, capacity):
    handling = [r for r in work if r.spot in ("in", "out") and r.action in ("load", "unload")]
    for steps in grouped(handling, lambda row: row.place).values():
        puts, takes = ([s for s in steps if s.action == name] for name in ("unload", "load"))
        assert len(takes) <= len(puts), "a tote out of nowhere"
        for put, take in zip(puts, takes, strict=False):
            assert put.task == take.task, f"a tote overtook in a buffer: {take}"
            assert put.end <= take.start + TICK, f"taken before it was there: {take}"
        for index, put in enumerate(puts[capacity:] if capacity != "unlimited" else []):
            assert index < len(takes), f"buffer overflows: {put}"
            assert takes[index].end <= put.start + TICK, f"buffer overflows: {put}"


def check_totes(rows, scenario):
    """Follows every tote, from the stock or the entry to the exit or to where it ends up."""
    slots, buffers, carried = {}, defaultdict(deque), defaultdict(dict)
    made, gone = [], []
    for row in rows:
        if row.action == "stock" or (row.action, row.spot) == ("load", "entry"):
            made.append(len(made))
        if row.spot == "slot":
            lane, depth = row.place[:-1], row.place[-1]
            assert depth == "1" or lane + "1" not in slots, f"reaches through a tote: {row}"
            if depth == "1" and scenario["rack"]["depth"] == 2:
                assert lane + "2" in slots, f"a gap behind a tote: {row}"
        if row.action == "load":
            assert row.spot != "slot" or row.place in slots, f"loads from an empty slot: {row}"
            assert row.task not in carried[row.device]
            if row.spot == "entry":
                tote = made[-1]
            else:
                tote = slots.pop(row.place) if row.spot == "slot" else buffers[row.place].popleft()
            carried[row.device][row.task] = tote
            most = scenario[section_of(row.device)].get("capacity", 1)
            assert len(carried[row.device]) <= most, f"overloaded: {row}"
        elif row.action in ("stock", "unload"):
            assert row.action == "stock" or row.task in carried[row.device], f"not on board: {row}"
            tote = made[-1] if row.action == "stock" else carried[row.device].pop(row.task)
            if row.spot == "slot":
                assert row.place not in slots, f"slot filled twice: {row}"
                slots[row.place] = tote
            else:
                (gone if row.spot == "exit" else buffers[row.place]).append(tote)
    on_the_way = [*buffers.values(), *(totes.values() for totes in carried.values())]
    assert sorted([*slots.values(), *gone, *(t for ts in on_the_way for t in ts)]) == made


def tasks_of(rows):
    steps = [row for row in rows if row.action in ("request", "load", "unload")]
    steps.sort(key=lambda row: row.action != "request")
    return grouped(steps, lambda row: row.task).values()


def story(steps):
    return [f"{step.action} {step.spot}" for step in steps]


def check_tasks(rows):
    for steps in tasks_of(rows):
        told = story(steps)
        ways = [[RETRIEVAL[0], *RELOCATION * count, *RETRIEVAL[1:]] for count in range(3)]
        assert any(told == way[: len(told)] for way in (STORAGE, *ways)), told
        assert all(a.end <= b.start + TICK for a, b in pairwise(steps)), f"too early: {steps}"


def cycle_times(rows, way, until):
    """Of the tasks that went the whole way by that time."""
    return [
        steps[-1].end - steps[0].start
        for steps in tasks_of(rows)
        if story(steps)[0] == way[0] and story(steps)[-1] == way[-1] and steps[-1].end <= until
    ]


def check_nothing_stalls(rows, scenario, until):
    """Whenever all devices rest, every open task waits for a slot or for a tote."""
    rack = scenario["rack"]
    usable = rack["tiers"] * (2 * rack["depth"] * rack["columns"] - rack["depth"] + 1)
    pauses, busy_until = [], 0.0
    for row in rows:
        if "." in row.device and row.action != "wait":
            pauses += [(busy_until, row.start)]
            busy_until = max(busy_until, row.end)
    pauses = [(a, min(b, until)) for a, b in [*pauses, (busy_until, until)]]
    probes = deque(end - 2 * TICK for start, end in pauses if end - start > 4 * TICK)
    totes, waiting = 0, {}
    for row in [*rows, SimpleNamespace(start=math.inf, action="", spot="")]:
        while probes and probes[0] < row.start:
            allowed = {"entry"} if totes == usable else {"exit"} if totes == 0 else set()
            assert set(waiting.values()) <= allowed, f"stalls at {probes[0]}: {waiting}"
            probes.popleft()
        if row.action == "stock" or (row.action, row.spot) == ("load", "entry"):
            totes += 1
        if row.action == "request":
            waiting.setdefault(row.task, row.spot)
        elif (row.action, row.spot) == ("unload", "exit"):
            totes -= 1
            del waiting[row.task]
        elif (row.action, row.spot) == ("unload", "slot") and waiting[row.task] == "entry":
            del waiting[row.task]
