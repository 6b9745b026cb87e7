"""The keys of a scenario for climbing robots."""

from typing import Literal

from rackwise.scenario.rack import Speed
from rackwise.scenario.settings import NotNegative, Positive, setting
from rackwise.systems.ideal_defaults import INSTANT
from rackwise.systems.shared.lanes import sections
from rackwise.systems.shared.lanes.sections import MOST_VEHICLES, Drive, LaneScenario


class Rack(sections.Rack):
    section_buffer: int = setting(
        "Waiting places above each column; each adds a tier's height", default=0, ge=0, le=20
    )


class Robots(Drive):
    speed: Speed = setting("Top speed, along and up", "m/s", default=1.0)
    acceleration: Positive | None = setting("Acceleration and braking", "m/s^2", left_out=INSTANT)
    handling_time: NotNegative = setting("To put a tote away, or to take one", "s", default=1.5)
    per_aisle: int = setting("Robots in each aisle", default=1, ge=1, le=MOST_VEHICLES)


class Control(sections.Control):
    blocking: Literal["none", "wait", "recirculate"] = setting(
        "At a column in use: wait above it, recirculate, or none for unlimited buffers",
        default="none",
    )


class ClimberScenario(LaneScenario):
    system: Literal["climber"] = setting("The technology")
    rack: Rack
    robots: Robots = Robots()
    control: Control = Control()

    @property
    def buffer(self) -> int:
        return 0 if self.control.blocking == "none" else self.rack.section_buffer

    @property
    def vehicle_handling_time(self) -> float:
        return self.robots.handling_time
