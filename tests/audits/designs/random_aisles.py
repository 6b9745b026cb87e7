"""Random shuttle aisles, for fitting the estimate and for judging it."""

import random

import rackwise

FITTING_SEED, JUDGING_SEED = 1, 2


def random_aisles(seed, count):
    draw = random.Random(seed)
    return [random_aisle(draw) for _ in range(count)]


def random_aisle(draw):
    tiers = draw.randint(2, 25)
    depth = draw.choice([1, 2, 2])
    # With fewer slots, a day's swing in stock fills the rack, and that drowns all other waits.
    columns = draw.randint(max(30, 1200 // (tiers * depth)), 400 if tiers > 2 else 700)

    def around(value):
        return round(value * draw.uniform(0.6, 1.5), 2)

    front = around(4)
    return rackwise.example("shuttle").replace(
        {
            "rack": {
                "aisles": 1,
                "tiers": tiers,
                "columns": columns,
                "depth": depth,
                "tier_height": around(0.5),
                "column_width": around(0.55),
                "first_tier": draw.choice([0, 0, 1]),
                "first_column": draw.choice([0, 0, 2]),
            },
            "shuttles": {
                "per_aisle": tiers if draw.random() < 0.25 else draw.randint(1, tiers - 1),
                "speed": around(3.5),
                "acceleration": around(1.5),
                "slot_time": [front, front + 2],
                "buffer_time": around(4),
            },
            "tote_lifts": {
                "capacity": draw.choice([1, 1, 2, 2, 2, 3, 4]),
                "speed": around(4),
                "acceleration": around(5),
                "handling_time": around(1.75),
            },
            "shuttle_lift": {"speed": around(2.5), "handling_time": around(5)},
            "control": {
                "storage": draw.choice(["closest-open", "random"]),
                "scheduling": draw.choice(["dual-cycle", "dual-cycle", "fcfs"]),
            },
            "demand": {
                "fill": round(draw.uniform(0.4, 0.9), 2),
                "variability": draw.choice([1, 1, 1, 0.5, 0.75, 1.25, 1.5]),
            },
        }
    )
