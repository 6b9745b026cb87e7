"""Checks a plan against its task list. It uses no code of rackwise.

The laws of the warehouse are those of `trace_audit`: travel and handling times, one job at a
time, the order in the buffers, and no tote reached through another.
"""

from collections import Counter
from itertools import pairwise
from types import SimpleNamespace

from audits import trace_audit
from audits.trace_audit import TICK


def audit(rows, plan, listed, any_slot=False):
    """`rows` are the plan's trace, `plan` its plain data, and `listed` the rows of the task list
    with slots in full, as in A1.T3.C12.L2."""
    trace_audit.audit(rows, plan["scenario"], 0)
    tasks = [row for row in listed if row["kind"] != "shuttle"]
    handling = [row for row in rows if row.action in ("load", "unload")]
    by_task = trace_audit.grouped(handling, lambda row: int(row.task))
    assert sorted(by_task) == list(range(1, len(tasks) + 1)), "a task is missing"
    steps = [by_task[number] for number in sorted(by_task)]
    check_places(tasks, steps, any_slot)
    check_times(tasks, steps)
    check_shuttles(rows, listed, plan["scenario"]["rack"])
    makespan = max(step.end for step in handling)
    assert abs(plan["metrics"]["makespan"]["value"] - makespan) < TICK, "wrong makespan"
    assert plan["metrics"]["lower_bound"]["value"] <= makespan + TICK, "the bound is beaten"
    for task, own, told in zip(tasks, steps, plan["tasks"], strict=True):
        assert abs(told["start"] - own[0].start) + abs(told["end"] - own[-1].end) < TICK
        if task.get("due") is not None:
            assert abs(told["lateness"] - max(0, own[-1].end - task["due"])) < TICK


def check_places(tasks, steps, any_slot):
    wanted, filled = Counter(), Counter()
    for task, own in zip(tasks, steps, strict=True):
        slot = task["slot"]
        aisle, tier = slot.split(".")[0], slot.partition(".C")[0]
        places = [step.place for step in own]
        if task["kind"] == "storage":
            wanted[slot] += 1
            filled[places[-1]] += 1
            way = [f"{aisle}.entry", f"{tier}.in", f"{tier}.in", places[-1] if any_slot else slot]
        else:
            way = [slot, f"{tier}.out", f"{tier}.out", f"{aisle}.exit"]
            if task.get("relocate_to"):
                way = [slot[:-1] + "1", task["relocate_to"], *way]
        assert places == way, f"the wrong way: {places} for {task}"
    assert wanted == filled, "a storage slot is left out"


def check_times(tasks, steps):
    ends = {task.get("task"): own[-1].end for task, own in zip(tasks, steps, strict=True)}
    for task, own in zip(tasks, steps, strict=True):
        assert own[0].start >= (task.get("release") or 0) - TICK, f"before its release: {task}"
        for name in task.get("after") or []:
            assert own[0].start >= ends[name] - TICK, f"before its predecessor: {task}"
    # The storage lift delivers in the order in which it loads.
    storages = [own for task, own in zip(tasks, steps, strict=True) if task["kind"] == "storage"]
    for same_lift in trace_audit.grouped(storages, lambda own: own[0].device).values():
        loaded = sorted(same_lift, key=lambda own: (own[0].start, own[1].start))
        assert all(a[1].start <= b[1].start for a, b in pairwise(loaded)), "overtaken on the lift"


def check_shuttles(rows, listed, rack):
    """A shuttle that the list places starts from there, and not before its time."""
    moves = [row for row in rows if ".shuttle" in row.device and "lift" not in row.device]
    for steps in trace_audit.grouped(moves, lambda row: row.device).values():
        for row in (row for row in listed if row["kind"] == "shuttle"):
            x, z = trace_audit.position(SimpleNamespace(place=row["slot"], spot="slot"), rack)
            first = steps[0]
            if first.device[:2] == row["slot"][:2] and abs(first.origin[2] - z) < TICK:
                assert abs(first.origin[0] - x) < TICK, f"starts elsewhere: {first}"
                assert first.start >= (row.get("release") or 0) - TICK, f"starts early: {first}"
