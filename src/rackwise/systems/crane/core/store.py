"""An aisle with its crane, ready for demand."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.store import Store
from rackwise.engine.tasks import NO_SLOT, Task
from rackwise.engine.world import World
from rackwise.systems.crane.core.aisle import Aisle
from rackwise.systems.crane.core.crane import Crane
from rackwise.systems.crane.core.dispatcher import Dispatcher
from rackwise.systems.crane.core.layout import IO_POINT
from rackwise.systems.crane.core.policies import RelocationPolicy, SchedulingPolicy, StoragePolicy


@final
class CraneStore(Store):
    """`stocking` places the loads that are there at the start."""

    def __init__(
        self,
        world: World,
        aisle: Aisle,
        stocking: StoragePolicy,
        storage: StoragePolicy,
        relocation: RelocationPolicy,
        scheduling: SchedulingPolicy,
    ) -> None:
        super().__init__(aisle.clock, aisle.layout.slots, 1)
        self.aisle: Final = aisle
        self._stocking: Final = stocking
        self._trace: Final = world.trace
        dispatcher = Dispatcher(world.ledger, self, aisle, storage, scheduling)
        self._crane: Final = Crane(world, self, aisle, dispatcher, relocation)

    def stock(self, task: Task) -> None:
        aisle = self.aisle
        slot = task.slot if task.slot != NO_SLOT else self._stocking.choose(aisle, task)
        aisle.put(task, slot)
        if self._trace is not None:
            self._trace.add_stock(aisle.name, aisle.place_name(slot), aisle.point(slot))

    def store(self, task: Task) -> None:
        self.aisle.storages.push(task)
        self._announce(task)

    def retrieve(self, task: Task) -> None:
        self.aisle.retrievals.push(task)
        self._announce(task)

    def blockers(self, load: i64) -> i64:
        return self.aisle.blockers(self.aisle.slot_of(load))

    def open_tasks(self) -> list[Task]:
        return [*self.aisle.storages, *self.aisle.retrievals, *self._crane.open_tasks()]

    def _announce(self, task: Task) -> None:
        if self._trace is not None:
            self._trace.add_request(self.aisle.name, task, self.aisle.point(IO_POINT))
        self._crane.notify()
