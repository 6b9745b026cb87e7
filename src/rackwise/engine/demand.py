"""What all kinds of demand have in common: they make requests, and book them when they are done."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.calendar import Calendar, Weekly
from rackwise.engine.events import Actor, Clock
from rackwise.engine.ledger import Ledger
from rackwise.engine.streams import Stream
from rackwise.engine.tasks import NO_DUE_TIME, Task

# At a given rate, an aisle sees this many open tasks of each kind at most. Later requests keep
# their time and wait outside, uncreated, so that an overloaded run needs no more memory.
MOST_OPEN: Final = 1000


def most_loads(slots: i64) -> i64:
    """Returns a bound on the load numbers of an aisle."""
    return slots + 2 * MOST_OPEN


class DueTimes:
    """Gives each request its due time."""

    def due(self, requested: float) -> float:
        raise NotImplementedError


@final
class Allowances(DueTimes):
    """The time from a request to its due time is drawn evenly from a range."""

    def __init__(self, least: float, most: float, stream: Stream) -> None:
        self._least: Final = least
        self._span: Final = most - least
        self._stream: Final = stream

    def due(self, requested: float) -> float:
        return requested + (self._least + self._span * self._stream.uniform())


@final
class WorkingAllowance(DueTimes):
    """A request is due after so many seconds of working time."""

    def __init__(self, calendar: Calendar, seconds: float) -> None:
        self._calendar: Final = calendar
        self._seconds: Final = seconds

    def due(self, requested: float) -> float:
        return self._calendar.end_of(self._calendar.start_of(requested, 0.0), self._seconds)


@final
class CutOffs(DueTimes):
    """A request is due at the time that belongs to the next cut-off."""

    def __init__(self, cut_offs: Weekly) -> None:
        self._cut_offs: Final = cut_offs

    def due(self, requested: float) -> float:
        return self._cut_offs.after(requested)


class Demand(Actor):
    """Makes the requests for one or more stores, and books them when they are done."""

    def __init__(self, clock: Clock, ledger: Ledger) -> None:
        super().__init__(clock)
        self.ledger: Final = ledger
        self.due_times: DueTimes | None = None

    def start(self, pulse: Callable[[], object]) -> None:
        """Stocks the stores and makes the first appointments, calling `pulse` now and then."""
        raise NotImplementedError

    def retrieved(self, task: Task) -> None:
        raise NotImplementedError

    def stored(self, task: Task) -> None:
        raise NotImplementedError

    def requests(self, is_retrieval: bool) -> i64:
        """Returns how many requests of the kind have been made so far."""
        raise NotImplementedError

    def outside(self, is_retrieval: bool) -> i64:
        """Returns how many requests of the kind have not reached a store yet."""
        return 0

    def sku(self, aisle: i64, load: i64) -> i64:
        return 0

    def finish(self, task: Task) -> None:
        ledger = self.ledger
        if task.due < NO_DUE_TIME:
            ledger.add_lateness(self.clock.now - task.due)
        if task.is_retrieval:
            ledger.retrieval_time.add(self.clock.now - task.requested)
            ledger.retrieved += 1
            if ledger.retrieved == ledger.halt_at:
                self.clock.halt()
            self.retrieved(task)
        else:
            ledger.storage_time.add(self.clock.now - task.requested)
            ledger.stored += 1
            self.stored(task)

    def new_task(self, is_retrieval: bool, aisle: i64, load: i64, requested: float) -> Task:
        self.ledger.tasks += 1
        task = Task(self.ledger.tasks, is_retrieval, aisle, load, self.sku(aisle, load), requested)
        task.released = self.clock.now
        if self.due_times is not None and is_retrieval:
            task.due = self.due_times.due(requested)
        return task
