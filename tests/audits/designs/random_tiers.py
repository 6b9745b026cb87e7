"""Random scenarios for roaming shuttles: generated tiers and mazes, roomy and crowded."""

import random

import rackwise

RULES = ("fcfs", "last-scheduled", "brute-force", "index")
MOVES = {"v": (1, 0), "^": (-1, 0), ">": (0, 1), "<": (0, -1)}


def maze(rng):
    """A random walk of rails, full of dead ends, with lanes that point every way."""
    size = rng.randint(3, 9)
    cells, here = {(0, 0): "."}, (0, 0)
    for _ in range(rng.randint(1, 14)):
        down, right = rng.choice(list(MOVES.values()))
        for _ in range(rng.randint(1, 5)):
            here = (max(0, min(size, here[0] + down)), max(0, min(size, here[1] + right)))
            cells[here] = "."
    places = sum(add_lift(rng, cells) for _ in range(rng.randint(1, 3)))
    rails = [cell for cell, kind in cells.items() if kind == "."]
    for index, (row, column) in enumerate(rng.sample(rails, len(rails))):
        for down, right in MOVES.values():
            if index < 4 or rng.random() < 0.5:
                cells.setdefault((row + down, column + right), "S")
    if not places or "S" not in cells.values():
        return maze(rng)
    rows, columns = (range(min(axis), max(axis) + 1) for axis in zip(*cells, strict=True))
    lines = ["".join(cells.get((row, column), " ") for column in columns) for row in rows]
    return "\n".join(lines) + "\n", places


def add_lift(rng, cells):
    """Lays a lane with a rail beside it, and joins that to the others. Returns its places."""
    for _ in range(200):
        arrow, places = rng.choice(list(MOVES)), rng.choice([1, 1, 2, 3, 6])
        (down, right), side = MOVES[arrow], rng.choice([-1, 1])
        start = rng.choice([cell for cell, kind in cells.items() if kind == "."])
        rails = [(start[0] + step * down, start[1] + step * right) for step in range(places + 1)]
        lane = [(row + side * right, column + side * down) for row, column in rails]
        around = [(lane[0][0] - down, lane[0][1] - right)]
        around += [(lane[-1][0] + d, lane[-1][1] + r) for d, r in MOVES.values()]
        if (
            all(cells.get(cell, ".") == "." for cell in rails + around)
            and not cells.keys() & lane
            and not any(
                cells.get((r + d, c + e)) == "L" for r, c in lane for d, e in MOVES.values()
            )
        ):
            cells |= dict.fromkeys(rails, ".") | dict.fromkeys(lane, arrow) | {lane[-1]: "L"}
            return places
    return 0


def random_scenario(seed, cycles):
    rng = random.Random(seed)
    tiers = rng.choice([1, 1, 2, 3, 5])
    if rng.random() < 0.5:
        layout, places = maze(rng)
        plan = {"rack.layout": layout, "lifts.count": None}
    else:
        columns, lifts, waiting = rng.randint(1, 14), rng.choice([1, 1, 2, 4]), rng.randint(1, 7)
        cross_aisles, places = min(columns + 1, rng.choice([1, 1, 2, 3])), lifts * waiting
        plan = {
            "rack": {"aisles": rng.randint(1, 5), "columns": columns, "cross_aisles": cross_aisles},
            "lifts": {"count": lifts, "waiting_places": waiting},
        }
    most = tiers * places
    devices = {
        "rack.tiers": tiers,
        "rack.column_width": rng.choice([0.5, 0.8, 1.3]),
        "shuttles.count": min(40, rng.choice([most, rng.randint(1, most)])),
        "shuttles.speed": rng.choice([0.7, 2, 4]),
        "shuttles.acceleration": rng.choice([0.4, 1, 10]),
        "shuttles.turn_time": rng.choice([0, 2, 7]),
        "shuttles.handling_time": rng.choice([0, 4, 15]),
        "lifts.handling_time": rng.choice([0, 2]),
        "lifts.station_time": rng.choice([0, 4, 30]),
        "delays.probability": rng.choice([0, 0, 0.1, 1]),
        "delays.variability": rng.choice([0.5, 2]),
        "control.delivery_order": rng.choice(["routing", "routing", "clearance", "none"]),
        "control.scheduling": rng.choice(RULES),
        "control.horizon": rng.choice([2, 6]),
        "control.arrival_interval": rng.choice([None, 5, 30]),
        "control.storage_wait": rng.choice([0, 60]),
        "demand.fill": rng.choice([0.5, 0.8, 1]),
        "demand.rate": rng.choice(["max", "max", 30, 300]),
        "demand.window_hours": 0.2,
        "run": {"cycles": cycles, "warmup_cycles": 0, "replications": 1, "seed": seed},
    }
    return rackwise.example("roaming").replace(plan | devices)
