"""How an aisle's stock wanders within each window of demand, and the waits that this brings."""

import math
from statistics import fmean

from rackwise.queueing.queues import mean_excess
from rackwise.scenario.sections import Demand

_WINDOW_POINTS = [(index + 0.5) / 32 for index in range(16)]  # the two halves are alike


def stock_variance(demand: Demand, per_hour: float) -> float:
    """Returns the variance that the stock would gain over one window if it were not balanced."""
    if demand.kind != "rate":
        return 0.0
    return 2 * demand.gap_variability**2 * per_hour * demand.window_hours


def add_waits_at_the_limits(
    demand: Demand,
    per_hour: float,
    slots: tuple[int, int],
    cycle_times: dict[str, float],
    published: bool,
) -> list[str]:
    """Adds the waits for a slot and for a load, and warns of each that matters.

    `slots` are an aisle's: all of them, and those that may be filled.
    """
    variance, stock, warnings = (
        stock_variance(demand, per_hour),
        min(demand.fill * slots[0], slots[1]),
        [],
    )
    for name, state, margin in (
        ("storage_time", "full", slots[1] - stock),
        ("retrieval_time", "empty", stock),
    ):
        excess = (mean_excess(math.sqrt(variance * t * (1 - t)), margin) for t in _WINDOW_POINTS)
        wait = 3600 * fmean(excess) / per_hour
        if wait > 0.02 * cycle_times[name]:
            warnings.append(
                f"The rack is {state} at times, which adds roughly {wait:,.0f} s to {name}"
                f"{'; the published model leaves that out' if published else ''}. Change"
                " demand.fill, shorten demand.window_hours or enlarge the rack."
            )
        if not published:
            cycle_times[name] += wait
    return warnings
