"""A stacker crane's work."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.devices import Device
from rackwise.engine.events import StallError
from rackwise.engine.store import Store
from rackwise.engine.tallies import Mean, Ratio
from rackwise.engine.tasks import NO_TASK, Task, TaskQueue
from rackwise.engine.world import World
from rackwise.systems.crane.core.aisle import Aisle
from rackwise.systems.crane.core.dispatcher import Dispatcher, Stop
from rackwise.systems.crane.core.layout import IO_POINT
from rackwise.systems.crane.core.policies import RelocationPolicy


@final
class Crane(Device):
    """In a cycle, it loads its storages at the I/O point, makes its stops in the rack, and brings
    its retrievals back. After each stop, it takes on further retrievals if it has room for them.
    """

    def __init__(
        self,
        world: World,
        store: Store,
        aisle: Aisle,
        dispatcher: Dispatcher,
        relocation: RelocationPolicy,
    ) -> None:
        ledger, layout = world.ledger, aisle.layout
        busy = ledger.meter("utilization.cranes")
        super().__init__(aisle.clock, f"{aisle.name}.crane", busy, world.trace)
        self.point = aisle.point(IO_POINT)
        self._store: Final = store
        self._aisle: Final = aisle
        self._layout: Final = layout
        self._dispatcher: Final = dispatcher
        self._relocation: Final = relocation
        self._place: i64 = IO_POINT
        self._ending = NO_TASK  # This task ends with the present step.
        self._fetched: Final = TaskQueue()
        self._free_places: i64 = layout.loads
        # These describe the handling so far at the present stop. The time is negative before any.
        self._longest_handling = -1.0
        self._was_loading = False
        self._cycle_start = 0.0
        self._cycle_travel = 0.0
        self._ledger: Final = ledger
        self._travel: Final = ledger.tally("travel_time")
        self._dual_time: Final = ledger.tally("dual_cycle_time")
        self._dual_cycles: Final = ledger.ratio("dual_cycle_ratio")
        self._waited: Final = ledger.peak("longest_wait_cycles")
        self._rack_full: Final = ledger.meter("rack_full")
        # A figure that cannot vary in this aisle stays out of the ledger.
        is_deep = layout.stack > 1
        self._blocked: Final = ledger.ratio("relocation_ratio") if is_deep else Ratio()
        self._relocations: Final = ledger.mean("relocations_per_retrieval") if is_deep else Mean()
        self._batches: Final = ledger.mean("retrievals_per_cycle") if layout.loads > 1 else Mean()

    def open_tasks(self) -> list[Task]:
        ending = [] if self._ending is NO_TASK else [self._ending]
        stops = self._dispatcher.stops[: self._dispatcher.stops_left]
        return [*[stop.task for stop in stops], *self._fetched, *ending]

    def notify(self) -> None:
        """Waits for the end of the instant, in which more requests may come."""
        if self.idle:
            self.idle = False
            self.clock.wake(self, self.clock.now)

    def resume(self) -> None:
        self.time = self.clock.now
        task, self._ending = self._ending, NO_TASK
        if task.is_retrieval:
            if not self._store.exits[0].deliver(task, self):
                return
        elif task is not NO_TASK:
            self._store.demand.finish(task)
        self.seek_work()

    def release(self) -> None:
        self.clock.wake(self, self.clock.now)

    def seek_work(self) -> None:
        can_store = self._can_store()
        if not (self._continue_cycle() or self._start_cycle(can_store)):
            self.idle = self._layout.stays or self._place == self._layout.dwell_point
            if self.idle:
                return
            self._move(self._layout.dwell_point, NO_TASK)
        self.commit()

    def _can_store(self) -> bool:
        if self._dispatcher.can_store():
            self._rack_full.end(self.time)
            return True
        if self._aisle.storages.size:
            self._rack_full.begin(self.time)
        return False

    def _continue_cycle(self) -> bool:
        """Plans the next step of the present cycle, and returns whether it has one."""
        dispatcher = self._dispatcher
        if dispatcher.storages or dispatcher.retrievals:
            dispatcher.take_retrievals(self, self._place)
            if dispatcher.stops_left:
                self._make_next_stop()
                return True
            if self._fetched.size:
                self._return()
                return True
            dispatcher.end_cycle()
        elif self._fetched.size:
            self._set_down_retrieval()
            return True
        return False

    def _start_cycle(self, can_store: bool) -> bool:
        """Plans the first step of a new cycle, and returns whether there is any work."""
        dispatcher, storages = self._dispatcher, self._aisle.storages
        if can_store and self._place != IO_POINT and storages.size < self._layout.loads:
            self._move(IO_POINT, storages.at(0))  # More may come while it is on its way.
            return True
        dispatcher.take_storages(self)
        dispatcher.take_retrievals(self, self._place)
        if not dispatcher.stops_left:
            return False
        if dispatcher.storages:
            self._move(IO_POINT, dispatcher.stops[0].task)
        self._cycle_start, self._cycle_travel = self.time, 0.0
        for index in range(dispatcher.storages):
            task = dispatcher.stops[index].task
            self._ledger.longest_wait.add(self.clock.now - task.released)
            self._handle(IO_POINT, True, task)
            self._store.entry.take(task, self.time)
        self._make_next_stop()
        return True

    def _make_next_stop(self) -> None:
        dispatcher, aisle = self._dispatcher, self._aisle
        stop = dispatcher.next_stop(self._place, self._free_places)
        task = stop.task
        if task.is_retrieval:
            self._ledger.longest_wait.add(self.time - task.released)
            self._waited.add(float(stop.waited))
            self._dual_cycles.add(dispatcher.storages > 0)
            self._clear_way(stop)
            aisle.take(stop.slot)
            self._serve(stop, stop.slot)
            self._fetched.push(task)
            if self._fetched.size == self._layout.loads:
                self._return()
        else:
            self._serve(stop, aisle.put_promised(task, stop.slot))
            self._ending = task

    def _serve(self, stop: Stop, slot: i64) -> None:
        """Handles a task's load at its slot, once any conveying lane has brought that forward."""
        layout, task = self._layout, stop.task
        if not layout.conveys:
            self._handle(slot, task.is_retrieval, task)
            return
        self._move(slot, task)
        wait = stop.called + layout.lane_time(slot) - self.time
        if wait > 0.0:
            self.spend(wait)
            self.record("wait", wait, "", task.number, self.point)
        self._handle(slot, task.is_retrieval, task)
        for index in range(self._dispatcher.stops_left):
            other = self._dispatcher.stops[index]
            if other.slot // layout.depth == slot // layout.depth:
                other.called = self.time

    def _clear_way(self, stop: Stop) -> None:
        """Moves each load in front of a retrieval's to another lane."""
        aisle, lanes = self._aisle, self._aisle.lanes
        lane, moved = lanes.lane_of(stop.slot), i64(0)
        while lanes.front(lane) != stop.slot:
            slot = aisle.origin = lanes.front(lane)
            lanes.close(lane, 1)
            if not lanes.room:
                raise StallError(f"no lane has room for the load in {aisle.place_name(slot)}")
            blocker = aisle.take_blocker(slot, stop.task.aisle)
            target = self._relocation.choose(aisle, blocker)
            aisle.promise(blocker, target)
            target = aisle.put_promised(blocker, target)
            lanes.close(lane, -1)
            self._handle(slot, True, stop.task)
            self._handle(target, False, stop.task)
            moved += 1
        self._blocked.add(moved > 0)
        self._relocations.add(float(moved))

    def _return(self) -> None:
        """Brings the retrievals to the I/O point, books the cycle, and sets the first one down."""
        count = self._fetched.size
        self._move(IO_POINT, self._fetched.at(0))
        self._batches.add(float(count))
        if self._dispatcher.storages:
            self._travel.add(self._cycle_travel)
            self._dual_time.add(self.time - self._cycle_start + self._layout.time_at_io(count))
        self._dispatcher.end_cycle()
        self._set_down_retrieval()

    def _set_down_retrieval(self) -> None:
        self._ending = self._fetched.pop()
        self._handle(IO_POINT, False, self._ending)

    def _move(self, place: i64, task: Task) -> None:
        seconds = self._layout.travel_time(self._place, place)
        if seconds > 0.0 or (place == IO_POINT) != (self._place == IO_POINT):
            self._longest_handling = -1.0
        self.spend(seconds)
        self._cycle_travel += seconds
        self._place = place
        if self.trace is not None:
            self.record("move", seconds, "", task.number, self._aisle.point(place))

    def _handle(self, place: i64, is_loading: bool, task: Task) -> None:
        """Picks a load up or sets it down. Several at one stop share the longest of their times."""
        if place != self._place:
            self._move(place, task)
        layout = self._layout
        seconds = own = layout.handling_time(place)
        if self._longest_handling < 0.0 or is_loading != self._was_loading:
            self._longest_handling, self._was_loading = own, is_loading
        elif layout.extra_load_time >= 0.0:
            seconds = layout.extra_load_time + max(0.0, own - self._longest_handling)
            self._longest_handling = max(own, self._longest_handling)
        self._free_places += -1 if is_loading else 1
        self.spend(seconds)
        if self.trace is not None:
            door = f"{self._aisle.name}.{'entry' if is_loading else 'exit'}"
            name = door if place == IO_POINT else self._aisle.place_name(place)
            self.record("load" if is_loading else "unload", seconds, name, task.number, self.point)
