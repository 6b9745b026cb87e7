"""One run of a peak day, or of a stretch at a steady rate, followed closely enough to show it."""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rackwise.engine.calendar import DAY, Calendar
from rackwise.engine.events import NEVER
from rackwise.engine.trace import COLUMN_TYPES, Trace
from rackwise.studies.execution.processes import Report
from rackwise.studies.simulate.days import busiest_day
from rackwise.studies.simulate.replication import Replication
from rackwise.systems.workloads.base import Outcome
from rackwise.systems.workloads.replayed import Replayed
from rackwise.systems.workloads.steady import Steady

Times = NDArray[np.float64]
Rows = Sequence[Sequence[Any]]
MINUTE = 60.0
_SPELL = 300.0  # seconds, over which a backlog is averaged
_OVERTIME = 1.0  # hours for which a steady run goes on after its day, so that its last steps end
_STEADY_HOURS, _MOST_REQUESTS, _AT_FULL_LOAD, _LEAST_REQUESTS = 2, 8000, 1500, 50
# These rows of a trace show nothing that moves.
_UNSEEN = frozenset(("stock", "occupy", "want", "fill", "call", "take", "request", "deliver"))


@dataclass(frozen=True)
class Course:
    """When the work of a run came and was done, in seconds of its trace.

    Attributes:
        requested, finished, due, lines: One entry for each order, or for each retrieval where the
            model has no orders. A time that never comes is infinite.
        done: When each line was picked or each load was out, in order.
        start, end: The stretch that is of interest. Anything before it only warms the run up.
        rows_by_minute: How many rows of the trace start in each minute.
    """

    requested: Times
    finished: Times
    due: Times
    lines: NDArray[np.int64]
    done: Times
    start: float
    end: float
    calendar: Calendar
    rows_by_minute: Counter[int] = field(default_factory=Counter)

    @property
    def is_late(self) -> NDArray[np.bool_]:
        return (self.finished > self.due) & (self.due <= self.end)

    def requested_by(self, times: Times) -> NDArray[np.int64]:
        return _total_by(self.requested, self.lines, times)

    def due_by(self, times: Times) -> NDArray[np.int64]:
        return _total_by(self.due, self.lines, times)

    def done_by(self, times: Times) -> NDArray[np.int64]:
        return np.searchsorted(self.done, times, "right")

    def waiting_at(self, times: Times) -> NDArray[np.int64]:
        return self.requested_by(times) - self.done_by(times)

    def overdue_at(self, times: Times) -> NDArray[np.int64]:
        """Returns how many orders are past their due time and not finished."""
        late = self.is_late
        ones = np.ones(late.sum(), np.int64)
        return _total_by(self.due[late], ones, times) - _total_by(self.finished[late], ones, times)

    @cached_property
    def worst_moment(self) -> float:
        """When most orders are overdue; or, if none is, when most lines have waited for a spell.

        Only working time counts, since a backlog that grows overnight says nothing of the design.
        """
        if len(dues := np.unique(self.due[self.is_late & (self.due >= self.start)])):
            return float(dues[self.overdue_at(dues).argmax()])
        return self._best_spell(
            lambda ends: sum(self.waiting_at(ends - back) for back in np.linspace(0, _SPELL, 11))
        )

    @cached_property
    def busiest_moment(self) -> float:
        """The middle of the spell in which most work is done. The run's own day counts double."""

        def work(ends: Times) -> Any:
            weight = 1 + (np.abs(ends - self.halfway) < DAY / 3)
            return weight * (self.done_by(ends) - self.done_by(ends - _SPELL))

        return max(self.start, self._best_spell(work) - _SPELL / 2)

    @cached_property
    def halfway(self) -> float:
        """When half of the requests have come. The run's day is the one on which this falls."""
        within = self.requested[(self.requested >= self.start) & (self.requested <= self.end)]
        return float(np.median(within)) if len(within) else self.start

    def stretch_around(self, moment: float, most_rows: int) -> tuple[float, float]:
        """Returns the longest stretch about a moment that has at most so many rows of the trace."""
        minutes = np.array(sorted(self.rows_by_minute) or [0])
        counts = np.array([self.rows_by_minute[minute] for minute in minutes.tolist()])
        nearest = np.argsort(np.abs(minutes + 0.5 - moment / MINUTE), kind="stable")
        kept = minutes[nearest[: max(2, np.searchsorted(counts[nearest].cumsum(), most_rows))]]
        if len(kept) == len(minutes):
            return self.start, self.end
        start, end = min(moment, MINUTE * kept.min()), max(moment, MINUTE * (kept.max() + 1))
        return max(self.start, float(start)), min(self.end, float(end))

    def _best_spell(self, score: Callable[[Times], Any]) -> float:
        """Returns the end of the spell of working time with the highest score."""
        ends = np.linspace(min(self.start + _SPELL, self.end), self.end, 3000)
        worked = self.calendar.worked
        is_worked = [worked(end) - worked(end - _SPELL) > _SPELL - 1 for end in ends.tolist()]
        return float(ends[np.where(is_worked, score(ends), -1).argmax()])


def _total_by(moments: Times, amounts: NDArray[np.int64], times: Times) -> NDArray[np.int64]:
    order = np.argsort(moments, kind="stable")
    totals = np.concatenate([[0], amounts[order].cumsum()])
    found: NDArray[np.int64] = totals[np.searchsorted(moments[order], times, "right")]
    return found


