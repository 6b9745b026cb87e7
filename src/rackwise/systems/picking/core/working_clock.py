"""The floor's own time, which stands still while nobody works."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.calendar import Calendar
from rackwise.engine.devices import Device
from rackwise.engine.events import Actor, Clock
from rackwise.engine.tallies import Meter
from rackwise.engine.trace import Point, Trace, to_millionths

_MARGIN: Final = 1e-6  # Rounding must not put a sliver of a step on the other side of a break.


@final
class WorkingClock:
    """Translates between working time, in which the floor plans, and the run's clock.

    At a break, pickers, robots and the depot stop where they are, and they go on after it. Without
    shifts, the two times are the same.
    """

    def __init__(self, clock: Clock, calendar: Calendar, trace: Trace | None) -> None:
        self.clock: Final = clock
        self.trace: Final = trace
        self._calendar: Final = calendar

    def now(self) -> float:
        return self._calendar.worked(self.clock.now)

    def next_start(self) -> float:
        """Returns the time on the run's clock from which people work, which may be now."""
        return self._calendar.start_of(self.clock.now, 0.0)

    def on_the_clock(self, time: float) -> float:
        """Returns when the run's clock reaches a working time that is not in the past."""
        if self._calendar.never_stops:
            return time
        ahead = time - self.now()
        return self._calendar.end_of(self.next_start(), ahead) if ahead > 0.0 else self.clock.now

    def wake(self, actor: Actor, time: float) -> None:
        self.clock.wake(actor, self.on_the_clock(time))

    def record(
        self,
        device: str,
        action: str,
        times: tuple[float, float],
        place: str,
        task: i64,
        way: tuple[Point, Point],
    ) -> None:
        """Traces a step, with one row for each working period that it touches.

        Of a pick that a break interrupts, only the last row is a `pick`.
        """
        trace, calendar = self.trace, self._calendar
        if trace is None:
            return
        (begun, ended), (origin, target) = times, way
        if calendar.never_stops:
            trace.add(device, action, begun, ended, place, task, origin, target)
            return
        start, left = calendar.start_of(calendar.time_of(begun), 0.0), ended - begun
        while left > (rest := calendar.next_break(start) - start) + _MARGIN:
            if rest > _MARGIN:
                reached = _between(origin, target, rest / left)
                part = "part_pick" if action == "pick" else action
                trace.add(device, part, start, start + rest, place, task, origin, reached)
                origin = reached
            start, left = calendar.start_of(start + rest + _MARGIN, 0.0), left - rest
        trace.add(device, action, start, start + min(left, rest), place, task, origin, target)


def _between(origin: Point, target: Point, share: float) -> Point:
    x, y = origin[0] + share * (target[0] - origin[0]), origin[1] + share * (target[1] - origin[1])
    return to_millionths(x), to_millionths(y), 0.0


class FloorDevice(Device):
    """A picker or a robot. Its `time` and its meters are in working time."""

    def __init__(self, working: WorkingClock, name: str, busy: Meter) -> None:
        super().__init__(working.clock, name, busy, working.trace)
        self.working: Final = working

    def record(self, action: str, seconds: float, place: str, task: i64, target: Point) -> None:
        if seconds > 0.0 or action in ("load", "unload"):
            times = (self.time - seconds, self.time)
            self.working.record(self.name, action, times, place, task, (self.point, target))
        self.point = target
