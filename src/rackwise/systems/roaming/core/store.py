"""The whole rack with its shuttles and lifts, ready for demand."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.store import Store
from rackwise.engine.tasks import NO_TASK, Task
from rackwise.engine.world import World
from rackwise.systems.roaming.core.cycles import CycleParts, Holdups
from rackwise.systems.roaming.core.dispatcher import Dispatcher
from rackwise.systems.roaming.core.lift import Lift
from rackwise.systems.roaming.core.outlook import Outlook
from rackwise.systems.roaming.core.plant import Plant
from rackwise.systems.roaming.core.policies import SchedulingPolicy
from rackwise.systems.roaming.core.shuttle import Shuttle
from rackwise.systems.roaming.core.site import Site
from rackwise.systems.roaming.core.stalls import StallWatch


@final
class RoamingStore(Store):
    """The shuttles start in the sidings, shared evenly (Lienert and Günthner, section 4.1)."""

    def __init__(
        self,
        world: World,
        site: Site,
        shuttles: i64,
        outlooks: list[Outlook],
        policy: SchedulingPolicy,
        order: str,
        storage_wait: float,
        delays: Holdups,
    ) -> None:
        super().__init__(world.aisle_clock(), site.tiers * site.slots, len(outlooks))
        plant, parts = Plant(world, self, site, order, delays), CycleParts(world.ledger)
        self._plant: Final = plant
        self._dispatcher: Final = Dispatcher(plant, outlooks, policy, storage_wait)
        self._shuttles: Final = [Shuttle(plant, index) for index in range(shuttles)]
        self._watch: Final = StallWatch(plant, self._dispatcher, self._shuttles)
        plant.fleet.extend(self._shuttles)
        for index in range(len(outlooks)):
            lift = Lift(plant, index, self._dispatcher, parts)
            lift.siding.extend(self._shuttles[index :: len(outlooks)][::-1])
            plant.lifts.append(lift)

    def stock(self, task: Task) -> None:
        plant, site = self._plant, self._plant.site
        plant.slots.stock(task)
        if plant.trace is not None:
            cell = i64(site.cell_of[task.slot])
            plant.trace.add_stock("rack", site.name(task.tier, cell), site.point(task.tier, cell))

    def store(self, task: Task) -> None:
        self._dispatcher.add_storage(task)
        self._announce(task)

    def retrieve(self, task: Task) -> None:
        self._dispatcher.add_retrieval(task)
        self._announce(task)

    def open_tasks(self) -> list[Task]:
        tasks = list(self._dispatcher.storages)
        for outlook in self._dispatcher.outlooks:
            tasks += [*[job.task for job in outlook.listed], *outlook.unlisted]
        for lanes in self._plant.lanes:
            tasks += [job.task for lane in lanes for job in lane.unrouted]
        for shuttle in self._shuttles:
            tasks += [shuttle.storage, shuttle.job.task] if shuttle.is_routed else [shuttle.storage]
        return [task for task in tasks if task is not NO_TASK]

    def _announce(self, task: Task) -> None:
        self._watch.wind_up()
        plant = self._plant
        if plant.trace is not None:
            lift = plant.site.landings[max(task.station, 0)].lift
            plant.trace.add_request("rack", task, plant.site.point(-1, lift))
