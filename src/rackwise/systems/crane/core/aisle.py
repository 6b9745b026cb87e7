"""A crane aisle: its slots and its waiting tasks."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64, u8

from rackwise.engine.events import Clock, StallError
from rackwise.engine.index_set import NO_INDEX
from rackwise.engine.tasks import NO_SLOT, Task, TaskQueue
from rackwise.engine.trace import Point, to_millionths
from rackwise.systems.crane.core.chains import Chains
from rackwise.systems.crane.core.lanes import Lanes
from rackwise.systems.crane.core.layout import IO_POINT, Layout
from rackwise.systems.crane.core.zones import Span, Zones


@final
class Aisle:
    """An aisle as policies see it.

    A retrieval may take any load of its item: that is its SKU while the loads of a SKU are alike,
    and otherwise its own load. A load that a cycle has claimed serves no other retrieval.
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
        self.lanes: Final = Lanes(layout.slots, layout.stack, skus)
        self.open: Final = self.lanes.open
        # What a scheduling policy is asked about.
        self.storage: Task | None = None
        self.storage_slot: i64 = NO_SLOT
        self.origin: i64 = IO_POINT
        self.choices: i64 = 0  # so many of the oldest retrievals
        self.is_new_block = True  # the window has been topped up, or a plan for it upset
        self._copies: Final = Chains(skus if are_alike else loads, layout.slots)
        self._items: Final = vec[i32]([0] * layout.slots)
        self._is_claimed: Final = vec[u8]([0] * layout.slots)
        self._y: Final = round(float(index) * layout.aisle_pitch, 6)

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

    def blockers(self, slot: i64) -> i64:
        """Returns how many loads the crane would have to move away to reach a slot."""
        if not 0 <= slot < self.layout.slots:
            raise ValueError(f"{slot} is no slot")
        count: i64 = 0
        for ahead in range(self.lanes.front(self.lanes.lane_of(slot)), slot):
            count += i64(self._is_unclaimed(ahead))
        return count

    def digging_time(self, slot: i64) -> float:
        """Returns about how much longer a load takes to pick up than one in a front slot."""
        layout = self.layout
        if layout.depth == 1:
            return 0.0
        return layout.reach_time(slot) + float(self.blockers(slot)) * layout.relocation_time

    def time_to_fetch(self, origin: i64, slot: i64) -> float:
        """Returns the travel from a place to a load, with any digging. The place may be the slot
        of this cycle's storage, which can bury the load.
        """
        buries = 0.0 if self.storage is None else self.layout.burying(origin, slot)
        return self.layout.travel_time(origin, slot) + buries + self.digging_time(slot)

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
        return self._copies.first(self.item(retrieval))

    def next_copy(self, slot: i64) -> i64:
        return self._copies.after(slot)

    def slot_of(self, load: i64) -> i64:
        """Returns where an unclaimed load is, in an aisle whose loads are not alike."""
        return self._copies.first(load)

    def holds(self, slot: i64, item: i64) -> bool:
        """Returns whether a slot has an unclaimed load of the item."""
        return self._is_unclaimed(slot) and i64(self._items[slot]) == item

    def has_room_for(self, storage: Task) -> bool:
        """Returns whether it can be stored, and leave room to empty a lane up to its last load."""
        return storage.slot != NO_SLOT or self.lanes.room >= self.lanes.depth

    def promise(self, storage: Task, slot: i64) -> None:
        """Keeps room in the slot's lane, unless the storage names a slot that is kept anyway."""
        if storage.slot == NO_SLOT:
            self.lanes.promise(self.lanes.lane_of(slot), storage.sku)

    def put_promised(self, storage: Task, slot: i64) -> i64:
        """Stores a load in the lane of the slot that was promised to it, and returns its slot."""
        if storage.slot == NO_SLOT:
            slot = self.lanes.put_promised(self.lanes.lane_of(slot), storage.sku)
            self._list(storage, slot)
        elif slot < self.lanes.front(self.lanes.lane_of(slot)):
            self.put(storage, slot)
        else:
            raise StallError(f"{self.place_name(slot)} is behind another load when its own comes")
        return slot

    def put(self, task: Task, slot: i64) -> None:
        self.lanes.put(slot, task.sku)
        self._list(task, slot)

    def claim(self, slot: i64) -> i64:
        """Claims the load in a slot, or the first like it in the lane, and returns which."""
        item, first = i64(self._items[slot]), self.lanes.front(self.lanes.lane_of(slot))
        while not self.holds(first, item):
            first += 1
        self._copies.remove(item, first)
        self._is_claimed[first] = 1
        return first

    def take(self, slot: i64) -> None:
        """Empties the slot of a claimed load, which must be the first in its lane."""
        self._is_claimed[slot] = 0
        self.lanes.take_first(self.lanes.lane_of(slot))

    def take_blocker(self, slot: i64, aisle: i64) -> Task:
        """Empties the first full slot of a lane, and returns a storage for its load."""
        blocker = Task(0, False, aisle, i64(self._items[slot]), self.lanes.sku_in(slot), self.now)
        self.take(self.claim(slot))
        return blocker

    def _is_unclaimed(self, slot: i64) -> bool:
        return self.lanes.is_full(slot) and not self._is_claimed[slot]

    def _list(self, task: Task, slot: i64) -> None:
        self._items[slot] = i32(self.item(task))
        self._copies.add(self.item(task), slot)

    def point(self, place: i64) -> Point:
        along, up = self.layout.position(place)
        return (to_millionths(along), self._y, to_millionths(up))

    def place_name(self, slot: i64) -> str:
        return f"{self.name}.{self.layout.slot_name(slot)}"
