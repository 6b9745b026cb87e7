"""Reading the figures: the bottleneck, overload, and whatever else limits a run."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any

from rackwise.results.result import Metric
from rackwise.scenario.base import Scenario
from rackwise.studies.replication import Outcome, Sample
from rackwise.support.tables import hour_label
from rackwise.systems.registry import find_system

Metrics = Mapping[str, Metric]

_NOTABLE_SHARE = 0.005


def _value(metrics: Metrics, name: str) -> float:
    return metrics[name].value if name in metrics else 0.0


def _blocked(metrics: Metrics) -> dict[str, float]:
    """The devices that full buffers hold up for much of the time."""
    shares = {
        name.removeprefix("blocked."): m.value
        for name, m in metrics.items()
        if name.startswith("blocked.")
    }
    return {device: share for device, share in shares.items() if share > 0.1}


def _occupancy(metrics: Metrics) -> dict[str, float]:
    """The busy share of each kind of device.

    The time for which one is reserved counts only where buffers block. Elsewhere, a queue for
    it makes each of its trips serve more tasks, so it limits no throughput.
    """
    devices = [n.removeprefix("utilization.") for n in metrics if n.startswith("utilization.")]
    blocks = bool(_blocked(metrics))
    return {
        device: _value(metrics, f"utilization.{device}")
        + blocks * _value(metrics, f"reserved.{device}")
        for device in devices
    }


def bottleneck(metrics: Metrics) -> str:
    """Vehicles are not to blame for the time in which they queue for another device."""
    occupancy = _occupancy(metrics)
    return max(occupancy, key=lambda kind: occupancy[kind] - _value(metrics, f"queued.{kind}"))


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
        per_window = 2 * demand.grown_rate * demand.window_hours
        chance += spread * math.sqrt(equipment.stores * min(requests, per_window))
    return late - early > chance and late > 1.4 * early


def _mean_open(samples: Sequence[Sample], start: float, end: float) -> float:
    length = samples[-1].time
    inside = [s.open for s in samples if start * length <= s.time <= end * length]
    return fmean(inside or [next(s.open for s in samples if s.time >= start * length)])


def overload_warnings(scenario: Scenario, metrics: Metrics) -> list[str]:
    requests = find_system(scenario.system).requests
    backlog = f"{_value(metrics, 'retrievals.open'):,.0f} {requests}"
    if "storages.open" in metrics:
        backlog += f" and {metrics['storages.open'].value:,.0f} storages"
    overload = (
        f"The system is overloaded: of {scenario.demand.grown_rate:,.0f} {requests} an hour,"
        f" {_value(metrics, 'throughput'):,.0f} are finished, and the backlog grows to {backlog}."
        f" {_culprit(metrics)} There is no steady state, so no cycle times are given."
    )
    has_slack = max(_occupancy(metrics).values()) < 0.9
    return [overload, *_blocking(metrics), *(_shortages(metrics) if has_slack else [])]


def peak_warnings(
    scenario: Scenario,
    metrics: Metrics,
    hourly: Sequence[Mapping[str, Any]],
    outcomes: Sequence[Outcome],
) -> list[str]:
    """Says so if a replay falls behind for want of devices, and is empty otherwise.

    That is: a task takes over an hour in its aisle, or over a quarter of an hour while some
    hour asks for more than any hour delivers.
    """
    retrieval = fmean(outcome.longest_in_aisle for outcome in outcomes)
    storage = _value(metrics, "storage_time_max")
    if has_orders := find_system(scenario.system).serves_whole_orders:
        retrieval = metrics["longest_wait"].value  # a large order takes long on an empty floor too
    peak = max(hourly, key=lambda hour: hour["requested"])
    best = metrics["peak_throughput"].value
    if max(retrieval, storage) <= (900 if peak["requested"] > best else 3600):
        return []
    kind, longest = "orders", f"An order waits up to {retrieval / 60:,.0f} minutes for a robot."
    if not has_orders:
        kind, longest = (
            "lines",
            (
                f"The devices take up to {retrieval / 60:,.0f} minutes for a retrieval and"
                f" {storage / 60:,.0f} for a storage."
            ),
        )
    overload = (
        f"The system is overloaded at the peak: {peak['requested']:,} {kind} come in the hour from"
        f" {hour_label(peak['hour'])}, and the best hour finishes {best:,.0f}. The backlog reaches"
        f" {max(hour['backlog'] for hour in hourly):,.0f} {kind}. {longest} Bottleneck:"
        f" {bottleneck(metrics)}."
    )
    if storage > 2 * retrieval:
        overload += " Returning loads pile up outside the rack, which flatters the retrievals."
    return [overload, *_blocking(metrics), *_shortages(metrics)]


def limit_warnings(scenario: Scenario, metrics: Metrics) -> list[str]:
    """What shapes the figures of a run that is not overloaded."""
    warnings = [*_blocking(metrics), *_shortages(metrics)]
    demand, busy = scenario.demand, max(_occupancy(metrics).values())
    throughput = _value(metrics, "throughput")
    if demand.kind == "rate" and busy > 0.97:
        warnings.append(
            f"The system is at its limit. {_culprit(metrics)} Cycle times are sensitive to the rate"
            " and may still be rising; a longer run would show it."
        )
    if demand.kind == "max":
        warnings += _short_backlog(scenario, metrics, busy)
    if "retrieval_time" not in metrics:
        warnings.append("Too few retrievals finish to give cycle times. Lengthen the run.")
    elif demand.kind != "orders":
        hours = scenario.run.hours or (scenario.run.cycles or 0) / throughput
        if 3600 * hours < 10 * _value(metrics, "retrieval_time"):
            warnings.append("The run lasts less than ten retrieval times. Lengthen it.")
    return warnings


def _short_backlog(scenario: Scenario, metrics: Metrics, busy: float) -> list[str]:
    system, backlog = find_system(scenario.system), scenario.demand.backlog or 0
    ample = system.derived(scenario).get("demand.backlog")
    if system.window(scenario) or (isinstance(ample, int) and backlog >= ample):
        return []
    stores = system.equipment(scenario).stores
    away = _value(metrics, "throughput") * scenario.demand.return_time / 3600 / stores
    if (ample or away <= 0.2 * backlog) and (busy >= 0.85 or _blocked(metrics)):
        return []
    return [
        f"A larger demand.backlog may give more throughput: the busiest device is at {busy:.0%},"
        f" with a backlog of {backlog - away:,.0f}{' in each aisle' if stores > 1 else ''}."
    ]


def _culprit(metrics: Metrics) -> str:
    device = bottleneck(metrics)
    return f"Bottleneck: {device}, busy {_occupancy(metrics)[device]:.0%} of the time."


def _blocking(metrics: Metrics) -> list[str]:
    return [
        f"Full buffers block the {device} {share:.0%} of the time; see rack.buffer_capacity."
        for device, share in _blocked(metrics).items()
    ]


def _shortages(metrics: Metrics) -> list[str]:
    """Waits that no faster device would end."""
    warnings = []
    if (full := _value(metrics, "rack_full")) > _NOTABLE_SHARE:
        warnings.append(
            f"Storages wait for a free slot {full:.1%} of the time. Lower demand.fill or"
            " demand.window_hours, or enlarge the rack."
        )
    if (empty := _value(metrics, "rack_empty")) > _NOTABLE_SHARE:
        warnings.append(
            f"Retrievals find no load {empty:.1%} of the time. Raise demand.fill, lower"
            " demand.window_hours or enlarge the rack."
        )
    if (wait := _value(metrics, "stock_wait")) > 0.25 * _value(metrics, "retrieval_time"):
        warnings.append(
            f"Lines wait {wait:,.0f} s on average for a load of their SKU to return."
            " More stock or a shorter demand.return_time would cut that."
        )
    return warnings
