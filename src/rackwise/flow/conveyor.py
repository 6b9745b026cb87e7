"""The way between the stores and the workstations, and its plainest kind: a fixed delay."""

from __future__ import annotations

from typing import Final, final

from rackwise.engine.devices import Device
from rackwise.engine.events import Actor
from rackwise.engine.store import Exit, Store
from rackwise.engine.tasks import Task
from rackwise.flow.supply import Supply
from rackwise.flow.trips import Stop, Trip, TripQueue


class Conveyor(Actor):
    """It gives the stores their exits, and takes each load that comes out to its workstation."""

    def send_back(self, trip: Trip, stop: Stop) -> bool:
        """Takes a load from a workstation, and returns whether that is free to go on.

        If it is not, it holds the load until the conveyor calls `stop.release`.
        """
        raise NotImplementedError

    def bring_in(self, trip: Trip) -> None:
        """Takes a load from goods-in."""
        raise NotImplementedError


@final
class Delay(Conveyor):
    """Every way takes the same time, and any number of loads can travel or wait on it."""

    def __init__(self, supply: Supply, seconds: float) -> None:
        super().__init__(supply.clock)
        self._supply: Final = supply
        self._journal: Final = supply.journal
        self._seconds: Final = seconds
        self._under_way: Final = TripQueue()
        for store in supply.stores:
            store.exits = [_OpenExit(store, supply, self) for _exit in store.exits]

    def carry(self, trip: Trip) -> None:
        trip.due_at = self.clock.now + self._seconds
        if self._journal is not None:
            self._journal.move(trip, "conveyor", self.clock.now)
        self._under_way.push(trip)
        if self._under_way.size == 1:
            self.clock.wake(self, trip.due_at)

    def send_back(self, trip: Trip, stop: Stop) -> bool:
        self.carry(trip)
        return True

    def bring_in(self, trip: Trip) -> None:
        self.carry(trip)

    def resume(self) -> None:
        trip = self._under_way.pop()
        following, need = self._under_way.first, trip.need
        if following is not None:
            self.clock.wake(self, following.due_at)
        if need is not None:
            trip.arrives = self.clock.now
            need.stop.receive(trip)
            return
        if self._journal is not None:
            self._journal.move(trip, "", self.clock.now)
        self._supply.put_away(trip)


@final
class _OpenExit(Exit):
    def __init__(self, store: Store, supply: Supply, conveyor: Delay) -> None:
        super().__init__(store)
        self._supply: Final = supply
        self._conveyor: Final = conveyor

    def deliver(self, task: Task, carrier: Device) -> bool:
        self._conveyor.carry(self._supply.hand_over(task))
        return True
