"""Measures the roaming estimates against simulation. With `fit`, finds their factors."""

import math
import random
import sys
from statistics import fmean

import numpy as np

import rackwise
from rackwise.systems.roaming.estimate.estimator import features

RUN = {"cycles": 1500, "warmup_cycles": 300, "replications": 1}


def random_system(seed):
    rng = random.Random(seed)
    lifts = rng.randint(1, 5)
    rack = {
        "tiers": rng.randint(2, 16),
        "aisles": rng.randint(2, 14),
        "columns": rng.randint(10, 60),
        "cross_aisles": rng.choice([1, 2, 2, 3, 4]),
        "column_width": rng.uniform(0.5, 1),
    }
    shuttles = {
        "speed": rng.uniform(1.5, 4),
        "acceleration": rng.uniform(0.7, 2),
        "turn_time": rng.uniform(1, 4),
        "handling_time": rng.uniform(2, 8),
        "count": rng.randint(2, 12) * lifts,
    }
    devices = {"shuttles": shuttles, "lifts": {"count": lifts, "station_time": rng.uniform(2, 8)}}
    return rackwise.example("roaming").replace({"rack": rack, "run": RUN, **devices})


def random_loop(seed):
    rng = random.Random(seed)
    lift = rng.uniform(8, 25)
    times = {"aisle.max": rng.uniform(20, 150), "lift": {"min": 0.8 * lift, "max": 1.2 * lift}}
    return rackwise.example("roaming-loop").replace(
        {
            "times": times,
            "shuttles.count": rng.randint(2, 12),
            "conflicts.probability": rng.choice([0, 0.3]),
            "control.scheduling": "fcfs",
            "run.replications": 1,
        }
    )


def fit():
    """The seconds lost for each other shuttle on the tier, as a share of the travel."""
    rows, losses, weights = [], [], []
    for seed in range(150):
        scenario = random_system(seed).replace({"control.delivery_order": "none"})
        ours = {name: float(m) for name, m in rackwise.simulate(scenario, jobs=1).metrics.items()}
        travel, lost, count = ours["travel_time"], ours["conflict_wait"], scenario.shuttles.count
        others = ours["throughput"] / 3600 * (travel + lost) * (count - 1) / count
        weights.append(math.sqrt(lost / travel))
        rows.append([weights[-1] * value for value in (1, *features(scenario.tier_map))])
        losses.append(weights[-1] * math.log(lost / (travel * others / scenario.rack.tiers)))
    print(np.linalg.lstsq(rows, losses)[0].round(2))


def errors(scenario, name):
    """Also whether the estimate warns of more than the sequence."""
    result = rackwise.simulate(scenario, jobs=1)
    warned = any("sequence" not in warning for warning in result.estimate.warnings)
    return result.differences.get(name, math.inf), warned


def report(title, found):
    if overloaded := [warned for error, warned in found if error == math.inf]:
        print(f"Overloaded in simulation: {len(overloaded)}, {sum(overloaded)} of them warned of")
    found = [(error, warned) for error, warned in found if error < math.inf]
    sizes, unwarned = [abs(e) for e, _ in found], [abs(e) for e, warned in found if not warned]
    print(
        f"| {title} | {fmean(e for e, _ in found):+.1%} | {fmean(sizes):.1%} | {max(sizes):.1%} |"
        f" {max(unwarned):.1%} |",
        flush=True,
    )


def judge():
    for title, make in (("roaming", random_system), ("roaming-loop", random_loop)):
        ordered = [make(seed) for seed in range(1000, 1040)]
        free = [scenario.replace({"control.delivery_order": "none"}) for scenario in ordered]
        report(f"`{title}`, throughput, no sequence", [errors(s, "throughput") for s in free])
        report("The same in sequence", [errors(s, "throughput") for s in ordered])
        loaded = []
        for index, scenario in enumerate(free):
            capacity = rackwise.estimate(scenario).metrics["capacity"].value
            demand = {"rate": (0.5, 0.75, 1)[index % 3] * capacity, "window_hours": 4}
            demand["arrivals"] = "lognormal"
            loaded.append(scenario.replace({"demand": demand, "run.cycles": 4000}))
        report("Retrieval time, no sequence", [errors(s, "retrieval_time") for s in loaded])
        report("The lifts' utilization", [errors(s, "utilization.lifts") for s in loaded[:20]])


if __name__ == "__main__":
    fit() if sys.argv[1:] == ["fit"] else judge()
