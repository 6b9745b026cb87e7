"""Measures the estimates for climbers and lift-riding shuttles. With `fit`, finds their factors."""

import sys
import time
from statistics import fmean, median

import numpy as np
from audits.designs.random_lanes import KINDS, random_design
from scipy.optimize import least_squares

import rackwise
from rackwise.systems.climber.estimate.blocking import blocked_throughput, fitted_factors
from rackwise.systems.climber.estimate.network import aisle_alone


def simulated(scenario):
    return rackwise.simulate(scenario, jobs=1).metrics["throughput"].value


def fit_rule(rule, cases):
    names, start = zip(*fitted_factors()[rule].items(), strict=True)
    aisles = [(aisle_alone(scenario), scenario.robots.per_aisle) for scenario, _ in cases]

    def errors(values):
        factors = dict(zip(names, values, strict=True))
        ours = [3600 * blocked_throughput(a, robots, factors)(robots) for a, robots in aisles]
        gaps = np.log(np.array(ours) / [rate for _, rate in cases])
        return gaps * np.sqrt(1 + (gaps / 0.03) ** 2)  # the worst cases count most

    lowest = [-np.inf if name in ("columns", "row", "convoy", "crowd") else 1e-3 for name in names]
    found = least_squares(errors, start, bounds=(lowest, np.inf), diff_step=1e-3, max_nfev=25).x
    return {name: round(float(value), 3) for name, value in zip(names, found, strict=True)}


def fit():
    for rule in ("wait", "recirculate"):
        designs = [random_design("climber", {"control.blocking": rule}, n) for n in range(600)]
        factors = fit_rule(rule, [(design, simulated(design)) for design in designs])
        print(f"[{rule}]", *(f"{name} = {value}" for name, value in factors.items()), sep="\n")


def summary(errors):
    return f"{fmean(errors):.1%}; {max(errors):.1%}" if errors else ""


def judge():
    print("| | Throughput | Of these, warned | The others | Lift at 98% | Retrieval time |")
    for title, (system, settings) in KINDS.items():
        every, quiet, saturated, times = [], [], [], []
        for seed in range(30_000, 30_120):
            design = random_design(system, settings, seed)
            result = rackwise.simulate(design, jobs=1)
            every.append(abs(result.differences["throughput"]))
            quiet += every[-1:] * (not result.estimate.warnings)
            saturated += every[-1:] * (float(result.metrics.get("utilization.lifts", 0)) > 0.98)
            rate = (0.3, 0.5, 0.7, 0.85)[seed % 4] * result.metrics["throughput"].value
            loaded = rackwise.simulate(design.replace({"demand.rate": rate}), jobs=1)
            times.append(abs(loaded.differences["retrieval_time"]))
        cells = [summary(every), len(every) - len(quiet), *map(summary, (quiet, saturated, times))]
        print(f"| {title} | {' | '.join(map(str, cells))} |", flush=True)


def speed():
    """Each design is new to the process, so nothing is remembered from the last."""
    for title, (system, settings) in KINDS.items():
        seconds = []
        for seed in range(101):
            design = random_design(system, settings, seed).replace({"demand.rate": 50})
            start = time.perf_counter()
            assert rackwise.estimate(design).compiled, "Install the package: pip install ."
            seconds.append(1000 * (time.perf_counter() - start))
        print(f"{title}: median {median(seconds):.1f} ms, longest {max(seconds[1:]):.1f} ms")


if __name__ == "__main__":
    {"fit": fit, "speed": speed, "judge": judge}[sys.argv[1] if sys.argv[1:] else "judge"]()
