"""The verdict on a replayed order file, and its cause. Both come from the worst hour."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import fmean
from typing import TYPE_CHECKING, Any

from rackwise.results.result import Metric
from rackwise.results.service import falls_behind, is_late, lateness_in_words, worst_hour_metric
from rackwise.scenario.base import Scenario
from rackwise.studies.simulate import diagnosis
from rackwise.studies.simulate.replication import Replication
from rackwise.studies.statistics import interval_holds
from rackwise.support.durations import duration, duration_beside
from rackwise.support.tables import hour_label
from rackwise.systems.workloads.base import Outcome
from rackwise.systems.workloads.replayed import Replayed

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines

STOCK, PRECEDENCE = "stock", "precedence"
_LIMITS = {
    "called_loads": "the limit on called loads",
    "order_slots": "the number of order slots",
    "waves": "the timing of the waves",
}
_FULL, _SATURATED, _SLACK = 0.95, 0.8, 0.5  # busy shares
_OF_AN_HOUR = ("requests", "open_before", "time", "stock_wait", "precedence_wait")
_MANY_TIMES = 4  # the limit
_NOTABLE_PART = 0.25  # of the time


def typical_worst_hour(outcomes: Sequence[Outcome]) -> Mapping[str, Any]:
    """Returns the worst hour of the replication that is nearest to the mean.

    Replications may differ in which hour is worst, so a mean of them would describe no hour.
    """
    mean = fmean(outcome.worst_hour["time"] for outcome in outcomes)
    # Two replications are equally far from their mean, and rounding must not choose.
    hours = [outcome.worst_hour for outcome in outcomes]
    return min(hours, key=lambda hour: round(abs(hour["time"] - mean), 4))


def wait_to_blame(hour: Mapping[str, Any]) -> str | None:
    """Returns "stock" or "precedence" if that wait takes most of the lines' time.

    Saturated devices also hold up loads and predecessors, so they are the cause wherever the lines
    wait, and this returns None.
    """
    in_aisle = hour["time"] - hour["stock_wait"] - hour["precedence_wait"]
    wait, cause = max((hour["stock_wait"], STOCK), (hour["precedence_wait"], PRECEDENCE))
    if wait > in_aisle and diagnosis.highest_occupancy(hour["shares_until_done"]) < _SATURATED:
        return cause
    return None


def limiting_device(hour: Mapping[str, Any]) -> str:
    """Returns the kind of device that holds up the worst hour most."""
    busy, busiest = diagnosis.utilizations(hour["shares"]), diagnosis.bottleneck(hour["shares"])
    # Vehicles are excused by a queue for another device only if that queue is what holds them up.
    fullest = max(busy, key=busy.__getitem__)
    if busy[busiest] < _SLACK:
        return fullest
    if 0 < hour["shares"].get(f"queued.{fullest}", 0) < _NOTABLE_PART and busy[busiest] < _FULL:
        return fullest
    return busiest


def described(
    hour: Mapping[str, Any], cause: str, orders: "OrderLines", origin: float
) -> dict[str, Any]:
    """Returns the worst hour as a result holds it."""
    busiest = diagnosis.by_device(hour["shares"], "busiest_aisle")
    return {
        "start": orders.iso(origin + hour["start"]),
        "end": orders.iso(origin + hour["end"]),
        **{name: hour[name] for name in _OF_AN_HOUR if name in hour},
        "cause": cause,
        "utilization": diagnosis.utilizations(hour["shares"]),
        **({"busiest_aisle": busiest} if busiest else {}),
    }


def warnings_on(
    model: Replication[Replayed],
    metrics: Mapping[str, Metric],
    worst_hour: Mapping[str, Any],
    shares: Mapping[str, float],
) -> Iterator[str]:
    """Yields the verdict if it is bad, and what else shapes the figures, without any advice."""
    scenario = model.scenario
    limit, time = scenario.demand.acceptable_wait, metrics[worst_hour_metric(metrics)]
    of_work = " of working time" if "worst_hour_working_time" in metrics else ""
    stated = f"demand.acceptable_wait is {duration(limit)}"
    kind = "orders" if model.workload.counts_orders else "lines"
    count = worst_hour["requests"]
    requests = f"one {kind[:-1]} takes" if count == 1 else f"{count:,} {kind} take"
    cause = cause_in_words(worst_hour, cause_label(worst_hour["cause"]))
    if is_late(scenario, metrics):
        yield (
            f"{lateness_in_words(scenario, metrics)} The waits are longest in the hour from"
            f" {hour_label(worst_hour['start'])}. {cause} {_busy_in_words(worst_hour)}"
        )
    elif falls_behind(scenario, metrics):
        yield (
            f"The system is overloaded at the peak: in the worst hour, from"
            f" {hour_label(worst_hour['start'])}, {requests}"
            f" {duration_beside(time.value, limit)}{of_work} on average, and {stated}."
            f" {cause}"
            f" {_busy_in_words(worst_hour)}"
        )
    elif worst_hour["stock_wait"] > _NOTABLE_PART * worst_hour["time"]:
        yield (
            f"In the worst hour, lines wait {duration(worst_hour['stock_wait'])} on average for a"
            " load of their SKU to return."
        )
    if some_wait_far_longer(scenario, metrics):
        yield (
            f"The mean keeps up, but some {kind} take up to"
            f" {duration(longest_time(metrics))}, and {stated}."
        )
    if is_close(scenario, metrics) and "on_time_ratio" in metrics:
        on_time = metrics["on_time_ratio"]
        yield (
            f"The verdict is close: on_time_ratio is {on_time.value:.1%} +/-"
            f" {on_time.half_width:.1%},"
            f" and demand.on_time is {scenario.demand.on_time:.1%}. More replications may change"
            " it."
        )
    elif is_close(scenario, metrics):
        yield (
            f"The verdict is close: {worst_hour_metric(metrics)} is {time.value:,.0f} +/-"
            f" {time.half_width:,.0f}"
            f" s, and {stated}. More replications may change it."
        )
    if returns_pile_up(scenario, metrics):
        loads = "Incoming" if "final_fill" in metrics else "Returning"
        yield (
            f"{loads} loads pile up outside the rack, which flatters the retrievals: in the worst"
            f" hour, a storage takes {duration(metrics['worst_hour_storage_time'].value)} on"
            f" average, and {stated}."
        )
    for device, share in diagnosis.blocked_devices(shares).items():
        yield f"In the worst hour, full buffers block the {device} {share:.0%} of the time."


def is_close(scenario: Scenario, metrics: Mapping[str, Metric]) -> bool:
    """Returns whether the verdict's limit lies within the interval of its figure."""
    if (share := metrics.get("on_time_ratio")) is not None:
        return bool(share.half_width) and interval_holds(share, scenario.demand.on_time)
    return interval_holds(metrics[worst_hour_metric(metrics)], scenario.demand.acceptable_wait)


