"""Measures the compiled simulator beside the SimPy model, how it scales, and the start-up.

A task is one storage or one retrieval. Speeds are in CPU time on one core and cover the whole
call: setting up, stocking the rack and the statistics. The contestants take turns for several
rounds, and each figure is the median, since a shared machine's speed drifts.
"""

import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

from audits import simpy_aisle
from audits.designs.li_aisles import li_aisle

import rackwise

ROUNDS = 11
HOURS = 600
SIMPY_HOURS = 100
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


def interrupt_seconds(delay):
    """From Ctrl-C to the end of a long run on two workers, and of all that holds its pipes."""
    scenario = Path(__file__).parents[1] / "examples" / "shuttle.toml"
    options = ["--set", "run.hours=1e6", "--jobs", "2"]
    command = [sys.executable, "-m", "rackwise", "simulate", scenario, *options]
    process = subprocess.Popen(command, stderr=subprocess.PIPE, start_new_session=True)
    time.sleep(delay)
    start = time.perf_counter()
    os.killpg(process.pid, signal.SIGINT)
    process.communicate()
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

    def ratio(name, base):
        return median(speeds[name] / speeds[base] for speeds in rounds)

    for name in runs:
        print(
            f"{name:16} {median(speeds[name] for speeds in rounds):10,.0f} tasks per CPU second,"
            f" {ratio(name, 'SimPy'):4.1f} x SimPy,"
            f" {ratio('rackwise', name):5.2f} x rackwise's time per task"
        )
    startup = max(help_seconds() for _ in range(ROUNDS))
    stop = max(interrupt_seconds(delay) for delay in (0.3, 0.6, 1, 1.5, 2, 4))
    print(f"peak memory: {short:.1f} MB over {HOURS:,} h, {long:.1f} MB over {10 * HOURS:,} h")
    print(f"rackwise --help: {startup:.2f} s at worst")
    print(f"Ctrl-C: {stop:.2f} s at worst")
    is_flat = max(ratio("rackwise", name) for name in runs if name != "SimPy") < 1.15
    is_fast = ratio("rackwise", "SimPy") >= 30 and startup < 0.4 and stop < 1
    return 0 if is_fast and is_flat and long < 1.05 * short else 1


if __name__ == "__main__":
    if len(sys.argv) > 1:
        rackwise_tasks(float(sys.argv[1]), 1)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        print(peak / (2**20 if sys.platform == "darwin" else 2**10))
    else:
        sys.exit(main())
