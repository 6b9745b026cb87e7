"""The errors of the shuttle estimate against simulation."""

from statistics import fmean

import rackwise


def errors(scenarios, simulations, published):
    """The absolute relative errors of the utilizations, and of the mean cycle times."""
    utilizations, cycle_times = [], []
    for scenario, figures in zip(scenarios, simulations, strict=True):
        estimated = rackwise.estimate(scenario, published=published).metrics
        for name in estimated.keys() & figures.keys():
            if name.startswith("utilization.") or name.endswith("_time"):
                error = abs(estimated[name].value / figures[name] - 1)
                (cycle_times if name.endswith("_time") else utilizations).append(error)
    return utilizations, cycle_times


def meets_targets(utilizations, cycle_times):
    return fmean(utilizations) <= 0.02 and fmean(cycle_times) <= 0.05 and max(cycle_times) <= 0.2
