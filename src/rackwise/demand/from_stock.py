"""What the kinds of made-up demand have in common."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

from mypy_extensions import i64

from rackwise.demand.stock import Stock
from rackwise.demand.stocking import stock_up
from rackwise.engine.demand import Demand
from rackwise.engine.ledger import Ledger
from rackwise.engine.store import Store


class StockDemand(Demand):
    """Serves one aisle, and draws its retrievals from the loads that are `in_rack`."""

    def __init__(self, ledger: Ledger, store: Store, aisle: i64, in_rack: Stock) -> None:
        super().__init__(store.clock, ledger)
        self.store: Final = store
        self.aisle: Final = aisle
        self.in_rack: Final = in_rack

    def start(self, pulse: Callable[[], object]) -> None:
        stock_up(self, self.store, self.aisle, self.in_rack.stocking_order(), pulse)
        self.clock.wake(self, 0.0)

    def sku(self, aisle: i64, load: i64) -> i64:
        return self.in_rack.sku(load)
