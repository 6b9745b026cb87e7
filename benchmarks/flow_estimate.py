"""Measures the flow's estimate against its simulation, on warehouses that did not shape it."""

import time
from statistics import fmean, median

from audits.designs.random_warehouses import random_warehouse

import rackwise

SEEDS = range(1000, 1050)  # The model was developed on seeds 0 to 199.
LOAD = 0.7  # of the simulated largest rate, at which the times are compared


def compared(scenario):
    result = rackwise.simulate(scenario)
    return result, result.differences


def summary(name, errors):
    sizes = [abs(error) for error in errors]
    print(
        f"{name}: mean error {fmean(sizes):.1%}, worst {max(sizes):.1%}, bias {fmean(errors):+.1%},"
        f" over {len(errors)} warehouses"
    )


def main():
    flat_out, at_a_rate, agreeing, seconds = [], [], 0, []
    for seed in SEEDS:
        scenario = random_warehouse(seed)
        start = time.perf_counter()
        rackwise.estimate(scenario)
        seconds.append(time.perf_counter() - start)
        result, differences = compared(scenario.replace({"run.replications": 4}))
        flat_out.append(differences)
        agreeing += result.bottleneck == result.estimate.bottleneck
        rate = LOAD * result.metrics["line_throughput"].value
        demand = {"rate": rate, "arrivals": "poisson"}
        at_a_rate.append(compared(scenario.replace({"demand": demand, "run.cycles": 20_000}))[1])
    summary("Largest throughput", [each["line_throughput"] for each in flat_out])
    summary("Pile-on at that throughput", [each["pile_on"] for each in flat_out])
    timed = [each for each in at_a_rate if "order_time" in each]
    summary(f"Order time at {LOAD:.0%} of it", [each["order_time"] for each in timed])
    summary("Pile-on there", [each["pile_on"] for each in timed])
    print(f"The same bottleneck: {agreeing} of {len(SEEDS)}")
    print(f"One estimate: {1000 * median(seconds):.0f} ms in the median")


if __name__ == "__main__":
    main()
