"""Intervals over replications, and the truncation point of a series."""

import math
import statistics
from collections.abc import Sequence

from rackwise.results.result import Metric


def summarise(samples: Sequence[float], unit: str) -> Metric:
    """Returns the mean, with Student's 95% interval."""
    half_width = None
    if len(samples) > 1:
        from scipy.special import stdtrit

        quantile = float(stdtrit(len(samples) - 1, 0.975))
        half_width = quantile * statistics.stdev(samples) / math.sqrt(len(samples))
    return Metric(statistics.fmean(samples), half_width, unit, tuple(map(float, samples)))


def interval_holds(metric: Metric, value: float) -> bool:
    """Returns whether the value lies within the metric's interval. One run gives no interval."""
    return abs(metric.value - value) < (metric.half_width or 0.0)


def mser(series: Sequence[float]) -> int:
    """Returns how many values to drop so that the rest has the least marginal standard error.

    This is White's MSER rule (1997), kept to the first half of the series as is usual.
    """

    def squared_error(dropped: int) -> float:
        rest = series[dropped:]
        mean = statistics.fmean(rest)
        return math.fsum((value - mean) ** 2 for value in rest) / len(rest) ** 2

    return min(range(len(series) // 2 + 1), key=squared_error) if series else 0


def difference(ours: Metric, theirs: Metric) -> Metric:
    """Replications with the same number share their random streams, and are paired. Those that
    only one side has add their own spread.
    """
    value, counts = ours.value - theirs.value, (len(ours.samples), len(theirs.samples))
    if (shared := min(counts)) < 2:
        return Metric(value, None, ours.unit)
    pairs = zip(ours.samples, theirs.samples, strict=False)
    paired = summarise([a * (shared / counts[0]) - b * (shared / counts[1]) for a, b in pairs], "")
    longer = ours if counts[0] > shared else theirs
    unpaired = (longer.half_width or 0.0) * math.sqrt(1 - shared / max(counts))
    return Metric(value, math.hypot(paired.half_width or 0.0, unpaired), ours.unit)
