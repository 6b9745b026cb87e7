"""Fits the default estimate's coefficients to simulations of random aisles, and prints them.

They belong in systems/shuttle/core/fitted.py. estimate_accuracy.py judges them on other aisles.
"""

import math
import random
from dataclasses import fields

from audits.designs.random_aisles import FITTING_SEED, random_aisles
from audits.loaded_runs import at_load, simulate_all
from scipy.optimize import least_squares

from rackwise.systems.shuttle.estimate.core.fitted import Coefficients
from rackwise.systems.shuttle.estimate.core.polling import PollingModel
from rackwise.systems.shuttle.estimate.estimator import operation_of
from rackwise.systems.shuttle.estimate.times import service_times

DESIGNS = 800
LOADS = (0.2, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 1, 1)
WEIGHTS = {
    "utilization.shuttles": 3,
    "utilization.storage_lift": 3,
    "utilization.retrieval_lift": 3,
    "utilization.shuttle_lift": 1,
    "dual_cycle_ratio": 0.7,
    "storage_time": 1,
    "retrieval_time": 1,
}


def residuals(values, cases):
    fitted = Coefficients(*map(float, values))
    found = []
    for operation, times, rate, figures in cases:
        load = PollingModel(operation, times, fitted).load(rate)
        for name in sorted(WEIGHTS.keys() & figures.keys()):
            estimated = min(getattr(load, name.removeprefix("utilization.")), 1e5)
            found.append(WEIGHTS[name] * math.log(estimated / figures[name]))
    return found


def main():
    draw = random.Random(FITTING_SEED)
    # The published model sets the rates, so that the data do not depend on the coefficients.
    scenarios = [
        at_load(aisle, draw.choice(LOADS), 200_000, published=True)
        for aisle in random_aisles(FITTING_SEED, DESIGNS)
    ]
    cases = [
        (operation_of(s), service_times(s, s.demand.rate), s.demand.rate / 3600, figures)
        for s, figures in zip(scenarios, simulate_all(scenarios), strict=True)
        if figures["rack_full"] + figures["rack_empty"] < 1e-4
    ]
    names = [field.name for field in fields(Coefficients)]
    options = {"bounds": (0, 10), "loss": "soft_l1", "f_scale": 0.06, "diff_step": 1e-3}
    fit = least_squares(residuals, [0.25] * len(names), args=(cases,), **options)
    print(f"Fitted to {len(cases)} aisles:")
    for name, value in zip(names, fit.x, strict=True):
        print(f"    {name}: float = {value:.2f}")


if __name__ == "__main__":
    main()
