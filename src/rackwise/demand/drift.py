"""Demand whose storages have a rate of their own, so that the stock drifts."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.demand.arrivals import Arrivals
from rackwise.demand.from_stock import StockDemand
from rackwise.demand.stock import Stock
from rackwise.engine.demand import MOST_OPEN, most_loads
from rackwise.engine.events import NEVER
from rackwise.engine.ledger import Ledger
from rackwise.engine.pool import Pool
from rackwise.engine.store import Store
from rackwise.engine.tasks import Task

# A store's own `rack_full` never runs, since no load is handed to it without a slot.
HELD_BACK: Final = "storages_held_back"


@final
class DriftDemand(StockDemand):
    """New loads come into one aisle and random ones are called, and neither waits for the other.

    A new load waits outside while all `room` of the aisle is taken or promised. Without
    `storages`, none comes.
    """

    def __init__(
        self,
        ledger: Ledger,
        store: Store,
        aisle: i64,
        stock: Stock,
        room: i64,
        storages: Arrivals | None,
        retrievals: Arrivals,
    ) -> None:
        super().__init__(ledger, store, aisle, stock)
        self._room = room - stock.size
        self._storages: Final = storages
        self._retrievals: Final = retrievals
        loads = most_loads(store.slots)
        self._unused: Final = Pool(stock.size, loads - stock.size, loads)
        self._open_storages: i64 = 0
        self._open_retrievals: i64 = 0
        self._holding = False
        self._rack_full: Final = ledger.meter(HELD_BACK)
        self._rack_empty: Final = ledger.meter("rack_empty")

    def resume(self) -> None:
        now = self.clock.now
        storage, retrieval = self._admit_storages(now), self._admit_retrievals(now)
        self._holding = min(storage, retrieval) <= now
        first = min(storage if storage > now else NEVER, retrieval if retrieval > now else NEVER)
        self.clock.wake(self, first)

    def retrieved(self, task: Task) -> None:
        self._open_retrievals -= 1
        self._room += 1
        self._unused.add(task.load)
        if self._holding:
            self.clock.wake(self, self.clock.now)

    def stored(self, task: Task) -> None:
        self._open_storages -= 1
        self.in_rack.add(task.load)
        if self._holding:
            self.clock.wake(self, self.clock.now)

    def requests(self, is_retrieval: bool) -> i64:
        arrivals = self._retrievals if is_retrieval else self._storages
        return i64(0) if arrivals is None else arrivals.taken + arrivals.due(self.clock.now)

    def outside(self, is_retrieval: bool) -> i64:
        arrivals = self._retrievals if is_retrieval else self._storages
        return i64(0) if arrivals is None else arrivals.due(self.clock.now)

    def _admit_storages(self, now: float) -> float:
        """Hands over the storages that may enter, and returns the request time of the next."""
        storages = self._storages
        if storages is None:
            return NEVER
        while storages.next_time <= now and self._room and self._open_storages < MOST_OPEN:
            self._room -= 1
            self._open_storages += 1
            load = self._unused.take_last()
            self.store.store(self.new_task(False, self.aisle, load, storages.take()))
        if storages.next_time <= now and self._room == 0:
            self._rack_full.begin(now)
        else:
            self._rack_full.end(now)
        return storages.next_time

    def _admit_retrievals(self, now: float) -> float:
        """Hands over the retrievals that may enter, and returns the request time of the next."""
        retrievals, stock = self._retrievals, self.in_rack
        while retrievals.next_time <= now and stock.size and self._open_retrievals < MOST_OPEN:
            self._open_retrievals += 1
            self.store.retrieve(self.new_task(True, self.aisle, stock.take(), retrievals.take()))
        if retrievals.next_time <= now and stock.size == 0:
            self._rack_empty.begin(now)
        else:
            self._rack_empty.end(now)
        return retrievals.next_time
