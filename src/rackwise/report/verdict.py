"""One scenario's answer in plain words."""

from collections.abc import Mapping, Sequence
from typing import Any

from rackwise.report.page import Verdict
from rackwise.report.words import device_label, label, setting_label, spoken, unit_label, whole
from rackwise.results.result import Result, capacity_note
from rackwise.results.service import is_late, share_on_time, worst_hour_metric
from rackwise.scenario.settings import as_toml, settings_of
from rackwise.studies.estimate.alternatives import Alternative, demanded_rate
from rackwise.studies.simulate import diagnosis, peak
from rackwise.studies.simulate.remedies import trial_figure
from rackwise.support.durations import duration, duration_beside
from rackwise.support.tables import Table, hour_label
from rackwise.systems.registry import system_of
from rackwise.systems.workloads.base import Workload

_MOST_ALTERNATIVES = 6
_FEWEST_FINISHED = 100  # over all runs, for a verdict
_NOTABLY_LATE = 0.005


def verdict_of(result: Result) -> tuple[Verdict, list[str]]:
    """Returns the verdict, and sentences on the demand, the times and what limits the system."""
    verdict, headline = _headline(result)
    metrics = result.metrics
    late = float(metrics.get("late_ratio", 0))
    if "on_time_ratio" in metrics and result.scenario.demand.kind != "max":
        verdict, headline = _by_due_times(result, verdict, headline)
    elif late >= _NOTABLY_LATE and verdict != "no":
        verdict, headline = "plain", f"{headline[:-1]}, but {late:.0%} of them are late."
    sentences = [headline]
    if result.worst_hour:
        sentences.append(_worst_hour(result, result.worst_hour))
    if "final_fill" in metrics:
        fill = result.scenario.demand.fill
        sentences.append(f"The fill goes from {fill:.0%} to {metrics['final_fill'].value:.0%}.")
    time = _workload(result).measures.time
    if time in metrics and not _is_too_short(result) and result.scenario.demand.kind != "max":
        is_of_orders = _workload(result).counts_orders or time == "order_time"
        text = f"{'An order' if is_of_orders else 'A retrieval'} takes"
        text += f" {duration(metrics[time].value)} on average"
        if f"{time}_p95" in metrics:
            text += f", and 19 of 20 are done within {duration(metrics[f'{time}_p95'].value)}"
        sentences.append(f"{text}.")
    return verdict, [*sentences, *filter(None, [_limit(result), capacity_note(result)])]


def _by_due_times(result: Result, verdict: Verdict, on_the_demand: str) -> tuple[Verdict, str]:
    scenario, metrics = result.scenario, result.metrics
    share = f"{share_on_time(metrics, scenario.demand.on_time)} of the orders are on time"
    target = f"the target is {100 * scenario.demand.on_time:g}%"
    if not result.worst_hour and (result.overloaded or _is_too_short(result)):
        return verdict, f"{on_the_demand} So far, {share}."
    if is_late(scenario, metrics):
        return "no", f"The warehouse misses its due times: {share}, and {target}."
    if peak.is_close(scenario, metrics):
        return "plain", f"The warehouse only just meets its due times: {share}, and {target}."
    return "yes", f"The warehouse meets its due times: {share}, and {target}."


def _workload(result: Result) -> Workload:
    return system_of(result.scenario).workload(result.scenario)


def _worst_hour(result: Result, hour: Mapping[str, Any]) -> str:
    name, limit = worst_hour_metric(result.metrics), result.scenario.demand.acceptable_wait
    seconds = duration_beside(result.metrics[name].value, limit)
    seconds += "" if name == "worst_hour_time" else " of working time"
    judged = "" if "on_time_ratio" in result.metrics else f", and the limit is {duration(limit)}"
    kind = "an order" if _workload(result).counts_orders else "a line"
    before = hour.get("open_before", 0)
    behind = f", behind {before:,} earlier ones that are still open" if before > 1 else ""
    return (
        f"The worst hour, from {hour_label(hour['start'])}, has {hour['requests']:,} of the"
        f" requests{behind}. There {kind} takes {seconds} on average{judged}."
    )


