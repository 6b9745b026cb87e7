"""The progress of a study whose parts run in several threads."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from rackwise.results.warehouse_design import money
from rackwise.studies.design.whole.space import Choice
from rackwise.studies.execution.workers import Workers
from rackwise.studies.simulate.runs import Progress

T = TypeVar("T")
Watcher = Callable[[Sequence[Choice]], object]
_WATCHER: ContextVar[Watcher | None] = ContextVar("watcher", default=None)


@contextmanager
def watching(watcher: Watcher) -> Iterator[None]:
    """Lets the watcher follow a study that this thread starts within the block.

    Before each report of progress it is given each technology's best design so far, the cheapest
    first. These designs may still fail their confirmation.
    """
    token = _WATCHER.set(watcher)
    try:
        yield
    finally:
        _WATCHER.reset(token)


class Board:
    """Any thread may write on it. Only the study's own thread tells the caller."""

    def __init__(self, workers: Workers, tell: Progress) -> None:
        self._workers, self._tell = workers, tell
        self._owner = threading.get_ident()
        self._stage, self._share = "Laying out", 0.0
        self._best: dict[str, Choice] = {}
        self._watcher = _WATCHER.get()

    def found(self, choice: Choice) -> None:
        """Notes a technology's best design so far."""
        self._best[choice.rack.choice.option.name] = choice

    def pulse(self) -> None:
        self._workers.raise_if_stopped()
        if threading.get_ident() != self._owner:
            return
        ranked = sorted(self._best.copy().items(), key=lambda pair: (pair[1].cost, pair[0]))
        if self._watcher:
            self._watcher([choice for _, choice in ranked])
        so_far = f"; best so far: {ranked[0][0]} at {money(ranked[0][1].cost)}" if ranked else ""
        self._tell(self._stage + so_far, self._share)

    def side_by_side(self, stage: str, until: float, tasks: Sequence[Callable[[], T]]) -> list[T]:
        """Does the tasks, and returns their results in order. The progress then is `until`."""
        self._stage, step = stage, (until - self._share) / max(1, len(tasks))

        def done(task: Callable[[], T]) -> T:
            result = task()
            self._share += step
            return result

        self.pulse()
        return list(self._workers.each(done, tasks, self.pulse))
