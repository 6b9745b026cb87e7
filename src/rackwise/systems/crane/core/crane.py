"""A stacker crane's work."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.devices import Device
from rackwise.engine.store import Store
from rackwise.engine.tasks import NO_SLOT, NO_TASK, Task
from rackwise.engine.world import World
from rackwise.systems.crane.core.aisle import Aisle
from rackwise.systems.crane.core.layout import IO_POINT
from rackwise.systems.crane.core.policies import SchedulingPolicy, StoragePolicy


@final
class Crane(Device):
    """Carries one load. It stores in order of arrival, and fetches a retrieval on the way back
    whenever one waits (Gagliardi, Renaud and Ruiz, section 5).

    The retrievals are chosen from a window of the oldest, which is topped up to the horizon
    after each frozen block of cycles.
    """

    def __init__(
        self,
        world: World,
        store: Store,
        aisle: Aisle,
        storage: StoragePolicy,
        scheduling: SchedulingPolicy,
    ) -> None:
        ledger = world.ledger
        busy = ledger.meter("utilization.cranes")
        super().__init__(aisle.clock, f"{aisle.name}.crane", busy, world.trace)
        self.point = aisle.point(IO_POINT)
        self.task = NO_TASK
        self._store: Final = store
        self._aisle: Final = aisle
        self._layout: Final = aisle.layout
        self._storage: Final = storage
        self._scheduling: Final = scheduling
        self._place: i64 = IO_POINT
        self._has_stored = False  # and has not moved since
        self._planned = NO_TASK
        self._planned_slot: i64 = NO_SLOT
        self._window: i64 = 0
        self._cycles: i64 = 0  # the retrievals so far
        self._block_ends: i64 = 0
        self._ledger: Final = ledger
        self._travel: Final = ledger.tally("travel_time")
        self._dual_time: Final = ledger.tally("dual_cycle_time")
        self._dual_cycles: Final = ledger.ratio("dual_cycle_ratio")
        self._waited: Final = ledger.peak("longest_wait_cycles")
        self._rack_full: Final = ledger.meter("rack_full")

    def notify(self) -> None:
        """Waits for the end of the instant, in which more requests may come."""
        if self.idle:
            self.idle = False
            self.clock.wake(self, self.clock.now)

    def resume(self) -> None:
        self.time = self.clock.now
        task, self.task = self.task, NO_TASK
        if task.is_retrieval:
            if not self._store.exits[0].deliver(task, self):
                return
        elif task is not NO_TASK:
            self._store.demand.finish(task)
        self.seek_work()

    def release(self) -> None:
        self.clock.wake(self, self.clock.now)

    def seek_work(self) -> None:
        aisle = self._aisle
        storage = self._next_storage()
        if storage is not None and not (self._has_stored and aisle.retrievals.size):
            self._start_storage(storage)
        elif aisle.retrievals.size and self._store.exits[0].reserve(self):
            self._start_retrieval()
        elif storage is not None:
            self._start_storage(storage)
        else:
            self._has_stored = False
            self.idle = self._layout.stays or self._place == self._layout.dwell_point
            if not self.idle:
                self._move(self._layout.dwell_point)
                self.commit()

    def _next_storage(self) -> Task | None:
        aisle = self._aisle
        if aisle.storages.size == 0:
            return None
        storage = aisle.storages.at(0)
        if aisle.open.size == 0 and storage.slot == NO_SLOT:
            self._rack_full.begin(self.time)
            return None
        self._rack_full.end(self.time)
        return storage

    def _start_storage(self, task: Task) -> None:
        aisle = self._aisle
        slot = task.slot if task.slot != NO_SLOT else self._storage.choose(aisle, task)
        if aisle.retrievals.size:
            slot = self._plan(task, slot, slot)
        self._begin(aisle.storages.pop())
        aisle.put(task, slot)
        self._has_stored = True
        self._handle(IO_POINT, "load")
        self._store.entry.take(task, self.time)
        self._handle(slot, "unload")
        self.commit()

    def _start_retrieval(self) -> None:
        aisle, layout = self._aisle, self._layout
        if self._planned is NO_TASK:
            self._plan(None, NO_SLOT, self._place)
        task, slot, self._planned = self._planned, self._planned_slot, NO_TASK
        aisle.retrievals.remove(task)
        self._begin(task)
        aisle.take(task, slot)
        self._waited.add(float(self._cycles - task.joined_in_cycle))
        self._window -= 1
        self._cycles += 1
        self._dual_cycles.add(self._has_stored)
        if self._has_stored:
            travel = layout.from_io[self._place] + layout.between(self._place, slot)
            self._travel.add(travel + layout.from_io[slot])
            self._dual_time.add(travel + layout.from_io[slot] + 4.0 * layout.handling_time)
        self._has_stored = False
        self._handle(slot, "load")
        self._handle(IO_POINT, "unload")
        self.commit()

    def _plan(self, storage: Task | None, slot: i64, origin: i64) -> i64:
        """Settles the next retrieval, and returns the storage's slot.

        A request that has been in the window for too many cycles is the only choice.
        """
        aisle, layout = self._aisle, self._layout
        if self._window == 0 or self._cycles >= self._block_ends:
            while self._window < min(layout.horizon, aisle.retrievals.size):
                aisle.retrievals.at(self._window).joined_in_cycle = self._cycles
                self._window += 1
            self._block_ends = self._cycles + layout.frozen
            aisle.is_new_block = True
        is_overdue = self._cycles - aisle.retrievals.at(0).joined_in_cycle >= layout.max_wait_cycles
        self._ledger.overruled += i64(is_overdue)
        aisle.storage, aisle.storage_slot, aisle.origin = storage, slot, origin
        aisle.choices = i64(1) if is_overdue else self._window
        aisle.is_new_block = aisle.is_new_block or is_overdue
        self._planned, self._planned_slot, slot = self._scheduling.choose(aisle)
        aisle.is_new_block = is_overdue
        return slot

    def _begin(self, task: Task) -> None:
        self.task = task
        self._ledger.longest_wait.add(self.time - task.released)

    def _move(self, place: i64) -> None:
        seconds = self._layout.travel_time(self._place, place)
        self.spend(seconds)
        self._place = place
        if self.trace is not None:
            self.record("move", seconds, "", self.task.number, self._aisle.point(place))

    def _handle(self, place: i64, action: str) -> None:
        self._move(place)
        self.spend(self._layout.handling_time)
        if self.trace is not None:
            door = f"{self._aisle.name}.{'entry' if action == 'load' else 'exit'}"
            name = door if place == IO_POINT else self._aisle.place_name(place)
            self.record(action, self._layout.handling_time, name, self.task.number, self.point)
