"""Random aisles with climbers or lift-riding shuttles."""

import random

import rackwise

RUN = {"cycles": 30_000, "warmup_cycles": 1000, "replications": 1}
DEMAND = {"rate": "max", "arrivals": "lognormal"}
KINDS = {
    "`climber`, `none`": ("climber", {"control.blocking": "none"}),
    "`climber`, `wait`": ("climber", {"control.blocking": "wait"}),
    "`climber`, `recirculate`": ("climber", {"control.blocking": "recirculate"}),
    "`avs`, `discrete`": ("avs", {"lifts.kind": "discrete"}),
    "`avs`, `continuous`": ("avs", {"lifts.kind": "continuous"}),
}


def random_design(system, settings, seed):
    rng = random.Random(seed)
    stations = {
        "per_aisle": rng.choice([1, 1, 2]),
        "pickers": rng.choice([1, 1, 2, 4]),
        "pick_time": rng.uniform(3, 10),
        "variability": rng.choice([1, 1, 1, 0.3, 0.6, 1.5]),
    }
    rack = {
        "tiers": rng.choice([rng.randint(3, 12), rng.randint(5, 45)]),
        "columns": rng.choice([rng.randint(2, 12), rng.randint(5, 60)]),
        "tier_height": rng.uniform(0.3, 0.5),
        "column_width": rng.uniform(0.6, 0.9),
    }
    vehicles = {
        "per_aisle": rng.randint(1, 30),
        "acceleration": rng.choice([None, None, rng.uniform(0.8, 2)]),
        "handling_time": rng.uniform(1, 4),
    }
    if system == "climber":
        rack["section_buffer"] = rng.choice([0, 0, 0, 1, 2])
        devices = {"robots": vehicles | {"speed": rng.uniform(0.8, 2)}}
    else:
        lifts = {"speed": rng.uniform(1, 4), "handling_time": rng.uniform(0.5, 3)}
        devices = {"shuttles": vehicles | {"speed": rng.uniform(2, 4)}, "lifts": lifts}
    changes = {"rack": rack, "stations": stations, "demand": DEMAND, "run": RUN}
    return rackwise.example(system).replace(changes | devices).replace(settings)