def _is_too_short(result: Result) -> bool:
    if result.method == "estimate" or result.scenario.demand.kind != "rate":
        return False
    run, metrics = result.scenario.run, result.metrics
    each = run.cycles or (run.hours or 0) * float(metrics.get("throughput", 0))
    return (
        each * run.replications < _FEWEST_FINISHED or _workload(result).measures.time not in metrics
    )


def _limit(result: Result) -> str:
    if hour := result.worst_hour:
        shares = hour["utilization"].items()
        busy_shares = ", ".join(f"{device_label(name)} {share:.0%}" for name, share in shares)
        cause = peak.cause_in_words(hour, device_label(hour["cause"]))
        return f"{cause} The utilizations in that hour are: {busy_shares}."
    return _busiest_device(result)


def _busiest_device(result: Result) -> str:
    shares = diagnosis.utilizations(result.metrics)
    text, busy = f"What limits it: {device_label(result.bottleneck)}", shares.get(result.bottleneck)
    if busy is None:
        return f"{text}."
    if result.hourly:
        return f"{text}, busy {busy:.0%} of the whole time, idle hours included."
    if result.method == "estimate" and busy < max(shares.values()) - 0.01:
        return f"{text}, busy {busy:.0%} of the time now, and first at the limit as demand grows."
    return f"{text}, busy {busy:.0%} of the time."


def _headline(result: Result) -> tuple[Verdict, str]:
    system, demand = system_of(result.scenario), result.scenario.demand
    requests, throughput, _, _ = _workload(result).measures
    rate = f"{whole(demanded_rate(result))} {requests} an hour"
    done = whole(result.metrics[throughput].value) if throughput in result.metrics else "0"
    it = "By estimate, the system" if result.method == "estimate" else "The system"
    if demand.kind == "max":
        return "plain", f"{it} finishes {done} {requests} an hour if never short of work."
    if demand.kind == "orders":
        if result.overloaded:
            return "no", f"{it} falls behind the order file, which peaks at {rate}."
        if result.worst_hour and peak.returns_pile_up(result.scenario, result.metrics):
            return "plain", f"{it} delivers the order file's loads, but falls behind storing them."
        if result.worst_hour and peak.some_wait_far_longer(result.scenario, result.metrics):
            longest = duration(peak.longest_time(result.metrics))
            return "plain", f"{it} keeps up with the order file, but some waits reach {longest}."
        if result.worst_hour and peak.is_close(result.scenario, result.metrics):
            return "plain", f"{it} only just keeps up with the order file, which peaks at {rate}."
        return "yes", f"{it} keeps up with the order file, which peaks at {rate}."
    if (inbound := result.scenario.inbound_rate) is not None and result.method == "simulation":
        rate += f" with {whole(inbound)} storages"
    if end := diagnosis.stock_limit(result.scenario, result.metrics):
        return "no", f"{it} does not meet the demand of {rate}: the rack runs {end} within the run."
    if result.overloaded and result._may_wait:
        return "plain", (
            f"The busiest hour brings {rate}, and by estimate the system finishes {done}. So work"
            " will queue, and only a simulation can tell whether the orders are still on time."
        )
    if result.overloaded:
        return "no", f"{it} does not meet the demand of {rate}: it finishes {done}."
    if _is_too_short(result):
        return "plain", f"The run is too short to tell whether the system meets {rate}."
    if diagnosis.most_taken(result.metrics, system.limiting_devices)[0] > demand.max_utilization:
        limit = f"{demand.max_utilization:.0%}"
        return "plain", f"{it} only just manages {rate}, above its planned utilization of {limit}."
    return "yes", f"{it} meets the demand of {rate}."


def what_helped(trials: Sequence[Mapping[str, Any]]) -> tuple[str, list[Table]]:
    """Returns the advice on an overloaded replay, and the table of the trial runs behind it."""

    def change(trial: Mapping[str, Any]) -> str:
        before, after = (as_toml(trial[end]).strip('"') for end in ("from", "to"))
        return f"{setting_label(trial['key'])} from {before} to {after}"

    if not trials:
        return "No single change could be tried.", []
    best = trials[0]
    has_due_times = "on_time_after" in best
    rows = [["As it is, in the same few runs", trial_figure(best, "before"), ""]]
    rows += [
        [change(t).capitalize(), trial_figure(t, "after"), "yes" if t["helps"] else "no"]
        for t in trials
    ]
    header = [
        "Change",
        label("on_time_ratio" if has_due_times else "worst_hour_time"),
        "Clearly helps",
    ]
    table = Table("What would help, by trial runs with one change each", header, "lrl", rows)
    if not best["helps"]:
        return "None of the single changes that were tried clearly helps.", [table]
    effect = "The share on time rose" if has_due_times else "The worst hour fell"
    effect += f" from {trial_figure(best, 'before')} to {trial_figure(best, 'after')}"
    return f"This helped most in trial runs: {change(best)}. {effect}.", [table]


