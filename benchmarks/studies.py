"""Times a design of racks, and a sweep on one and two processes; weighs a sweep of estimates."""

import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import median

EXAMPLES = Path(__file__).parents[1] / "examples"
SWEEP = ("sweep", EXAMPLES / "shuttle.toml", "--vary", "rack.tiers=8..15", "--vary=run.seed=1..3")
# The peak memory of the process, and the size of the table as a data frame, in MB.
ESTIMATES = """
import resource, sys, rackwise
vary = {"rack.tiers": range(6, 16), "demand.rate": range(100, 100 + int(sys.argv[1]) // 10)}
scenario = rackwise.example("shuttle").replace({"rack.aisles": 30})
found = rackwise.sweep(scenario, vary, method="estimate", jobs=2)
processes = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
peak = max(resource.getrusage(who).ru_maxrss for who in processes)
print(peak / 1024, found.to_frame().estimated_size("mb"))
"""


def seconds(*arguments):
    start = time.perf_counter()
    line = [sys.executable, "-m", "rackwise", *map(str, arguments)]
    subprocess.run(line, capture_output=True, check=True)
    return time.perf_counter() - start


def weigh(points):
    start = time.perf_counter()
    line = [sys.executable, "-c", ESTIMATES, str(points)]
    peak, table = map(float, subprocess.check_output(line).split())
    print(f"{points:,} estimates: {peak:.0f} MB, {time.perf_counter() - start:.0f} s")
    return peak, table


def main():
    brief = max(seconds("design", EXAMPLES / "options.toml") for _ in range(3))
    print(f"the example with options, slowest of three: {brief:.1f} s on {os.cpu_count()} cores")
    pairs = [[seconds(*SWEEP, "--jobs", jobs) for jobs in (1, 2)] for _ in range(3)]
    gain = median(one / two for one, two in pairs)
    print(f"two processes over one: {gain:.2f} times; one takes {pairs[0][0]:.0f} s")
    (small, _), (large, table) = weigh(2000), weigh(100_000)
    print(f"growth {large - small:.0f} MB, for a table of {table:.0f} MB")
    return 0 if brief < 60 and gain >= 1.7 and large - small < 1.25 * table else 1


if __name__ == "__main__":
    sys.exit(main())
