"""The keys of a scenario for shuttles that ride the lift."""

from typing import Literal

from rackwise.scenario.base import Scenario
from rackwise.scenario.rack import Speed
from rackwise.scenario.settings import NotNegative, Positive, setting
from rackwise.systems.ideal_defaults import INSTANT
from rackwise.systems.shared.lanes.sections import (
    MOST_VEHICLES,
    Control,
    Drive,
    Rack,
    Stations,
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


class AvsScenario(Scenario):
    system: Literal["avs"] = setting("The technology")
    rack: Rack
    shuttles: Shuttles = Shuttles()
    lifts: Lifts = Lifts()
    stations: Stations = Stations()
    control: Control = Control()
