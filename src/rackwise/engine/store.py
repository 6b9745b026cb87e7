"""A store as the rest of a warehouse sees it: what it is asked to do, and its doors."""

from __future__ import annotations

from typing import Final

from mypy_extensions import i64, mypyc_attr

from rackwise.engine.demand import Demand
from rackwise.engine.devices import Device
from rackwise.engine.events import Clock
from rackwise.engine.ledger import Ledger
from rackwise.engine.tasks import Task

UNLIMITED_ROOM: Final = 2**31


class Store:
    """The part of a system that one demand asks for loads. Mostly it is an aisle with its devices.

    A store tells its `demand` of each storage that is done. A retrieved load leaves through the
    exit of one of its `doors`; a store without a rack has none, and tells the demand itself.
    """

    def __init__(self, clock: Clock, slots: i64, doors: i64) -> None:
        self.clock: Final = clock
        self.slots: Final = slots
        self.demand = Demand(clock, Ledger())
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

    def open_tasks(self) -> list[Task]:
        """Returns the open tasks, which it finds by looking into every queue and device."""
        raise NotImplementedError

    def entry_room(self, door: i64) -> i64:
        """Returns how many more loads can wait at that door to be stored. By default, any can."""
        return UNLIMITED_ROOM


@mypyc_attr(allow_interpreted_subclasses=True)
class Exit:
    """The place where loads leave a store. This default one is always free.

    A device reserves the exit before it takes on a retrieval, and delivers the load at the end.
    """

    def __init__(self, store: Store) -> None:
        self.store: Final = store

    def reserve(self, waiter: Device) -> bool:
        """Reserves room for one load, and returns whether there was any.

        If there was none, the exit calls `waiter.notify` once there may be.
        """
        return True

    def deliver(self, task: Task, carrier: Device) -> bool:
        """Takes over a retrieval, and returns whether the carrier is free to go on.

        If it is not, it holds the load until the exit calls `carrier.release`. Either way, it is
        the exit that tells the demand when the retrieval is done.
        """
        self.store.demand.finish(task)
        return True
