"""What all vehicles and lifts have in common."""

from __future__ import annotations

from typing import Final

from mypy_extensions import i64

from rackwise.engine.events import Actor, Clock
from rackwise.engine.tallies import Meter
from rackwise.engine.trace import Point, Trace


class Device(Actor):
    """An actor that works in steps.

    Steps whose length is certain are planned in one go: each is spent, which moves `time`
    on, and `commit` books them all as busy and makes a single appointment for their end.
    """

    def __init__(self, clock: Clock, name: str, busy: Meter, trace: Trace | None) -> None:
        super().__init__(clock)
        self.name: Final = name
        self.busy: Final = busy
        self.trace: Final = trace
        self.idle = True
        self.time = 0.0
        self.joules = 0.0
        self.point: Point = (0.0, 0.0, 0.0)  # kept up only for the trace

    def notify(self) -> None:
        """Tells the device that there may be work for it."""
        if self.idle:
            self.time = self.clock.now
            self.seek_work()

    def seek_work(self) -> None:
        """Starts the next job, if there is one, and sets `idle` to match."""
        raise NotImplementedError

    def spend(self, seconds: float, joules: float = 0.0) -> None:
        """Plans one more step of work. Every step of a device's own goes through here."""
        self.time += seconds
        self.joules += joules

    def release(self) -> None:
        """Goes on after an exit has made it hold a load."""
        raise NotImplementedError

    def awaits(self) -> Device | None:
        """Returns the device for which this one waits, if it knows one, so that a stall can say."""
        return None

    def commit(self) -> None:
        self.busy.add(self.clock.now, self.time)
        self.clock.wake(self, self.time)

    def record(self, action: str, seconds: float, place: str, task: i64, target: Point) -> None:
        """Traces the step that has just been planned. One that takes no time is no move."""
        if self.trace is not None and (seconds > 0.0 or action in ("load", "unload")):
            start = self.time - seconds
            self.trace.add(self.name, action, start, self.time, place, task, self.point, target)
        self.point = target
