"""An aisle with its devices, ready for demand."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.store import Store
from rackwise.engine.tasks import NO_SLOT, Task
from rackwise.engine.world import World
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.carrier import Carrier
from rackwise.systems.shuttle.core.layout import BUFFERS
from rackwise.systems.shuttle.core.policies import Control
from rackwise.systems.shuttle.core.shuttle import Shuttle
from rackwise.systems.shuttle.core.shuttle_lift import ShuttleLift
from rackwise.systems.shuttle.core.tote_lifts import RetrievalLift, StorageLift


@final
class ShuttleStore(Store):
    def __init__(self, world: World, aisle: Aisle, control: Control) -> None:
        super().__init__(aisle.clock, aisle.slots, 1)
        self.aisle: Final = aisle
        self._control: Final = control
        self._trace: Final = world.trace
        self.devices: list[Carrier] = []

    def stock(self, task: Task) -> None:
        aisle = self.aisle
        tier = self._control.assign_tier(aisle, task)
        slot = self._control.slot_for(tier, task)
        tier.put_away(task, slot)
        if self._trace is not None:
            point = aisle.point(tier.column(slot), tier.height)
            self._trace.add_stock(aisle.name, aisle.place(tier, tier.slot_name(slot)), point)

    def store(self, task: Task) -> None:
        aisle = self.aisle
        if self._trace is not None:
            self._trace.add_request(aisle.name, task, aisle.point(BUFFERS, 0.0))
        aisle.incoming.push(task)
        if aisle.storage_lift is not None:
            aisle.storage_lift.notify()

    def retrieve(self, task: Task) -> None:
        aisle = self.aisle
        if self._trace is not None:
            self._trace.add_request(aisle.name, task, aisle.point(BUFFERS, 0.0))
        if task.slot == NO_SLOT:
            task.tier = i64(aisle.tier_of_tote[task.load])
            task.zone = aisle.zoning.zone_of(task.sku)
        aisle.hand_to_shuttle(task, aisle.tiers[task.tier])

    def open_tasks(self) -> list[Task]:
        tasks = [*self.aisle.incoming, *self.aisle.outgoing]
        for tier in self.aisle.tiers:
            tasks.extend(tier.storages)
            tasks.extend(tier.retrievals)
        for device in self.devices:
            tasks.extend(device.on_board())
        return tasks


def build_store(
    world: World, aisle: Aisle, control: Control, start_tiers: list[int], blocks: bool
) -> ShuttleStore:
    """Sets up an aisle with a shuttle on each of the start tiers.

    `blocks` says whether its buffers can fill up, so that blocking is worth reporting.
    """
    store = ShuttleStore(world, aisle, control)
    for number, index in enumerate(start_tiers, 1):
        tier = aisle.tiers[index]
        shuttle = tier.shuttle = Shuttle(world, store, aisle, control, number, tier)
        store.devices.append(shuttle)
    storage_lift = aisle.storage_lift = StorageLift(world, store, aisle, control)
    retrieval_lift = aisle.retrieval_lift = RetrievalLift(world, store, aisle, control)
    if len(start_tiers) < len(aisle.tiers):
        aisle.shuttle_lift = ShuttleLift(world, store, aisle, control)
    if blocks:
        for device in store.devices:
            device.blocked = world.ledger.meter("blocked.shuttles")
        storage_lift.blocked = world.ledger.meter("blocked.storage_lift")
    store.devices += [storage_lift, retrieval_lift]
    return store
