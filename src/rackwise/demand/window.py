"""Demand that keeps a window of requests full (Gagliardi, Renaud and Ruiz, sections 3 and 5)."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.demand.from_stock import StockDemand
from rackwise.demand.stock import Stock
from rackwise.demand.stocking import stock_up
from rackwise.engine.ledger import Ledger
from rackwise.engine.store import Store
from rackwise.engine.tasks import Task, TaskQueue

_MOST_AT_AN_INSTANT: Final = 50


class StandstillError(Exception):
    """The cycles take no time, so the clock would never move on."""


@final
class WindowDemand(StockDemand):
    """For one aisle. After every `frozen` retrievals, the open ones are topped up to `horizon`.

    The stock has a load for every slot, and all but `in_rack` of them are away. A retrieved load
    joins their queue, and the first `horizon` of that queue are requested for storage.
    """

    def __init__(
        self,
        ledger: Ledger,
        store: Store,
        aisle: i64,
        stock: Stock,
        in_rack: i64,
        window: tuple[int, int],
    ) -> None:
        super().__init__(ledger, store, aisle, stock)
        self._staying: Final = in_rack
        self._horizon: Final[i64] = window[0]
        self._frozen: Final[i64] = window[1]
        self._away: Final = TaskQueue()
        self._retrievals: i64 = 0
        self._retrieved: i64 = 0
        self._storages: i64 = 0
        self._stored: i64 = 0
        self._instant = 0.0
        self._before_instant: i64 = 0

    def start(self, pulse: Callable[[], object]) -> None:
        loads = self.in_rack.stocking_order()
        gone: set[int] = set()
        while self.in_rack.size > self._staying:
            load = self.in_rack.take()
            gone.add(load)
            self._away.push(Task(0, True, self.aisle, load, 0, 0.0))
        staying = vec[i32]([kept for kept in loads if int(kept) not in gone])
        stock_up(self, self.store, self.aisle, staying, pulse)
        self.clock.wake(self, 0.0)

    def resume(self) -> None:
        self._call_storages()
        self._call_retrievals()

    def retrieved(self, task: Task) -> None:
        self._retrieved += 1
        if self.clock.now > self._instant:
            self._instant, self._before_instant = self.clock.now, self._retrieved
        elif self._retrieved - self._before_instant > _MOST_AT_AN_INSTANT:
            raise StandstillError
        self._away.push(task)
        self._call_storages()
        if self._retrieved % self._frozen == 0 or self._retrieved == self._retrievals:
            self._call_retrievals()

    def stored(self, task: Task) -> None:
        self._stored += 1
        self.in_rack.add(task.load)
        self._call_storages()
        if self._retrieved == self._retrievals:  # there was no load to ask for
            self._call_retrievals()

    def requests(self, is_retrieval: bool) -> i64:
        return self._retrievals if is_retrieval else self._storages

    def _call_retrievals(self) -> None:
        while self._retrievals - self._retrieved < self._horizon and self.in_rack.size:
            self._retrievals += 1
            load = self.in_rack.take()
            self.store.retrieve(self.new_task(True, self.aisle, load, self.clock.now))

    def _call_storages(self) -> None:
        # A crane for several loads must not store faster than it retrieves, or the rack fills up.
        most = self._horizon + min(self._stored, self._retrieved + 1)
        while self._storages < most and self._away.size:
            self._storages += 1
            load = self._away.pop().load
            self.store.store(self.new_task(False, self.aisle, load, self.clock.now))
