"""A lift's work."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.devices import Device
from rackwise.engine.events import NEVER
from rackwise.engine.runs import TICK, in_ticks
from rackwise.engine.tasks import NO_TASK
from rackwise.engine.trace import Point
from rackwise.systems.roaming.core.cycles import CycleParts
from rackwise.systems.roaming.core.dispatcher import Dispatcher
from rackwise.systems.roaming.core.outlook import NO_JOB
from rackwise.systems.roaming.core.plant import Plant
from rackwise.systems.roaming.core.shuttle import ALIGHTING, OFF_TIER, Shuttle

_IO_LEVEL: Final = -1
# What ends when it is woken.
_NOTHING: Final = 0
_APPROACH: Final = 1
_HANDOVER: Final = 2
_PAUSE: Final = 3
_RIDE_UP: Final = 4


@final
class Lift(Device):
    """Takes one shuttle down, where it exchanges its load without getting off, and up again.

    A shuttle that has no work then drives into the lift's siding on the I/O level. It is sent out
    from there when the lift has nobody to fetch.
    """

    def __init__(self, plant: Plant, index: i64, dispatcher: Dispatcher, parts: CycleParts) -> None:
        busy = plant.ledger.meter("utilization.lifts")
        super().__init__(plant.clock, f"lift{index + 1}", busy, plant.trace)
        self.siding: Final[list[Shuttle]] = []
        self.awaits_exit = False
        self._plant: Final = plant
        self._site: Final = plant.site
        self._index: Final = index
        self._dispatcher: Final = dispatcher
        self._parts: Final = parts
        self._outlook: Final = dispatcher.outlooks[index]
        self._landing: Final = plant.site.landings[index]
        self._level: i64 = _IO_LEVEL
        self._step: i64 = _NOTHING
        self._rider: Shuttle | None = None
        self.point = plant.site.point(_IO_LEVEL, self._landing.lift)

    def notify(self) -> None:
        """Waits for the end of the instant, in which more requests may come."""
        if self.idle:
            self.idle = False
            self.clock.wake(self, in_ticks(self.clock.now) + TICK)

    def resume(self) -> None:
        self.time, shuttle = self.clock.now, self._rider
        if shuttle is None:
            self.seek_work()
        elif self._step == _APPROACH:
            self._take_down(shuttle)
        elif self._step == _HANDOVER:
            self._hand_over(shuttle)
        elif self._step == _PAUSE:
            self._send_on(shuttle)
        else:
            self._rider = None
            self.busy.end(self.time)
            self._plant.held_up[self._index].begin(self.time)
            shuttle.enter_tier()  # which wakes the lift when it is off

    def seek_work(self) -> None:
        shuttle = self._next_to_fetch()
        if shuttle is not None:
            self.busy.begin(self.time)
            self._move(shuttle.lane.tier)
            self._carry_on(shuttle, _APPROACH)
        elif self.siding and self._dispatcher.assign(self.siding[-1], self._index):
            shuttle = self.siding.pop()
            self.busy.begin(self.time)
            self._move(_IO_LEVEL)
            shuttle.point = self._siding_point()
            self._board(shuttle, self._landing.drive_off)
            self._take_up(shuttle, self.time)
        else:
            self.busy.end(self.time)
            self.idle = True

    def _next_to_fetch(self) -> Shuttle | None:
        """Returns the shuttle that has waited longest, of those that are in turn or empty."""
        first: Shuttle | None = None
        since = NEVER
        for lane in self._plant.lanes[self._index]:
            if lane.head_since < NEVER:
                shuttle = lane.queue[0]
                assert isinstance(shuttle, Shuttle)
                is_free = shuttle.job is NO_JOB or not self._plant.in_sequence
                if shuttle.arrived < since and (is_free or shuttle.job is self._outlook.jobs[0]):
                    first, since = shuttle, shuttle.arrived
        return first

    def _take_down(self, shuttle: Shuttle) -> None:
        self._board(shuttle, self._landing.drive_on)
        shuttle.leave_lane(shuttle.boarded, self.time)
        self._plant.notify_lifts()  # the lane has room again
        self._ride(shuttle, _IO_LEVEL)
        self.spend(self._site.station_time)
        if self.trace is not None and shuttle.job is not NO_JOB:
            job, seconds = shuttle.job, self._site.station_time
            shuttle.time = self.time
            shuttle.record("unload", seconds, self.name, job.task.number, self.point)
            start, point = self.time - seconds, self.point
            self.trace.add(
                self.name, "deliver", start, self.time, self.name, job.number, point, point
            )
        self._carry_on(shuttle, _HANDOVER)

    def _hand_over(self, shuttle: Shuttle) -> None:
        job, shuttle.job, shuttle.is_routed = shuttle.job, NO_JOB, False
        shuttle.busy.end(self.time)
        if job is not NO_JOB:
            self._book_cycle(shuttle)
            self._dispatcher.delivered(job)
            if not self._plant.store.exits[self._index].deliver(job.task, self):
                self.awaits_exit = True
                self.busy.end(self.time)
                return
        self.release()

    def release(self) -> None:
        assert self._rider is not None
        self.awaits_exit = False
        self.busy.begin(self.clock.now)
        # The pause lets a load that returns at once be in time for this shuttle.
        self.time = in_ticks(self.clock.now) + TICK
        self._carry_on(self._rider, _PAUSE)

    def awaits(self) -> Device | None:
        plant = self._plant
        shuttles = [device for device in plant.fleet if isinstance(device, Shuttle)]
        for shuttle in shuttles:
            if shuttle.state == ALIGHTING and shuttle.entry == self._index:
                return shuttle
        for shuttle in shuttles:
            if shuttle.job in self._outlook.jobs[:1] and shuttle.state != OFF_TIER:
                return shuttle
        for device in [*plant.fleet, *plant.lifts]:
            # It may yet bring or fetch the next job.
            if self.clock.is_booked(device) or (isinstance(device, Lift) and device.awaits_exit):
                return device
        return None

    def _book_cycle(self, shuttle: Shuttle) -> None:
        outlook, by_itself = self._outlook, shuttle.arrived - shuttle.journey.held_back
        outlook.last_arrival = max(outlook.last_arrival, shuttle.arrived)
        in_turn = outlook.last_arrival if self._plant.in_sequence else shuttle.arrived
        self._parts.add(
            shuttle.travel,
            by_itself - shuttle.alighted - shuttle.travel,
            in_turn - by_itself,
            shuttle.boarded - in_turn,
            shuttle.alighted - shuttle.assigned + self.time - shuttle.boarded,
        )

    def _send_on(self, shuttle: Shuttle) -> None:
        landing = self._landing
        turned = shuttle.boarded + landing.drive_on + landing.turn_aboard
        if self._dispatcher.assign(shuttle, self._index):
            self._take_up(shuttle, turned)
            return
        self.time = max(self.time, turned)
        self.spend(landing.drive_off)
        shuttle.entry, shuttle.time = self._index, self.time
        if self.trace is not None:
            shuttle.record_alighting(landing.drive_off, self._siding_point())
        self.siding.append(shuttle)
        self._rider = None
        self.clock.wake(self, self.time)

    def _take_up(self, shuttle: Shuttle, turned: float) -> None:
        if shuttle.storage is not NO_TASK:
            self._plant.store.entry.take(shuttle.storage, self.time)
            shuttle.time = self.time
            shuttle.record("load", 0.0, self.name, shuttle.storage.number, self.point)
        self._ride(shuttle, shuttle.lane.tier)
        self.time = max(self.time, turned)
        self._carry_on(shuttle, _RIDE_UP)

    def _carry_on(self, shuttle: Shuttle, step: i64) -> None:
        self._rider, self._step = shuttle, step
        self.clock.wake(self, self.time)

    def _board(self, shuttle: Shuttle, seconds: float) -> None:
        shuttle.boarded, shuttle.lift_point = self.time, self.point
        self.spend(seconds)
        shuttle.time = self.time
        shuttle.record("board", seconds, self.name, shuttle.task().number, self.point)

    def _ride(self, shuttle: Shuttle, level: i64) -> None:
        seconds = self._move(level)
        shuttle.time = self.time
        shuttle.record("ride", seconds, self.name, shuttle.task().number, self.point)

    def _move(self, level: i64) -> float:
        seconds = self._site.ride(self._level, level)
        self.spend(seconds)
        self._level = level
        if self.trace is not None:
            self.record("move", seconds, "", 0, self._site.point(level, self._landing.lift))
        return seconds

    def _siding_point(self) -> Point:
        return self._site.point(_IO_LEVEL, self._landing.exit)
