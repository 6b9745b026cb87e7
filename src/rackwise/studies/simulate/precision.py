"""Replicating until the intervals are narrow enough."""

import math
from collections.abc import Mapping

from rackwise.results.metrics import Role, has_role
from rackwise.results.result import Metric
from rackwise.scenario.sections import Run

_LEAST = 5  # an interval from fewer may be narrow by luck


def first_replications(run: Run) -> int:
    if run.precision is None:
        return run.replications
    return min(max(run.replications, _LEAST), run.max_replications)


def _widest(metrics: Mapping[str, Metric]) -> tuple[float, str]:
    """Returns the largest half-width as a share of its mean, and the metric that has it."""
    widths = [
        (math.inf if metric.half_width is None else metric.half_width / metric.value, name)
        for name, metric in metrics.items()
        if has_role(name, Role.PRECISE) and metric.value > 0
    ]
    return max(widths, default=(0.0, ""))


def replications_needed(run: Run, done: int, metrics: Mapping[str, Metric]) -> int:
    """Returns how many replications to have next.

    It follows from the figures alone, so that any number of workers stops at the same count.
    """
    if run.precision is None or (width := _widest(metrics)[0]) <= run.precision:
        return done
    wanted = math.ceil(done * min(3.0, (width / run.precision) ** 2))
    return max(done, min(run.max_replications, max(wanted, done + 2)))


def precision_warnings(run: Run, metrics: Mapping[str, Metric]) -> list[str]:
    width, name = _widest(metrics)
    if run.precision is None or width <= run.precision:
        return []
    return [
        f"run.precision = {run.precision:g} was not reached: after {run.replications:,}"
        f" replications, {name} is known to {width:.2%}. Lengthen the run, or raise"
        " run.max_replications."
    ]
