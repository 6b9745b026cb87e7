"""The built-in policies: those that Li's chapter 4 assumes."""

from __future__ import annotations

from typing import ClassVar, final

from mypy_extensions import i64

from rackwise.engine.tasks import Task
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.policies import (
    RelocationPolicy,
    RetrievalLiftPolicy,
    SchedulingPolicy,
    StoragePolicy,
    TierChoicePolicy,
    TransferPolicy,
)
from rackwise.systems.shuttle.core.tier import Tier


@final
class RandomTier(TierChoicePolicy):
    """Draws a tier in proportion to its room."""

    name: ClassVar[str] = "random"

    def choose(self, aisle: Aisle, task: Task) -> Tier:
        place = self.random.below(aisle.room)
        tiers = aisle.tiers
        chosen: i64 = 0
        for index in range(len(tiers)):
            place -= tiers[index].room
            chosen += i64(place >= 0)
        return tiers[chosen]


@final
class RandomSlot(StoragePolicy):
    """The open slot of any of the tier's best lanes."""

    name: ClassVar[str] = "random"

    def choose(self, tier: Tier, task: Task) -> i64:
        lanes = tier.best_lanes()
        return tier.open_slot(lanes.nth(self.random.below(lanes.size)))


@final
class ClosestOpen(StoragePolicy):
    """Of the tier's best lanes, the one nearest to the buffers."""

    name: ClassVar[str] = "closest-open"

    def choose(self, tier: Tier, task: Task) -> i64:
        return tier.open_slot(tier.best_lanes().first())


@final
class AsStorage(RelocationPolicy):
    """Treats a blocker like a tote that comes in."""

    name: ClassVar[str] = "as-storage"
    storage: StoragePolicy

    def choose(self, tier: Tier, blocker: Task) -> i64:
        return self.storage.choose(tier, blocker)


@final
class FirstCome(SchedulingPolicy):
    """The task that reached the tier first."""

    name: ClassVar[str] = "fcfs"

    def choose(self, tier: Tier) -> Task:
        if tier.storages.size == 0:
            return tier.retrievals.at(0)
        storage = tier.storages.at(0)
        if tier.retrievals.size and tier.retrievals.at(0).ready < storage.ready:
            return tier.retrievals.at(0)
        return storage


@final
class DualCycle(SchedulingPolicy):
    """Storages and retrievals in turn while there are both, each kind in order of arrival."""

    name: ClassVar[str] = "dual-cycle"

    def choose(self, tier: Tier) -> Task:
        if tier.storages.size == 0 or (tier.last_was_storage and tier.retrievals.size > 0):
            return tier.retrievals.at(0)
        return tier.storages.at(0)


@final
class FirstComeLift(RetrievalLiftPolicy):
    """The tote that has stood longest in an output buffer."""

    name: ClassVar[str] = "fcfs"

    def choose(self, aisle: Aisle) -> Task:
        return aisle.outgoing.at(0)


@final
class FirstComeTransfer(TransferPolicy):
    """A random idle shuttle goes to the tier that has waited longest."""

    name: ClassVar[str] = "fcfs"

    def choose(self, aisle: Aisle) -> tuple[Tier, Tier]:
        idle = aisle.idle_tiers()
        return idle[self.random.below(len(idle))], aisle.waiting_tiers[0]
