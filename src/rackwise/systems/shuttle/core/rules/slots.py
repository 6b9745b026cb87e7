"""The rules of `control.storage` and `control.relocation` (Li, sections 4.4.4 and 5.5)."""

from __future__ import annotations

from typing import ClassVar, final

from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.engine.index_set import NO_INDEX, IndexSet
from rackwise.engine.tasks import NO_SLOT, Task
from rackwise.systems.shuttle.core.layout import BUFFERS
from rackwise.systems.shuttle.core.policies import RelocationPolicy, StoragePolicy
from rackwise.systems.shuttle.core.tier import Tier
from rackwise.systems.shuttle.core.zones import Lanes


@final
class RandomSlot(StoragePolicy):
    """The open slot of any of the tier's best lanes."""

    name: ClassVar[str] = "random"

    def choose(self, tier: Tier, task: Task) -> i64:
        start, end = lanes = tier.lanes_for(task)
        return tier.open_slot(tier.best_lanes(lanes).random_in(start, end, self.random))


@final
class ClosestOpen(StoragePolicy):
    """Of the tier's best lanes, the one nearest to the buffers."""

    name: ClassVar[str] = "closest-open"

    def choose(self, tier: Tier, task: Task) -> i64:
        return tier.closest_open(task)


@final
class NearestToBuffers(StoragePolicy):
    """The open slot nearest to the buffers, be it a front or a rear one."""

    name: ClassVar[str] = "nearest"

    def choose(self, tier: Tier, task: Task) -> i64:
        return nearest_open(tier, tier.lanes_for(task), BUFFERS)


@final
class CriticalColumn(StoragePolicy):
    """A front slot goes before a rear slot that is far enough behind it (Figure 5.22)."""

    name: ClassVar[str] = "critical-column"
    _critical: i64 = 0

    def choose(self, tier: Tier, task: Task) -> i64:
        self._critical = self._critical or tier.layout.critical_column()
        start, end = tier.lanes_for(task)
        closest = tier.closest_open(task)
        lane = tier.open_front.first_in(start, end)
        if lane == NO_INDEX:
            return closest
        front = tier.open_slot(lane)
        return front if tier.column(front) + self._critical - 1 <= tier.column(closest) else closest


@final
class SameSku(StoragePolicy):
    """In front of a tote of the same SKU; failing that, the closest open slot (III.a)."""

    name: ClassVar[str] = "same-sku"

    def choose(self, tier: Tier, task: Task) -> i64:
        slot = tier.open_before_same_sku(task)
        return tier.closest_open(task) if slot == NO_SLOT else slot


@final
class AsStorage(RelocationPolicy):
    """Treats a blocker like a tote that comes in."""

    name: ClassVar[str] = "as-storage"
    storage: StoragePolicy

    def choose(self, tier: Tier, blocker: Task) -> i64:
        return self.storage.choose(tier, blocker)


@final
class NearestToBlocker(RelocationPolicy):
    """The open slot nearest to where the blocker stands."""

    name: ClassVar[str] = "nearest"

    def choose(self, tier: Tier, blocker: Task) -> i64:
        return nearest_open(tier, tier.lanes_for(blocker), tier.column(tier.slot_of(blocker)))


def nearest_open(tier: Tier, lanes: Lanes, column: i64) -> i64:
    """Of equals a rear slot, and one that buries a requested tote only if there is no other."""
    rear, to_rear = _nearest(tier, tier.open_rear, lanes, column)
    front, to_front = _nearest(tier, tier.open_front, lanes, column)
    if rear == NO_SLOT and front == NO_SLOT:
        return _nearest(tier, tier.open_burying, lanes, column)[0]
    return rear if to_rear <= to_front else front


def _nearest(tier: Tier, among: IndexSet, lanes: Lanes, column: i64) -> tuple[i64, float]:
    best, least = i64(NO_SLOT), NEVER
    for lane in neighbours(among, lanes, column):
        if lane != NO_INDEX:
            slot = tier.open_slot(lane)
            seconds = tier.layout.drive_time(column, tier.column(slot))
            if seconds < least:
                best, least = slot, seconds
    return best, least


def neighbours(among: IndexSet, lanes: Lanes, column: i64) -> tuple[i64, i64]:
    """The last of the lanes up to the column, and the first beyond it."""
    border = min(lanes[1], max(lanes[0], 2 * column))
    return among.last_in(lanes[0], border), among.first_in(border, lanes[1])
