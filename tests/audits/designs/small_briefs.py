"""Briefs that are small enough for every one of their designs to be simulated."""

import random
from datetime import datetime, timedelta
from itertools import accumulate

import rackwise

TOTE_SYSTEMS = ("shuttle", "crane", "climber", "avs")


def clock(minutes):
    return "{:02}:{:02}".format(*divmod(minutes % 1440, 60))


def made_up_orders(draw, count, first, last, skus=300):
    """Returns (minutes after midnight, SKUs) for each order. One in twenty is a large one."""

    def lines():
        return draw.randint(10, 30) if draw.random() < 0.05 else draw.randint(1, 4)

    shares = list(accumulate(1 / (rank + 10) for rank in range(skus)))
    times = sorted(draw.triangular(first, last) for _ in range(count))
    return [(time, set(draw.choices(range(skus), cum_weights=shares, k=lines()))) for time in times]


def write_orders(path, orders, moved_by=0):
    """Writes the orders of a Tuesday, so many minutes later."""
    rows = ["order,sku,quantity,time"]
    for number, (minutes, skus) in enumerate(orders):
        time = datetime(2025, 3, 18) + timedelta(seconds=round(60 * minutes) + 60 * moved_by)
        rows += [f"{number},S{sku},1,{time}" for sku in sorted(skus)]
    path.write_text("\n".join(rows) + "\n")
    return str(path)


def shifts(working, cut_offs, moved_by=0):
    """Returns a `[shifts]` table from pairs of minutes after midnight."""
    return {
        "working": [f"{clock(a + moved_by)}-{clock(b + moved_by)}" for a, b in working],
        "cut_offs": [
            {"ordered_by": clock(a + moved_by), "ready_by": clock(b + moved_by)}
            for a, b in cut_offs
        ],
    }


def small_brief(seed, folder):
    """Returns a brief with an order file, for totes at a rate, or for pallets at a rate.

    Energy is free, so that the cost of a design follows from its scenario alone.
    """
    draw = random.Random(seed)
    kind = ("orders", "orders", "orders", "totes", "pallets")[seed % 5]
    keys = {"basis.energy_per_kwh": 0, "needs.loads": 100 * draw.randint(8, 25)}
    if kind == "pallets":
        keys |= {"needs.load": "pallet", "needs.technologies": ["crane"]}
        keys |= {"needs.rate": draw.randint(60, 200), "needs.cycle_time": draw.choice([240, 400])}
        site = draw.randint(50, 80), draw.randint(24, 34), draw.randint(12, 20)
    else:
        keys["needs.technologies"] = draw.sample(TOTE_SYSTEMS, 2)
        keys["workstations"] = {"pick_time": draw.randint(4, 8), "changeover_time": 3}
        site = draw.randint(38, 50), draw.randint(14, 20), draw.choice([4.5, 5, 5.5])
    if kind == "totes":
        keys["needs.rate"] = draw.randint(120, 520)
    if kind == "orders":
        orders = made_up_orders(draw, draw.randint(300, 900), 480, 720)
        allowed = draw.choice([20, 30, 45])
        keys["needs.orders"] = write_orders(folder / f"orders{seed}.csv", orders)
        keys["needs.on_time"] = draw.choice([0.9, 0.95, 0.98])
        keys["shifts"] = shifts([(480, 780)], [(600, 600 + allowed), (720, 720 + allowed)])
    keys["site"] = dict(zip(("length", "width", "height"), site, strict=True))
    return brief_of(keys, folder)


def morning_brief(folder, moved_by=0, orders=None):
    """Returns a brief for cranes and a morning's orders, perhaps so many minutes later."""
    orders = orders or made_up_orders(random.Random(1), 200, 480, 720, skus=150)
    keys = {
        "needs.loads": 1000,
        "needs.orders": write_orders(folder / f"day{moved_by}.csv", orders, moved_by),
        "needs.on_time": 0.95,
        "needs.technologies": ["crane"],
        "site": {"length": 40, "width": 16, "height": 4},
        "shifts": shifts([(480, 600), (615, 780)], [(570, 600), (720, 750)], moved_by),
        "workstations": {"pick_time": 5, "changeover_time": 3},
    }
    return brief_of(keys, folder)


def brief_of(keys, folder):
    path = folder / "empty-brief.toml"
    path.write_text("format = 1\n[needs]\n")
    return rackwise.load(path, keys)
