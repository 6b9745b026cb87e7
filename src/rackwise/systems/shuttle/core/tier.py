"""One tier: its slots, its buffers and its waiting tasks."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64, u8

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
        self.index: Final = index
        self.height: Final = layout.tier_levels[index]
        self.room: i64 = usable_slots(layout.columns, layout.depth)
        self.storages: Final = TaskQueue()
        self.retrievals: Final = TaskQueue()
        self.shuttle_column: i64 = BUFFERS
        self.last_was_storage = False
        self.shuttle: Device | None = None
        self.has_called = False
        self.input: Final = Buffer(layout.buffer_capacity)
        self.output: Final = Buffer(layout.buffer_capacity)
        self.open_rear: Final = LaneSet(2 * layout.columns)
        self.open_front: Final = LaneSet(2 * layout.columns)
        self.open_burying: Final = LaneSet(2 * layout.columns)
        self._layout: Final = layout
        # The bit of a slot's number that marks a rear slot.
        self._rear: Final[i64] = layout.depth - 1
        self._totes: Final = vec[i32]([_EMPTY] * (2 * layout.columns * layout.depth))
        self._requested: Final = vec[u8]([0] * len(self._totes))
        self._slot_of_tote: Final = slot_of_tote
        for lane in range(2 * layout.columns):
            (self.open_rear if self._rear else self.open_front).change(lane, 1)

    def __repr__(self) -> str:
        return f"<tiers[{self.index}]>"

    def column(self, slot: i64) -> i64:
        return (slot >> self._rear >> 1) + 1

    def is_rear(self, slot: i64) -> bool:
        return slot & self._rear == 1

    def is_blocked(self, slot: i64) -> bool:
        """Whether a tote stands in front of the slot."""
        return self.is_rear(slot) and self._totes[slot - 1] != _EMPTY

    def is_requested(self, slot: i64) -> bool:
        """Whether a retrieval waits for the tote in the slot."""
        return self._requested[slot] == 1

    def would_bury(self, slot: i64) -> bool:
        """Whether a tote in this open slot would block one for which a retrieval waits."""
        return self.open_burying.has(slot >> self._rear)

    def is_open(self, slot: i64) -> bool:
        if not 0 <= slot < len(self._totes):
            return False
        lane = slot >> self._rear
        if self.is_rear(slot):
            return self.open_rear.has(lane)
        return self.open_front.has(lane) or self.open_burying.has(lane)

    def open_slots(self) -> list[int]:
        """The slots that can take a tote now, nearest to the buffers first."""
        return [slot for slot in range(len(self._totes)) if self.is_open(slot)]

    def slot_of(self, task: Task) -> i64:
        """Where the tote of a waiting retrieval, or a blocker, stands now."""
        if task.number and not task.is_retrieval:
            raise ValueError(f"{task} has no slot yet; its tote is in the buffer, at column 0")
        return i64(self._slot_of_tote[task.load])

    def drive_time(self, start: i64, end: i64) -> float:
        """A shuttle's seconds from one column to another."""
        columns = self._layout.columns
        if not (0 <= start <= columns and 0 <= end <= columns):
            raise ValueError(f"columns run from 0 to {columns}, not from {start} to {end}")
        return self._layout.drive_time(start, end)

    def best_lanes(self) -> LaneSet:
        """The lanes with an open rear slot; failing these, those whose front slot buries no
        requested tote; failing these, the rest (Li, sections 4.4.4 and 5.5.1)."""
        if self.open_rear.size:
            return self.open_rear
        return self.open_front if self.open_front.size else self.open_burying

    def open_slot(self, lane: i64) -> i64:
        return (lane << self._rear) + i64(self.open_rear.has(lane))

    def handling_time(self, slot: i64) -> float:
        return self._layout.slot_times[slot & self._rear]

    def slot_name(self, slot: i64) -> str:
        side = "R" if slot >> self._rear & 1 else "L"
        return f"C{self.column(slot)}.{side}{(slot & self._rear) + 1}"

    def tote_before(self, slot: i64) -> i64:
        return i64(self._totes[slot - 1])

    def request(self, slot: i64) -> None:
        self._requested[slot] = 1
        lane = slot >> self._rear
        if self.is_rear(slot) and self.open_front.has(lane):
            self.open_front.change(lane, -1)
            self.open_burying.change(lane, 1)

    def put(self, tote: i64, slot: i64) -> None:
        self._reopen(slot, -1)
        self._totes[slot] = i32(tote)
        self._slot_of_tote[tote] = i32(slot)

    def clear(self, slot: i64) -> None:
        self._reopen(slot, 1)
        self._totes[slot] = _EMPTY
        self._requested[slot] = 0

    def relocate(self, old: i64, new: i64) -> None:
        tote, is_requested = i64(self._totes[old]), self.is_requested(old)
        self.clear(old)
        self.put(tote, new)
        if is_requested:
            self.request(new)

    def _reopen(self, slot: i64, step: i64) -> None:
        """Opens (1) or closes (-1) a slot. A rear slot does the opposite to the one before it."""
        lane = slot >> self._rear
        is_burying = self._rear == 1 and self.is_requested(slot | 1)
        fronts = self.open_burying if is_burying else self.open_front
        if self.is_rear(slot):
            self.open_rear.change(lane, step)
            fronts.change(lane, -step)
        else:
            fronts.change(lane, step)
