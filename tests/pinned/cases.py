"""Short runs of every system under every kind of demand, whose figures are pinned.

Run it to write figures.json anew. Do that only in a commit that says why an old figure was wrong.
With `--print`, it prints the figures instead.
"""

import json
import random
import sys
import tempfile
from pathlib import Path

import rackwise

HERE = Path(__file__).parent
FIGURES = HERE / "figures.json"
# These scenarios never change, as the examples may.
SCENARIOS = HERE.parent / "release" / "format-1"

SMALL = {
    "shuttle": {"rack": {"tiers": 5, "columns": 30}, "shuttles.per_aisle": 3},
    "crane": {"rack": {"aisles": 2, "tiers": 6, "columns": 20}},
    "roaming": {
        "rack": {"tiers": 2, "aisles": 4, "columns": 12},
        "shuttles.count": 6,
        "lifts.count": 2,
    },
    "roaming-loop": {},
    "climber": {"rack": {"tiers": 10, "columns": 12}, "robots.per_aisle": 5},
    "avs": {"rack": {"tiers": 6, "columns": 20}, "shuttles.per_aisle": 3},
    "picking": {"floor": {"aisles": 8, "columns": 10}, "pickers.count": 3, "robots.count": 5},
}
RATES = {
    "shuttle": 300,
    "crane": 70,
    "roaming": 150,
    "roaming-loop": 120,
    "climber": 250,
    "avs": 200,
    "picking": 25,
}
BY_HOURS = {"hours": 2, "warmup_hours": 0.25, "replications": 2, "seed": 7}
BY_CYCLES = {"cycles": 200, "warmup_cycles": 20, "replications": 2, "seed": 7}
WHOLE_FILE = {"hours": None, "cycles": None, "warmup_cycles": None, "replications": 2, "seed": 7}
SKUS = {"skus": 40, "skew": 0.4}
FOUND_WARMUP = BY_HOURS | {"warmup_hours": None, "warmup_cycles": None}


def write_orders(folder):
    """Writes two hours with 60 orders of one to four lines each."""
    chance, rows = random.Random(7), ["order,sku,time"]
    for order, second in enumerate(sorted(int(7200 * chance.random()) for _ in range(60))):
        time = f"2024-03-14 {8 + second // 3600:02}:{second // 60 % 60:02}:{second % 60:02}"
        for _ in range(1 + int(4 * chance.random())):
            rows.append(f"{order},S{int(50 * chance.random() ** 2)},{time}")
    path = Path(folder) / "orders.csv"
    path.write_text("\n".join(rows), encoding="utf-8")
    return path


def demands(system, orders):
    """Yields the name of each kind of demand that applies, and the keys that select it."""
    rate = {"rate": RATES[system]}
    yield "rate", {"demand": rate, "run": BY_HOURS}
    yield "rate, found warm-up", {"demand": rate, "run": FOUND_WARMUP}
    yield "rate, due times", {"demand": rate | {"due_time": [30, 200]}, "run": BY_CYCLES}
    yield "rate, Poisson", {"demand": rate | {"arrivals": "poisson"}, "run": BY_HOURS}
    yield "max", {"demand": {"rate": "max"}, "run": BY_CYCLES}
    if system in ("shuttle", "crane", "roaming"):
        yield "rate, SKUs", {"demand": rate | SKUS, "run": BY_HOURS}
        yield "max, SKUs", {"demand": {"rate": "max"} | SKUS, "run": BY_CYCLES}
    if system == "crane":
        several = {"cranes": {"loads": 3, "extra_load_time": 2}, "run": BY_HOURS}
        deep = {"rack.depth": 3, "control": {"storage": "same-sku", "relocation": "nearest"}}
        yield "rate, SKUs, deep", several | deep | {"demand": rate | SKUS | {"skus": 400}}
        conveying = {"rack": {"depth": 4, "lane_speed": 0.2}, "control.storage": "random"}
        yield "max, conveying", several | conveying | {"demand": {"rate": "max"}}
    if system != "roaming-loop":
        for name, keys in {
            "orders": {},
            "orders, in order": {"precedence": "in-order", "return_time": 60},
            "orders, grown": {"growth": 1.5},
            "orders, thinned": {"growth": 0.5},
        }.items():
            yield name, {"demand": {"orders": orders} | keys, "run": WHOLE_FILE}


def values(answer):
    return {name: metric.value for name, metric in answer.metrics.items()}


def figures_of(system):
    """Returns the figures of each case of one system."""
    full_size = rackwise.load(SCENARIOS / f"{system}.toml")
    scenario, found = full_size.replace(SMALL[system]), {}
    with tempfile.TemporaryDirectory() as folder:
        for name, changes in demands(system, write_orders(folder)):
            found[name] = values(rackwise.simulate(scenario.replace(changes), jobs=1))
    if tasks := {"shuttle": "tasks.csv", "crane": "crane-tasks.csv"}.get(system):
        found["task list"] = values(rackwise.schedule(full_size, HERE / tasks))
    return found


if __name__ == "__main__":
    if sys.argv[1:2] == ["--print"]:
        print(json.dumps([rackwise.__file__, figures_of(sys.argv[2])]))
    else:
        text = json.dumps({system: figures_of(system) for system in SMALL}, indent=1)
        FIGURES.write_text(text + "\n", encoding="utf-8")
