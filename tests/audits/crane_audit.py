"""Checks a crane's trace against the laws of its aisle. It uses no code of rackwise."""

import math
from itertools import pairwise

from audits.trace_audit import TICK, grouped, position, story, tasks_of, travel_time

STORAGE = ["request entry", "load entry", "unload slot"]
RETRIEVAL = ["request exit", "load slot", "unload exit"]


def audit(rows, scenario):
    """`scenario` is a result's, as plain data."""
    for aisle in grouped(rows, lambda row: row.device.partition(".")[0]).values():
        steps = [row for row in aisle if "." in row.device]
        check_crane(steps, scenario)
        check_slots([row for row in aisle if row.action == "stock"], steps)
        for task in tasks_of(aisle):
            assert story(task) in (STORAGE[: len(task)], RETRIEVAL[: len(task)]), story(task)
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
        expected = scenario["cranes"]["handling_time"]
        if step.action == "move":
            expected = move_time(step.origin, step.target, scenario["cranes"])
        else:
            assert math.dist(step.origin[::2], position(step, scenario["rack"])) < TICK, step
        assert abs(step.end - step.start - expected) < 1e-4, f"wrong duration: {step}"


def check_slots(stock, steps):
    full, carried = {row.place for row in stock}, None
    assert len(full) == len(stock), "a slot stocked twice"
    for step in (step for step in steps if step.action != "move"):
        assert carried == (step.task if step.action == "unload" else None), f"not on board: {step}"
        carried = step.task if step.action == "load" else None
        if step.spot == "slot":
            assert (step.place in full) == (step.action == "load"), f"full or empty: {step}"
            full ^= {step.place}
