"""Random warehouses with workstations, around each of the five storage systems."""

import random

import rackwise

STORAGE_SYSTEMS = ("shuttle", "crane", "roaming", "climber", "avs")


def _rack(system, draw):
    if system == "shuttle":
        tiers = draw.randint(8, 20)
        return {
            "rack": {
                "aisles": draw.randint(1, 5),
                "tiers": tiers,
                "columns": draw.randint(50, 140),
                "depth": draw.randint(1, 2),
                "buffer_capacity": draw.choice([2, 3, "unlimited"]),
            },
            "shuttles.per_aisle": draw.choice([tiers, tiers, tiers // 2]),
            "tote_lifts.capacity": draw.randint(1, 2),
        }
    if system == "crane":
        return {
            "rack": {"aisles": draw.randint(2, 8), "tiers": draw.randint(15, 28)},
            "rack.columns": draw.randint(50, 110),
            "rack.tier_height": 0.4,
            "rack.column_width": 0.5,
            "rack.aisle_pitch": 2.4,
            "cranes": {"speed": 5, "acceleration": 2, "hoist_speed": 2, "hoist_acceleration": 2},
            "cranes.handling_time": draw.uniform(3, 6),
            "control.storage": draw.choice(["random", "closest-open"]),
        }
    if system == "roaming":
        return {
            "rack": {"tiers": draw.randint(4, 8), "aisles": draw.randint(6, 10)},
            "shuttles.count": draw.randint(10, 30),
            "lifts.count": draw.randint(2, 5),
        }
    fleet = "robots.per_aisle" if system == "climber" else "shuttles.per_aisle"
    return {"stations": None, "rack.aisles": draw.randint(1, 4), fleet: draw.randint(3, 10)}


def random_warehouse(seed):
    """Returns a warehouse that is never short of orders. Any part of it may be the limit."""
    draw = random.Random(seed)
    system = STORAGE_SYSTEMS[seed % len(STORAGE_SYSTEMS)]
    conveyor = {"kind": "loop", "speed": draw.uniform(0.5, 1.5), "lane": draw.randint(2, 6)}
    if draw.random() < 0.35:
        conveyor = {"kind": "delay", "travel_time": draw.uniform(10, 90)}
    sizes = [1, 2, 3, 5, 10, 25, {1: 0.6, 2: 0.2, 6: 0.2}, {1: 0.5, 3: 0.4, 30: 0.1}]
    changes = {
        "workstations": {
            "count": draw.choice([1, 1, 2, 2, 3, 4, 6]),
            "order_slots": draw.choice([1, 2, 4, 6, 6, 8, 12, 20]),
            "buffer": draw.randint(2, 8),
            "changeover_time": draw.uniform(1, 6),
            "pick_time": draw.uniform(3, 20),
            "unit_time": draw.choice([0, 0, 1]),
            "order_time": draw.choice([0, 4, 10]),
            "variability": draw.choice([0, 0.3, 0.5, 1]),
        },
        "release": {
            "loads": draw.choice([None, draw.randint(3, 24)]),
            "split_above": draw.choice([None, 15]),
        },
        "conveyor": conveyor,
        "stock.units": draw.choice(["unlimited", "unlimited", 10, 40]),
        "demand": {
            "rate": "max",
            "order_lines": draw.choice(sizes),
            "line_units": draw.choice([1, 1, 3]),
            "skus": draw.choice([100, 300, 700]),
            "skew": draw.uniform(0.25, 1),
        },
        "run": {"cycles": 6000, "warmup_cycles": 1500, "replications": 2, "seed": seed},
    }
    return rackwise.example(system).replace(_rack(system, draw) | changes)
