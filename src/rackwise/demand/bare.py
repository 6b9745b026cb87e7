"""Retrievals alone, without loads or storages, for a system whose times do not depend on stock."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from rackwise.demand.arrivals import Arrivals
from rackwise.engine.demand import Demand
from rackwise.engine.ledger import Ledger
from rackwise.engine.store import Store
from rackwise.engine.tasks import Task


@final
class BareDemand(Demand):
    """Keeps `most_open` requests open. With `arrivals`, none is made before its time."""

    def __init__(
        self, ledger: Ledger, store: Store, aisle: i64, most_open: i64, arrivals: Arrivals | None
    ) -> None:
        super().__init__(store.clock, ledger)
        self._store: Final = store
        self._aisle: Final = aisle
        self._room = most_open
        self._arrivals: Final = arrivals
        self._made: i64 = 0

    def start(self, pulse: Callable[[], object]) -> None:
        self._store.demand = self
        self.clock.wake(self, 0.0)

    def resume(self) -> None:
        arrivals, now = self._arrivals, self.clock.now
        while self._room:
            if arrivals is not None and arrivals.next_time > now:
                self.clock.wake(self, arrivals.next_time)
                return
            self._room -= 1
            self._made += 1
            requested = now if arrivals is None else arrivals.take()
            self._store.retrieve(self.new_task(True, self._aisle, 0, requested))

    def retrieved(self, task: Task) -> None:
        self._room += 1
        if self._room == 1:
            self.resume()

    def requests(self, is_retrieval: bool) -> i64:
        return self._made + self.outside(True) if is_retrieval else i64(0)

    def outside(self, is_retrieval: bool) -> i64:
        arrivals = self._arrivals
        return arrivals.due(self.clock.now) if is_retrieval and arrivals is not None else i64(0)
