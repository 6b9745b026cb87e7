"""Shuttles on one lift, by their times alone (Gootzen, Adan, Heling and van Wijngaarden, 4)."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.events import NEVER, Actor, StallError
from rackwise.engine.store import Store
from rackwise.engine.streams import Stream
from rackwise.engine.tasks import Task
from rackwise.engine.trace import Point
from rackwise.engine.world import World
from rackwise.systems.roaming.core.cycles import CycleParts, Holdups
from rackwise.systems.roaming.core.outlook import ANY_TIER, NO_JOB, Job, Outlook
from rackwise.systems.roaming.core.policies import SchedulingPolicy

_NOWHERE: Final[Point] = (0.0, 0.0, 0.0)
_LIFT: Final = "lift1"


@final
class Times:
    """Each is a range to draw from. The travel is the sum of several."""

    def __init__(
        self, travel: list[tuple[float, float]], lift: tuple[float, float], stream: Stream
    ) -> None:
        self._travel: Final = travel
        self._lift: Final = lift
        self._stream: Final = stream

    def draw_for(self, job: Job) -> None:
        for span in self._travel:
            job.travel_time += self._draw(span)
        job.lift_time = self._draw(self._lift)

    def _draw(self, span: tuple[float, float]) -> float:
        return span[0] + (span[1] - span[0]) * self._stream.uniform()


@final
class LoopShuttle(Actor):
    """Is woken when it reaches the lift, and when it has delivered."""

    def __init__(self, world: World, loop: Loop, name: str) -> None:
        super().__init__(loop.clock)
        self.name: Final = name
        self.job = NO_JOB
        self.assigned = 0.0
        self.arrival = NEVER
        self.busy: Final = world.ledger.meter("utilization.shuttles")
        self.queued: Final = world.ledger.meter("queued.shuttles")
        self._loop: Final = loop

    def resume(self) -> None:
        if self.arrival == NEVER:
            self.arrival = self.clock.now
            self.queued.begin(self.arrival)
            self._loop.board_next()
        else:
            self._loop.deliver(self)


@final
class Loop(Store):
    """Waiting shuttles never block each other. Each takes its next job as its lift time ends."""

    def __init__(
        self,
        world: World,
        shuttles: i64,
        outlook: Outlook,
        policy: SchedulingPolicy,
        in_sequence: bool,
        times: Times,
        conflicts: Holdups,
    ) -> None:
        super().__init__(world.aisle_clock(), 0, 0)
        self._outlook: Final = outlook
        self._policy: Final = policy
        self._in_sequence: Final = in_sequence
        self._times: Final = times
        self._conflicts: Final = conflicts
        self._trace: Final = world.trace
        self._parts: Final = CycleParts(world.ledger)
        self._shuttles: Final = [
            LoopShuttle(world, self, f"shuttle{index + 1}") for index in range(shuttles)
        ]
        self._idle: Final = self._shuttles[::-1]
        self._lift_busy: Final = world.ledger.meter("utilization.lifts")

    def retrieve(self, task: Task) -> None:
        if self._trace is not None:
            self._trace.add_request("rack", task, _NOWHERE)
        self._outlook.unlisted.push(task)
        self._assign()

    def open_tasks(self) -> list[Task]:
        on_board = [shuttle.job.task for shuttle in self._shuttles if shuttle.job is not NO_JOB]
        return [*on_board, *[job.task for job in self._outlook.listed], *self._outlook.unlisted]

    def board_next(self) -> None:
        if self._lift_busy.is_running():
            return
        first, waiting = self._shuttles[0], i64(0)
        for shuttle in self._shuttles:
            waiting += i64(shuttle.arrival < NEVER)
            if self._in_sequence:
                first = shuttle if shuttle.job is self._outlook.jobs[0] else first
            elif shuttle.arrival < first.arrival:
                first = shuttle
        if first.arrival < NEVER and (first.job is self._outlook.jobs[0] or not self._in_sequence):
            self._lift_busy.begin(self.clock.now)
            first.queued.end(self.clock.now)
            self.clock.wake(first, self.clock.now + first.job.lift_time)
        elif waiting == len(self._shuttles):
            held = ", ".join([f"{each.name} with {each.job.number}" for each in self._shuttles])
            raise StallError(
                f"{held} wait for {_LIFT}, which waits for {self._outlook.jobs[0].number}, which"
                " waits for a free shuttle"
            )

    def deliver(self, shuttle: LoopShuttle) -> None:
        outlook, job, now = self._outlook, shuttle.job, self.clock.now
        boarded = self._lift_busy.start
        outlook.last_arrival = max(outlook.last_arrival, shuttle.arrival)
        in_turn = outlook.last_arrival if self._in_sequence else shuttle.arrival
        waited = in_turn - shuttle.arrival
        self._parts.add(job.travel_time, job.holdup, waited, boarded - in_turn, job.lift_time)
        if self._trace is not None:
            self._record(shuttle, boarded)
        self._lift_busy.end(now)
        shuttle.busy.end(now)
        shuttle.job, shuttle.arrival = NO_JOB, NEVER
        outlook.jobs.remove(job)
        self._idle.append(shuttle)
        self.demand.finish(job.task)
        self._assign()
        if outlook.jobs:
            self.board_next()

    def _assign(self) -> None:
        outlook, now = self._outlook, self.clock.now
        while outlook.has_place_on_list():
            job = outlook.list_next(ANY_TIER)
            self._times.draw_for(job)
            job.holdup = self._conflicts.draw()
        if self._idle and outlook.listed:
            outlook.now = now
            outlook.choices = [job for job in outlook.listed if outlook.may_go(job)]
            shuttle = self._idle.pop()
            shuttle.job, shuttle.assigned = self._policy.choose(outlook), now
            outlook.assign(shuttle.job, now)
            shuttle.busy.begin(now)
            self.clock.wake(shuttle, shuttle.job.expected + shuttle.job.holdup)
            self._assign()

    def _record(self, shuttle: LoopShuttle, boarded: float) -> None:
        trace, job, now = self._trace, shuttle.job, self.clock.now
        assert trace is not None
        for device, action, start, end, place, task in [
            (shuttle.name, "move", shuttle.assigned, shuttle.arrival, "", job.task.number),
            (shuttle.name, "wait", shuttle.arrival, boarded, "", job.task.number),
            (shuttle.name, "ride", boarded, now, _LIFT, job.task.number),
            (_LIFT, "deliver", boarded, now, _LIFT, job.number),
        ]:
            if end > start or action == "deliver":
                trace.add(device, action, start, end, place, task, _NOWHERE, _NOWHERE)
