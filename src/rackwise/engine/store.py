"""A store as the rest of a warehouse sees it: what it is asked to do, and its doors."""

from __future__ import annotations

from typing import Final

from mypy_extensions import i64, mypyc_attr

from rackwise.engine.demand import Demand
from rackwise.engine.devices import Device
from rackwise.engine.events import Actor, Clock
from rackwise.engine.ledger import Ledger
from rackwise.engine.tasks import Task


class Store:
    """The part of a system that one demand asks for loads. Mostly it is an aisle with its devices.

    A store tells its `demand` of each storage that is done. A retrieved load leaves through the
    exit of one of its `doors`; a store without a rack has none, and tells the demand itself. Loads
    wait at its `entry` until a device takes them in.
    """

    def __init__(self, clock: Clock, slots: i64, doors: i64) -> None:
        self.clock: Final = clock
        self.slots: Final = slots
        self.demand = Demand(clock, Ledger())
        self.entry = Entry()
        self.exits: list[Exit] = []
        for _door in range(doors):
            self.exits.append(Exit(self))

    def stock(self, task: Task) -> None:
        """Puts a load into the rack before the run begins."""
        raise NotImplementedError

    def store(self, task: Task) -> None:
        """Takes a request to store a load."""
        raise NotImplementedError

    def retrieve(self, task: Task) -> None:
        """Takes a request to retrieve a load."""
        raise NotImplementedError

    def blockers(self, load: i64) -> i64:
        """Returns how many loads stand in the way of one that is in the rack and not called for."""
        return 0

    def open_tasks(self) -> list[Task]:
        """Returns the open tasks, which it finds by looking into every queue and device."""
        raise NotImplementedError


class Entry:
    """The place where loads wait to be stored. This default one has room for any number."""

    def has_room(self) -> bool:
        """Returns whether another load fits. If not, a store does not put its storages off."""
        return True

    def take(self, task: Task, time: float) -> None:
        """Notes that a device will have taken the task's load on at that time."""


@mypyc_attr(allow_interpreted_subclasses=True)
class Exit:
    """The place where loads leave a store. This default one is always free.

    A store reserves the exit before any vehicle that also stores takes on a retrieval, and goes on
    storing if it is refused. A reservation promises that the exit will take the load in the end,
    whether or not anything is stored meanwhile. That is what rules out a deadlock.
    """

    def __init__(self, store: Store) -> None:
        self.store: Final = store

    def is_open(self, waiter: Actor) -> bool:
        """Returns whether a reservation would succeed.

        If not, the exit calls `waiter.notify` once it may.
        """
        return True

    def reserve(self, waiter: Actor) -> bool:
        """Reserves the exit for one load if it `is_open`, and returns whether it was."""
        return True

    def deliver(self, task: Task, carrier: Device) -> bool:
        """Takes over a retrieval, and returns whether the carrier is free to go on.

        If it is not, it holds the load until the exit calls `carrier.release`. Either way, it is
        the exit that tells the demand when the retrieval is done.
        """
        self.store.demand.finish(task)
        return True
