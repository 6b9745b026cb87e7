"""Order lines whose loads leave for good, while new loads come in at times of their own."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.demand.lines import Lines
from rackwise.demand.order_lines import LineDemand
from rackwise.engine.assortment import Assortment
from rackwise.engine.events import Actor
from rackwise.engine.ledger import Ledger
from rackwise.engine.pool import Pool
from rackwise.engine.store import Store
from rackwise.engine.streams import Stream
from rackwise.engine.tasks import Task


@final
class OneWayDemand(LineDemand):
    """Each of the `inbound` rows brings one load of its SKU. The aisles take them in turn.

    An aisle that has `room` loads is passed over. While all have, new loads wait outside. The
    number of a load that has left is given to a later one.

    Attributes:
        storage_times: The seconds from each inbound row until its load was stored.
    """

    def __init__(
        self,
        ledger: Ledger,
        stores: list[Store],
        lines: Lines,
        inbound: Lines,
        assortment: Assortment,
        room: i64,
        await_delivery: bool,
        picks: Stream,
        shuffle: Stream,
    ) -> None:
        aisles, held = i64(len(stores)), assortment.loads_per_aisle
        most = list(assortment.loads_by_sku)
        for row in range(len(inbound.skus)):
            most[inbound.skus[row]] += 1
        super().__init__(
            ledger, stores, lines, assortment, most, room * aisles, await_delivery, picks, shuffle
        )
        self.storage_times: Final = vec[float]([0.0] * len(inbound.times))
        self.inbound: Final = inbound
        self._arrived: i64 = 0
        self._admitted: i64 = 0
        self._turn: i64 = 0
        self._gate: Final = _Gate(self)
        self._unused: Final = [Pool(held, room - held, room) for _store in stores]
        self._row_of_load: Final = vec[i32]([0] * (room * aisles))
        self._sku_of_load: Final = vec[i32]([0] * (room * aisles))
        for load in range(held * aisles):
            self._sku_of_load[load] = i32(assortment.sku(load % aisles, load // aisles))
        if len(inbound.times):
            self.first_request = min(self.first_request, inbound.times[0])

    def start(self, pulse: Callable[[], object]) -> None:
        super().start(pulse)
        if len(self.inbound.times):
            self.clock.wake(self._gate, self.inbound.times[0])

    def admit(self) -> None:
        """Hands the loads that have come by now to the aisles, as far as these have room."""
        times, now = self.inbound.times, self.clock.now
        while self._arrived < len(times) and times[self._arrived] <= now:
            self._arrived += 1
        if self._arrived < len(times):
            self.clock.wake(self._gate, times[self._arrived])
        while self._admitted < self._arrived and (aisle := self._next_aisle()) >= 0:
            row, number = self._admitted, self._unused[aisle].take_last()
            self._admitted += 1
            self._row_of_load[number * self.aisles + aisle] = i32(row)
            self._sku_of_load[number * self.aisles + aisle] = self.inbound.skus[row]
            self.stores[aisle].store(self.new_task(False, aisle, number, times[row]))

    def send_off(self, retrieval: Task) -> None:
        self._unused[retrieval.aisle].add(retrieval.load)
        if self._admitted < self._arrived:
            self.clock.wake(self._gate, self.clock.now)

    def stored(self, task: Task) -> None:
        row = i64(self._row_of_load[task.load * self.aisles + task.aisle])
        self.storage_times[row] = self.clock.now - task.requested
        self.offer(task)

    def requests(self, is_retrieval: bool) -> i64:
        return super().requests(True) if is_retrieval else self._arrived

    def outside(self, is_retrieval: bool) -> i64:
        return super().outside(True) if is_retrieval else self._arrived - self._admitted

    def sku(self, aisle: i64, load: i64) -> i64:
        return i64(self._sku_of_load[load * self.aisles + aisle])

    def _next_aisle(self) -> i64:
        """Returns the aisle whose turn it is among those with room, or -1 if all are full."""
        for _tried in range(self.aisles):
            aisle = self._turn
            self._turn = (aisle + 1) % self.aisles
            if self._unused[aisle].size:
                return aisle
        return -1


@final
class _Gate(Actor):
    def __init__(self, demand: OneWayDemand) -> None:
        super().__init__(demand.clock)
        self._demand: Final = demand

    def resume(self) -> None:
        self._demand.admit()
