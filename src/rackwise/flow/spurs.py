"""The short lanes between a loop and what stands at it, and the count that rules out a deadlock.

A place on the loop is claimed by each load that is on it, and by each load that a store has been
allowed to retrieve although the spur out of that store would not hold it. There are never more
claims than places. So a device that waits at a full spur always gets rid of its load, whatever else
is blocked; the stores therefore go on storing, and returning loads leave the loop.

Only a workstation may make the last claim. So loads that circle for a full workstation never keep
its finished ones from leaving.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.devices import Device
from rackwise.engine.events import Actor
from rackwise.engine.heap import Heap
from rackwise.engine.store import Entry, Exit, Store
from rackwise.engine.tallies import Meter
from rackwise.engine.tasks import Task
from rackwise.flow.conveyor import Conveyor
from rackwise.flow.supply import Supply
from rackwise.flow.trips import Trip, TripQueue


class Ring(Conveyor):
    """A loop, as its spurs see it."""

    unclaimed: i64 = 0

    def offer(self, spur: Spur) -> None:
        """Tells the loop that a load has come to stand first in a spur."""
        raise NotImplementedError

    def remember(self, door: Door) -> None:
        """Notes that a door has refused a reservation, so that it is told of free places."""
        raise NotImplementedError


class Spur:
    """Loads that wait to merge onto the loop. This plain one, from goods-in, holds any number."""

    def __init__(self, ring: Ring, name: str, position: i64) -> None:
        self.ring: Final = ring
        self.name: Final = name
        self.position: Final = position
        self.loads: Final = TripQueue()
        self.is_listed = False  # The loop tries its first load at every step.

    def push(self, trip: Trip) -> None:
        self.loads.push(trip)
        if not self.is_listed:
            self.ring.offer(self)

    def may_merge(self) -> bool:
        return self.ring.unclaimed > 1

    def merge(self) -> Trip:
        """Hands over the first load, and claims its place."""
        self.ring.unclaimed -= 1
        return self.loads.pop()

    def move_up(self) -> None:
        """Lets in whatever has waited for the room that a merge has made."""


@final
class Takeaway(Spur):
    """The spur from a workstation. While it is full, the workstation holds its finished load."""

    def __init__(self, ring: Ring, name: str, position: i64, places: i64) -> None:
        super().__init__(ring, name, position)
        self.places: Final = places
        self.blocked: Device | None = None

    def may_merge(self) -> bool:
        return self.ring.unclaimed > 0

    def move_up(self) -> None:
        blocked = self.blocked
        if blocked is not None:
            self.blocked = None
            blocked.release()


@final
class Outbound(Spur):
    """The spur from a door of a store. While it is full, lifts and vehicles hold their loads."""

    def __init__(self, ring: Ring, supply: Supply, name: str, position: i64, places: i64) -> None:
        super().__init__(ring, name, position)
        self.spare = places  # Its places, less the loads that stand in it or are promised to it.
        self._places: Final = places
        self._supply: Final = supply
        self._held: Final[list[tuple[Task, Device]]] = []
        self._blocked: Final[Meter] = supply.ledger.meter("blocked.exits")

    def can_promise(self) -> bool:
        return self.spare > 0 or self.ring.unclaimed > 1

    def promise(self) -> None:
        self.ring.unclaimed -= i64(self.spare <= 0)
        self.spare -= 1

    def deliver(self, task: Task, carrier: Device) -> bool:
        if self.loads.size == self._places:
            self._held.append((task, carrier))
            self._blocked.begin(self.ring.clock.now)
            return False
        self._accept(task)
        return True

    def may_merge(self) -> bool:
        return self.spare < 0 or self.ring.unclaimed > 1

    def merge(self) -> Trip:
        self.ring.unclaimed -= i64(self.spare >= 0)
        self.spare += 1
        return self.loads.pop()

    def move_up(self) -> None:
        if self._held:
            task, carrier = self._held.pop(0)
            if not self._held:
                self._blocked.end(self.ring.clock.now)
            self._accept(task)
            carrier.release()

    def _accept(self, task: Task) -> None:
        trip, journal = self._supply.hand_over(task), self._supply.journal
        if journal is not None:
            journal.move(trip, self.name, self.ring.clock.now)
        self.push(trip)


@final
class Door(Exit):
    """A store's exit onto a spur."""

    def __init__(self, store: Store, spur: Outbound) -> None:
        super().__init__(store)
        self.spur: Final = spur
        self.waiters: Final[list[Actor]] = []

    def is_open(self, waiter: Actor) -> bool:
        if self.spur.can_promise():
            return True
        if waiter not in self.waiters:
            self.waiters.append(waiter)
            self.spur.ring.remember(self)
        return False

    def reserve(self, waiter: Actor) -> bool:
        if not self.is_open(waiter):
            return False
        self.spur.promise()
        return True

    def deliver(self, task: Task, carrier: Device) -> bool:
        return self.spur.deliver(task, carrier)


@final
class Inbound(Entry):
    """The spur into a store. A load holds its place until a device has taken it on."""

    def __init__(self, supply: Supply, name: str, position: i64, places: i64) -> None:
        super().__init__()
        self.name: Final = name
        self.position: Final = position
        self.free = places
        self._supply: Final = supply
        self._leaving: Final = Heap()

    def has_room(self) -> bool:
        leaving, now = self._leaving, self._supply.clock.now
        while leaving.size and leaving.least_key() <= now:
            leaving.pop()
            self.free += 1
        return self.free > 0

    def take(self, task: Task, time: float) -> None:
        self._leaving.push(time, 0)
        journal = self._supply.journal
        if journal is not None:
            journal.move(self._supply.trip_of(task), "", time)
