"""Compares both estimates with the simulation, on aisles that the default was not fitted to."""

import sys
import time
from statistics import fmean

from audits.designs.li_aisles import all_li_aisles
from audits.designs.random_aisles import JUDGING_SEED, random_aisles
from audits.estimate_accuracy import errors, meets_targets
from audits.loaded_runs import at_load, simulate_all

LOADS = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
RETRIEVALS = 300_000


def main():
    start, passed = time.perf_counter(), True
    # Li's loads are shares of the published capacity; the random aisles' are of our own.
    for title, aisles, by_paper in (
        ("Li's 100 designs", all_li_aisles(), True),
        ("60 random designs", random_aisles(JUDGING_SEED, 60), False),
    ):
        scenarios = [at_load(a, load, RETRIEVALS, by_paper) for a in aisles for load in LOADS]
        simulations = simulate_all(scenarios)
        print(f"{title} x {len(LOADS)} loads")
        for name, published in (("default", False), ("published", True)):
            utilizations, cycle_times = errors(scenarios, simulations, published)
            passed &= published or meets_targets(utilizations, cycle_times)
            print(
                f"  {name:10} utilization {fmean(utilizations):5.1%} mean, {max(utilizations):5.1%}"
                f" worst; cycle time {fmean(cycle_times):5.1%} mean, {max(cycle_times):5.1%} worst"
            )
    print(f"{time.perf_counter() - start:.0f} s")
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
