"""Demand replayed from whole orders."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.engine.demand import Store
from rackwise.engine.ledger import Ledger
from rackwise.engine.lines import Lines
from rackwise.engine.order_demand import ReplayedDemand
from rackwise.engine.tasks import NO_DUE_TIME, Task


@final
class Baskets:
    """The SKUs of each order's lines, one order after another. `ends` says where each ends."""

    def __init__(self, ends: Iterable[int], skus: Iterable[int]) -> None:
        self._ends: Final = vec[i32](ends)
        self._skus: Final = vec[i32](skus)

    def size(self, order: i64) -> i64:
        return i64(self._ends[order]) - self._start(order)

    def sku(self, order: i64, line: i64) -> i64:
        return i64(self._skus[self._start(order) + line])

    def _start(self, order: i64) -> i64:
        return i64(self._ends[order - 1]) if order else i64(0)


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
