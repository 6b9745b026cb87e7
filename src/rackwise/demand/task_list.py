"""Demand from a list of tasks that is known in advance."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.demand import Demand
from rackwise.engine.ledger import Ledger
from rackwise.engine.store import Store
from rackwise.engine.tasks import Task


@final
class ListDemand(Demand):
    """Releases each task once its time has come and its predecessors are finished.

    The tasks are numbered from 1, and `predecessors` holds the indices of each one's.
    """

    def __init__(
        self, ledger: Ledger, stores: list[Store], tasks: list[Task], predecessors: list[list[int]]
    ) -> None:
        super().__init__(stores[0].clock, ledger)
        self._stores: Final = stores
        self._tasks: Final = tasks
        self._coming: Final = sorted(tasks, key=lambda task: (task.requested, task.number))
        self._next: i64 = 0
        self._obstacles: Final = [1 + len(before) for before in predecessors]  # its time is one
        self._followers: Final[list[list[int]]] = [[] for _task in tasks]
        for index, before in enumerate(predecessors):
            for other in before:
                self._followers[other].append(index)
        self.finished: Final = [0.0] * len(tasks)

    def start(self, pulse: Callable[[], object]) -> None:
        for store in self._stores:
            store.demand = self
        self.clock.wake(self, self._coming[0].requested)

    def resume(self) -> None:
        while self._next < len(self._coming):
            task = self._coming[self._next]
            if task.requested > self.clock.now:
                self.clock.wake(self, task.requested)
                return
            self._next += 1
            self._clear_way(task.number - 1)

    def retrieved(self, task: Task) -> None:
        self.finished[task.number - 1] = self.clock.now
        for follower in self._followers[task.number - 1]:
            self._clear_way(follower)

    def stored(self, task: Task) -> None:
        self.retrieved(task)

    def _clear_way(self, index: i64) -> None:
        self._obstacles[index] -= 1
        if self._obstacles[index] == 0:
            task = self._tasks[index]
            task.released = self.clock.now
            if task.is_retrieval:
                self._stores[task.aisle].retrieve(task)
            else:
                self._stores[task.aisle].store(task)