def what_would_help(result: Result, present: Result, found: Sequence[Alternative]) -> str:
    """Names the cheapest change that is enough, if one is needed, or else the best value."""
    capacity, rate = present.metrics["capacity"].value, demanded_rate(result)
    share = f"{present.scenario.demand.max_utilization:.0%}"
    meaning = f"an hour, with {device_label(present.bottleneck)} {share} busy"
    if present.scenario.has_workstations:
        meaning = f"lines an hour, which is {share} of the most that it can do"
    opening = f"By estimate, its capacity is a steady {whole(capacity)} {meaning}."
    is_flat_out = result.scenario.demand.kind == "max" or result.overloaded
    if (
        is_flat_out
        and result.method == "simulation"
        and result.metrics[_workload(result).measures.throughput].value < capacity
    ):
        opening += " The simulation reaches less, so the estimate is too high here."
    if not found:
        return f"{opening} None of the single changes that were tried raises it."
    is_short = capacity < rate or result.overloaded
    enough = [each for each in found if capacity < rate <= capacity * (1 + each.gain)]
    priced = [each for each in enough or found if _extra(present, each.estimate) > 0]
    best, words = (enough or found)[0], "This helps most"
    if priced and enough:
        best = min(priced, key=lambda each: _extra(present, each.estimate))
        words = "The cheapest priced change that is enough"
    elif priced and not is_short:
        best = max(priced, key=lambda each: each.gain / _extra(present, each.estimate))
        words = "The most gain for the money"
    elif capacity < rate and not enough:
        words = "No single change that was tried is enough. This helps most"
    caution = "Simulate a change before you rely on it."
    return f"{opening} {words}: {_change(best)}, for {best.gain:.0%} more capacity. {caution}"


def _cost_name(result: Result) -> str:
    return "annual_cost" if "annual_cost" in result.metrics else "investment"


def _extra(present: Result, changed: Result) -> float:
    name = _cost_name(present)
    return float(changed.metrics.get(name, 0)) - float(present.metrics.get(name, 0))


def alternatives_table(present: Result, found: Sequence[Alternative], rate: float) -> Table:
    """Returns a row for each change. With a steady `rate`, it has the times at that rate."""
    timed = _workload(present).measures.time
    if not any(timed in each.metrics for each in (present, *(a.estimate for a in found))):
        rate = 0

    def row(name: str, estimate: Result, gain: str) -> list[str]:
        metrics = estimate.metrics
        cells = [name, whole(metrics["capacity"].value), gain]
        if rate:
            time = metrics.get(timed)
            cells.append("overloaded" if time is None else f"{time.value:,.0f} s")
        if extra := _extra(present, estimate):
            return [*cells, f"{extra:+,.0f}"]
        return [*cells, "not priced" if gain else ""]

    rows = [row("As it is", present, "")]
    rows += [
        row(_change(a).capitalize(), a.estimate, f"{a.gain:+.0%}")
        for a in found[:_MOST_ALTERNATIVES]
    ]
    header = ["Change", "Capacity per hour", "Gain"]
    if rate:
        header.append(spoken(timed).capitalize())
    header.append(label(_cost_name(present)))
    title = "What would help, by estimate and one change at a time"
    return Table(title, header, "l" + "r" * (len(header) - 1), rows)


def _change(alternative: Alternative) -> str:
    unit = settings_of(type(alternative.estimate.scenario))[alternative.key].unit
    before, after = as_toml(alternative.before), as_toml(alternative.after)
    return f"{setting_label(alternative.key)} from {before} to {after} {unit_label(unit)}".strip()
