"""The keys of a scenario for shuttles that ride the lift."""

from typing import Literal

from rackwise.scenario.rack import Speed
from rackwise.scenario.settings import NotNegative, Positive, setting
from rackwise.systems.ideal_defaults import INSTANT
from rackwise.systems.shared.lanes.sections import (
    MOST_VEHICLES,
    Control,
    Drive,
    LaneScenario,
    Rack,
)


class Shuttles(Drive):
    speed: Speed = setting("Top speed", "m/s", default=3.2)
    acceleration: Positive | None = setting("Acceleration and braking", "m/s^2", left_out=INSTANT)
    handling_time: NotNegative = setting("To put a tote away, or to take one", "s", default=3.0)
    per_aisle: int = setting("Shuttles in each aisle", default=1, ge=1, le=MOST_VEHICLES)


class Lifts(Drive):
    speed: Speed = setting("Top speed", "m/s", default=3.2)
    acceleration: Positive | None = setting("Acceleration and braking", "m/s^2", left_out=INSTANT)
    handling_time: NotNegative = setting("For a shuttle to drive on, or off", "s", default=2.0)
    kind: Literal["discrete", "continuous"] = setting(
        "One for each station: discrete takes one shuttle at a time, continuous any number",
        default="discrete",
    )


class AvsScenario(LaneScenario):
    system: Literal["avs"] = setting("The technology")
    rack: Rack
    shuttles: Shuttles = Shuttles()
    lifts: Lifts = Lifts()
    control: Control = Control()

    @property
    def vehicle_handling_time(self) -> float:
        return self.shuttles.handling_time
