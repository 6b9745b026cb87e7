"""Measures the compiled simulator beside the SimPy model, how it scales, and the start-up.

A task is one storage or one retrieval. Each speed is the best of several rounds, in CPU time
on one core, and covers the whole call: setting up, stocking the rack and the statistics.
"""

import resource
import subprocess
import sys
import time

import simpy_aisle
from li_aisles import li_aisle

import rackwise

ROUNDS = 5
HOURS = 1000
SIMPY_HOURS = 200
TIERS, COLUMNS, RATE = 10, 160, 480


def rackwise_tasks(hours, aisles):
    changes = {"rack.aisles": aisles, "run": {"hours": hours, "warmup_hours": 0, "replications": 1}}
    scenario = li_aisle(TIERS, COLUMNS, TIERS, RATE * aisles).replace(changes)
    result = rackwise.simulate(scenario, jobs=1)
    if not result.compiled:
        sys.exit("This measures the compiled package. Install it with: pip install .")
    return sum(result.metrics[f"{kind}.finished"].value for kind in ("retrievals", "storages"))


def simpy_tasks():
    design = simpy_aisle.Design(TIERS, COLUMNS, TIERS, RATE)
    return simpy_aisle.run(design, SIMPY_HOURS, 0, seed=1)["tasks"]


def tasks_per_second(run):
    start = time.process_time()
    tasks = run()
    return tasks / (time.process_time() - start)


def peak_megabytes(hours):
    """Of a fresh process that does one run."""
    done = subprocess.run([sys.executable, __file__, str(hours)], capture_output=True, check=True)
    return float(done.stdout)


def help_seconds():
    start = time.perf_counter()
    subprocess.run([sys.executable, "-m", "rackwise", "--help"], capture_output=True, check=True)
    return time.perf_counter() - start


def main():
    # First, since a child's peak starts from the size of its parent.
    short, long = peak_megabytes(HOURS), peak_megabytes(10 * HOURS)
    runs = {
        "SimPy": simpy_tasks,
        "rackwise": lambda: rackwise_tasks(HOURS, 1),
        "10 x the hours": lambda: rackwise_tasks(10 * HOURS, 1),
        "10 x the aisles": lambda: rackwise_tasks(HOURS, 10),
    }
    rounds = [{name: tasks_per_second(run) for name, run in runs.items()} for _ in range(ROUNDS)]
    best = {name: max(speeds[name] for speeds in rounds) for name in runs}
    for name, speed in best.items():
        print(
            f"{name:16} {speed:12,.0f} tasks per CPU second {1e9 / speed:8,.0f} ns per task"
            f" {speed / best['SimPy']:6.1f} x SimPy"
        )
    startup = max(help_seconds() for _ in range(ROUNDS))
    print(f"peak memory: {short:.1f} MB over {HOURS:,} h, {long:.1f} MB over {10 * HOURS:,} h")
    print(f"rackwise --help: {startup:.2f} s at worst")
    is_flat = min(best["10 x the hours"], best["10 x the aisles"]) > best["rackwise"] / 1.15
    is_fast = best["rackwise"] >= 30 * best["SimPy"] and startup < 0.4
    return 0 if is_fast and is_flat and long < 1.05 * short else 1


if __name__ == "__main__":
    if len(sys.argv) > 1:
        rackwise_tasks(float(sys.argv[1]), 1)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        print(peak / (2**20 if sys.platform == "darwin" else 2**10))
    else:
        sys.exit(main())
