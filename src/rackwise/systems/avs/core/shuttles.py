"""A shuttle's way from its station to a tier, and back (Azadeh, section 3.9.6)."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.runs import Runs
from rackwise.engine.trace import Point
from rackwise.systems.shared.lanes.core.aisle import Aisle
from rackwise.systems.shared.lanes.core.servers import Server
from rackwise.systems.shared.lanes.core.vehicle import AT_LANE, AT_STATION, OWN_STEPS, Vehicle

_LIFT_CALLED: Final = OWN_STEPS
_RIDE_DONE: Final = OWN_STEPS + 1


@final
class Lift:
    """A discrete one takes one shuttle at a time, and stays where it leaves it. A continuous one
    is there for every shuttle at once. Levels are in tier heights above the station.
    """

    def __init__(
        self, aisle: Aisle, station: i64, runs: Runs, handling_time: float, is_discrete: bool
    ) -> None:
        self.name: Final = f"{aisle.name}.lift{station + 1}"
        self.server: Final = Server(self.name, 1 if is_discrete else 1 << 40)
        self.busy: Final = aisle.ledger.meter("utilization.lifts") if is_discrete else None
        self.times: Final = runs.time
        self.handling_time: Final = handling_time
        self.level: i64 = 0


@final
class Shuttle(Vehicle):
    """It reaches the first tier without the lift."""

    def __init__(self, aisle: Aisle, number: i64, lifts: list[Lift]) -> None:
        super().__init__(aisle, "shuttle", number)
        self._lift: Final = lifts[self.station]
        self._is_homeward = False

    def lane_exit(self) -> Point:
        return self._shaft(self.lane + 1 if self.lane else self.lane)

    def set_off(self) -> None:
        self._is_homeward = False
        self._call_lift()

    def turn_home(self) -> None:
        self.release_lane()
        self._is_homeward, self.place = True, ""
        self._call_lift()

    def carry_on(self) -> None:
        if self.step == _LIFT_CALLED:
            self._ride()
        else:
            self._lift.server.release()
            self._go_on()

    def _call_lift(self) -> None:
        if self.lane == 0:
            self._go_on()
        elif self.queue_for(self._lift.server, _LIFT_CALLED):
            self._ride()

    def _go_on(self) -> None:
        self.step = AT_STATION if self._is_homeward else AT_LANE
        self.resume()

    def _ride(self) -> None:
        lift, now, level = self._lift, self.time, self.lane + 1
        start, end = (level, i64(0)) if self._is_homeward else (i64(0), level)
        apart, busy = start - lift.level, lift.busy
        approach = 0.0 if busy is None else lift.times[apart if apart > 0 else -apart]
        if self.trace is not None:
            self._record_ride(approach, start, end)
        self.time = now + approach
        self.spend(2.0 * lift.handling_time)
        self.spend(lift.times[level])
        lift.level = end
        if busy is not None:
            busy.add(now, self.time)
        self.wake_for(_RIDE_DONE)

    def _record_ride(self, approach: float, start: i64, end: i64) -> None:
        trace, lift, task = self.trace, self._lift, self.task_number()
        assert trace is not None
        origin, target, ride = self._shaft(start), self._shaft(end), lift.times[self.lane + 1]
        if approach > 0.0:
            dwell = self._shaft(lift.level)
            trace.add(lift.name, "move", self.time, self.time + approach, "", 0, dwell, origin)
        for action, seconds, point in [
            ("wait", approach, origin),
            ("board", lift.handling_time, origin),
            ("ride", ride, target),
            ("alight", lift.handling_time, target),
        ]:
            self.time += seconds
            self.record(action, seconds, "" if action == "wait" else lift.name, task, point)
            if action == "ride" and lift.busy is not None:
                trace.add(lift.name, "move", self.time - ride, self.time, "", task, origin, target)

    def _shaft(self, level: i64) -> Point:
        return self.aisle.point(self.aisle.plan.stations[self.station][0], float(level))
