"""Where a load that comes in is stored, and where one that is in the way is moved to."""

from __future__ import annotations

from typing import ClassVar, final

from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.engine.index_set import NO_INDEX, IndexSet
from rackwise.engine.streams import Stream
from rackwise.engine.tasks import NO_SLOT, Task
from rackwise.systems.crane.core.aisle import Aisle
from rackwise.systems.crane.core.policies import RelocationPolicy, StoragePolicy
from rackwise.systems.crane.core.rules import best_slot
from rackwise.systems.crane.core.zones import Span


@final
class ClosestOpen(StoragePolicy):
    """The open slot of the zone that is nearest to the I/O point."""

    name: ClassVar[str] = "closest-open"

    def choose(self, aisle: Aisle, task: Task) -> i64:
        start, end = aisle.span_for(task)
        return aisle.open.first_in(start, end)


@final
class RandomSlot(StoragePolicy):
    """Any open slot of the zone, which in a deep rack is any lane with room."""

    name: ClassVar[str] = "random"

    def choose(self, aisle: Aisle, task: Task) -> i64:
        return _any_of(aisle, aisle.open, aisle.span_for(task), self.random)


@final
class EmptiestLane(StoragePolicy):
    """Any of the zone's lanes with the fewest loads, which makes for the fewest relocations."""

    name: ClassVar[str] = "emptiest-lane"

    def choose(self, aisle: Aisle, task: Task) -> i64:
        span = aisle.span_for(task)
        return _any_of(aisle, _by_room(aisle, span, aisle.lanes.depth, -1), span, self.random)


@final
class FullestLane(StoragePolicy):
    """Any of the zone's fullest lanes that still have room, which keeps other lanes empty."""

    name: ClassVar[str] = "fullest-lane"

    def choose(self, aisle: Aisle, task: Task) -> i64:
        span = aisle.span_for(task)
        return _any_of(aisle, _by_room(aisle, span, 1, 1), span, self.random)


@final
class SameSku(StoragePolicy):
    """A slot in front of a load of the same SKU, or else the nearest of the emptiest lanes."""

    name: ClassVar[str] = "same-sku"

    def choose(self, aisle: Aisle, task: Task) -> i64:
        start, end = aisle.span_for(task)
        slot = aisle.lanes.open_before(task.sku, start, end)
        if slot != NO_SLOT:
            return slot
        return _by_room(aisle, (start, end), aisle.lanes.depth, -1).first_in(start, end)


def _by_room(aisle: Aisle, span: Span, room: i64, step: i64) -> IndexSet:
    """Returns the open slots of the lanes with that room, or with the next that the span has."""
    slots = aisle.lanes.open_with_room(room)
    while not slots.size or slots.first_in(span[0], span[1]) == NO_INDEX:
        room += step
        slots = aisle.lanes.open_with_room(room)
    return slots


def _any_of(aisle: Aisle, slots: IndexSet, span: Span, stream: Stream) -> i64:
    """Returns any of these open slots within the span."""
    start, end = span
    lanes = aisle.lanes
    if 8 * slots.size * lanes.depth > aisle.layout.slots:
        first, count = lanes.lane_of(start), lanes.lane_of(end - start)
        for _attempt in range(16):  # in a large rack this is far quicker than counting
            slot = lanes.open_slot(first + stream.below(count))
            if slot != NO_SLOT and slots.has(slot):
                return slot
    return slots.random_in(start, end, stream)


@final
class AsStorage(RelocationPolicy):
    """The slot that the storage rule would give the load."""

    name: ClassVar[str] = "as-storage"
    storage: StoragePolicy

    def choose(self, aisle: Aisle, task: Task) -> i64:
        return self.storage.choose(aisle, task)


@final
class NearestLane(RelocationPolicy):
    """The open slot that the crane reaches soonest, in any zone."""

    name: ClassVar[str] = "nearest"

    def choose(self, aisle: Aisle, task: Task) -> i64:
        return best_slot(aisle, (0, aisle.layout.slots), aisle.origin, 0.0, 0.0, NEVER)[0]
