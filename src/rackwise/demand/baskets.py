"""Demand replayed from whole orders."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from rackwise.demand.lines import Lines
from rackwise.demand.order_lines import ReplayedDemand
from rackwise.engine.ledger import Ledger
from rackwise.engine.store import Store
from rackwise.engine.tasks import NO_DUE_TIME, Task


@final
class BasketDemand(ReplayedDemand):
    """Each of the `orders` is one task, whose load is the number of its basket."""

    def __init__(self, ledger: Ledger, store: Store, orders: Lines) -> None:
        super().__init__(store.clock, ledger, orders)
        self._store: Final = store
        self._orders: Final = orders
        self._released: i64 = 0

    def start(self, pulse: Callable[[], object]) -> None:
        self._store.demand = self
        self.clock.wake(self, self._orders.times[0])

    def resume(self) -> None:
        orders, order = self._orders, self._released
        self._released += 1
        if self._released < len(orders.times):
            self.clock.wake(self, orders.times[self._released])
        self.timeline.tick(self.clock.now)
        task = self.new_task(True, 0, i64(orders.skus[order]), self.clock.now)
        if len(orders.dues) and orders.dues[order] < NO_DUE_TIME:
            task.due = orders.dues[order]
        self._store.retrieve(task)

    def retrieved(self, task: Task) -> None:
        # These are the run's only tasks, and their numbers count up from 1.
        self.timeline.finished[task.number - 1] = self.clock.now
        self.timeline.tick(self.clock.now)

    def requests(self, is_retrieval: bool) -> i64:
        return self._released if is_retrieval else i64(0)
