"""Whether a run serves its demand well enough: by its orders' due times, or by its worst hour."""

from collections.abc import Mapping
from typing import SupportsFloat

from rackwise.scenario.base import Scenario
from rackwise.support.durations import duration, duration_beside

Metrics = Mapping[str, SupportsFloat]


def worst_hour_metric(metrics: Metrics) -> str:
    """Returns the name of the worst hour's time that leaves out breaks and waits for a wave."""
    return "worst_hour_working_time" if "worst_hour_working_time" in metrics else "worst_hour_time"


def is_late(scenario: Scenario, metrics: Metrics) -> bool:
    """Returns whether orders have due times, and too few of them are on time."""
    return float(metrics.get("on_time_ratio", 1)) < scenario.demand.on_time - 1e-12


def falls_behind(scenario: Scenario, metrics: Metrics) -> bool:
    """Returns the verdict on a replayed order file. Due times decide, if its orders have any."""
    if "on_time_ratio" in metrics:
        return is_late(scenario, metrics)
    return float(metrics[worst_hour_metric(metrics)]) > scenario.demand.acceptable_wait


def share_on_time(metrics: Metrics, target: float = 1.0) -> str:
    """Returns the share in per cent, with enough decimals to tell it from the target and 100%."""
    share = float(metrics["on_time_ratio"])
    limits = [100 * limit for limit in (target, 1.0) if share < limit - 1e-12]
    rounded = (round(100 * share, decimals) for decimals in range(1, 12))
    return f"{next(r for r in rounded if all(r < limit - 1e-11 for limit in limits)):.12g}%"


def verdict_in_words(scenario: Scenario, metrics: Metrics, is_overloaded: bool) -> str:
    """Returns the verdict with its figure and its limit, for a replay or a run with due times."""
    if "on_time_ratio" in metrics:
        word = (
            "late" if is_late(scenario, metrics) else "overloaded" if is_overloaded else "on time"
        )
        return (
            f"{word}: {share_on_time(metrics, scenario.demand.on_time)} of the orders are on time,"
            " and demand.on_time is"
            f" {100 * scenario.demand.on_time:g}%"
        )
    name, limit = worst_hour_metric(metrics), scenario.demand.acceptable_wait
    of_work = "" if name == "worst_hour_time" else " of working time"
    return (
        f"{'overloaded' if is_overloaded else 'keeps up'}: the worst hour's requests take"
        f" {duration_beside(float(metrics[name]), limit)}{of_work} on average, and"
        f" demand.acceptable_wait is {duration(limit)}"
    )


def lateness_in_words(scenario: Scenario, metrics: Metrics) -> str:
    """Returns the warning for a run in which too few orders are on time."""
    lines = metrics.get("on_time_lines")
    held = "" if lines is None else f" The late orders hold {1 - float(lines):.0%} of the lines."
    return (
        f"Too many orders are late: {share_on_time(metrics, scenario.demand.on_time)} are on time,"
        " and demand.on_time is"
        f" {100 * scenario.demand.on_time:g}%. The latest misses its due time by"
        f" {duration(float(metrics['lateness_max']))}.{held}"
    )


def late_lines_if_notable(metrics: Metrics) -> float:
    """Returns the share of the lines in late orders if that far exceeds their own share, or 0."""
    lines, orders = (1 - float(metrics.get(n, 1)) for n in ("on_time_lines", "on_time_ratio"))
    return lines if lines >= max(0.05, 2 * orders) else 0.0


def cycle_times(metrics: Metrics) -> dict[str, float]:
    """Returns the figures that `needs.cycle_time` limits. A replay's are its worst hour's."""
    names = ["retrieval_time", "storage_time"]
    if "worst_hour_time" in metrics:
        names = [worst_hour_metric(metrics), "worst_hour_storage_time"]
    return {name: float(metrics[name]) for name in names if name in metrics}


def cycle_time_warnings(scenario: Scenario, metrics: Metrics) -> list[str]:
    """Returns a warning for each time that is above the scenario's `needs.cycle_time`."""
    if scenario.needs is None or (limit := scenario.needs.cycle_time) is None:
        return []
    return [
        f"{name} is {duration_beside(seconds, limit)}, and needs.cycle_time is {duration(limit)}."
        for name, seconds in cycle_times(metrics).items()
        if seconds > limit
    ]
