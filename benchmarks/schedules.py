"""Measures the rules against the searches on Li's task sets, and how long a plan takes.

Every plan is also put through the independent checker of the tests. Name the parts to run only
these: one-tier, windows, aisle, transfers.
"""

import sys
import tempfile
import time
import timeit
from pathlib import Path
from random import Random
from statistics import fmean, median

import polars as pl
from audits import plan_audit, trace_audit
from audits.designs import task_sets

import rackwise

RULES = ("rollout", "look-ahead", "nearest", "dual-cycle")
SETS = 10


def planned(scenario, tasks, any_slot=False, **options):
    """The checked plan, and the seconds that it took."""
    with tempfile.TemporaryDirectory() as folder:
        trace = Path(folder) / "plan.csv"
        start = time.perf_counter()
        plan = rackwise.schedule(scenario, tasks, any_slot=any_slot, trace=trace, **options)
        seconds = time.perf_counter() - start
        plan_audit.audit(trace_audit.read_trace(trace), plan.to_dict(), tasks, any_slot)
    return plan, seconds


def makespan(scenario, tasks, any_slot=False, **control):
    plan, _ = planned(scenario.replace({"control": control}), tasks, any_slot)
    return plan.metrics["makespan"].value


def against_the_optimum(name, draw, any_slot):
    scenario, gaps, seconds, proven = task_sets.one_tier(), [], [], 0
    for size in task_sets.SIZES:
        for _ in range(SETS):
            tasks = draw(*size)
            best, took = planned(scenario, tasks, any_slot, method="exact", time_limit=120)
            proven += best.search.complete
            seconds += [took] if size == (10, 10) else []
            optimum = best.metrics["makespan"].value
            gaps.append(
                [makespan(scenario, tasks, any_slot, scheduling=r) / optimum for r in RULES]
            )
    means = [f"{rule} {fmean(gap) - 1:.1%}" for rule, *gap in zip(RULES, *gaps, strict=True)]
    print(
        f"{name}: {', '.join(means)}; {proven} of {len(gaps)} proven; 10 + 10 tasks in"
        f" {fmean(seconds):.2f} s on average, {max(seconds):.2f} s at most"
    )


def one_tier():
    for name, (any_slot, share) in task_sets.PROBLEMS.items():
        random = Random(name)

        def draw(storages, retrievals, random=random, share=share):
            relocations = round(share * retrievals)
            return task_sets.draw_for_one_tier(random, storages, retrievals, relocations)

        against_the_optimum(name, draw, any_slot)


def windows():
    """Problem 2a. Li gives no arrival times; here the totes come over the span of the work."""
    random = Random("2a")

    def draw(storages, retrievals):
        tasks = task_sets.draw_for_one_tier(random, storages, retrievals, round(0.4 * retrievals))
        span = 30 * (storages + retrievals)
        times = sorted(round(random.uniform(0, span), 1) for _ in range(storages))
        return [t | {"release": times.pop(0)} if t["kind"] == "storage" else t for t in tasks]

    against_the_optimum("2a", draw, any_slot=False)


def seconds_from_a_file(scenario, tasks):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "tasks.csv"
        pl.DataFrame(tasks, infer_schema_length=None).write_csv(path)
        return timeit.repeat(lambda: rackwise.schedule(scenario, path), "gc.enable()", number=1)


def aisle():
    """Problem 2b."""
    scenario, random = task_sets.whole_aisle(16, 16), Random("2b")
    scenario = scenario.replace({"control.scheduling": "rollout"})
    rows = []
    for _ in range(SETS):
        tasks = task_sets.draw_tasks(random, 16, 100, 100, 40)
        ants, _ = planned(scenario, tasks, method="ant-colony", time_limit=20)
        best = ants.metrics["makespan"].value
        seconds = median(seconds_from_a_file(scenario, tasks))
        rows.append(
            [
                ants.search.makespan_by_rules / best - 1,
                makespan(scenario, tasks, retrieval_lift="nearest") / best - 1,
                makespan(scenario, tasks, scheduling="dual-cycle") / best - 1,
                ants.search.makespan / best - 1,
                ants.metrics["gap"].value,
                seconds,
            ]
        )
    *gaps, seconds = map(fmean, zip(*rows, strict=True))
    print(
        "2b, above the best known: rollout {:.1%}, with the nearest lift {:.1%}, dual-cycle {:.1%},"
        " the ants alone {:.1%}; the bound is {:.1%} below it".format(*gaps)
    )
    slowest = max(row[-1] for row in rows)
    print(f"2b, a plan by rules: {1000 * seconds:.0f} ms, {1000 * slowest:.0f} at most")


def transfers():
    """Problem 2c, with the example's lifts and with lifts so fast that no shuttle waits for a
    tote, as Li assumes."""
    compare_transfers("2c", {})
    instant = {"handling_time": 0, "speed": 50, "acceleration": 1e6}
    compare_transfers("2c, fast lifts", {"tote_lifts": instant})


def compare_transfers(name, changes):
    rules = ("balanced", "most-work", "most-tasks", "nearest", "fcfs")
    for shuttles in (4, 6, 8, 10, 12):
        scenario = task_sets.whole_aisle(16, shuttles)
        scenario = scenario.replace({"control.scheduling": "rollout", **changes})
        random, gaps, seconds, complete = Random(f"2c{shuttles}"), [], [], 0
        for _ in range(SETS):
            tasks = task_sets.draw_tasks(random, 16, 100, 100, 40)
            plan, took = planned(scenario, tasks, method="exact", time_limit=60)
            seconds.append(took)
            complete += plan.search.complete
            gaps.append(
                [makespan(scenario, tasks, transfer=r) / plan.search.makespan for r in rules]
            )
        means = [f"{rule} {fmean(gap) - 1:+.1%}" for rule, *gap in zip(rules, *gaps, strict=True)]
        print(
            f"{name}, {shuttles} shuttles: {', '.join(means)}; {complete} of {SETS} complete, in"
            f" {fmean(seconds):.1f} s on average"
        )


if __name__ == "__main__":
    for part in sys.argv[1:] or ["one-tier", "windows", "aisle", "transfers"]:
        globals()[part.replace("-", "_")]()
