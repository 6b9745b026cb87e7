"""The keys of a crane scenario."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rackwise.engine.assortment import class_ends
from rackwise.engine.motion import Motion
from rackwise.scenario.rack import Pitch, Shelving, Speed
from rackwise.scenario.settings import Count, NotNegative, Positive, Section, setting
from rackwise.scenario.storage import StorageScenario
from rackwise.systems.ideal_defaults import INSTANT

Weight = Annotated[float, Field(ge=-5, le=5)]


class Rack(Shelving):
    """Single deep, on both sides. The defaults suit pallets."""

    tier_height: Pitch | tuple[Pitch, ...] = setting(
        "From one tier to the next; or a list with each tier's height, lowest first",
        "m",
        default=2.0,
    )
    column_width: Pitch = setting("From one column to the next", "m", default=1.0)
    aisle_pitch: Pitch = setting("The width of an aisle with its racks", "m", default=4.2)


class Cranes(Section):
    per_aisle: Literal[1] = setting("Cranes in each aisle", default=1)
    speed: Speed = setting("Top speed along the aisle", "m/s", default=3.0)
    hoist_speed: Speed = setting("Top speed up and down", "m/s", default=1.0)
    acceleration: Positive | None = setting(
        "Acceleration and braking along the aisle", "m/s^2", left_out=INSTANT
    )
    hoist_acceleration: Positive | None = setting(
        "Acceleration and braking up and down", "m/s^2", left_out=INSTANT
    )
    handling_time: NotNegative = setting(
        "One pick-up or set-down; a single cycle has two, and a dual cycle four", "s", default=0.0
    )

    @property
    def drive(self) -> Motion:
        return Motion(self.speed, *[self.acceleration or math.inf] * 2)

    @property
    def hoist(self) -> Motion:
        return Motion(self.hoist_speed, *[self.hoist_acceleration or math.inf] * 2)


class Control(Section):
    zones: Annotated[int, Field(ge=1, le=1000)] | Literal["per-sku"] = setting(
        "Classes of SKUs by demand, the fastest nearest to the I/O point", default=1
    )
    storage: str = setting("The slot in the zone: closest-open, random", default="closest-open")
    scheduling: str = setting(
        "The next retrieval: fcfs, random, nearest; or with the storage slot: shortest-leg,"
        " total-travel, optimal-block, weighted",
        default="fcfs",
    )
    horizon: int = setting("The oldest retrievals from which to choose", default=10, ge=1, le=200)
    frozen: int = setting(
        "The cycles after which these are topped up; the horizon gives block sequencing",
        default=1,
        ge=1,
        le=200,
    )
    max_wait_cycles: Count | Literal["none"] = setting(
        "A retrieval that could have been chosen for this many cycles goes next", default=30
    )
    weights: Annotated[tuple[Weight, ...], Field(min_length=1)] | None = setting(
        "For weighted: the way out with the fastest SKU and with the slowest, the way back, and"
        " the regret",
        left_out="found by pilot runs",
    )
    dwell: Literal["io-point", "in-place", "mid-rack"] = setting(
        "Where an idle crane waits: io-point, in-place, mid-rack", default="io-point"
    )

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.frozen > self.horizon:
            raise ValueError(
                f"control.frozen = {self.frozen} is more than control.horizon = {self.horizon}."
                " Lower it."
            )
        if self.weights and (len(self.weights) != 4 or max(map(abs, self.weights[:2])) > 1):
            raise ValueError(
                "control.weights takes four numbers, and the first two lie from -1 to 1, as in"
                " [0.5, 0.3, 1.5, 1.2]."
            )
        return self

    def class_ends(self, skus: int) -> list[int]:
        """Returns the rank at which each class but the last ends."""
        return list(range(1, skus)) if self.zones == "per-sku" else class_ends(self.zones, skus)


class CraneScenario(StorageScenario):
    system: Literal["crane"] = setting("The technology")
    rack: Rack
    cranes: Cranes = Cranes()
    control: Control = Control()
