"""One tier: its slots, its buffers and its waiting tasks."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64, u8

from rackwise.engine.assortment import Assortment
from rackwise.engine.devices import Device
from rackwise.engine.index_set import NO_INDEX, IndexSet
from rackwise.engine.tasks import NO_SLOT, Task, TaskQueue
from rackwise.systems.shuttle.core.buffer import Buffer
from rackwise.systems.shuttle.core.layout import BUFFERS, Layout, usable_slots
from rackwise.systems.shuttle.core.zones import Lanes, TierZones

_EMPTY: Final = -1


@final
class Tier:
    """A tier as policies see it.

    A lane is the one or two slots behind one another on one side of a column. It fills from
    the back, so it has at most one open slot. Slots are numbered lane by lane from the
    buffers, the front one first.
    """

    def __init__(
        self,
        index: i64,
        layout: Layout,
        zones: TierZones,
        assortment: Assortment,
        slot_of_tote: vec[i32],
    ) -> None:
        self.index: Final = index
        self.height: Final = layout.tier_levels[index]
        self.exit_time: Final = layout.exit_time(index)
        self.room: i64 = usable_slots(layout.columns, layout.depth)
        self.storages: Final = TaskQueue()
        self.retrievals: Final = TaskQueue()
        self.expected: Final = TaskQueue()  # of a task list; `ready` is a forecast
        self.has_pooled_slots = False  # its listed storages may exchange their slots
        self.inbound: i64 = 0  # the totes sent here that no shuttle has taken yet
        self.passed_over: i64 = 0  # by the shuttle lift
        self.called_at = 0.0
        self.zones: Final = zones
        self.is_zoned: Final = zones.count > 1
        self.shuttle_column: i64 = BUFFERS
        self.last_was_storage = False
        self.shuttle: Device | None = None
        self.has_called = False
        self.input: Final = Buffer(layout.buffer_capacity)
        self.output: Final = Buffer(layout.buffer_capacity)
        self.open_rear: Final = IndexSet(2 * layout.columns)
        self.open_front: Final = IndexSet(2 * layout.columns)
        self.open_burying: Final = IndexSet(2 * layout.columns)
        self.layout: Final = layout
        # The bit of a slot's number that marks a rear slot.
        self._rear: Final[i64] = layout.depth - 1
        self._totes: Final = vec[i32]([_EMPTY] * (2 * layout.columns * layout.depth))
        self._requested: Final = vec[u8]([0] * len(self._totes))
        self._has_skus: Final = assortment.count > 0
        self._are_alike: Final = assortment.are_alike
        self._skus: Final = vec[i32]([_EMPTY] * (len(self._totes) * i64(self._has_skus)))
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
        """Returns whether a tote stands in front of the slot.

        One of the same SKU would do as well, as long as such totes are alike.
        """
        if not self.is_rear(slot) or self._totes[slot - 1] == _EMPTY:
            return False
        return not self._are_alike or self._skus[slot - 1] != self._skus[slot]

    def room_for(self, task: Task) -> i64:
        """Returns how many more totes of the task's zone may be sent here."""
        return (
            max(i64(0), min(self.room, self.zones.room[task.zone])) if self.is_zoned else self.room
        )

    def is_requested(self, slot: i64) -> bool:
        """Returns whether a retrieval waits for the tote in the slot."""
        return self._requested[slot] == 1

    def would_bury(self, slot: i64) -> bool:
        """Returns whether a tote in this open slot would block one for which a retrieval waits."""
        return self.open_burying.has(slot >> self._rear)

    def is_open(self, slot: i64) -> bool:
        if not 0 <= slot < len(self._totes):
            return False
        lane = slot >> self._rear
        if self.is_rear(slot):
            return self.open_rear.has(lane)
        return self.open_front.has(lane) or self.open_burying.has(lane)

    def open_slots(self, task: Task | None = None) -> list[int]:
        """Returns the slots that can take the task's tote, or any tote, nearest to the buffers
        first.
        """
        start, end = (i64(0), 2 * self.layout.columns) if task is None else self.lanes_for(task)
        slots = range(start << self._rear, end << self._rear)
        return [slot for slot in slots if self.is_open(slot)]

    def accepts(self, task: Task, slot: i64) -> bool:
        start, end = self.lanes_for(task)
        return self.is_open(slot) and start <= slot >> self._rear < end

    def slot_of(self, task: Task) -> i64:
        """Where the tote of a waiting retrieval, or a blocker, stands now."""
        if task.number and not task.is_retrieval:
            raise ValueError(f"{task} has no slot yet; its tote is in the buffer, at column 0")
        return task.slot if task.slot != NO_SLOT else i64(self._slot_of_tote[task.load])

    def is_retrievals_turn(self) -> bool:
        """In dual cycles, with at least one task waiting."""
        return self.storages.size == 0 or (self.last_was_storage and self.retrievals.size > 0)

    def start_column(self, task: Task) -> i64:
        """Where the shuttle takes the task's tote on."""
        return self.column(self.slot_of(task)) if task.is_retrieval else BUFFERS

    def seconds_to(self, task: Task) -> float:
        """Returns the seconds of the shuttle's empty drive to a waiting task."""
        return self.layout.drive_time(self.shuttle_column, self.start_column(task))

    def drive_time(self, start: i64, end: i64) -> float:
        """A shuttle's seconds from one column to another."""
        columns = self.layout.columns
        if not (0 <= start <= columns and 0 <= end <= columns):
            raise ValueError(f"columns run from 0 to {columns}, not from {start} to {end}")
        return self.layout.drive_time(start, end)

    def lanes_for(self, task: Task) -> Lanes:
        """Those of the task's zone. While none is open, the zones on either side join in."""
        if not self.is_zoned:
            return 0, 2 * self.layout.columns
        for reach in range(self.zones.count):
            lanes = self.zones.around(task.zone, reach)
            if self.best_lanes(lanes).first_in(lanes[0], lanes[1]) != NO_INDEX:
                break
        return lanes

    def best_lanes(self, lanes: Lanes) -> IndexSet:
        """Returns the lanes with an open rear slot; failing these, those whose front slot buries no
        requested tote; failing these, the rest (Li, sections 4.4.4 and 5.5.1).
        """
        if self.open_rear.first_in(lanes[0], lanes[1]) != NO_INDEX:
            return self.open_rear
        has_front = self.open_front.first_in(lanes[0], lanes[1]) != NO_INDEX
        return self.open_front if has_front else self.open_burying

    def closest_open(self, task: Task) -> i64:
        """Returns the slot of the first of the best lanes."""
        if self.is_zoned:
            lanes = self.lanes_for(task)
            return self.open_slot(self.best_lanes(lanes).first_in(lanes[0], lanes[1]))
        if self.open_rear.size:
            return self.open_slot(self.open_rear.first())
        return self.open_slot(
            (self.open_front if self.open_front.size else self.open_burying).first()
        )

    def open_before_same_sku(self, task: Task) -> i64:
        """Returns the nearest open slot in front of a tote of the task's SKU, or NO_SLOT."""
        if self._has_skus and self._rear:
            start, end = self.lanes_for(task)
            for lane in range(start, end):
                if i64(self._skus[2 * lane + 1]) == task.sku and self.is_open(2 * lane):
                    return 2 * lane
        return NO_SLOT

    def open_slot(self, lane: i64) -> i64:
        return (lane << self._rear) + i64(self.open_rear.has(lane))

    def handling_time(self, slot: i64) -> float:
        return self.layout.slot_times[slot & self._rear]

    def slot_name(self, slot: i64) -> str:
        side = "R" if slot >> self._rear & 1 else "L"
        return f"C{self.column(slot)}.{side}{(slot & self._rear) + 1}"

    def tote_in(self, slot: i64) -> i64:
        return i64(self._totes[slot])

    def request(self, slot: i64) -> None:
        self._requested[slot] = 1
        lane = slot >> self._rear
        if self.is_rear(slot) and self.open_front.has(lane):
            self.open_front.change(lane, -1)
            self.open_burying.change(lane, 1)

    def promise(self, task: Task) -> None:
        """Keeps room for a tote that is on its way."""
        self.room -= 1
        self.inbound += 1
        if self.is_zoned:
            self.zones.room[task.zone] -= 1

    def put_away(self, task: Task, slot: i64) -> None:
        """Stores a tote for which room was kept."""
        self.inbound -= 1
        if self.is_zoned:
            self.zones.room[task.zone] += 1
        self.put(task, slot)

    def put(self, task: Task, slot: i64) -> None:
        self._reopen(slot, -1)
        self._totes[slot] = i32(task.load)
        self._slot_of_tote[task.load] = i32(slot)
        if self._has_skus:
            self._skus[slot] = i32(task.sku)

    def clear(self, slot: i64) -> None:
        self._reopen(slot, 1)
        self._totes[slot] = _EMPTY
        self._requested[slot] = 0

    def relocate(self, blocker: Task, old: i64, new: i64) -> None:
        is_requested = self.is_requested(old)
        self.clear(old)
        self.put(blocker, new)
        if is_requested:
            self.request(new)

    def reach(self, slot: i64) -> i64:
        """Returns the slot from which to take a tote that is not blocked.

        If one of its SKU stands in front, the two change roles.
        """
        if not (self._are_alike and self.is_rear(slot) and self._totes[slot - 1] != _EMPTY):
            return slot
        staying = self._totes[slot] = self._totes[slot - 1]
        self._slot_of_tote[i64(staying)] = i32(slot)
        self._requested[slot] = self._requested[slot - 1]
        return slot - 1

    def _reopen(self, slot: i64, step: i64) -> None:
        """Opens (1) or closes (-1) a slot. A rear slot does the opposite to the one before it."""
        lane = slot >> self._rear
        if self.is_zoned:
            self.zones.room[self.zones.zone_of(lane)] += step
        is_burying = self._rear == 1 and self.is_requested(slot | 1)
        fronts = self.open_burying if is_burying else self.open_front
        if self.is_rear(slot):
            self.open_rear.change(lane, step)
            fronts.change(lane, -step)
        else:
            fronts.change(lane, step)
