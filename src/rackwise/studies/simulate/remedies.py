"""What would help an overloaded replay. Each change is tried, and only what helps is advised."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from statistics import fmean
from typing import Any

from rackwise.results.service import share_on_time
from rackwise.scenario.settings import as_toml, flatten
from rackwise.studies.simulate import diagnosis
from rackwise.studies.simulate.peak import PRECEDENCE
from rackwise.studies.simulate.replication import Replication
from rackwise.support.durations import duration, duration_like
from rackwise.support.errors import InputError
from rackwise.systems.layout import leaves_its_site
from rackwise.systems.workloads.base import Outcome
from rackwise.systems.workloads.replayed import Replayed

_RUNS = 2  # of each change
_LEAST_GAIN = 0.1  # in each of them
_EXCERPT = 20_000  # Of a file with more lines, the trials replay those before the worst hour.
_NOTABLE_PART = 0.1  # of the lines' time
_FULLEST = 0.9

Run = Callable[[Sequence[Replication[Replayed]]], Sequence[Outcome]]


def try_remedies(
    model: Replication[Replayed],
    outcomes: Sequence[Outcome],
    hour: Mapping[str, Any],
    cause: str,
    restocked: Callable[[Replication[Replayed]], Replication[Replayed]],
    run: Run,
) -> list[dict[str, Any]]:
    """Returns each change that was tried with its effect, the most helpful first.

    A trial repeats the first replications with one key changed, so it meets the same orders.
    `restocked` deals the stock anew for a changed rack.
    """
    scenario, numbers = model.scenario, range(min(_RUNS, len(outcomes)))
    if (excerpt := _around(model, hour)) is not model:
        outcomes = run([replace(excerpt, number=number) for number in numbers])
    values, trials = flatten(scenario.to_dict()), []
    for key, value in _changes(model, values, hour, cause):
        with suppress(InputError):  # the scenario may not allow the change
            changed = scenario.replace({key: value})
            model.system.derived(changed)
            if leaves_its_site(changed, model.system.equipment(changed)):
                continue
            trial = restocked(replace(excerpt, scenario=changed))
            found = run([replace(trial, number=number) for number in numbers])
            effect = _effect(outcomes[: len(found)], found)
            trials.append({"key": key, "from": values[key], "to": value, **effect})
    return sorted(
        trials,
        key=lambda trial: (not trial["helps"], -trial.get("on_time_after", 0), trial["time_after"]),
    )


def _effect(before: Sequence[Outcome], after: Sequence[Outcome]) -> dict[str, Any]:
    """A change helps if every run has clearly fewer late orders or else a shorter worst hour."""
    old, new = ([outcome.worst_hour["time"] for outcome in runs] for runs in (before, after))
    effect = {"time_before": fmean(old), "time_after": fmean(new)}
    if all("on_time_ratio" in outcome.figures for outcome in (*before, *after)):
        old, new = ([1 - o.figures["on_time_ratio"] for o in runs] for runs in (before, after))
        effect |= {"on_time_before": 1 - fmean(old), "on_time_after": 1 - fmean(new)}
    pairs = zip(new, old, strict=True)
    return effect | {"helps": all(now < (1 - _LEAST_GAIN) * was for now, was in pairs)}


def trial_figure(trial: Mapping[str, Any], when: str) -> str:
    """Returns the figure by which a trial is judged, "before" or "after" its change, in words."""
    if "on_time_after" in trial:
        return share_on_time({"on_time_ratio": trial[f"on_time_{when}"]})
    if when == "before":
        return duration(trial["time_before"])
    return duration_like(trial["time_after"], trial["time_before"])


def advice(trials: Sequence[Mapping[str, Any]]) -> str:
    """Returns the trials that helped as one warning, or says that none did."""
    helpful = [
        f"to {trial_figure(trial, 'after')} with {trial['key']} = {as_toml(trial['to'])}"
        for trial in trials
        if trial["helps"]
    ]
    has_due_times = any("on_time_after" in trial for trial in trials)
    if not helpful:
        aim = "raised the share on time" if has_due_times else "shortened the worst hour"
        return f"None of the single changes that were tried clearly {aim}."
    effect = "the share on time rose" if has_due_times else "the worst hour's time fell"
    return (
        f"In trial runs with one change each, {effect} from"
        f" {trial_figure(trials[0], 'before')} {'; '.join(helpful)}."
    )


def _around(model: Replication[Replayed], hour: Mapping[str, Any]) -> Replication[Replayed]:
    """Returns the model itself, or for a large file the lines that lead up to the worst hour."""
    replay, count = model.workload.replay, max(1, round(_EXCERPT / model.scenario.demand.growth))
    if len(replay.times) <= count:
        return model
    # The backlog of the day before it, and the lines just after it, also shape the worst hour.
    last = bisect_left(replay.times, hour["end"] + 3600)
    first = min(bisect_left(replay.times, hour["start"] - 86_400), max(0, last - count))
    return replace(model, workload=model.workload.excerpt(first, last))


def _changes(
    model: Replication[Replayed], values: Mapping[str, Any], hour: Mapping[str, Any], cause: str
) -> Iterator[tuple[str, Any]]:
    demand, keys = model.scenario.demand, model.system.keys
    stock_wait = hour["stock_wait"]
    if demand.precedence == "none":  # A line can then wait only for the one before to find a load.
        stock_wait += hour["precedence_wait"]
    elif hour["precedence_wait"] > _NOTABLE_PART * hour["time"]:
        yield "demand.precedence", "none"
    if stock_wait > _NOTABLE_PART * hour["time"]:
        if demand.return_time:
            yield "demand.return_time", demand.return_time / 2
        if demand.fill < _FULLEST:
            yield "demand.fill", min(_FULLEST, 2 * demand.fill)
    if cause == PRECEDENCE and demand.precedence != "none":
        return
    blocked = diagnosis.blocked_devices(hour["shares"])
    if keys.buffers and blocked.keys() & set(model.system.storage_system.limiting_devices):
        yield keys.buffers, "unlimited"
    yield from ((key, rule) for key, rule in keys.rules.items() if values[key] != rule)
    for key in (keys.fleet, *keys.counts):
        if isinstance(count := values.get(key), int):
            yield key, count + max(1, round(count / 4))
