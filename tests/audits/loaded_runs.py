"""Long simulations of aisles at a share of their capacity."""

import math
from concurrent.futures import ProcessPoolExecutor

import rackwise


def at_load(scenario, load, retrievals, published):
    """The scenario at that share of its estimated capacity, for whole days of so much work."""
    rate = round(
        load * rackwise.estimate(scenario, published=published).metrics["capacity"].value, 1
    )
    run = {"hours": 24 * math.ceil(retrievals / rate / 24), "warmup_hours": 24, "replications": 1}
    return scenario.replace({"demand.rate": rate, "run": run})


def simulated(scenario):
    return {name: m.value for name, m in rackwise.simulate(scenario, jobs=1).metrics.items()}


def simulate_all(scenarios):
    with ProcessPoolExecutor() as pool:
        return list(pool.map(simulated, scenarios))
