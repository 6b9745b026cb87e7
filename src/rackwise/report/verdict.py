"""One scenario's answer in plain words."""

from collections.abc import Sequence

from rackwise.report.page import Verdict
from rackwise.report.words import duration, label, setting_label, spoken, unit_label, whole
from rackwise.results.result import Result
from rackwise.scenario.settings import as_toml, settings_of
from rackwise.studies.alternatives import Alternative, demanded_rate
from rackwise.support.tables import Table
from rackwise.systems.registry import find_system

HEADLINE = (
    *("throughput", "capacity", "peak_throughput", "retrieval_time", "retrieval_time_p95"),
    *("storage_time", "investment", "annual_cost"),
)
_MOST_ALTERNATIVES = 6


def verdict_of(result: Result) -> tuple[Verdict, list[str]]:
    """Whether it meets the demand, how fast it serves, and what limits it."""
    verdict, headline = _headline(result)
    metrics, sentences = result.metrics, [headline]
    if "retrieval_time" in metrics and result.scenario.demand.kind != "max":
        request = (
            "An order" if find_system(result.scenario.system).serves_whole_orders else "A retrieval"
        )
        text = f"{request} takes {duration(metrics['retrieval_time'].value)} on average"
        if "retrieval_time_p95" in metrics:
            text += (
                f", and 19 of 20 are done within {duration(metrics['retrieval_time_p95'].value)}"
            )
        sentences.append(f"{text}.")
    busy = metrics.get(f"utilization.{result.bottleneck}")
    share = f", busy {busy.value:.0%} of the time" if busy else ""
    return verdict, [*sentences, f"What limits it: the {spoken(result.bottleneck)}{share}."]


def _headline(result: Result) -> tuple[Verdict, str]:
    system, demand = find_system(result.scenario.system), result.scenario.demand
    rate = f"{whole(demanded_rate(result))} {system.requests} an hour"
    done = whole(result.metrics["throughput"].value) if "throughput" in result.metrics else "0"
    it = "By estimate, the system" if result.method == "estimate" else "The system"
    if demand.kind == "max":
        return "plain", f"{it} finishes {done} {system.requests} an hour if never short of work."
    if demand.kind == "orders":
        if result.overloaded:
            return "no", f"{it} falls behind the order file, which peaks at {rate}."
        return "yes", f"{it} keeps up with the order file, which peaks at {rate}."
    if result.overloaded:
        return "no", f"{it} does not meet the demand of {rate}: it finishes {done}."
    if "retrieval_time" not in result.metrics:
        return "plain", f"The run is too short to tell whether the system meets {rate}."
    busiest = max(float(result.metrics.get(f"utilization.{d}", 0)) for d in system.limiting_devices)
    if busiest > demand.max_utilization:
        limit = f"{demand.max_utilization:.0%}"
        return "plain", f"{it} only just manages {rate}, above its planned utilization of {limit}."
    return "yes", f"{it} meets the demand of {rate}."


def what_would_help(present: Result, found: Sequence[Alternative], rate: float) -> str:
    """The cheapest change that is enough, if one is needed; or else the best for its money."""
    capacity = present.metrics["capacity"].value
    opening = (
        f"Its capacity, at {present.scenario.demand.max_utilization:.0%} utilization, is"
        f" {whole(capacity)} an hour by estimate."
    )
    if not found:
        return f"{opening} None of the single changes that were tried raises it."
    enough = [each for each in found if capacity < rate <= capacity * (1 + each.gain)]
    priced = [each for each in enough or found if _extra(present, each.estimate) > 0]
    best, words = (enough or found)[0], "This helps most"
    if priced and enough:
        best = min(priced, key=lambda each: _extra(present, each.estimate))
        words = "The cheapest priced change that is enough"
    elif priced and capacity >= rate:
        best = max(priced, key=lambda each: each.gain / _extra(present, each.estimate))
        words = "The most gain for the money"
    elif capacity < rate and not enough:
        words = "No single change that was tried is enough. This helps most"
    return f"{opening} {words}: {_change(best)}, which adds {best.gain:.0%}."


def _cost_name(result: Result) -> str:
    return "annual_cost" if "annual_cost" in result.metrics else "investment"


def _extra(present: Result, changed: Result) -> float:
    name = _cost_name(present)
    return float(changed.metrics.get(name, 0)) - float(present.metrics.get(name, 0))


def alternatives_table(present: Result, found: Sequence[Alternative], rate: float) -> Table:
    def row(name: str, estimate: Result, gain: str) -> list[str]:
        metrics = estimate.metrics
        time = (
            duration(metrics["retrieval_time"].value)
            if "retrieval_time" in metrics
            else "overloaded"
        )
        extra = _extra(present, estimate)
        cost = f"{extra:+,.0f}" if extra else "not priced" * bool(gain)
        return [name, whole(metrics["capacity"].value), gain, *[time] * bool(rate), cost]

    rows = [row("As it is", present, "")]
    rows += [
        row(_change(a).capitalize(), a.estimate, f"{a.gain:+.0%}")
        for a in found[:_MOST_ALTERNATIVES]
    ]
    header = ["Change", "Capacity per hour", "Gain", *["Retrieval time"] * bool(rate)]
    header.append(label(_cost_name(present)))
    title = "What would help, by estimate and one change at a time"
    return Table(title, header, "l" + "r" * (len(header) - 1), rows)


def _change(alternative: Alternative) -> str:
    unit = settings_of(type(alternative.estimate.scenario))[alternative.key].unit
    before, after = as_toml(alternative.before), as_toml(alternative.after)
    return f"{setting_label(alternative.key)} from {before} to {after} {unit_label(unit)}".strip()
