"""Replenishment: each load that runs empty is replaced by a full one of the same SKU."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.events import Actor
from rackwise.flow.conveyor import Conveyor
from rackwise.flow.supply import Supply
from rackwise.flow.trips import Trip, TripQueue


@final
class GoodsIn(Actor):
    """Fills loads in order, within working time. With no `decanters`, any number work at once."""

    def __init__(self, supply: Supply, conveyor: Conveyor, seconds: float, decanters: i64) -> None:
        super().__init__(supply.clock)
        ledger = supply.ledger
        self._supply: Final = supply
        self._conveyor: Final = conveyor
        self._calendar: Final = ledger.calendar
        self._seconds: Final = seconds
        self._free_at: Final = vec[float]([0.0] * decanters)
        self._turn: i64 = 0
        self._filling: Final = TripQueue()
        self._busy: Final = ledger.working_meter("utilization.goods_in") if decanters else None

    def replace(self, load: i64) -> None:
        """Has a new load filled in place of an empty one, whose number it takes over."""
        now, calendar = self.clock.now, self._calendar
        earliest = max(now, self._free_at[self._turn]) if len(self._free_at) else now
        trip = Trip(load, 0, None, calendar.start_of(earliest, self._seconds))
        trip.due_at = calendar.end_of(trip.called, self._seconds)
        if len(self._free_at):
            self._free_at[self._turn] = trip.due_at
            self._turn = (self._turn + 1) % len(self._free_at)
        self._filling.push(trip)
        if self._filling.size == 1:
            self.clock.wake(self, trip.due_at)

    def resume(self) -> None:
        trip, supply = self._filling.pop(), self._supply
        following, inventory = self._filling.first, supply.inventory
        if following is not None:
            self.clock.wake(self, following.due_at)
        if self._busy is not None:
            self._busy.credit(self._seconds / float(len(self._free_at)))
        inventory.refill(trip.load)
        if supply.journal is not None:
            now, units = self.clock.now, inventory.units(trip.load)
            supply.journal.move(trip, "goods_in.decant", trip.called)
            supply.journal.move(trip, "goods_in", now)
            supply.journal.fill(trip.load, inventory.sku(trip.load), units, now)
        supply.choose_aisle(trip)
        self._conveyor.bring_in(trip)
