"""What the shuttles, the lifts and the dispatcher of one replication share."""

from __future__ import annotations

from typing import Final, final

from rackwise.engine.devices import Device
from rackwise.engine.slots import Slots
from rackwise.engine.store import Store
from rackwise.engine.tasks import Task
from rackwise.engine.world import World
from rackwise.systems.roaming.core.cycles import Holdups
from rackwise.systems.roaming.core.lane import Lane
from rackwise.systems.roaming.core.planner import Planner
from rackwise.systems.roaming.core.site import Site
from rackwise.systems.roaming.core.traffic import Traffic


@final
class Plant:
    """`lanes` go by lift and tier."""

    def __init__(self, world: World, store: Store, site: Site, order: str, delays: Holdups) -> None:
        self.clock: Final = store.clock
        self.ledger: Final = world.ledger
        self.trace: Final = world.trace
        self.store: Final = store
        self.site: Final = site
        self.delays: Final = delays
        self.in_sequence: Final = order != "none"
        self.fleet: Final[list[Device]] = []
        self.lifts: Final[list[Device]] = []
        # For each lift, the time in which its shuttle waits for a way off.
        self.held_up: Final = [world.ledger.meter("held_up.lifts") for _ in site.landings]
        self.planner: Final = Planner(site, order)
        self.slots: Final = Slots(site.tiers, site.slots, world.stream("slots"))
        self.exchanges: Final = world.ledger.ratio("exchange_ratio")
        track, tiers = site.track, range(int(site.tiers))
        self.traffic: Final = [Traffic(track, self.fleet, not delays.may_occur) for _ in tiers]
        self.lanes: Final = [
            [Lane(landing, lift, tier, track.runs(landing.direction >> 1)) for tier in tiers]
            for lift, landing in enumerate(site.landings)
        ]

    def handled(self, task: Task) -> None:
        """A shuttle has taken the task's load from its slot, or has put it there."""
        if task.is_retrieval:
            self.slots.give_back(task.tier, task.slot)
            if self.slots.free == 1:
                self.notify_lifts()
        else:
            self.slots.put(task)
            self.store.demand.finish(task)

    def notify_lifts(self) -> None:
        for lift in self.lifts:
            lift.notify()
