"""The keys that the physical system and the loop share."""

from typing import Self

from pydantic import model_validator

from rackwise.scenario.settings import NotNegative, Positive, Section, setting
from rackwise.scenario.units import SHARE

MOST_SHUTTLES = 2000
_MOST_FOR_BRUTE_FORCE = 10


class Holdups(Section):
    probability: float = setting(
        "The share of cycles in which a shuttle is held up", SHARE, default=0.0, ge=0, le=1
    )
    mean: NotNegative = setting("The mean time that it then loses", "s", default=20.0)
    variability: float = setting(
        "That time's coefficient of variation; it is gamma distributed", default=1.0, ge=0, le=10
    )

    @property
    def per_cycle(self) -> float:
        return self.probability * self.mean


class Assignment(Section):
    scheduling: str = setting(
        "The next job of a sequence: fcfs, last-scheduled, brute-force, index", default="fcfs"
    )
    horizon: int = setting("The first open jobs from which to choose", default=6, ge=1, le=30)
    arrival_interval: Positive | None = setting(
        "For last-scheduled and brute-force: the time between free shuttles, for each lift",
        "s",
        left_out="predicted from the shuttles under way",
    )
    index_step: Positive | None = setting(
        "For index: the travel that makes up for one place in the sequence",
        "s",
        left_out="from the lift's time",
    )

    @model_validator(mode="after")
    def _is_computable(self) -> Self:
        if self.scheduling == "brute-force" and self.horizon > _MOST_FOR_BRUTE_FORCE:
            raise ValueError(
                f"control.horizon = {self.horizon} gives brute-force too many orders to try."
                f" The limit is {_MOST_FOR_BRUTE_FORCE}. Lower it, or choose last-scheduled."
            )
        return self
