"""The keys of a loop scenario."""

from typing import Literal, Self

from pydantic import model_validator

from rackwise.queueing.moments import Moments
from rackwise.scenario.base import Scenario
from rackwise.scenario.settings import NotNegative, Section, setting
from rackwise.systems.roaming.sections import MOST_SHUTTLES, Assignment, Holdups


class Span(Section):
    """A uniform time. A single number stands for both ends."""

    min: NotNegative = setting("The least of a uniform time", "s", default=0.0)
    max: NotNegative = setting("The greatest", "s")

    @model_validator(mode="before")
    @classmethod
    def _from_number(cls, data: object) -> object:
        return {"min": data, "max": data} if isinstance(data, int | float | str) else data

    @property
    def ends(self) -> tuple[float, float]:
        return self.min, self.max

    @property
    def moments(self) -> Moments:
        return Moments((self.min + self.max) / 2, (self.max - self.min) ** 2 / 12)


class Times(Section):
    fixed: NotNegative = setting("The part of the travel that never varies", "s", default=0.0)
    cross_aisle: Span = Span(max=0)
    aisle: Span
    lift: Span

    @property
    def travel(self) -> Moments:
        return Moments(self.fixed) + self.cross_aisle.moments + self.aisle.moments

    @model_validator(mode="after")
    def _is_sound(self) -> Self:
        for name in ("cross_aisle", "aisle", "lift"):
            if (span := getattr(self, name)).min > span.max:
                raise ValueError(f"times.{name}.min is more than times.{name}.max. Swap the two.")
        if self.lift.max < 0.001:
            raise ValueError("times.lift takes no time. Give the lift's seconds for one shuttle.")
        return self


class Shuttles(Section):
    count: int = setting("Shuttles on the lift", default=1, ge=1, le=MOST_SHUTTLES)


class Control(Assignment):
    delivery_order: Literal["sequence", "none"] = setting(
        "Whether the lift keeps to the order of the requests: sequence, none", default="sequence"
    )


class LoopScenario(Scenario):
    system: Literal["roaming-loop"] = setting("The technology")
    shuttles: Shuttles = Shuttles()
    times: Times
    conflicts: Holdups = Holdups()
    control: Control = Control()
