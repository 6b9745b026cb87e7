"""Our own rule, which chooses the storage slot, the retrieval and its blocker's slot together.

A dual cycle drives to the retrieval and back in any case. What can be saved is the way to the
storage slot and the blocker's way there and back, so both go to slots beside the retrieval.
"""

from __future__ import annotations

from typing import ClassVar, Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.engine.index_set import NO_INDEX
from rackwise.engine.tasks import NO_SLOT, NO_TASK, Task
from rackwise.systems.shuttle.core.layout import BUFFERS
from rackwise.systems.shuttle.core.policies import SchedulingPolicy, StoragePolicy
from rackwise.systems.shuttle.core.rules.slots import neighbours
from rackwise.systems.shuttle.core.tier import Tier
from rackwise.systems.shuttle.core.zones import Lanes

# Throughput is flat around both weights.
_PULL: Final = 0.3  # the weight of the drive from the buffers to the storage slot
_AGEING: Final = 0.5  # the seconds that a retrieval gains each time it is passed over
_LAST_RESORT: Final = 1e6


@final
class Joint(SchedulingPolicy):
    """Dual cycles, each with the retrieval for which its storage slot was chosen."""

    name: ClassVar[str] = "joint"
    planned: vec[Task]  # by tier

    def choose(self, tier: Tier) -> Task:
        if not tier.is_retrievals_turn():
            return tier.storages.at(0)
        best = self.planned[tier.index]
        self.planned[tier.index] = NO_TASK
        if best is not NO_TASK and tier.retrievals.find(best) >= 0:
            return best
        least = NEVER
        for index in range(min(tier.retrievals.size, tier.layout.horizon)):
            task = tier.retrievals.at(index)
            cost = tier.seconds_to(task) + _standing(tier, task)
            if cost < least:
                best, least = task, cost
        return best


@final
class JointStorage(StoragePolicy):
    """The slot that makes the best pair with a retrieval. With none, the closest open slot."""

    def __init__(self, scheduling: Joint, tiers: int) -> None:
        scheduling.planned = vec[Task]([NO_TASK] * tiers)
        self._planned: Final = scheduling.planned

    def choose(self, tier: Tier, task: Task) -> i64:
        lanes = tier.lanes_for(task)
        best, planned, least = i64(NO_SLOT), NO_TASK, _LAST_RESORT
        for index in range(min(tier.retrievals.size, tier.layout.horizon)):
            retrieval = tier.retrievals.at(index)
            standing = _standing(tier, retrieval)
            if standing >= least:
                continue
            target = tier.slot_of(retrieval)
            slot, cost = _beside(tier, lanes, tier.column(target), _PULL, NO_SLOT)
            cost += standing
            if cost < least and tier.is_blocked(target):
                cost += _blockers_loss(tier, lanes, tier.column(target), slot)
            if cost < least:
                best, planned, least = slot, retrieval, cost
        self._planned[tier.index] = planned
        return tier.closest_open(task) if best == NO_SLOT else best


def _standing(tier: Tier, retrieval: Task) -> float:
    """In seconds. A blocker that is requested itself had better go first."""
    slot = tier.slot_of(retrieval)
    if tier.is_blocked(slot) and tier.is_requested(slot - 1):
        return _LAST_RESORT
    return -_AGEING * float(retrieval.passed_over)


def _blockers_loss(tier: Tier, lanes: Lanes, column: i64, taken: i64) -> float:
    """Returns how much longer a relocation from the column takes once that slot is filled."""
    if tier.is_rear(taken):  # the slot in front of it opens
        return 0.0
    nearest, seconds = _beside(tier, lanes, column, 0.0, NO_SLOT)
    if nearest != taken:
        return 0.0
    other, longer = _beside(tier, lanes, column, 0.0, taken)
    return 0.0 if other == NO_SLOT else 2.0 * (longer - seconds)


def _beside(tier: Tier, lanes: Lanes, column: i64, pull: float, taken: i64) -> tuple[i64, float]:
    """Returns the best of the open slots next to the column that bury no requested tote, and its
    cost.
    """
    best, least = i64(NO_SLOT), NEVER
    for among in (tier.open_rear, tier.open_front):
        if among.size:
            before, beyond = neighbours(among, lanes, column)
            if before != NO_INDEX and tier.open_slot(before) == taken:
                before = among.last_in(lanes[0], before)
            if beyond != NO_INDEX and tier.open_slot(beyond) == taken:
                beyond = among.first_in(beyond + 1, lanes[1])
            for lane in (before, beyond):
                if lane != NO_INDEX:
                    slot = tier.open_slot(lane)
                    cost = tier.layout.drive_time(tier.column(slot), column)
                    cost += pull * tier.layout.drive_time(BUFFERS, tier.column(slot))
                    if cost < least:
                        best, least = slot, cost
    return best, least
