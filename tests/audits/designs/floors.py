"""The picking floor of Azadeh's thesis, and random floors."""

import random

import rackwise

THESIS = rackwise.example("picking").replace({"demand": {"rate": "max", "arrivals": "lognormal"}})
ZONINGS = ("none", "progressive", "dynamic", "by-size")


def random_floor(seed, zoning):
    rng = random.Random(seed)
    pickers = rng.choice([rng.randint(2, 8), rng.randint(2, 24)])
    mixes = [{1: 0.6, 2: 0.2, 35: 0.2}, {1: 0.5, 3: 0.3, 8: 0.2}, {2: 0.7, 20: 0.25, 120: 0.05}]
    sizes = rng.choice([rng.randint(1, 5), rng.randint(5, 30), rng.choice(mixes)])
    return THESIS.replace(
        {
            "floor": {
                "aisles": rng.randint(6, 40),
                "blocks": rng.randint(1, 3),
                "columns": rng.randint(10, 40),
                "aisle_pitch": rng.uniform(2.5, 4),
            },
            "pickers": {
                "count": pickers,
                "speed": rng.uniform(0.6, 1.2),
                "pick_time": rng.uniform(5, 20),
                "variability": rng.choice([0, 0, 0.5]),
            },
            "robots": {
                "count": max(1, round(pickers * rng.uniform(0.6, 3))),
                "speed": rng.uniform(0.8, 2),
            },
            "depot.handling_time": rng.uniform(5, 30),
            "control": {
                "zoning": zoning,
                "zones": min(pickers, rng.choice([2, 2, 3, 4])),
                "routing": rng.choice(["s-shape", "s-shape", "return", "nearest"]),
            },
            "demand.order_lines": sizes,
            "run": {"cycles": 40_000, "warmup_cycles": 1000, "replications": 1},
        }
    )
