"""A crane aisle: its slots and its waiting tasks."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64, u8

from rackwise.engine.events import Clock
from rackwise.engine.index_set import NO_INDEX, IndexSet
from rackwise.engine.tasks import NO_SLOT, Task, TaskQueue
from rackwise.engine.trace import Point, to_millionths
from rackwise.systems.crane.core.layout import IO_POINT, Layout
from rackwise.systems.crane.core.zones import Span, Zones


@final
class Aisle:
    """An aisle as policies see it.

    A retrieval may take any load of its item: that is its SKU while the loads of a SKU are alike,
    and otherwise its own load.
    """

    def __init__(
        self,
        index: i64,
        layout: Layout,
        zones: Zones,
        skus: i64,
        loads: i64,
        clock: Clock,
        are_alike: bool,
    ) -> None:
        self.name: Final = f"A{index + 1}"
        self.layout: Final = layout
        self.zones: Final = zones
        self.skus: Final = skus
        self._are_alike: Final = are_alike
        self.clock: Final = clock
        self.storages: Final = TaskQueue()
        self.retrievals: Final = TaskQueue()
        self.open: Final = IndexSet(layout.slots)
        # What a scheduling policy is asked about.
        self.storage: Task | None = None
        self.storage_slot: i64 = NO_SLOT
        self.origin: i64 = IO_POINT
        self.choices: i64 = 0  # so many of the oldest retrievals
        self.is_new_block = True  # the window has been topped up, or a plan for it upset
        # The slots of each item form a list, linked both ways.
        self._first_copy: Final = vec[i32]([NO_SLOT] * int(skus if are_alike else loads))
        self._next_copy: Final = vec[i32]([NO_SLOT] * layout.slots)
        self._previous_copy: Final = vec[i32]([NO_SLOT] * layout.slots)
        self._is_kept: Final = vec[u8]([0] * layout.slots)
        self._y: Final = round(float(index) * layout.aisle_pitch, 6)
        for slot in range(layout.slots):
            self.open.change(slot, 1)

    @property
    def now(self) -> float:
        return self.clock.now

    @property
    def window(self) -> list[Task]:
        """The retrievals to choose from, oldest first."""
        return [self.retrievals.at(index) for index in range(self.choices)]

    def travel_time(self, start: i64, end: i64) -> float:
        """Returns the crane's seconds between two slots, or one and IO_POINT."""
        if not (IO_POINT <= start < self.layout.slots and IO_POINT <= end < self.layout.slots):
            raise ValueError(f"there is no way from {start} to {end}; one of them is no slot")
        return self.layout.travel_time(start, end)

    def copies(self, retrieval: Task) -> list[int]:
        """Returns the slots whose load would serve the retrieval, nearest to the I/O
        point first.
        """
        slots: list[int] = []
        slot = self.first_copy(retrieval)
        while slot != NO_SLOT:
            slots.append(slot)
            slot = self.next_copy(slot)
        return sorted(slots)

    def open_slots(self, storage: Task) -> list[int]:
        """Returns the slots that can take the load, nearest to the I/O point first."""
        if storage.slot != NO_SLOT:
            return [storage.slot]
        slots: list[int] = []
        start, end = self.span_for(storage)
        slot = self.open.first_in(start, end)
        while slot != NO_INDEX:
            slots.append(slot)
            slot = self.open.first_in(slot + 1, end)
        return slots

    def accepts(self, storage: Task, slot: i64) -> bool:
        if storage.slot != NO_SLOT:
            return slot == storage.slot
        start, end = self.span_for(storage)
        return start <= slot < end and self.open.has(slot)

    def span_for(self, storage: Task) -> Span:
        """Its zone or, if that is full, the next one with an open slot; a farther one first."""
        start, end = self.zones.span(self.zones.zone_of(storage.sku))
        if self.zones.count == 1:
            return start, end
        slot = self.open.first_in(start, self.layout.slots)
        if slot == NO_INDEX:
            slot = self.open.last_in(0, start)
        return (start, end) if start <= slot < end else self.zones.span(self.zones.zone_at(slot))

    def item(self, task: Task) -> i64:
        return task.sku if self._are_alike else task.load

    def first_copy(self, retrieval: Task) -> i64:
        return i64(self._first_copy[self.item(retrieval)])

    def next_copy(self, slot: i64) -> i64:
        return i64(self._next_copy[slot])

    def keep(self, slot: i64) -> None:
        """Sets an empty slot aside for the tasks that name it."""
        self._is_kept[slot] = 1
        self.open.change(slot, -1)

    def put(self, task: Task, slot: i64) -> None:
        if not self._is_kept[slot]:
            self.open.change(slot, -1)
        first = self._next_copy[slot] = self._first_copy[self.item(task)]
        self._previous_copy[slot] = NO_SLOT
        self._first_copy[self.item(task)] = i32(slot)
        if first != NO_SLOT:
            self._previous_copy[i64(first)] = i32(slot)

    def take(self, task: Task, slot: i64) -> None:
        if not self._is_kept[slot]:
            self.open.change(slot, 1)
        before, after = self._previous_copy[slot], self._next_copy[slot]
        if before == NO_SLOT:
            self._first_copy[self.item(task)] = after
        else:
            self._next_copy[i64(before)] = after
        if after != NO_SLOT:
            self._previous_copy[i64(after)] = before

    def point(self, place: i64) -> Point:
        along, up = self.layout.position(place)
        return (to_millionths(along), self._y, to_millionths(up))

    def place_name(self, slot: i64) -> str:
        return f"{self.name}.{self.layout.slot_name(slot)}"
