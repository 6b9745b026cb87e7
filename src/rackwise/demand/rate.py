"""Demand at a given rate."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.demand.arrivals import Arrivals
from rackwise.demand.from_stock import StockDemand
from rackwise.demand.stock import Stock
from rackwise.engine.demand import MOST_OPEN, most_loads
from rackwise.engine.ledger import Ledger
from rackwise.engine.pool import Pool
from rackwise.engine.store import Store
from rackwise.engine.tasks import Task


@final
class RateDemand(StockDemand):
    """Two independent series for one aisle: new loads come in, and random loads are called."""

    def __init__(
        self,
        ledger: Ledger,
        store: Store,
        aisle: i64,
        stock: Stock,
        storages: Arrivals,
        retrievals: Arrivals,
    ) -> None:
        super().__init__(ledger, store, aisle, stock)
        self._storages: Final = storages
        self._retrievals: Final = retrievals
        loads = most_loads(store.slots)
        self._unused: Final = Pool(stock.size, loads - stock.size, loads)
        self._open_storages: i64 = 0
        self._open_retrievals: i64 = 0
        self._holding = False
        self._rack_empty: Final = ledger.meter("rack_empty")

    def resume(self) -> None:
        now = self.clock.now
        storages, retrievals = self._storages, self._retrievals
        while True:
            if _may_enter(storages, retrievals, self._open_storages, now):
                self._open_storages += 1
                load = self._unused.take_last()
                self.store.store(self.new_task(False, self.aisle, load, storages.take()))
            elif not _may_enter(retrievals, storages, self._open_retrievals, now):
                break
            elif self.in_rack.size:
                self._open_retrievals += 1
                load = self.in_rack.take()
                self.store.retrieve(self.new_task(True, self.aisle, load, retrievals.take()))
            else:
                self._rack_empty.begin(now)
                break
        first = min(storages.next_time, retrievals.next_time)
        self._holding = first <= now
        if not self._holding:
            self.clock.wake(self, first)
        elif max(storages.next_time, retrievals.next_time) > now:
            self.clock.wake(self, max(storages.next_time, retrievals.next_time))

    def retrieved(self, task: Task) -> None:
        self._open_retrievals -= 1
        self._unused.add(task.load)
        if self._holding:
            self.clock.wake(self, self.clock.now)

    def stored(self, task: Task) -> None:
        self._open_storages -= 1
        self.in_rack.add(task.load)
        if self._holding:
            self._rack_empty.end(self.clock.now)
            self.clock.wake(self, self.clock.now)

    def requests(self, is_retrieval: bool) -> i64:
        arrivals = self._retrievals if is_retrieval else self._storages
        return arrivals.taken + self.outside(is_retrieval)

    def outside(self, is_retrieval: bool) -> i64:
        arrivals = self._retrievals if is_retrieval else self._storages
        return arrivals.due(self.clock.now)


def _may_enter(series: Arrivals, other: Arrivals, open_tasks: i64, now: float) -> bool:
    """Returns whether the next request of a series may enter the store.

    A series does not run ahead of one that is held back: that would fill or empty the rack.
    """
    if series.next_time > now or open_tasks >= MOST_OPEN:
        return False
    return other.next_time >= now or series.taken <= other.taken
