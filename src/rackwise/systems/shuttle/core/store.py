"""An aisle with its devices, ready for demand."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.demand import Store
from rackwise.engine.tasks import Task
from rackwise.engine.world import World
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.carrier import Carrier
from rackwise.systems.shuttle.core.layout import BUFFERS, Layout
from rackwise.systems.shuttle.core.policies import Control
from rackwise.systems.shuttle.core.shuttle import Shuttle
from rackwise.systems.shuttle.core.shuttle_lift import ShuttleLift
from rackwise.systems.shuttle.core.tote_lifts import RetrievalLift, StorageLift


@final
class ShuttleStore(Store):
    def __init__(self, world: World, aisle: Aisle, control: Control) -> None:
        super().__init__(aisle.clock, aisle.slots)
        self._aisle: Final = aisle
        self._control: Final = control
        self._trace: Final = world.trace
        self.devices: list[Carrier] = []

    def stock(self, task: Task) -> None:
        aisle = self._aisle
        tier = self._control.tier_choice.choose(aisle, task)
        aisle.assign(task, tier)
        slot = self._control.storage.choose(tier, task)
        tier.put(task.load, slot)
        if self._trace is not None:
            point = aisle.point(tier.column(slot), tier.height)
            place = aisle.place(tier, tier.slot_name(slot))
            self._trace.add(aisle.name, "stock", 0.0, 0.0, place, 0, point, point)

    def store(self, task: Task) -> None:
        aisle = self._aisle
        if self._trace is not None:
            self._record_request(task, "entry")
        aisle.incoming.push(task)
        if aisle.storage_lift is not None:
            aisle.storage_lift.notify()

    def retrieve(self, task: Task) -> None:
        aisle = self._aisle
        if self._trace is not None:
            self._record_request(task, "exit")
        task.tier = i64(aisle.tier_of_tote[task.load])
        tier = aisle.tiers[task.tier]
        tier.request(tier.slot_of(task))
        aisle.hand_to_shuttle(task, tier)

    def census(self) -> list[Task]:
        tasks = [*self._aisle.incoming, *self._aisle.outgoing]
        for tier in self._aisle.tiers:
            tasks.extend(tier.storages)
            tasks.extend(tier.retrievals)
        for device in self.devices:
            tasks.extend(device.on_board())
        return tasks

    def _record_request(self, task: Task, spot: str) -> None:
        if self._trace is not None:
            name, time = self._aisle.name, task.requested
            point = self._aisle.point(BUFFERS, 0.0)
            self._trace.add(
                name, "request", time, time, f"{name}.{spot}", task.number, point, point
            )


def build_store(world: World, index: int, layout: Layout, control: Control, blocks: bool) -> Store:
    """Sets up an aisle, its shuttles spread evenly over the tiers.

    `blocks` says whether its buffers can fill up, so that blocking is worth reporting.
    """
    aisle = Aisle(index, layout, world.aisle_clock())
    store = ShuttleStore(world, aisle, control)
    tiers = len(aisle.tiers)
    for number in range(layout.shuttles):
        tier = aisle.tiers[number * tiers // layout.shuttles]
        shuttle = tier.shuttle = Shuttle(world, store, aisle, control, number + 1, tier)
        store.devices.append(shuttle)
    storage_lift = aisle.storage_lift = StorageLift(world, store, aisle, control)
    retrieval_lift = aisle.retrieval_lift = RetrievalLift(world, store, aisle, control)
    if layout.shuttles < tiers:
        aisle.shuttle_lift = ShuttleLift(world, store, aisle, control)
    if blocks:
        for device in store.devices:
            device.blocked = world.ledger.meter("blocked.shuttles")
        storage_lift.blocked = world.ledger.meter("blocked.storage_lift")
    store.devices += [storage_lift, retrieval_lift]
    return store
