"""Reading the figures: the bottleneck, overload, and whatever else limits a run."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean
from typing import Any, SupportsFloat

from rackwise.results.service import is_late, lateness_in_words
from rackwise.scenario.base import Scenario
from rackwise.studies.simulate.replication import Replication
from rackwise.systems.workloads.base import Outcome, Sample
from rackwise.systems.workloads.steady import Steady

Metrics = Mapping[str, SupportsFloat]

_NOTABLE_SHARE = 0.005
_SATURATED = 0.97


def _value(metrics: Metrics, name: str) -> float:
    return float(metrics.get(name, 0.0))


def by_device(metrics: Metrics, family: str) -> dict[str, float]:
    """Returns the metrics of a family, such as `blocked`, by kind of device."""
    prefix = f"{family}."
    return {n.removeprefix(prefix): float(m) for n, m in metrics.items() if n.startswith(prefix)}


def utilizations(metrics: Metrics) -> dict[str, float]:
    """Returns the busy share of each kind of device."""
    return by_device(metrics, "utilization")


def blocked_devices(metrics: Metrics) -> dict[str, float]:
    """Returns the kinds of device that full buffers hold up for much of the time."""
    return {kind: share for kind, share in by_device(metrics, "blocked").items() if share > 0.1}


def most_taken(metrics: Metrics, limiting_devices: Sequence[str]) -> tuple[float, str]:
    """Returns the largest share of time in which a kind of device can take no further task, and
    that kind. This is the figure that a limit on the utilization applies to.

    Time in which a device is blocked or held up counts as well as time at work. Where buffers
    block, a device that is reserved limits the capacity too.
    """
    kinds = [*limiting_devices]
    if any(share > _NOTABLE_SHARE for share in by_device(metrics, "blocked").values()):
        kinds += by_device(metrics, "reserved")
    states = ("utilization", "blocked", "held_up", "reserved")
    return max((sum(_value(metrics, f"{s}.{kind}") for s in states), kind) for kind in kinds)


def highest_occupancy(metrics: Metrics) -> float:
    return max(_occupancy(metrics).values())


def _occupancy(metrics: Metrics) -> dict[str, float]:
    """Returns the share of time in which each kind of device is taken.

    The time for which one is reserved counts only where buffers block. Elsewhere, a queue for
    it makes each of its trips serve more tasks, so it limits no throughput.
    """
    busy = utilizations(metrics)
    if not blocked_devices(metrics):
        return busy
    return {kind: share + _value(metrics, f"reserved.{kind}") for kind, share in busy.items()}


def bottleneck(metrics: Metrics) -> str:
    """Returns the busiest kind of device. Time in a queue for another device does not count."""
    occupancy = _occupancy(metrics)
    return max(occupancy, key=lambda kind: occupancy[kind] - _value(metrics, f"queued.{kind}"))


def backlog_grows(model: Replication[Any], outcomes: Sequence[Outcome]) -> bool:
    """Returns whether the open tasks of a run at a given rate rise by more than chance explains.

    The last quarter of the run is compared with the second. A steady rise from zero gives a
    ratio of 7 to 3, and a queue that only wanders moves by the root of the requests.
    """
    demand, equipment = model.scenario.demand, model.equipment
    if demand.kind != "rate":
        return False
    if model.scenario.run.hours and (period := model.workload.period(model.scenario)):
        return _grows_from_period_to_period(model, outcomes, 3600 * period)
    early = fmean(_mean_open(outcome.samples, 0.25, 0.5) for outcome in outcomes)
    late = fmean(_mean_open(outcome.samples, 0.75, 1.0) for outcome in outcomes)
    requests = fmean(o.samples[-1].finished + o.samples[-1].open for o in outcomes)
    spread = max(1.0, demand.gap_variability)
    chance = 2 * spread * math.sqrt(requests / 2) * max(1 / math.sqrt(len(outcomes)), 0.5)
    chance += model.workload.in_progress(model.scenario, equipment)  # An empty system fills up.
    at_limit = [o.figures.get(n, 0) for o in outcomes for n in ("rack_full", "rack_empty")]
    if fmean(at_limit) > _NOTABLE_SHARE:
        # Waits for a slot or a load swell and ebb with each window; that is no overload.
        per_window = 2 * demand.grown_rate * demand.window_hours
        chance += spread * math.sqrt(equipment.stores * min(requests, per_window))
    return late - early > chance and late > 1.4 * early


def _grows_from_period_to_period(
    model: Replication[Any], outcomes: Sequence[Outcome], period: float
) -> bool:
    """Compares the backlog at the end with that at the same time of an earlier day or week."""

    # Work that runs past midnight makes the first day's backlog smaller than any later one's.
    settled = max(2 * period, 3600 * (model.scenario.run.warmup_hours or 0))

    def growth(samples: Sequence[Sample]) -> tuple[float, float]:
        last = samples[-1]
        alike = [s for s in samples[:-1] if abs(math.remainder(last.time - s.time, period)) < 1e-3]
        usable = [Sample(0.0, 0, 0, 0, 0.0), *(s for s in alike if s.time >= period - 1e-3)]
        first = next((s for s in usable if s.time >= settled - 1e-3), usable[-1])
        if not first.time:  # The run starts empty, so allow for what comes while nobody works.
            pause = 1 - model.scenario.working_share or 1.0  # Otherwise it waits for a wave.
            return last.open - pause * (last.finished + last.open), last.finished + last.open
        # Both backlogs vary by chance too, each as much as the requests that it holds.
        return last.open - first.open, last.finished - first.finished + 2 * last.open

    grown, requests = map(fmean, zip(*(growth(o.samples) for o in outcomes), strict=True))
    spread = max(1.0, model.scenario.demand.gap_variability)
    return grown > 2 * spread * math.sqrt(requests) * max(1 / math.sqrt(len(outcomes)), 0.5) + 2


def _mean_open(samples: Sequence[Sample], start: float, end: float) -> float:
    length = samples[-1].time
    inside = [s.open for s in samples if start * length <= s.time <= end * length]
    return fmean(inside or [next(s.open for s in samples if s.time >= start * length)])


def overload_warnings(model: Replication[Steady], metrics: Metrics, limit: str) -> list[str]:
    scenario, (requests, throughput, _, counted) = model.scenario, model.workload.measures
    backlog = (
        f"{_value(metrics, f'{counted}.open'):,.0f} {counted if counted == 'orders' else requests}"
    )
    if "storages.open" in metrics and counted == "retrievals":
        backlog += f" and {_value(metrics, 'storages.open'):,.0f} storages"
    beside = f" beside {rate:,.0f} storages" if (rate := scenario.inbound_rate) else ""
    overload = (
        f"The system is overloaded: of {scenario.demand.grown_rate:,.0f} {requests} an hour"
        f"{beside}, {_value(metrics, throughput):,.0f} are finished, and the backlog grows to"
        f" {backlog}. {_culprit(metrics, limit)} There is no steady state, so no cycle times are"
        " given."
    )
    has_slack = highest_occupancy(metrics) < 0.9
    return [overload, *_blocking(model, metrics), *(_shortages(metrics) if has_slack else [])]


def stock_limit(scenario: Scenario, metrics: Metrics) -> str | None:
    """Returns "full" or "empty" if a stock that drifts has reached that end within the run.

    Queues at saturated devices can also tie up every slot or load. That counts only if the rates
    would lead to the same end.
    """
    if scenario.inbound_rate is None or scenario.demand.kind != "rate":
        return None
    share, end = max((_value(metrics, f"rack_{end}"), end) for end in ("full", "empty"))
    drift = scenario.inbound_rate - scenario.demand.grown_rate
    is_bound_to = drift > 0 if end == "full" else drift < 0
    return end if share > 0 and (is_bound_to or not is_saturated(metrics)) else None


def is_saturated(metrics: Metrics) -> bool:
    return highest_occupancy(metrics) > _SATURATED


def stock_limit_warnings(scenario: Scenario, metrics: Metrics) -> list[str]:
    """Returns the verdict on a run in which the rack fills up or runs empty."""
    if (end := stock_limit(scenario, metrics)) is None:
        return []
    if end == "full":
        finding, mend = "fills up", "Lower demand.storage_rate or demand.fill"
        waiting = "storages wait for a free slot"
    else:
        finding, mend = "runs empty", "Raise demand.storage_rate or demand.fill"
        waiting = "retrievals find no load"
    return [
        f"The rack {finding} within the run, in one aisle at least: {waiting}"
        f" {_value(metrics, f'rack_{end}'):.1%} of the time, and the fill goes from"
        f" {scenario.demand.fill:.0%} to {_value(metrics, 'final_fill'):.0%}. No cycle times are"
        f" given. {mend}, shorten run.hours, or enlarge the rack."
    ]


def limit_warnings(model: Replication[Steady], metrics: Metrics, limit: str) -> list[str]:
    """Returns what shapes the figures of a run at a rate or with "max" that is not overloaded."""
    warnings = [*_blocking(model, metrics), *_shortages(metrics)]
    scenario = model.scenario
    demand, busy = scenario.demand, highest_occupancy(metrics)
    throughput = _value(metrics, "throughput")
    if is_late(scenario, metrics):
        warnings.insert(0, f"{lateness_in_words(scenario, metrics)} {_culprit(metrics, limit)}")
    if demand.kind == "rate" and busy > _SATURATED:
        warnings.append(
            f"The system is at its limit. {_culprit(metrics, limit)} Cycle times are sensitive to"
            " the rate"
            " and may still be rising; a longer run would show it."
        )
    if demand.kind == "max":
        warnings += _short_backlog(model, metrics, busy)
    _, _, time, counted = model.workload.measures
    if time not in metrics:
        warnings.append(f"Too few {counted} finish to give cycle times. Lengthen the run.")
    else:
        hours = scenario.run.hours or (scenario.run.cycles or 0) / throughput
        if 3600 * hours < 10 * _value(metrics, time) and not model.workload.period(scenario):
            warnings.append(f"The run lasts less than ten {counted[:-1]} times. Lengthen it.")
    return warnings


def _short_backlog(model: Replication[Steady], metrics: Metrics, busy: float) -> list[str]:
    scenario, stores, ample = model.scenario, model.equipment.stores, model.workload.ample_backlog
    backlog = scenario.demand.backlog or 0
    if ample is not None and backlog >= ample:
        return []
    away = _value(metrics, "throughput") * scenario.demand.return_time / 3600 / stores
    if (ample or away <= 0.2 * backlog) and (busy >= 0.85 or blocked_devices(metrics)):
        return []
    return [
        f"A larger demand.backlog may give more throughput: the busiest device is at {busy:.0%},"
        f" with a backlog of {backlog - away:,.0f}{' in each aisle' if stores > 1 else ''}."
    ]


def _culprit(metrics: Metrics, limit: str) -> str:
    busy = _occupancy(metrics).get(limit)
    return f"Bottleneck: {limit}" + ("." if busy is None else f", busy {busy:.0%} of the time.")


def _blocking(model: Replication[Steady], metrics: Metrics) -> list[str]:
    hint = f"; see {key}" if (key := model.system.keys.buffers) else ""
    in_the_rack = model.system.storage_system.limiting_devices
    return [
        f"Full buffers block the {device} {share:.0%} of the time"
        f"{hint if device in in_the_rack else ''}."
        for device, share in blocked_devices(metrics).items()
    ]


def _shortages(metrics: Metrics) -> list[str]:
    """Returns warnings on waits that no faster device would end."""
    warnings: list[str] = []
    if "final_fill" in metrics:  # A stock that drifts has its own verdict.
        return warnings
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
    return warnings
