"""Measures how far each estimate is from its simulation when it gives no warning.

The designs are random, and no fit has seen them. Each runs at a share of its estimated capacity,
with Poisson and with lognormal arrivals. Name systems as arguments to measure only those.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from random import Random
from statistics import fmean

import picking
import roaming_estimate
import station_estimate
from audits.designs.random_aisles import random_aisle
from audits.designs.random_cranes import random_design

import rackwise

SEEDS = range(70_000, 70_060)
LOADS = (0.5, 0.7, 0.85, 1.0)
NO_SEQUENCE = {"control.delivery_order": "none"}


def shuttle(seed):
    """Every other aisle has few shuttles, for which the capacity is hardest to estimate."""
    random = Random(seed)
    aisle = random_aisle(random)
    few = min(aisle.rack.tiers, random.randint(1, 5))
    return aisle.replace({"shuttles.per_aisle": few}) if random.random() < 0.5 else aisle


def crane(seed):
    random = Random(seed)
    aisle, fill = random_design(random), random.choice([0.5, 0.8, 0.9])
    loads, zones = random.choice([(None, 1), (None, 1), (1, 1), (1, 3), (4, 1)])
    demand = {"fill": fill}
    if loads:
        demand |= {"skus": int(fill * aisle.rack.slots / loads), "skew": random.choice([1, 0.5])}
    control = {"storage": random.choice(["random", "closest-open"]), "zones": zones}
    return aisle.replace({"demand": demand, "control": control})


def climber(seed):
    blocking = ("none", "wait", "recirculate")[seed % 3]
    return station_estimate.random_design("climber", {"control.blocking": blocking}, seed)


# For each system: how to make a design, and the retrievals for which to simulate it.
SYSTEMS = {
    "shuttle": (shuttle, 150_000),
    "crane": (crane, 300_000),
    "roaming": (lambda seed: roaming_estimate.random_system(seed).replace(NO_SEQUENCE), 4000),
    "roaming-loop": (lambda seed: roaming_estimate.random_loop(seed).replace(NO_SEQUENCE), 100_000),
    "climber": (climber, 100_000),
    "avs": (lambda seed: station_estimate.random_design("avs", {}, seed), 100_000),
    "picking": (lambda seed: picking.random_floor(seed, "none"), 40_000),
}


def errors(system, arrivals, seed):
    """Returns the relative errors of the mean times, and whether the estimate warned."""
    make, retrievals = SYSTEMS[system]
    design = make(seed).replace({"demand": {"arrivals": arrivals, "variability": 1}})
    rate = LOADS[seed % len(LOADS)] * rackwise.estimate(design).metrics["capacity"].value
    run = {"hours": retrievals / rate, "warmup_hours": retrievals / rate / 10, "replications": 1}
    result = rackwise.simulate(design.replace({"demand.rate": rate, "run": run}), jobs=1)
    if result.overloaded:
        return [float("inf")], bool(result.estimate.warnings)
    names = result.differences.keys() & {"retrieval_time", "storage_time"}
    return [result.differences[name] for name in names], bool(result.estimate.warnings)


def main():
    print("| System | Arrivals | Designs without a warning | Mean error | Worst error |")
    with ProcessPoolExecutor() as pool:
        for system in sys.argv[1:] or SYSTEMS:
            for arrivals in ("poisson", "lognormal"):
                found = pool.map(errors, [system] * len(SEEDS), [arrivals] * len(SEEDS), SEEDS)
                quiet = [each for each, has_warned in found if not has_warned]
                sizes = [abs(error) for each in quiet for error in each]
                cells = [
                    f"{len(quiet)} of {len(SEEDS)}",
                    f"{fmean(sizes):.1%}",
                    f"{max(sizes):.1%}",
                ]
                print(f"| `{system}` | {arrivals} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