class Recording:
    """Makes its runs only when they are asked for. Each is the same run, to the last digit.

    An order file's run is cut down to its busiest day, and a steady one to one day or two hours.
    """

    def __init__(self, model: Replication[Any], report: Report = lambda share: None) -> None:
        self._whole, self._report = model, report

    @cached_property
    def model(self) -> Replication[Any]:
        model, workload = self._whole, self._whole.workload
        if isinstance(workload, Replayed):
            model = replace(model, workload=busiest_day(workload, model.scenario))
        else:
            model = replace(model, scenario=model.scenario.replace(self._steady_length()))
        return replace(model, trace=None, logs_orders=workload.books_orders)

    @property
    def is_whole_run(self) -> bool:
        """Whether nothing was cut from the run that it was made from."""
        return self.model.workload is self._whole.workload and self.is_of_a_file

    @property
    def is_of_a_file(self) -> bool:
        return isinstance(self._whole.workload, Replayed)

    @property
    def follows_the_clock(self) -> bool:
        workload = self._whole.workload
        return not isinstance(workload, Steady) or bool(workload.period(self._whole.scenario))

    @property
    def week_offset(self) -> float:
        """The seconds from Monday at midnight to the trace's time zero."""
        return float(self.model.workload.week_offset(self.model.scenario))

    @property
    def epoch(self) -> float | None:
        """The seconds from 1970 to the trace's time zero, if the orders have dates."""
        workload = self.model.workload
        has_dates = isinstance(workload, Replayed) and workload.replay.has_dates
        return float(workload.replay.origin) if has_dates else None

    @cached_property
    def course(self) -> Course:
        minutes: Counter[int] = Counter()
        picks: list[float] = []
        asked: dict[int, float] = {}
        ended: dict[int, float] = {}

        def keep(rows: Rows) -> None:
            minutes.update(int(row[2] // MINUTE) for row in rows if row[1] not in _UNSEEN)
            if self.model.logs_orders:
                picks.extend(row[3] for row in rows if row[1] == "pick" and _is_a_person(row[0]))
                return
            for _, action, start, end, place, task, *_ in rows:
                if action == "request" and place.endswith(".exit"):
                    asked[task] = start
                elif action in ("unload", "pick") and task in asked:
                    ended[task] = max(end, ended.get(task, 0.0))

        log = self._run(keep).order_log
        if log is None:
            requested, done = np.array(list(asked.values())), np.array(list(ended.values()))
            finished = np.array([ended.get(task, math.inf) for task in asked])
            due, lines = np.full(len(asked), math.inf), np.ones(len(asked), np.int64)
        else:
            requested, finished, due = map(_times, (log.requested, log.finished, log.due))
            done, lines = np.array(picks), np.array(list(log.lines), np.int64)
        start, end = self._bounds(requested, done)
        calendar = self.model.workload.calendar(self.model.scenario)
        return Course(requested, finished, due, lines, np.sort(done), start, end, calendar, minutes)

    def steps(self, start: float, end: float) -> pl.DataFrame:
        """Returns the rows of the trace that show something within a stretch, in order of time.

        Each device also keeps its last row before the stretch and its first after it, so that one
        which stands still is in its place.
        """
        batches = [pl.DataFrame(schema=COLUMN_TYPES)]
        before: dict[str, Sequence[Any]] = {}
        after: dict[str, Sequence[Any]] = {}

        def keep(rows: Rows) -> None:
            within = []
            for row in rows:
                if row[1] in _UNSEEN:
                    continue
                if row[3] < start:
                    before[row[0]] = row
                elif row[2] > end:
                    after.setdefault(row[0], row)
                else:
                    within.append(row)
            if within:
                batches.append(pl.DataFrame(within, COLUMN_TYPES, orient="row"))

        self._run(keep)
        outside = [list(before.values()), list(after.values())]
        earlier, later = (pl.DataFrame(rows, COLUMN_TYPES, orient="row") for rows in outside)
        return pl.concat([earlier, *batches, later]).sort("start", "end", maintain_order=True)

    def _run(self, keep: Callable[[Rows], object]) -> Outcome:
        trace = Trace(keep)
        outcome = self.model.run(trace, self._report)
        trace.flush()
        return outcome

    @property
    def _working_day(self) -> tuple[float, float]:
        """The day of a steady run to show. It follows a whole day or week, and gets its backlog."""
        scenario = self._whole.scenario
        day, shifts = 3600 * self._whole.workload.period(scenario), scenario.shifts_in_force
        starts, ends = zip(*(shifts.daily_spans if shifts else [(0.0, DAY)]), strict=True)
        return day + min(starts), day + max(ends)

    def _steady_length(self) -> dict[str, object]:
        scenario = self._whole.scenario
        keys: dict[str, object] = dict.fromkeys(("run.hours", "run.cycles", "run.warmup_cycles"))
        if self.follows_the_clock:
            hours = self._working_day[1] / 3600 + _OVERTIME
            return keys | {"run.hours": hours, "run.warmup_hours": 0}
        count = _STEADY_HOURS * scenario.demand.grown_rate or _AT_FULL_LOAD
        count = max(
            _LEAST_REQUESTS, min(round(count), scenario.run.cycles or count, _MOST_REQUESTS)
        )
        return keys | {"run.cycles": int(count), "run.warmup_cycles": 0, "run.warmup_hours": None}

    def _bounds(self, requested: Times, done: Times) -> tuple[float, float]:
        if self.follows_the_clock and not self.is_of_a_file:
            return self._working_day
        start = float(requested.min()) if self.is_of_a_file else 0.0
        return start, max(start + MINUTE, float(done.max(initial=0.0)))


def _is_a_person(device: str) -> bool:
    """A vehicle that waits while its load is picked at an aisle's end has a pick row too."""
    return device.startswith(("workstation", "picker"))


def _times(values: Any) -> Times:
    times = np.array(list(values), float)
    return np.where(times < NEVER, times, math.inf)
