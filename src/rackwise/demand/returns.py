"""The way of a retrieved load back to its aisle."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.events import Actor
from rackwise.engine.store import Store
from rackwise.engine.tasks import Task, TaskQueue


@final
class Returns(Actor):
    """Requests each load's storage a fixed time after its retrieval."""

    def __init__(self, store: Store, return_time: float) -> None:
        super().__init__(store.clock)
        self._store: Final = store
        self._return_time: Final = return_time
        self._away: Final = TaskQueue()
        self.requests: i64 = 0

    def send(self, retrieval: Task) -> None:
        retrieval.ready = self.clock.now + self._return_time
        self._away.push(retrieval)
        if self._away.size == 1:
            self.clock.wake(self, retrieval.ready)

    def resume(self) -> None:
        retrieval = self._away.pop()
        if self._away.size:
            self.clock.wake(self, self._away.at(0).ready)
        self.requests += 1
        demand = self._store.demand
        self._store.store(demand.new_task(False, retrieval.aisle, retrieval.load, self.clock.now))
