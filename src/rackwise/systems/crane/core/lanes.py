"""Which slots of an aisle are full, and where the next load can go."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64, u8

from rackwise.engine.index_set import IndexSet
from rackwise.engine.tasks import NO_SLOT
from rackwise.systems.crane.core.chains import END, Chains


@final
class Lanes:
    """Each lane is a stack of `depth` slots with consecutive numbers, the front one first.

    A lane is filled from the rear, so it has one open slot at most. Room can be promised to a
    load that is still on the crane. Where a conveyor reaches every slot, each is a lane of one.

    Attributes:
        open: The slots that can take a load.
        room: How many more loads the lanes can take, without those that are closed.
    """

    def __init__(self, slots: i64, depth: i64, skus: i64) -> None:
        count = slots // depth
        self.depth: Final = depth
        self.open: Final = IndexSet(slots)
        self.room: i64 = 0
        self._is_deep: Final = depth > 1
        self._skus: Final = vec[i32]([END] * slots)  # END marks an empty slot.
        self._free: Final = vec[u8]([u8(depth)] * count)  # the slots before its first load
        self._promised: Final = vec[u8]([0] * count)
        self._closures: Final = vec[u8]([0] * count)
        self._by_room = vec[IndexSet]([self.open])
        self._newest_sku: Final = vec[i32]([0] * count)
        self._partly_filled: Final = Chains(skus + 1, count if self._is_deep else i64(0))
        if self._is_deep:
            self._by_room = vec[IndexSet]([IndexSet(slots) for _room in range(depth)])
        for lane in range(count):
            self._list(lane, 1)

    def lane_of(self, slot: i64) -> i64:
        return slot // self.depth if self._is_deep else slot

    def is_full(self, slot: i64) -> bool:
        return self._skus[slot] != END

    def sku_in(self, slot: i64) -> i64:
        return i64(self._skus[slot])

    def front(self, lane: i64) -> i64:
        """Returns the slot of the lane's first load. If it is empty, that is one past its end."""
        return lane * self.depth + i64(self._free[lane])

    def open_slot(self, lane: i64) -> i64:
        """Returns the slot that the lane offers to one more load, or NO_SLOT."""
        room = self._room_in(lane)
        return lane * self.depth + room - 1 if room else i64(NO_SLOT)

    def open_with_room(self, room: i64) -> IndexSet:
        """Returns the open slots of the lanes that can take just so many loads."""
        return self._by_room[room - 1]

    def open_before(self, sku: i64, start: i64, end: i64) -> i64:
        """Returns an open slot from start to end - 1 in front of a load of the SKU, or NO_SLOT."""
        lane = self._partly_filled.first(sku)
        while lane != END and not start <= lane * self.depth < end:
            lane = self._partly_filled.after(lane)
        return i64(NO_SLOT) if lane == END else self.open_slot(lane)

    def close(self, lane: i64, step: i64) -> None:
        """Closes a lane to the rules for a step of 1, and undoes that for -1."""
        self._list(lane, -1)
        self._closures[lane] = u8(i64(self._closures[lane]) + step)
        self._list(lane, 1)

    def promise(self, lane: i64, sku: i64) -> None:
        self._list(lane, -1)
        self._promised[lane] += 1
        self._newest_sku[lane] = i32(sku)
        self._list(lane, 1)

    def put_promised(self, lane: i64, sku: i64) -> i64:
        """Sets a load down as far back as the crane can reach by now, and returns its slot."""
        slot = self.front(lane) - 1
        self._promised[lane] -= 1  # The lane's room stays as it is.
        self._free[lane] -= 1
        self._skus[slot] = i32(sku)
        return slot

    def put(self, slot: i64, sku: i64) -> None:
        """Fills a slot. Any empty ones behind it are out of reach until it is emptied."""
        lane = self.lane_of(slot)
        self._list(lane, -1)
        self._skus[slot] = i32(sku)
        if slot < self.front(lane):
            self._free[lane] = u8(slot - lane * self.depth)
            self._newest_sku[lane] = i32(sku)
        self._list(lane, 1)

    def take_first(self, lane: i64) -> None:
        slot, end = self.front(lane), (lane + 1) * self.depth
        self._list(lane, -1)
        self._skus[slot] = END
        while slot < end and not self.is_full(slot):
            slot += 1
        self._free[lane] = u8(slot - lane * self.depth)
        if slot < end and not self._promised[lane]:
            self._newest_sku[lane] = self._skus[slot]
        self._list(lane, 1)

    def _room_in(self, lane: i64) -> i64:
        if self._closures[lane]:
            return 0
        return i64(self._free[lane]) - i64(self._promised[lane])

    def _list(self, lane: i64, step: i64) -> None:
        """Enters the lane's room in every list for a step of 1, and takes it out for -1."""
        room = self._room_in(lane)
        if not room:
            return
        slot = lane * self.depth + room - 1
        self.room += step * room
        self.open.change(slot, step)
        if not self._is_deep:
            return
        self._by_room[room - 1].change(slot, step)
        if room < self.depth and step > 0:
            self._partly_filled.add(i64(self._newest_sku[lane]), lane)
        elif room < self.depth:
            self._partly_filled.remove(i64(self._newest_sku[lane]), lane)
