"""One tier: its slots, its buffers and its waiting tasks."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.engine.devices import Device
from rackwise.engine.tasks import Task, TaskQueue
from rackwise.systems.shuttle.core.buffer import Buffer
from rackwise.systems.shuttle.core.lanes import LaneSet
from rackwise.systems.shuttle.core.layout import BUFFERS, Layout, usable_slots

_EMPTY: Final = -1


@final
class Tier:
    """A tier as policies see it.

    A lane is the one or two slots behind one another on one side of a column. It fills from
    the back, so it has at most one open slot. Slots are numbered lane by lane from the
    buffers, the front one first.
    """

    def __init__(self, index: i64, layout: Layout, slot_of_tote: vec[i32]) -> None:
        self.index = index
        self.height = layout.tier_levels[index]
        self.room: i64 = usable_slots(layout.columns, layout.depth)
        self.storages = TaskQueue()
        self.retrievals = TaskQueue()
        self.shuttle_column: i64 = BUFFERS
        self.last_was_storage = False
        self.shuttle: Device | None = None
        self.has_called = False
        self.input = Buffer(layout.buffer_capacity)
        self.output = Buffer(layout.buffer_capacity)
        self.open_rear = LaneSet(2 * layout.columns)
        self.open_front = LaneSet(2 * layout.columns)
        self._layout = layout
        self._rear: i64 = layout.depth - 1  # the bit of a slot's number that marks a rear slot
        self._totes = vec[i32]([_EMPTY] * (2 * layout.columns * layout.depth))
        self._slot_of_tote = slot_of_tote
        for lane in range(2 * layout.columns):
            (self.open_rear if self._rear else self.open_front).add(lane)

    def __repr__(self) -> str:
        return f"<tiers[{self.index}]>"

    def column(self, slot: i64) -> i64:
        return (slot >> self._rear >> 1) + 1

    def is_rear(self, slot: i64) -> bool:
        return slot & self._rear == 1

    def is_blocked(self, slot: i64) -> bool:
        """Whether a tote stands in front of the slot."""
        return self.is_rear(slot) and self._totes[slot - 1] != _EMPTY

    def is_open(self, slot: i64) -> bool:
        if not 0 <= slot < len(self._totes):
            return False
        lanes = self.open_rear if self.is_rear(slot) else self.open_front
        return lanes.has(slot >> self._rear)

    def open_slots(self) -> list[int]:
        """The slots that can take a tote now, nearest to the buffers first."""
        return [slot for slot in range(len(self._totes)) if self.is_open(slot)]

    def slot_of(self, task: Task) -> i64:
        """Where the tote of a waiting retrieval, or a blocker, stands now."""
        return i64(self._slot_of_tote[task.load])

    def drive_time(self, start: i64, end: i64) -> float:
        """A shuttle's seconds from one column to another."""
        columns = self._layout.columns
        if not (0 <= start <= columns and 0 <= end <= columns):
            raise ValueError(f"columns run from 0 to {columns}, not from {start} to {end}")
        return self._layout.drive_time(start, end)

    def deepest_lanes(self) -> LaneSet:
        """The lanes with an open rear slot or, failing these, with an open front slot."""
        return self.open_rear if self.open_rear.size else self.open_front

    def open_slot(self, lane: i64) -> i64:
        return (lane << self._rear) + i64(self.open_rear.has(lane))

    def handling_time(self, slot: i64) -> float:
        return self._layout.slot_times[slot & self._rear]

    def slot_name(self, slot: i64) -> str:
        side = "R" if slot >> self._rear & 1 else "L"
        return f"C{self.column(slot)}.{side}{(slot & self._rear) + 1}"

    def tote_before(self, slot: i64) -> i64:
        return i64(self._totes[slot - 1])

    def put(self, tote: i64, slot: i64) -> None:
        lane = slot >> self._rear
        if self.is_rear(slot):
            self.open_rear.remove(lane)
            self.open_front.add(lane)
        else:
            self.open_front.remove(lane)
        self._totes[slot] = i32(tote)
        self._slot_of_tote[tote] = i32(slot)

    def clear(self, slot: i64) -> None:
        lane = slot >> self._rear
        if self.is_rear(slot):
            self.open_front.remove(lane)
            self.open_rear.add(lane)
        else:
            self.open_front.add(lane)
        self._totes[slot] = _EMPTY
