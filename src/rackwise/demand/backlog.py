"""Demand that never runs short."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.demand.from_stock import StockDemand
from rackwise.demand.returns import Returns
from rackwise.demand.stock import Stock
from rackwise.engine.ledger import Ledger
from rackwise.engine.store import Store
from rackwise.engine.tasks import Task


@final
class BacklogDemand(StockDemand):
    """A fixed backlog for one aisle: a load returns, and its storage frees the next retrieval."""

    def __init__(
        self,
        ledger: Ledger,
        store: Store,
        aisle: i64,
        stock: Stock,
        backlog: i64,
        return_time: float,
    ) -> None:
        super().__init__(ledger, store, aisle, stock)
        self._backlog: Final = backlog
        self._returns: Final = Returns(store, return_time)
        self._retrievals: i64 = 0

    def resume(self) -> None:
        for _ in range(self._backlog):
            self._call_load()

    def retrieved(self, task: Task) -> None:
        self._returns.send(task)

    def stored(self, task: Task) -> None:
        self.in_rack.add(task.load)
        self._call_load()

    def requests(self, is_retrieval: bool) -> i64:
        return self._retrievals if is_retrieval else self._returns.requests

    def _call_load(self) -> None:
        self._retrievals += 1
        load = self.in_rack.take()
        self.store.retrieve(self.new_task(True, self.aisle, load, self.clock.now))
