"""The part of a cycle that is the same for every vehicle: in the lane, and at the station."""

from __future__ import annotations

from typing import Final

from mypy_extensions import i64

from rackwise.engine.tasks import NO_SLOT, NO_TASK, Task
from rackwise.engine.trace import Point
from rackwise.systems.shared.lanes.core.aisle import Aisle, Worker
from rackwise.systems.shared.lanes.core.lanes import NOWHERE
from rackwise.systems.shared.lanes.core.servers import Server

# What comes next. A kind of vehicle numbers its own steps from OWN_STEPS.
AT_LANE: Final = 0
_IN_LANE: Final = 1
_STORED: Final = 2
_LANE_DONE: Final = 3
AT_STATION: Final = 4
_AT_PICKER: Final = 5
_PICKED: Final = 6
OWN_STEPS: Final = 7


class Vehicle(Worker):
    """Serves one station."""

    def __init__(self, aisle: Aisle, kind: str, number: i64) -> None:
        busy = aisle.ledger.meter(f"utilization.{kind}s")
        super().__init__(aisle.clock, f"{aisle.name}.{kind}{number + 1}", busy, aisle.trace)
        self.aisle: Final = aisle
        self.station: Final = number % len(aisle.crews)
        self.step: i64 = AT_STATION
        self.lane: i64 = 0
        self.place = ""  # that it holds, for the trace
        self._queued: Final = aisle.ledger.meter(f"queued.{kind}s")
        self._cycle_time: Final = aisle.ledger.tally("cycle_time")
        self._crew: Final = aisle.crews[self.station]
        self._times: Final = aisle.plan.times[self.station]
        self._storage = NO_TASK
        self._retrieval = NO_TASK
        self._put_at: i64 = NO_SLOT
        self._take_at: i64 = NO_SLOT
        self._position: i64 = NOWHERE
        self.point = aisle.station_point(self.station)

    def set_off(self) -> None:
        """Starts for its lane, which it is to reach with the step AT_LANE."""
        raise NotImplementedError

    def turn_home(self) -> None:
        """Releases its lane in due course, and is to reach the station with AT_STATION."""
        raise NotImplementedError

    def carry_on(self) -> None:
        """Takes one of its own steps."""
        raise NotImplementedError

    def lane_exit(self) -> Point:
        raise NotImplementedError

    def start(self, lane: i64, storage: Task, put_at: i64, retrieval: Task, take_at: i64) -> None:
        self.lane, self._storage, self._retrieval = lane, storage, retrieval
        self._put_at, self._take_at, self._position = put_at, take_at, NOWHERE
        self.time = self.clock.now
        self.busy.begin(self.time)
        self.set_off()

    def notify(self) -> None:
        self.aisle.dispatch()

    def release(self) -> None:
        self.aisle.rest(self, self.station)
        self.aisle.dispatch()

    def tasks(self) -> list[Task]:
        return [self._storage, self._retrieval]

    def task_number(self) -> i64:
        return self._retrieval.number if self._storage is NO_TASK else self._storage.number

    def wake_for(self, step: i64) -> None:
        self.step = step
        self.clock.wake(self, self.time)

    def queue_for(self, server: Server, step: i64) -> bool:
        """Asks a server to admit the vehicle.

        If it has to wait, it takes that step when it is admitted.
        """
        self.step = step
        if server.admit(self):
            return True
        self._queued.begin(self.time)
        return False

    def end_wait(self) -> None:
        since, self.time = self.time, self.clock.now
        self._queued.end(self.time)
        if self.trace is not None:
            self.record("wait", self.time - since, self.place, self.task_number(), self.point)

    def admitted(self) -> None:
        self.end_wait()
        self.resume()

    def release_lane(self) -> None:
        self.aisle.lanes_busy[self.lane].end(self.time)
        self.aisle.lanes[self.lane].release()

    def resume(self) -> None:
        step = self.step
        if step >= OWN_STEPS:
            self.carry_on()
        elif step == AT_LANE:
            if self.queue_for(self.aisle.lanes[self.lane], _IN_LANE):
                self._enter_lane()
        elif step == _IN_LANE:
            self._enter_lane()
        elif step == _STORED:
            storage, self._storage = self._storage, NO_TASK
            self._fetch()
            self.aisle.put_away(storage)
        elif step == _LANE_DONE:
            if self._retrieval is not NO_TASK:
                self.aisle.taken(self._retrieval)
            self.turn_home()
        elif step == AT_STATION:
            self._reach_station()
        elif step == _AT_PICKER:
            self._pick()
        else:
            self._crew.server.release()
            self._end_cycle()

    def _enter_lane(self) -> None:
        self.aisle.lanes_busy[self.lane].begin(self.time)
        if self.trace is not None:
            self.place = self.aisle.lanes[self.lane].name
        if self._put_at != NO_SLOT:
            self._handle(self._put_at, "unload", self._storage.number)
        if self._storage is NO_TASK:
            self._fetch()
        else:
            self.wake_for(_STORED)

    def _fetch(self) -> None:
        if self._take_at != NO_SLOT:
            self._handle(self._take_at, "load", self._retrieval.number)
        seconds = self._times.way_out[self._position]
        self.spend(seconds)
        if self.trace is not None:
            self.record("move", seconds, self.place, self._retrieval.number, self.lane_exit())
        self.wake_for(_LANE_DONE)

    def _handle(self, slot: i64, action: str, task: i64) -> None:
        times, position = self._times, slot >> 1
        if self._position == NOWHERE:
            seconds = times.way_in[position]
        else:
            apart = position - self._position
            seconds = times.between[apart if apart > 0 else -apart]
        self._position = position
        self.spend(seconds)
        if self.trace is not None:
            target = self.aisle.lane_point(self.lane, (slot >> 1) + 1)
            self.record("move", seconds, self.place, task, target)
        self.spend(times.handling_time)
        if self.trace is not None:
            name = self.aisle.slot_name(self.lane, slot)
            self.record(action, times.handling_time, name, task, self.point)

    def _reach_station(self) -> None:
        self.place = ""
        if self._retrieval is NO_TASK:
            self._end_cycle()
        elif self.queue_for(self._crew.server, _AT_PICKER):
            self._pick()

    def _pick(self) -> None:
        plan, start = self.aisle.plan, self.time
        self.spend(self.aisle.picks.gamma(plan.pick_time, plan.pick_variability))
        picker = self._crew.book(start, self.time)
        if self.trace is not None and plan.hands_over:
            door = f"{self.aisle.name}.exit"
            self.record("unload", self.time - start, door, self._retrieval.number, self.point)
        elif self.trace is not None:
            name = f"{self._crew.server.name}.picker{picker + 1}"
            self.record("pick", self.time - start, name, self._retrieval.number, self.point)
        self.wake_for(_PICKED)

    def _end_cycle(self) -> None:
        retrieval, self._retrieval = self._retrieval, NO_TASK
        self.busy.end(self.time)
        self.aisle.rest(self, self.station)
        if retrieval is not NO_TASK:
            self._cycle_time.add(self.time - self.busy.start)
            if not self.aisle.exits[self.station].deliver(retrieval, self):
                self.aisle.hold(self, self.station)
        self.aisle.dispatch()
