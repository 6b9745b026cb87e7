"""The network of Azadeh's section 4.4, with its times drawn at random."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.events import Actor
from rackwise.engine.world import World
from rackwise.systems.picking.core.depot import AT_DEPOT, OWN_STEPS, REACH_DEPOT, Depot, Robot

_REACH_ZONE: Final = OWN_STEPS
_PICKED: Final = OWN_STEPS + 1


@final
class Stop:
    """The depot or a zone. `legs` say where a robot goes next: the stop, the chance, the time."""

    def __init__(
        self,
        world: World,
        name: str,
        legs: list[tuple[int, float, float]],
        times: tuple[float, float],
        variability: float,
    ) -> None:
        self.name: Final = name
        self.ready: Final[list[TimedPicker]] = []
        self.queue: Final[list[TimedRobot]] = []
        self.robots_here: Final = world.ledger.flow(f"robots_at.{name}")
        self.setup: Final = times[0]
        self.process: Final = times[1]
        self._legs: Final = legs
        self._variability: Final = variability
        self._stream: Final = world.stream(f"times/{name}")

    def draw(self, mean: float) -> float:
        return self._stream.gamma(mean, self._variability)

    def next_leg(self) -> tuple[int, float]:
        point = self._stream.uniform()
        for stop, chance, seconds in self._legs:
            point -= chance
            if point < 0.0:
                return stop, self.draw(seconds)
        return self._legs[-1][0], self.draw(self._legs[-1][2])

    def pair_up(self) -> None:
        if self.ready and self.queue:
            self.queue.pop(0).be_picked_for(self.ready.pop(0))


@final
class TimedPicker(Actor):
    """Sets up straight after each order, whether or not a robot is there."""

    def __init__(
        self, world: World, depot: Depot, zone: Stop, number: i64, has_zones: bool
    ) -> None:
        super().__init__(depot.clock)
        self.name: Final = f"picker{number + 1}"
        names = ["utilization.pickers"]
        if has_zones:
            names.append(f"utilization.{zone.name}")
        self._meters: Final = [world.ledger.working_meter(name) for name in names]
        self._zone: Final = zone
        self._depot: Final = depot

    def work(self, action: str, seconds: float, task: i64) -> float:
        working = self._depot.working
        now = working.now()
        for meter in self._meters:
            meter.add(now, now + seconds)
        self._depot.book_work(now, now + seconds)
        if working.trace is not None:
            times, way = (now, now + seconds), (AT_DEPOT, AT_DEPOT)
            working.record(self.name, action, times, self._zone.name, task, way)
        return now + seconds

    def set_up(self) -> None:
        self._depot.working.wake(self, self.work("move", self._zone.draw(self._zone.setup), 0))

    def resume(self) -> None:
        self._zone.ready.append(self)
        self._zone.pair_up()


@final
class TimedRobot(Robot):
    def __init__(self, depot: Depot, number: i64, stops: list[Stop]) -> None:
        """The first stop is the depot."""
        super().__init__(depot, number)
        self._stops: Final = stops
        self._stop = stops[0]
        self._picker: TimedPicker | None = None

    def set_off(self) -> None:
        stop, seconds = self._stop.next_leg()
        self._stop = self._stops[stop]
        self.take_step("move", seconds, "")
        self.wake_for(_REACH_ZONE if stop else REACH_DEPOT, self.time)

    def carry_on(self, step: i64) -> None:
        if step == _REACH_ZONE:
            self._stop.queue.append(self)
            self._stop.pair_up()
        elif self._picker is not None:
            self._picker.set_up()
            self.set_off()

    def be_picked_for(self, picker: TimedPicker) -> None:
        zone, arrived = self._stop, self.time
        self.wait_until(self.working.now())
        seconds, self._picker = zone.draw(zone.process), picker
        picker.work("pick", seconds, self.order.task.number)
        self.take_step("load", seconds, zone.name)
        zone.robots_here.add((self.time - arrived) / 3600.0)
        self.wake_for(_PICKED, self.time)