def some_wait_far_longer(scenario: Scenario, metrics: Mapping[str, Metric]) -> bool:
    """Returns whether the worst hour's mean hides requests that take many times the limit."""
    if metrics.keys() & {"on_time_ratio", "worst_hour_working_time"}:
        return False  # Due times decide, or the longest time includes a night.
    is_far = longest_time(metrics) > _MANY_TIMES * scenario.demand.acceptable_wait
    return is_far and not falls_behind(scenario, metrics)


def longest_time(metrics: Mapping[str, Metric]) -> float:
    return float(metrics.get("order_time_max", metrics.get("retrieval_time_max", 0)))


def returns_pile_up(scenario: Scenario, metrics: Mapping[str, Metric]) -> bool:
    """Returns whether storages take too long, and longer than the retrievals."""
    storage = float(metrics.get("worst_hour_storage_time", 0))
    return storage > max(scenario.demand.acceptable_wait, metrics["worst_hour_time"].value)


def cause_label(cause: str) -> str:
    return _LIMITS.get(cause, f"the {cause}")


def cause_in_words(worst_hour: Mapping[str, Any], device: str) -> str:
    """Returns the cause as a sentence. `device` is what to call it if it is a kind of device."""
    cause = worst_hour["cause"]
    if cause in (STOCK, PRECEDENCE):
        part = worst_hour[f"{cause}_wait"] / worst_hour["time"]
        awaited = {
            STOCK: "a load of its SKU to return",
            PRECEDENCE: "the line before it in its order",
        }[cause]
        return f"The cause is the {cause}: a line waits {part:.0%} of its time for {awaited}."
    if (
        (uneven := worst_hour.get("busiest_aisle", {}).get(cause, 0))
        >= _SATURATED
        > worst_hour["utilization"].get(cause, 0)
    ):
        return f"The bottleneck is {device} of one aisle, at {uneven:.0%}."
    if cause in worst_hour["utilization"] and max(worst_hour["utilization"].values()) < _SLACK:
        return (
            "No kind of device is busy as a whole, so the time goes into the work itself or into"
            " queues at single devices."
        )
    return f"The bottleneck is {device}."


def _busy_in_words(worst_hour: Mapping[str, Any]) -> str:
    shares = ", ".join(f"{name} {share:.0%}" for name, share in worst_hour["utilization"].items())
    return f"The utilizations in that hour are: {shares}."
