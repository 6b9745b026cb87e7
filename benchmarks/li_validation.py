"""Li's whole validation (section 4.6.1): 100 designs at six loads, each with ten runs of 600 hours.

Give it a folder for the finished runs. Started again with the same one, it resumes.
"""

import sys
import time
from statistics import fmean

from audits.designs.li_aisles import all_li_aisles
from estimate_accuracy import LOADS, errors

import rackwise

RUN = {"hours": 500, "warmup_hours": 100, "replications": 10}


def points(aisles):
    for aisle in aisles:
        capacity = rackwise.estimate(aisle, published=True).metrics["capacity"].value
        for load in LOADS:
            yield {
                "rack.tiers": aisle.rack.tiers,
                "rack.columns": aisle.rack.columns,
                "shuttles.per_aisle": aisle.shuttles.per_aisle,
                "demand.rate": round(load * capacity, 1),
            }


def main(store):
    start, aisles = time.perf_counter(), all_li_aisles()
    base = aisles[0].replace({"run": RUN})
    found = rackwise.sweep(base, list(points(aisles)), store=store).points
    minutes = (time.perf_counter() - start) / 60
    scenarios = [base.replace(point.settings) for point in found]
    figures = [{name: metric.value for name, metric in point.metrics.items()} for point in found]
    for name, published in (("default", False), ("published", True)):
        utilizations, cycle_times = errors(scenarios, figures, published)
        print(
            f"{name:10} utilization {fmean(utilizations):5.1%} mean, {max(utilizations):5.1%}"
            f" worst; cycle time {fmean(cycle_times):5.1%} mean, {max(cycle_times):5.1%} worst"
        )
    runs = RUN["replications"] * sum(not point.error for point in found)
    print(f"{runs:,} runs in {minutes:.1f} minutes")
    return 0 if runs == 6000 and minutes < 30 else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
