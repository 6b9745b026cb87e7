"""Root finding for compiled code, which cannot call SciPy."""

from __future__ import annotations

from collections.abc import Callable


def crossing(
    rising: Callable[[float], float], start: float, low: float, high: float, tolerance: float
) -> float:
    """Where a function passes upward through zero, or the end of the range nearest to that.

    Secant steps from `start` are quick where the slope is about 1, as it is for the error of a
    fixed point. Bisection takes over where they leave the range or make slow progress.
    """
    point, slope, steps = start, 1.0, 0
    value = rising(point)
    while abs(value) > tolerance:
        if value < 0.0:
            low = point
        else:
            high = point
        if high - low <= tolerance:
            return low
        steps += 1
        following = point - value / slope if slope > 0.0 and steps < 15 else low
        if not low < following < high:
            following = (low + high) / 2.0
        there = rising(following)
        slope = (there - value) / (following - point)
        point, value = following, there
    return point
