"""Random crane aisles, and their simulation at rates that owe nothing to an estimate."""

from statistics import linear_regression

import rackwise

CYCLES = 300_000
RULES = ("random", "closest-open", "emptiest-lane", "fullest-lane")


def random_design(random):
    """Returns a half-full, single-deep aisle with random storage and a crane for one load."""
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


def random_build(random, depth, loads):
    """Returns an aisle for totes or for pallets, with random rules and handling times."""
    is_for_totes = random.random() < 0.5
    handling = random.uniform(3, 6) if is_for_totes else random.uniform(7, 14)
    reach = random.uniform(0, 0.3)
    changes = {
        "rack": {
            "aisles": 1,
            "depth": depth,
            "tiers": random.randint(12, 30) if is_for_totes else random.randint(6, 16),
            "columns": random.randint(30, 110),
            "tier_height": 0.4 if is_for_totes else 2,
            "column_width": 0.5 if is_for_totes else 1,
        },
        "cranes": {
            "speed": random.uniform(3, 6) if is_for_totes else random.uniform(2, 4),
            "hoist_speed": random.uniform(1, 3) if is_for_totes else random.uniform(0.5, 1.3),
            "acceleration": random.uniform(1, 4) if is_for_totes else random.uniform(0.3, 0.8),
            "hoist_acceleration": random.uniform(1, 3) if is_for_totes else random.uniform(0.3, 1),
            "loads": loads,
            "slot_time": [handling * (1 + reach * position) for position in range(depth)],
            "io_time": handling * random.uniform(0.5, 1),
            "extra_load_time": random.choice([None, handling / 4]),
        },
        "control": {
            "storage": random.choice(RULES[:2] * 2 + RULES[2:]),
            "relocation": random.choice(["as-storage", "nearest"]),
            "stop_order": random.choice(["shortest", "shortest", "shortest", "as-chosen"]),
        },
        "demand": {
            "fill": random.uniform(0.3, 0.93),
            "arrivals": random.choice(["poisson", "lognormal"]),
        },
        "run": {"replications": 1, "seed": random.randrange(10**6)},
    }
    return rackwise.example("crane").replace(changes)


def simulated(scenario, rate, cycles=CYCLES):
    """Returns the figures of a run with about that many retrievals, after a warm-up."""
    if rate == "max":
        run = {"hours": None, "cycles": cycles // 3, "warmup_cycles": cycles // 3}
    else:
        run = {"hours": cycles / rate, "warmup_hours": cycles / rate / 5}
    result = rackwise.simulate(scenario.replace({"demand.rate": rate, "run": run}), jobs=1)
    return {name: metric.value for name, metric in result.metrics.items()}


def simulated_capacity(scenario, most, cycles=CYCLES):
    """Returns the rate at which the simulated crane is 90% busy.

    Short runs close in on it from `most`, the throughput at "max". It then lies on the line
    through two long runs beside it. With SKUs a rack can tip into long cycles only after a long
    time, so the two runs may have to move.
    """
    rate = 0.7 * most
    for _ in range(4):
        rate *= (0.9 / simulated(scenario, rate, cycles // 10)["utilization.cranes"]) ** 1.3
    step = 0.04
    for _ in range(8):
        runs = [simulated(scenario, share * rate, cycles) for share in (1 - step, 1 + step)]
        low, high = (run["utilization.cranes"] for run in runs)
        if low > 0.92 or high < 0.88:
            rate *= 1 - 1.5 * step if low > 0.92 else 1 + 1.5 * step
        elif high > 0.98:
            rate, step = rate * (1 - step / 2), step / 2
        else:
            break
    else:
        return rate
    slope, intercept = linear_regression([low, high], [run["throughput"] for run in runs])
    return _corrected(scenario, 0.9 * slope + intercept, cycles)


def _corrected(scenario, rate, cycles):
    """The utilization bends away from the line, so a last run finds the rest of the way."""
    run = simulated(scenario, rate, cycles)
    step = 0.9 / run["utilization.cranes"]
    return run["throughput"] * step**1.6 if abs(step - 1) < 0.02 else rate
