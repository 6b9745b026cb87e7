"""The keys of a rack that systems share."""

import math
from itertools import accumulate
from typing import Annotated, Self

from pydantic import Field, model_validator

from rackwise.scenario.settings import Section, setting

MOST_SLOTS = 10_000_000

# A bare 500 for a tier's height is millimetres by mistake, and must not pass as metres.
Pitch = Annotated[float, Field(ge=0.01, le=50)]
Speed = Annotated[float, Field(ge=0.001, le=50)]


class Tiers(Section):
    """A system may declare a key again, with its own default."""

    tiers: int = setting("Levels in each aisle", ge=1, le=500)
    tier_height: Pitch | tuple[Pitch, ...] = setting(
        "From one tier to the next; or a list with each tier's height, lowest first",
        "m",
        default=0.5,
    )
    first_tier: float = setting(
        "The lowest tier's height above the I/O floor", "m", default=0.0, ge=-100, le=100
    )

    @property
    def tier_heights(self) -> tuple[float, ...]:
        height = self.tier_height
        return height if isinstance(height, tuple) else (height,) * self.tiers

    @property
    def tier_levels(self) -> list[float]:
        """Each tier's height above the I/O floor."""
        return list(accumulate(self.tier_heights[:-1], initial=self.first_tier))

    @property
    def height(self) -> float:
        return max(self.first_tier, 0) + sum(self.tier_heights)

    @model_validator(mode="after")
    def _has_each_height(self) -> Self:
        if isinstance(self.tier_height, tuple) and len(self.tier_height) != self.tiers:
            raise ValueError(
                f"rack.tier_height lists {len(self.tier_height)} heights, but rack.tiers ="
                f" {self.tiers}. Give one for each tier, or a single number."
            )
        return self


class Shelving(Tiers):
    """Aisles with slots on both sides."""

    aisles: int = setting("Aisles, all alike", default=1, ge=1, le=1000)
    columns: int = setting("Positions along each tier", ge=1, le=10_000)
    column_width: Pitch = setting("From one column to the next", "m", default=0.55)
    aisle_pitch: Pitch = setting("The width of an aisle with its racks", "m", default=3.6)
    first_column: float = setting(
        "The first column's distance from the front of the aisle", "m", default=0.0, ge=0, le=100
    )

    @property
    def slots_per_lane(self) -> int:
        return 1

    @property
    def slots(self) -> int:
        return self.aisles * self.tiers * self.columns * 2 * self.slots_per_lane

    @property
    def column_positions(self) -> list[float]:
        """Each column's distance from the front of the aisle."""
        return [self.first_column + index * self.column_width for index in range(self.columns)]

    @model_validator(mode="before")
    @classmethod
    def _within_limit(cls, data: object) -> object:
        """Runs first, so that a giant rack is told the limit that matters."""
        if isinstance(data, dict):
            sizes = [data.get(key, 1) for key in ("aisles", "tiers", "columns", "depth")]
            if all(isinstance(size, int) and size > 0 for size in sizes) and sizes[3] <= 6:
                check_slots(2 * math.prod(sizes))
        return data

    @model_validator(mode="after")
    def _has_few_enough_slots(self) -> Self:
        check_slots(self.slots)
        return self


def check_slots(slots: int, keys: str = "rack.aisles, rack.tiers or rack.columns") -> None:
    if slots > MOST_SLOTS:
        raise ValueError(f"There are {slots:,} slots, and the limit is 10 million. Lower {keys}.")
