"""Reading the figures: the bottleneck, overload, and whatever else limits a run."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from rackwise.result import Metric
from rackwise.scenario.base import Scenario
from rackwise.studies.replication import Outcome, Sample
from rackwise.systems.registry import find_system

Metrics = Mapping[str, Metric]

_NOTABLE_SHARE = 0.005


def bottleneck(metrics: Metrics) -> str:
    """The busiest kind of device."""
    names = [name for name in metrics if name.startswith("utilization.")]
    return max(names, key=lambda name: metrics[name].value).removeprefix("utilization.")


def backlog_grows(scenario: Scenario, outcomes: Sequence[Outcome]) -> bool:
    """Whether the open tasks of a run at a given rate rise by more than chance explains.

    The last quarter of the run is compared with the second. A steady rise from zero gives a
    ratio of 7 to 3, and a queue that only wanders moves by the root of the requests.
    """
    demand = scenario.demand
    if demand.kind != "rate":
        return False
    early = fmean(_mean_open(outcome.samples, 0.25, 0.5) for outcome in outcomes)
    late = fmean(_mean_open(outcome.samples, 0.75, 1.0) for outcome in outcomes)
    requests = fmean(o.samples[-1].finished + o.samples[-1].open for o in outcomes)
    spread = max(1.0, demand.variability)
    chance = 2 * spread * math.sqrt(requests / 2) * max(1 / math.sqrt(len(outcomes)), 0.5)
    equipment = find_system(scenario.system).equipment(scenario)
    chance += 2 * (equipment.vehicles + equipment.lifts)  # an empty system fills up at first
    at_limit = [o.figures.get(n, (0, ""))[0] for o in outcomes for n in ("rack_full", "rack_empty")]
    if fmean(at_limit) > _NOTABLE_SHARE:
        # Waits for a slot or a load swell and ebb with each window; that is no overload.
        per_window = 2 * float(demand.rate) * demand.growth * demand.window_hours
        chance += spread * math.sqrt(equipment.aisles * min(requests, per_window))
    return late - early > chance and late > 1.4 * early


def _mean_open(samples: Sequence[Sample], start: float, end: float) -> float:
    length = samples[-1].time
    inside = [s.open for s in samples if start * length <= s.time <= end * length]
    return fmean(inside or [next(s.open for s in samples if s.time >= start * length)])


def overload_warning(scenario: Scenario, metrics: Metrics) -> str:
    demand = scenario.demand
    done = metrics["throughput"].value
    return (
        f"The system is overloaded: {float(demand.rate) * demand.growth:,.0f} retrievals an hour"
        f" are requested, {done:,.0f} are finished, and the backlog keeps growing."
        f" {_culprit(metrics)} There is no steady state, so no cycle times are given."
    )


def peak_warning(
    metrics: Metrics, hourly: Sequence[Mapping[str, Any]], outcomes: Sequence[Outcome]
) -> str | None:
    """Says so if a replay falls behind for want of devices.

    That is: a line that has its load takes over an hour, or over a quarter of an hour while
    some hour asks for more than any hour delivers.
    """
    longest = fmean(outcome.longest_in_aisle for outcome in outcomes)
    peak = max(hourly, key=lambda hour: hour["requested"])
    best = metrics["peak_throughput"].value
    if longest <= (900 if peak["requested"] > best else 3600):
        return None
    return (
        f"The system is overloaded at the peak: {peak['requested']:,} lines come in the hour from"
        f" {peak['hour'][:16].replace('T', ' ')}, and the best hour finishes {best:,.0f}. The"
        f" backlog reaches {max(hour['backlog'] for hour in hourly):,.0f} lines, and the slowest"
        f" line takes {metrics['retrieval_time_max'].value / 60:,.0f} minutes. {_culprit(metrics)}"
    )


def _culprit(metrics: Metrics) -> str:
    device = bottleneck(metrics)
    text = f"Bottleneck: {device}, busy {metrics[f'utilization.{device}'].value:.0%} of the time."
    for name, metric in metrics.items():
        if name.startswith("blocked.") and metric.value > 0.1:
            text += (
                f" Full buffers block the {name.removeprefix('blocked.')} {metric.value:.0%} of"
                " the time; see rack.buffer_capacity."
            )
    return text


def limit_warnings(scenario: Scenario, metrics: Metrics) -> list[str]:
    """What shapes the figures of a run that is not overloaded, other than its devices."""

    def value(name: str) -> float:
        return metrics[name].value if name in metrics else 0.0

    warnings = []
    device = bottleneck(metrics)
    busy = value(f"utilization.{device}")
    if value("rack_full") > _NOTABLE_SHARE:
        warnings.append(
            f"Storages wait for a free slot {value('rack_full'):.1%} of the time, which lengthens"
            " storage_time. Lower demand.fill or demand.window_hours, or enlarge the rack."
        )
    if value("rack_empty") > _NOTABLE_SHARE:
        warnings.append(
            f"Retrievals find no load {value('rack_empty'):.1%} of the time, which lengthens"
            " retrieval_time. Raise demand.fill, lower demand.window_hours or enlarge the rack."
        )
    if value("stock_wait") > 0.25 * value("retrieval_time"):
        warnings.append(
            f"Lines wait {value('stock_wait'):,.0f} s on average for a load of their SKU to return."
            " More stock or a shorter demand.return_time would cut that."
        )
    if scenario.demand.kind == "rate" and busy > 0.97:
        warnings.append(
            f"The system is at its limit. {_culprit(metrics)} Cycle times are sensitive to the rate"
            " and may still be rising; a longer run would show it."
        )
    is_blocked = any(name.startswith("blocked.") and value(name) > 0.1 for name in metrics)
    if scenario.demand.kind == "max" and busy < 0.85 and not is_blocked:
        warnings.append(
            f"No device is busy more than {busy:.0%} of the time. A larger demand.backlog may give"
            " more throughput."
        )
    if "retrieval_time" not in metrics:
        warnings.append("Too few retrievals finish to give cycle times. Lengthen the run.")
    elif scenario.demand.kind != "orders":
        hours = scenario.run.hours or (scenario.run.cycles or 0) / value("throughput")
        if 3600 * hours < 10 * value("retrieval_time"):
            warnings.append("The run lasts less than ten retrieval times. Lengthen it.")
    return warnings
