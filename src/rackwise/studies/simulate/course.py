"""The course of a run by the clock: its requests, its backlog and its staffing."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import fmean
from typing import TYPE_CHECKING, Any

from rackwise.engine.calendar import Calendar
from rackwise.scenario.shifts import DAYS
from rackwise.studies.simulate.replication import Replication
from rackwise.systems.workloads.base import Outcome
from rackwise.systems.workloads.replayed import Replayed
from rackwise.systems.workloads.steady import Steady

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines

_HOUR = 3600


def hourly_rows(
    model: Replication[Replayed], orders: "OrderLines", outcomes: Sequence[Outcome]
) -> list[dict[str, Any]]:
    """Returns means over the replications for each hour in which something happens."""
    hours = {hour for o in outcomes for hour in (*o.requested_by_hour, *o.finished_by_hour)}
    if model.workload.books_orders:  # Orders may wait through a night in which nothing happens.
        hours = _with_pauses(sorted(hours.union(*(outcome.work_by_hour for outcome in outcomes))))
    calendar, pickers = model.workload.calendar(model.scenario), model.equipment.pickers
    rows, backlog, count = [], 0.0, len(outcomes)
    for hour in sorted(hours):
        requested = sum(outcome.requested_by_hour.get(hour, 0) for outcome in outcomes)
        finished = sum(outcome.finished_by_hour.get(hour, 0) for outcome in outcomes)
        seconds = sum(outcome.seconds_by_hour.get(hour, 0.0) for outcome in outcomes)
        backlog += requested - finished
        row: dict[str, Any] = {
            "hour": orders.iso(model.workload.replay.origin + _HOUR * hour),
            "requested": requested / count if requested % count else requested // count,
            "finished": finished / count,
            "backlog": backlog / count,
        }
        time = seconds / requested if requested else None
        if model.workload.measures.counted == "orders":
            row["line_time"] = time
        else:
            row["retrieval_time"] = time
        if model.workload.books_orders:
            row |= _staffing(hour, calendar, pickers, outcomes)
        rows.append(row)
    return rows


def _with_pauses(hours: Sequence[int]) -> set[int]:
    """Returns the hours together with the gaps between them, up to the length of a week."""
    gaps = (range(before, after) for before, after in pairwise(hours) if after - before <= 168)
    return set(hours).union(*gaps)


def daily_rows(model: Replication[Steady], outcomes: Sequence[Outcome]) -> list[dict[str, Any]]:
    """Returns the mean of each hour of the day, or of the week, if the work follows the clock."""
    scenario, run = model.scenario, model.scenario.run
    if not (outcomes[0].finished_by_hour and run.hours and run.warmup_hours is not None):
        return []
    period, calendar = round(model.workload.period(scenario)), model.workload.calendar(scenario)
    first, pickers = int(run.warmup_hours), model.equipment.pickers
    backlog, seen = 0.0, list[list[Mapping[str, float]]]([] for _ in range(period))
    for hour in range(first + round(run.hours)):
        requested = fmean(outcome.requested_by_hour.get(hour, 0) for outcome in outcomes)
        finished = fmean(outcome.finished_by_hour.get(hour, 0) for outcome in outcomes)
        backlog += requested - finished
        if hour >= first:
            counts = {"requested": requested, "finished": finished, "backlog": backlog}
            seen[hour % period].append(counts | _staffing(hour, calendar, pickers, outcomes))
    return [
        {"hour": _label(hour + round(calendar.offset / _HOUR), period)}
        | {name: fmean(row[name] for row in rows) for name in rows[0]}
        for hour, rows in enumerate(seen)
    ]


def _label(hour: int, period: int) -> str:
    day = f"{DAYS[hour // 24 % 7].capitalize()} " if period > 24 else ""
    return f"{day}{hour % 24:02}:00"


def _staffing(
    hour: int, calendar: Calendar, pickers: int, outcomes: Sequence[Outcome]
) -> dict[str, float]:
    """Returns how many pickers are there in an hour on average, and how many are at work."""
    start = calendar.worked(_HOUR * hour)
    return {
        "staff": pickers * (calendar.worked(_HOUR * (hour + 1)) - start) / _HOUR,
        "at_work": fmean(outcome.work_by_hour.get(hour, 0.0) for outcome in outcomes) / _HOUR,
    }
