"""Measures the crane estimate against the simulation.

With `fit`, it prints the fitted numbers anew. Fitting and measuring use different random designs.
The simulations take about a quarter of an hour on one core for each of the two.
With `--keep FOLDER`, the simulated runs are kept there, and are not made again.
"""

import json
import math
from argparse import ArgumentParser
from dataclasses import astuple
from pathlib import Path
from random import Random
from sys import stderr

import numpy as np
from audits.designs import random_cranes
from scipy.optimize import least_squares

from rackwise.systems.crane.estimate import estimator
from rackwise.systems.crane.estimate.fitted import FITTED, Fitted
from rackwise.systems.crane.estimate.model import model_of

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
    "Slow conveying lanes, 2 to 20 loads of each SKU": (
        12,
        {"depth": (2, 6), "loads": (1, 2), "copies": (2, 20), "rack.lane_speed": (0.05, 0.3)},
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


def figures_at(scenario, rate, fitted):
    return estimator.estimate(scenario.replace({"demand.rate": rate}), False, fitted).figures


def errors(scenario, runs, fitted=FITTED):
    """Returns the relative errors of one design, by figure.

    The wait is what remains of a time without the crane's own work, as the estimate has that.
    """
    queues = model_of(scenario, False, False, fitted).queues
    most = runs["max"]["throughput"]
    found = {
        "Capacity": [estimator.capacity(scenario, False, fitted) / runs["capacity"] - 1],
        "Throughput": [figures_at(scenario, "max", fitted)["throughput"] / most - 1],
        "Cycle time": [],
        "Wait": [],
    }
    for _, run in runs["rates"]:
        if "storage_time" not in run:
            print("A run has tipped into overload, and has no times to compare.", file=stderr)
            continue
        figures = figures_at(scenario, run["throughput"], fitted)
        works = queues.steady(run["throughput"] / 3600).work
        for name, work in zip(("storage_time", "retrieval_time"), works, strict=True):
            gap = figures.get(name, math.inf) - run[name]
            found["Cycle time"].append(gap / run[name])
            found["Wait"].append(gap / (run[name] - work))
    return found


def accuracy(folder):
    for cases, names in (
        (SINGLE_DEEP, ("Capacity", "Cycle time", "Wait")),
        (BUILDS, ("Throughput", "Capacity", "Cycle time")),
    ):
        heads = [f"{name}, {kind} error" for name in names for kind in ("mean", "worst")]
        print(f"\n| Case | Aisles | {' | '.join(heads)} |\n{'|---' * (len(heads) + 2)}|")
        for case, (count, _) in cases.items():
            found = [
                errors(design("test", case, number), runs_of("test", case, number, folder))
                for number in range(count)
            ]
            sizes = [abs(np.concatenate([each[name] for each in found])) for name in names]
            cells = [f"{size.mean():.1%} | {size.max():.1%}" for size in sizes]
            print(f"| {case} | {count} | {' | '.join(cells)} |", flush=True)


def fit(folder):
    """Fits the throughput, the capacity and the times, of which an error counts a fifth as much."""
    designs = [
        (design("fit", case, number), runs_of("fit", case, number, folder))
        for case, (count, changes) in CASES.items()
        if case in BUILDS or "copies" in changes or CLOSEST.items() <= changes.items()
        for number in range(count if case in BUILDS else 8)
    ]

    def residuals(values):
        found = [errors(*each, Fitted(*values.tolist())) for each in designs]
        rows = [[*e["Capacity"], *e["Throughput"], *np.divide(e["Cycle time"], 5)] for e in found]
        return np.clip(np.ravel(rows), -1, 1)

    start = np.array(astuple(FITTED))
    options = {"loss": "soft_l1", "f_scale": 0.02, "diff_step": 0.05, "ftol": 0.003, "max_nfev": 5}
    best = least_squares(residuals, start, bounds=(0, np.inf), x_scale=start, **options)
    print(f"Fitted to {len(designs)} aisles:", Fitted(*best.x.round(2).tolist()))


if __name__ == "__main__":
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("command", nargs="?", choices=["fit"])
    parser.add_argument("--keep", type=Path, metavar="FOLDER")
    arguments = parser.parse_args()
    if arguments.keep:
        arguments.keep.mkdir(parents=True, exist_ok=True)
    (fit if arguments.command else accuracy)(arguments.keep)
