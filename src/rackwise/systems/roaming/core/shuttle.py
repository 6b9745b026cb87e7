"""A shuttle's time on a tier: off the lift, past its slots, and up the lane."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.devices import Device
from rackwise.engine.events import NEVER
from rackwise.engine.runs import in_ticks
from rackwise.engine.tasks import NO_TASK, Task
from rackwise.engine.trace import Point
from rackwise.routing.route import Run, Stays
from rackwise.routing.track import NO_PLACE
from rackwise.systems.roaming.core.lane import Lane
from rackwise.systems.roaming.core.outlook import NO_JOB
from rackwise.systems.roaming.core.planner import Journey
from rackwise.systems.roaming.core.plant import Plant

OFF_TIER: Final = 0
ALIGHTING: Final = 1
DRIVING: Final = 2
HANDLING: Final = 3
QUEUEING: Final = 4
ROLLING: Final = 5


@final
class Shuttle(Device):
    """It is `idle` while it waits for another shuttle to move."""

    def __init__(self, plant: Plant, index: i64) -> None:
        busy = plant.ledger.meter("utilization.shuttles")
        super().__init__(plant.clock, f"shuttle{index + 1}", busy, plant.trace)
        self.idle = False
        self.queued: Final = plant.ledger.meter("queued.shuttles")
        self.state: i64 = OFF_TIER
        self.storage = NO_TASK
        self.job = NO_JOB
        self.is_routed = False  # until then, its job may still be exchanged
        self.lane: Lane = plant.lanes[0][0]
        self.entry: i64 = 0  # the lift that brings it to the tier
        self.wanted: i64 = NO_PLACE  # the place for which it waits on the open track
        self.stays: Final = Stays(plant.site.track, 0.0)
        self.journey = Journey()
        # The marks of its cycle. It has `arrived` when it would be at the lift of an empty lane.
        self.boarded = 0.0
        self.assigned = 0.0
        self.alighted = 0.0
        self.arrived = 0.0
        self.travel = 0.0
        self.lift_point: Point = (0.0, 0.0, 0.0)  # where it boarded, for the trace
        self._plant: Final = plant
        self._site: Final = plant.site
        self._track: Final = plant.site.track
        self._index: Final = index
        self._traffic = plant.traffic[0]
        self._place: i64 = 0
        self._axis: i64 = 0
        self._position: i64 = 0  # in the lane
        self._leg: i64 = 0
        self._run: i64 = 0
        self._cells_done: i64 = 0  # of the planned run, up to the last stop
        self._cells_left: i64 = 0  # behind, since that stop
        self._rolling = Run(0, 0, 0, 0.0)
        self._holdup = 0.0
        self._runs_to_holdup: i64 = 0

    def notify(self) -> None:
        if self.idle:
            self.idle = False
            self.clock.wake(self, self.clock.now)

    def awaits(self) -> Device | None:
        plant, lane = self._plant, self.lane
        if self.state == OFF_TIER:
            return plant.lifts[self.entry]
        if self.state != QUEUEING:
            return plant.fleet[plant.traffic[lane.tier].table.next_holder(self.wanted)]
        position = lane.queue.index(self)
        return lane.queue[position - 1] if position else plant.lifts[lane.lift]

    def task(self) -> Task:
        return self.job.task if self.storage is NO_TASK else self.storage

    def enter_tier(self) -> None:
        """Takes the first job of its lane that is not routed yet, which may be another's."""
        plant, site, lane, now = self._plant, self._site, self.lane, self.clock.now
        if self.job is NO_JOB:
            lane.unrouted_without_job -= 1
        else:
            plant.exchanges.add(self.job is not lane.unrouted[0])
            self.job = lane.unrouted.pop(0)
        job, self._traffic, self.is_routed = self.job, plant.traffic[lane.tier], True
        entry, slots = site.landings[self.entry], [self.storage.slot, job.task.slot]
        stops = [int(site.rail_of(slot)) for slot in slots if slot >= 0]
        self.journey = plant.planner.plan(self._traffic.table, now, entry, stops, lane)
        self._traffic.reserve(self.journey, entry, lane.landing, self._index, now)
        self.travel = site.travel(entry, slots[0], slots[1], lane.landing)
        if job is not NO_JOB:
            job.expected = self.journey.arrival + lane.landing.drive_through
        self._leg, self._run, self._cells_done = 0, 0, 0
        self._holdup = in_ticks(plant.delays.draw())
        if self._holdup > 0.0:
            runs = sum([len(leg) for leg in self.journey.legs])
            self._runs_to_holdup = plant.delays.stream.below(runs)
        self.state = ALIGHTING
        self.clock.wake(self, self.journey.alight)

    def leave_lane(self, start: float, aboard: float) -> None:
        self.queued.end(start)
        self.state = OFF_TIER
        self._occupy(self._place, self.stays.since, aboard)
        if self._place == self.lane.landing.tail:
            self._traffic.release(self._place, aboard)
        self.lane.board(aboard)

    def resume(self) -> None:
        self.time = self.clock.now
        if self.state == ALIGHTING:
            self._alight()
        elif self.state == QUEUEING:
            self._move_up()
        elif self.state == ROLLING:
            self._roll_on()
        else:
            if self.state == HANDLING:
                self._finish_handling()
            self._drive_on()
        if not self.idle and self.time < NEVER:
            self.clock.wake(self, self.time)

    def _alight(self) -> None:
        entry, traffic = self._site.landings[self.entry], self._traffic
        if not traffic.is_next(entry.exit, self._index):
            self.idle, self.wanted = True, entry.exit
            return
        traffic.claim(entry.exit)
        self.stays.since = max(self.time, traffic.table.cleared[entry.exit])
        self._plant.held_up[self.entry].end(self.stays.since)
        self._plant.lifts[self.entry].busy.begin(self.stays.since)
        self.time = self.alighted = self.stays.since + entry.drive_off
        self._place, self._axis, self.state = entry.exit, entry.exit_axis, DRIVING
        if self.trace is not None:
            self.record_alighting(entry.drive_off, self._site.point(self.lane.tier, entry.exit))
        self.clock.wake(self._plant.lifts[self.entry], self.time)

    def record_alighting(self, seconds: float, target: Point) -> None:
        assert self.trace is not None
        lift, number = self._plant.lifts[self.entry], self.task().number
        self.trace.add(
            self.name,
            "occupy",
            self.boarded,
            self.time,
            lift.name,
            number,
            self.lift_point,
            self.point,
        )
        self.record("alight", seconds, lift.name, number, target)

    def _drive_on(self) -> None:
        legs = self.journey.legs
        if self._run < len(legs[self._leg]):
            self._start_run(legs[self._leg][self._run])
        elif self._leg < len(legs) - 1:
            self._handle()
        else:
            self.arrived = self.time + self.lane.landing.drive_through
            self.queued.begin(self.arrived)
            self.state, self._position = QUEUEING, self.lane.landing.places - 1
            self.lane.queue.append(self)
            self._move_up()

    def _start_run(self, planned: Run) -> None:
        self._turn(planned.direction >> 1)
        self._cells_left = 0
        if self._traffic.is_punctual:
            self._complete(planned)
            return
        self._add_holdup(planned)
        self.time = max(self.time, planned.depart)
        if self.time > self.clock.now:
            return
        wanted, direction = planned.cells - self._cells_done, planned.direction
        run = self._traffic.granted(self._place, direction, wanted, self._index, self.time)
        if run.cells:
            self._roll(run)
        else:
            self.idle, self.wanted = True, self._place + self._track.steps[direction]

    def _roll(self, run: Run) -> None:
        """A run that is granted only in part is looked at again when it would have to brake."""
        if self._cells_done + run.cells == self.journey.legs[self._leg][self._run].cells:
            self._complete(run)
            return
        runs = self._track.runs(self._axis)
        braking = runs.braking(run.cells)
        while runs.passing(self._cells_left + 1, run.cells) <= braking:
            self._leave_cell(run)
        self.state, self._rolling, self.time = ROLLING, run, run.depart + braking

    def _roll_on(self) -> None:
        wanted = self.journey.legs[self._leg][self._run].cells - self._cells_done
        run = self._traffic.extended(self._rolling, self._cells_left, wanted, self._index)
        if run is self._rolling:
            self._complete(run)
        else:
            self._roll(run)

    def _complete(self, run: Run) -> None:
        while self._cells_left < run.cells:
            self._leave_cell(run)
        self._move(run)
        self.state = DRIVING
        self._cells_done += run.cells
        if self._cells_done == self.journey.legs[self._leg][self._run].cells:
            self._run, self._cells_done = self._run + 1, 0
            self._runs_to_holdup -= 1

    def _leave_cell(self, run: Run) -> None:
        self.stays.leave(run, self._cells_left)
        self._cells_left += 1
        self._occupy(self.stays.place, self.stays.start, self.stays.end)
        self._traffic.release(self.stays.place, self.stays.end)

    def _add_holdup(self, planned: Run) -> None:
        if self._holdup > 0.0 and self._runs_to_holdup == 0:
            self.time = max(self.time, planned.depart) + self._holdup
            self.record("delay", self._holdup, "", self.task().number, self.point)
            self._holdup = 0.0

    def _move_up(self) -> None:
        lane, landing = self.lane, self.lane.landing
        self._turn(landing.direction >> 1)
        if self.time > self.clock.now:
            return
        if self._position == 0:
            lane.head_since, self.time = self.time, NEVER
            self._plant.lifts[lane.lift].notify()
            return
        clear = lane.cleared[self._position - 1]
        if clear > self.time:
            self.idle, self.time = clear == NEVER, clear
            return
        cells = lane.longest_run(self._position, self.time)
        run = Run(self._place, landing.direction, cells, self.time)
        for cell in range(cells):
            self.stays.leave(run, cell)
            self._occupy(self.stays.place, self.stays.start, self.stays.end)
            lane.cleared[self._position - cell] = self.stays.end
            if self.stays.place == landing.tail:
                self._traffic.release(landing.tail, self.stays.end)
        self._position -= cells
        lane.cleared[self._position] = NEVER
        self._move(run)
        lane.notify_follower(self)

    def _handle(self) -> None:
        task, site = self.task(), self._site
        self.state = HANDLING
        self.spend(site.handling_time)
        if self.trace is not None:
            name = site.name(task.tier, i64(site.cell_of[task.slot]))
            action = "load" if task.is_retrieval else "unload"
            self.record(action, site.handling_time, name, task.number, self.point)

    def _finish_handling(self) -> None:
        task, self.storage = self.task(), NO_TASK
        self.state, self._leg, self._run = DRIVING, self._leg + 1, 0
        self._plant.handled(task)

    def _turn(self, axis: i64) -> None:
        if axis != self._axis:
            self._axis = axis
            self.spend(self._track.turn_time)
            self.record("turn", self._track.turn_time, "", self.task().number, self.point)

    def _move(self, run: Run) -> None:
        seconds = self._track.runs(self._axis).time[run.cells]
        self.time = run.depart
        self.spend(seconds)
        self._place += run.cells * self._track.steps[run.direction]
        if self.trace is not None:
            target = self._site.point(self.lane.tier, self._place)
            self.record("move", seconds, "", self.task().number, target)

    def _occupy(self, place: i64, start: float, end: float) -> None:
        if self.trace is not None:
            tier, number = self.lane.tier, self.task().number
            name, point = self._site.name(tier, place), self._site.point(tier, place)
            self.trace.add(self.name, "occupy", start, end, name, number, point, point)
