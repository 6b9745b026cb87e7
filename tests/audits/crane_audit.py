"""Checks a crane's trace against the laws of its aisle. It uses no code of rackwise."""

import math
from itertools import groupby, pairwise

from audits.trace_audit import TICK, grouped, position, story, tasks_of, travel_time

STORAGE = ["request entry", "load entry", "unload slot"]
RETRIEVAL = ["request exit", "load slot", "unload exit"]
RELOCATION = ["load slot", "unload slot"]


def audit(rows, scenario):
    """`scenario` is a result's, as plain data."""
    for aisle in grouped(rows, lambda row: row.device.partition(".")[0]).values():
        steps = [row for row in aisle if "." in row.device]
        check_crane(steps, scenario)
        check_handling(steps, scenario)
        check_slots([row for row in aisle if row.action == "stock"], steps, scenario)
        check_lane_waits(aisle, scenario["rack"])
        relocations = range(scenario["rack"]["depth"])
        ways = [STORAGE, *([RETRIEVAL[0], *RELOCATION * n, *RETRIEVAL[1:]] for n in relocations)]
        for task in tasks_of(aisle):
            assert any(story(task) == way[: len(task)] for way in ways), story(task)
            assert all(a.end <= b.start + TICK for a, b in pairwise(task)), f"too early: {task}"


def move_time(origin, target, cranes):
    def axis(distance, speed, acceleration):
        ramp = acceleration or 1e12
        return travel_time(distance, speed, ramp, ramp) if distance else 0

    along = axis(abs(origin[0] - target[0]), cranes["speed"], cranes.get("acceleration"))
    up = axis(abs(origin[2] - target[2]), cranes["hoist_speed"], cranes.get("hoist_acceleration"))
    return max(along, up)


def check_crane(steps, scenario):
    for before, after in pairwise(steps):
        assert before.end <= after.start + TICK, f"two things at once: {before} {after}"
        assert before.target == after.origin, f"a jump: {before} {after}"
    for step in steps:
        if step.action == "move":
            expected = move_time(step.origin, step.target, scenario["cranes"])
            assert abs(step.end - step.start - expected) < 1e-4, f"wrong duration: {step}"
        elif step.action != "wait":
            assert math.dist(step.origin[::2], position(step, scenario["rack"])) < TICK, step


def depth_of(step):
    return int(step.place[-1])


def own_time(step, scenario):
    """The seconds that a load would take if it were the only one at its stop."""
    cranes = scenario["cranes"]
    seconds = cranes.get("slot_time" if step.spot == "slot" else "io_time", cranes["handling_time"])
    if not isinstance(seconds, list):
        return seconds
    return seconds[0 if "lane_speed" in scenario["rack"] else depth_of(step) - 1]


def check_handling(steps, scenario):
    """Loads that are taken, or set down, at one stop take the longest time and then the extra."""
    extra = scenario["cranes"].get("extra_load_time")
    work = (step for step in steps if step.action != "wait")
    for (action, *_), rows in groupby(work, lambda row: (row.action, row.origin, row.spot)):
        if action != "move":
            rows = list(rows)
            own = [own_time(row, scenario) for row in rows]
            expected = sum(own) if extra is None else max(own) + extra * (len(own) - 1)
            taken = sum(row.end - row.start for row in rows)
            assert abs(taken - expected) < 1e-4, f"wrong handling time: {rows}"


def check_slots(stock, steps, scenario):
    """No slot holds two loads, the crane no more than its number, and none is reached through
    another. Only a conveying lane brings a load past the others."""
    full, carried, rack = {row.place for row in stock}, set(), scenario["rack"]
    assert len(full) == len(stock), "a slot stocked twice"
    for step in (step for step in steps if step.action in ("load", "unload")):
        assert (step.task in carried) == (step.action == "unload"), f"not on board: {step}"
        carried ^= {step.task}
        assert len(carried) <= scenario["cranes"]["loads"], f"overloaded: {step}"
        if step.spot == "slot":
            assert depth_of(step) <= rack["depth"], f"behind the rack: {step}"
            assert (step.place in full) == (step.action == "load"), f"full or empty: {step}"
            in_front = {f"{step.place[:-1]}{depth}" for depth in range(1, depth_of(step))}
            assert "lane_speed" in rack or not in_front & full, f"reaches through a load: {step}"
            full ^= {step.place}


def check_lane_waits(rows, rack):
    """A conveying lane needs its time, from the request and from when it was last used."""
    if "lane_speed" not in rack:
        assert all(row.action != "wait" for row in rows), "waits for nothing"
        return
    pace = rack.get("slot_depth", 1.3 * rack["column_width"]) / rack["lane_speed"]
    asked = {row.task: row.start for row in rows if row.action == "request"}
    used = {}
    for row in rows:
        if row.spot == "slot" and row.action != "stock":
            since = max(asked[row.task], used.get(row.place[:-1], 0))
            assert row.start >= since + (depth_of(row) - 0.5) * pace - TICK, f"too early: {row}"
            used[row.place[:-1]] = row.end


def gaps(rows):
    """Returns the handlings that leave an empty slot behind a load, in lanes that are stacks."""
    depth = max((depth_of(row) for row in rows if row.spot == "slot"), default=1)
    full, found = set(), []
    for row in (row for row in rows if row.spot == "slot"):
        full ^= {row.place}
        behind = f"{row.place[:-1]}{depth_of(row) + 1}"
        if row.place in full and depth_of(row) < depth and behind not in full:
            found.append(row)
    return found
