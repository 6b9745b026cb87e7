"""One replication: its clocks, streams, ledger and trace."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Final, final

from rackwise.engine.assortment import Assortment, Baskets
from rackwise.engine.demand import Demand
from rackwise.engine.events import Clock
from rackwise.engine.ledger import Ledger
from rackwise.engine.order_book import OrderBook, OrderLog
from rackwise.engine.policy import Policy
from rackwise.engine.store import Store
from rackwise.engine.streams import Stream, named_stream
from rackwise.engine.trace import Trace

_SLICE_SECONDS: Final = 0.05
_MOST_PER_SLICE: Final = 20_000  # events


@final
class World:
    """What a system builds its stores in, and what a study then runs.

    Aisles that nothing couples get a clock each and take turns. That keeps each event queue
    small and each aisle in the cache, so the time per task does not grow with their number.
    """

    def __init__(self, seed: int, replication: int, coupled: bool, trace: Trace | None) -> None:
        self.ledger: Final = Ledger()
        self.trace: Final = trace
        self.assortment = Assortment(1, [], [], [])
        self.baskets: Baskets | None = None
        self.order_book: OrderBook | None = None  # A model that picks whole orders opens one.
        self.order_log: OrderLog | None = None  # If a study sets this, the book fills it.
        self.order_numbers: list[int] = []  # These are the numbers of its orders in their file.
        self.policies: dict[str, Policy] = {}  # These serve the whole warehouse, and no one store.
        self.stores: list[Store] = []
        self.demands: list[Demand] = []
        self._slice = 1
        self._seed: Final = seed
        self._replication: Final = replication
        self._coupled: Final = coupled
        self._clocks: Final[list[Clock]] = []

    @property
    def now(self) -> float:
        return self._clocks[0].now

    def stream(self, name: str) -> Stream:
        return named_stream(self._seed, self._replication, name)

    def open_order_book(self) -> OrderBook:
        book = self.order_book = OrderBook(self.ledger, self.order_log)
        return book

    def aisle_clock(self) -> Clock:
        """Returns the clock for one more aisle."""
        if not (self._coupled and self._clocks):
            self._clocks.append(Clock())
        return self._clocks[-1]

    def run(self, until: float, retrievals: int | None, pulse: Callable[[], object]) -> None:
        """Runs up to a time or, if coupled, until so many retrievals are done since time zero.

        `pulse` runs Python code between slices, so that Ctrl-C is noticed.
        """
        if retrievals is not None and self.ledger.retrieved >= retrievals:
            return
        self.ledger.halt_at = -1 if retrievals is None else retrievals
        for clock in self._clocks:
            while self._run_slice(clock, until):
                pulse()
            pulse()

    def _run_slice(self, clock: Clock, until: float) -> bool:
        """Runs a batch of events, and returns whether more are due.

        An event may take a microsecond or, under a costly rule, a second.
        """
        start = time.monotonic()
        has_more = clock.run(until, self._slice)
        if time.monotonic() - start > _SLICE_SECONDS:
            self._slice = max(1, self._slice // 4)
        elif has_more:
            self._slice = min(_MOST_PER_SLICE, 2 * self._slice)
        return has_more

    def requests(self, is_retrieval: bool) -> int:
        return sum([int(demand.requests(is_retrieval)) for demand in self.demands])

    def open_tasks(self, is_retrieval: bool) -> int:
        """Counts the tasks where they are, so that a lost one would show in the totals."""
        count = sum([int(demand.outside(is_retrieval)) for demand in self.demands])
        for store in self.stores:
            count += len([task for task in store.open_tasks() if task.is_retrieval == is_retrieval])
        return count
