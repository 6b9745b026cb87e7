"""Measures the crane estimate against the simulation.

With `fit` or `fit-poisson`, it prints the coefficients for lognormal or Poisson arrivals anew.
Fitting and measuring use different random designs. All have fcfs and, unless a row says otherwise,
random storage, one zone, no SKUs and the crane waiting at the I/O point.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from random import Random

import numpy as np
from audits.designs.random_cranes import at_load, random_design

import rackwise
from rackwise.systems.crane.estimate import queues
from rackwise.systems.crane.estimate.estimator import queues_of

LOADS = (0.3, 0.5, 0.7, 0.85)  # utilizations


def observe(seed, is_poisson):
    """For each set of coefficients, the terms and what they should add up to."""
    random = Random(f"fit {seed}")
    dwell = random.choice(["io-point", "io-point", "io-point", "in-place", "mid-rack"])
    scenario = random_design(random).replace({"control.dwell": dwell})
    if is_poisson:
        scenario = scenario.replace({"demand": {"variability": 1, "arrivals": "poisson"}})
    result, found = at_load(scenario, 0.97 - 0.85 * random.random() ** 1.5)
    model, rate = queues_of(result.scenario, False), result.scenario.demand.rate / 3600
    load = model.load(rate)
    terms, x = np.array(load.terms), load.dual_load
    gaps = {"pairing": np.log((1 - found["dual_cycle_ratio"]) / (1 - load.dual_cycle_ratio)) / x}
    for kind, wait in load.waits.items():
        gap = found[f"{kind}_time"] - load.cycle_times[f"{kind}_time"]
        gaps[kind] = np.log(max(0.1, 1 + gap / wait))
    if is_poisson:
        terms = np.array(queues.poisson_terms(terms))
        gaps = {f"poisson_{kind}": gaps[kind] for kind in load.waits}
    return {name: (terms, gap + terms @ queues.COEFFICIENTS[name]) for name, gap in gaps.items()}


def fit(command):
    """The waits depend on the pairing, so run it again once that has been installed."""
    print(f"# Printed by: python benchmarks/crane_estimate.py {command}")
    is_poisson = command == "fit-poisson"
    seeds = range(200 if is_poisson else 600)
    with ProcessPoolExecutor() as pool:
        points = list(pool.map(observe, seeds, [is_poisson] * len(seeds)))
    for name in points[0]:
        terms, sums = zip(*(point[name] for point in points), strict=True)
        found = np.linalg.lstsq(np.array(terms), np.array(sums))[0]
        print(f"{name} = {found.round(3).tolist()}")


CASES = {
    "Variability 1": {"demand.variability": 1},
    "Variability 0.3 to 1.5": {},
    "4 loads of each SKU": {"loads": 4, "demand.skew": 0.8},
    "30 loads of each SKU": {"loads": 30, "demand.skew": 0.5},
    "`closest-open`": {"control.storage": "closest-open"},
    "3 zones, one load of each SKU": {"loads": 1, "demand.skew": 0.4, "control.zones": 3},
    "Dwelling in place": {"control.dwell": "in-place"},
    "Dwelling mid-rack": {"control.dwell": "mid-rack"},
}


def errors(case, seed):
    """Of the capacity, of the cycle times and of the waits in them."""
    random, changes = Random(f"test {seed}"), {"demand.variability": 1, **CASES[case]}
    scenario = random_design(random)
    if not CASES[case]:
        changes["demand.variability"] = random.uniform(0.3, 1.5)
    if loads := changes.pop("loads", None):
        changes["demand.skus"] = int(0.5 * scenario.rack.slots / loads)
    scenario, times, waits = scenario.replace(changes), [], []
    for utilization in LOADS:
        result, found = at_load(scenario, utilization)
        load = queues_of(result.scenario, False).load(found["throughput"] / 3600)
        for kind, wait in load.waits.items():
            gap = result.estimate.metrics[f"{kind}_time"].value - found[f"{kind}_time"]
            times.append(gap / found[f"{kind}_time"])
            waits.append(gap / (wait - gap))
    # The simulated capacity lies on the line through two runs beside it.
    (low, a), (high, b) = (at_load(scenario, utilization) for utilization in (0.88, 0.92))
    busy = [figures["utilization.cranes"] for figures in (a, b)]
    rates = [result.scenario.demand.rate for result in (low, high)]
    simulated = np.polyval(np.polyfit(busy, rates, 1), 0.9)
    estimated = rackwise.estimate(low.scenario.replace({"demand.max_utilization": 0.9}))
    return [estimated.metrics["capacity"].value / simulated - 1], times, waits


def accuracy():
    print("| Case | Capacity | Cycle times | The waits in them |\n|---|---|---|---|")
    with ProcessPoolExecutor() as pool:
        for number, case in enumerate(CASES):
            seeds = range(20 if number < 2 else 8)
            columns = zip(*pool.map(errors, [case] * len(seeds), seeds), strict=True)
            cells = [
                f"{abs(e).mean():.1%}; {abs(e).max():.1%}" for e in map(np.concatenate, columns)
            ]
            print(f"| {case} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    fit(sys.argv[1]) if sys.argv[1:] in (["fit"], ["fit-poisson"]) else accuracy()
