"""Measures the crane estimate against the simulation.

With `fit`, it prints the fitted numbers anew. Fitting and measuring use different random designs.
With `--keep FOLDER`, the simulated runs are kept there, and are not made again.
"""

import json
from pathlib import Path
from random import Random

from audits.designs import random_cranes

SHARES = (0.3, 0.5, 0.72, 0.92)  # of the simulated capacity
CLOSEST = {"control.storage": "closest-open"}
# Each case has its number of designs, and its changes. `copies` are the loads of each SKU.
SINGLE_DEEP = {
    "Variability 1": (20, {}),
    "Variability 0.3 to 1.5": (20, {"demand.variability": (0.3, 1.5)}),
    "Poisson arrivals": (12, {"demand.arrivals": "poisson"}),
    "Fill 0.9 to 0.95": (12, {"demand.fill": (0.9, 0.95)}),
    "`closest-open`": (12, CLOSEST),
    "4 loads of each SKU, no skew": (10, {"copies": 4}),
    "4 loads of each SKU": (10, {"copies": 4, "demand.skew": 0.8}),
    "30 loads of each SKU": (10, {"copies": 30, "demand.skew": 0.5}),
    "2 to 12 loads of each SKU, `closest-open`": (
        10,
        {"copies": (2, 12), "demand.skew": (0.4, 1), **CLOSEST},
    ),
    "3 zones, one load of each SKU": (10, {"copies": 1, "demand.skew": 0.4, "control.zones": 3}),
    "3 zones, 2 to 12 loads of each SKU": (
        10,
        {"copies": (2, 12), "demand.skew": (0.3, 0.8), "control.zones": 3},
    ),
    "Dwelling in place": (8, {"control.dwell": "in-place"}),
    "Dwelling mid-rack": (8, {"control.dwell": "mid-rack"}),
}
BUILDS = {
    "2 to 6 deep, one load": (24, {"depth": (2, 6), "loads": (1, 1)}),
    "Single deep, 2 to 4 loads": (16, {"depth": (1, 1), "loads": (2, 4)}),
    "2 to 6 deep, 2 to 4 loads": (24, {"depth": (2, 6), "loads": (2, 4)}),
    "Double deep, `closest-open` and `nearest`": (
        10,
        {"depth": (2, 2), "loads": (1, 2), "control.relocation": "nearest", **CLOSEST},
    ),
    "Conveying lanes": (16, {"depth": (2, 6), "loads": (1, 4), "rack.lane_speed": (0.1, 0.6)}),
    "1 to 4 deep, 1 to 12 loads of each SKU": (
        20,
        {"depth": (1, 4), "loads": (1, 4), "copies": (1, 12), "demand.skew": (0.4, 1)},
    ),
    "`same-sku`, 2 to 30 loads of each SKU": (
        12,
        {
            "depth": (2, 6),
            "loads": (1, 2),
            "copies": (2, 30),
            "demand.skew": (0.4, 1),
            "control.storage": "same-sku",
        },
    ),
}
CASES = SINGLE_DEEP | BUILDS


def design(purpose, case, number):
    """Returns a random aisle of a case. A pair of numbers in the case is a range to draw from."""
    random, changes = Random(f"{purpose} {case} {number}"), dict(CASES[case][1])
    if case in BUILDS:
        depth, loads = (random.randint(*changes.pop(key)) for key in ("depth", "loads"))
        scenario = random_cranes.random_build(random, depth, loads)
    else:
        scenario = random_cranes.random_design(random)
        usual = {"demand.arrivals": "lognormal", "demand.variability": 1, "demand.fill": (0.2, 0.9)}
        changes = usual | changes
    drawn = {k: random.uniform(*v) if isinstance(v, tuple) else v for k, v in changes.items()}
    if copies := drawn.pop("copies", None):
        fill = drawn.get("demand.fill", scenario.demand.fill)
        drawn["demand.skus"] = int(fill * scenario.rack.slots / copies)
    return scenario.replace(drawn)


def runs_of(purpose, case, number, folder):
    """Returns a design's simulated capacity, and its figures at "max" and at each rate."""
    name = "".join(filter(str.isalnum, case))
    path = folder and Path(folder, f"{purpose}-{name}-{number}.json")
    if path and path.exists():
        return json.loads(path.read_text("utf-8"))
    scenario = design(purpose, case, number)
    cycles = random_cranes.CYCLES // (2 if case in BUILDS else 1)
    flat_out = random_cranes.simulated(scenario, "max", cycles)
    capacity = random_cranes.simulated_capacity(scenario, flat_out["throughput"], cycles)
    rates = [share * capacity for share in SHARES]
    runs = {
        "max": flat_out,
        "capacity": capacity,
        "rates": [(rate, random_cranes.simulated(scenario, rate, cycles)) for rate in rates],
    }
    if path:
        path.write_text(json.dumps(runs), "utf-8")
    return runs
