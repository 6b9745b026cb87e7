"""Random crane aisles."""

import rackwise

CYCLES = 300_000


def random_design(random):
    has_ramps = random.random() < 0.6
    changes = {
        "rack": {"aisles": 1, "tiers": random.randint(10, 24), "columns": random.randint(35, 120)},
        "rack.tier_height": random.choice([0.5, 1, 2]),
        "rack.first_column": random.choice([0.5, 2, 6]),
        "cranes": {
            "speed": random.uniform(1, 5),
            "hoist_speed": random.uniform(0.4, 2),
            "acceleration": random.uniform(0.3, 2) if has_ramps else None,
            "hoist_acceleration": random.uniform(0.3, 2) if has_ramps else None,
            "handling_time": random.choice([0, 2, 5, 12]),
        },
        "control.storage": "random",
        "demand": {"fill": 0.5, "variability": random.choice([1, random.uniform(0.3, 1.5)])},
        "run": {"replications": 1, "seed": random.randrange(10**6)},
    }
    return rackwise.example("crane").replace(changes)


def at_load(scenario, utilization):
    """The estimate and the simulation, at the rate at which the estimate gives that load."""
    scenario = scenario.replace({"demand.max_utilization": utilization})
    rate = rackwise.estimate(scenario).metrics["capacity"].value
    run = {"hours": CYCLES / rate, "warmup_hours": CYCLES / rate / 10}
    result = rackwise.simulate(scenario.replace({"demand.rate": rate, "run": run}), jobs=1)
    return result, {name: metric.value for name, metric in result.metrics.items()}
