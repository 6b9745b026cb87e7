"""The keys of a shuttle scenario. The devices' defaults are those of Li, Table 4.5."""

import math
from itertools import accumulate
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rackwise.engine.motion import Motion
from rackwise.scenario.base import Scenario
from rackwise.scenario.settings import Count, NotNegative, Positive, Section, setting
from rackwise.scenario.units import SHARE
from rackwise.systems.protocol import MOST_SLOTS

# A bare 500 for a tier's height is millimetres by mistake, and must not pass as metres.
Pitch = Annotated[float, Field(ge=0.01, le=50)]
Speed = Annotated[float, Field(ge=0.001, le=50)]
SIMULATION_HORIZON, SCHEDULE_HORIZON = 5, 24
_SAME = "the acceleration"


class Rack(Section):
    aisles: int = setting("Aisles, all alike", default=1, ge=1, le=1000)
    tiers: int = setting("Levels in each aisle", ge=1, le=500)
    columns: int = setting("Positions along each tier", ge=1, le=10_000)
    depth: int = setting("Slots behind one another, on each side", default=1, ge=1, le=2)
    tier_height: Pitch | tuple[Pitch, ...] = setting(
        "From one tier to the next; or a list with each tier's height, lowest first",
        "m",
        default=0.5,
    )
    column_width: Pitch = setting("From one column to the next", "m", default=0.55)
    aisle_pitch: Pitch = setting("The width of an aisle with its racks", "m", default=3.6)
    first_tier: float = setting(
        "The lowest tier's height above the I/O floor", "m", default=0.0, ge=-100, le=100
    )
    first_column: float = setting(
        "The first column's distance from the buffers", "m", default=0.0, ge=0, le=100
    )
    buffer_capacity: Count | Literal["unlimited"] = setting(
        "Totes in each tier's input buffer, and in its output buffer", default="unlimited"
    )

    @property
    def slots(self) -> int:
        return self.aisles * self.tiers * self.columns * 2 * self.depth

    @property
    def tier_heights(self) -> tuple[float, ...]:
        height = self.tier_height
        return height if isinstance(height, tuple) else (height,) * self.tiers

    @property
    def tier_levels(self) -> list[float]:
        """Each tier's height above the I/O floor."""
        return list(accumulate(self.tier_heights[:-1], initial=self.first_tier))

    @property
    def column_positions(self) -> list[float]:
        """Each column's distance from the buffers."""
        return [self.first_column + index * self.column_width for index in range(self.columns)]

    @model_validator(mode="before")
    @classmethod
    def _within_limit(cls, data: object) -> object:
        """Runs first, so that a giant rack is told the limit that matters."""
        if isinstance(data, dict):
            sizes = [data.get(key, 1) for key in ("aisles", "tiers", "columns", "depth")]
            if all(isinstance(size, int) and size > 0 for size in sizes) and sizes[3] <= 2:
                _check_slots(2 * math.prod(sizes))
        return data

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        _check_slots(self.slots)
        if isinstance(self.tier_height, tuple) and len(self.tier_height) != self.tiers:
            raise ValueError(
                f"rack.tier_height lists {len(self.tier_height)} heights, but rack.tiers ="
                f" {self.tiers}. Give one for each tier, or a single number."
            )
        return self


def _check_slots(slots: int) -> None:
    if slots > MOST_SLOTS:
        raise ValueError(
            f"The rack has {slots:,} slots, and the limit is 10 million."
            " Lower rack.aisles, rack.tiers or rack.columns."
        )


class Drive(Section):
    """A device that moves. Each kind declares these keys with its own defaults."""

    speed: Speed
    acceleration: Positive
    deceleration: Positive | None

    @property
    def braking(self) -> float:
        return self.deceleration or self.acceleration

    @property
    def motion(self) -> Motion:
        return Motion(self.speed, self.acceleration, self.braking)


class Shuttles(Drive):
    per_aisle: Count | None = setting(
        "Shuttles in each aisle; with fewer than tiers, they change tier by the shuttle lift",
        left_out="one for each tier",
    )
    speed: Speed = setting("Top speed", "m/s", default=4.0)
    acceleration: Positive = setting("Acceleration", "m/s^2", default=1.5)
    deceleration: Positive | None = setting("Braking", "m/s^2", left_out=_SAME)
    slot_time: NotNegative | Annotated[tuple[NotNegative, ...], Field(min_length=1)] = setting(
        "One load or unload at a slot; or a list for a front slot and a rear slot",
        "s",
        default=(4.0, 6.0),
    )
    buffer_time: NotNegative = setting("One load or unload at a buffer", "s", default=4.0)

    @property
    def slot_times(self) -> tuple[float, ...]:
        return self.slot_time if isinstance(self.slot_time, tuple) else (self.slot_time,) * 2


class ToteLifts(Drive):
    capacity: int = setting(
        "Totes on one tour of the storage lift, or of the retrieval lift", default=1, ge=1, le=100
    )
    speed: Speed = setting("Top speed", "m/s", default=4.0)
    acceleration: Positive = setting("Acceleration", "m/s^2", default=6.0)
    deceleration: Positive | None = setting("Braking", "m/s^2", left_out=_SAME)
    handling_time: NotNegative = setting("One load or unload of a tote", "s", default=1.75)


class ShuttleLift(Drive):
    speed: Speed = setting("Top speed", "m/s", default=3.0)
    acceleration: Positive = setting("Acceleration", "m/s^2", default=3.0)
    deceleration: Positive | None = setting("Braking", "m/s^2", left_out=_SAME)
    handling_time: NotNegative = setting("A shuttle drives on, or off", "s", default=5.0)


class Control(Section):
    storage: str = setting(
        "The slot on a tier: closest-open, random, nearest, critical-column, same-sku",
        default="closest-open",
    )
    tier_choice: str = setting(
        "The tier: random, balanced, lowest, nearest, shortest-queue, affinity", default="random"
    )
    relocation: str = setting("A blocker's new slot: as-storage, nearest", default="as-storage")
    zones: int = setting("Classes of SKUs by demand, each with its slots", default=1, ge=1, le=26)
    zone_shape: Literal["columns", "tiers", "radial"] = setting(
        "How the zones lie: columns, tiers, radial", default="columns"
    )
    scheduling: str = setting(
        "A shuttle's next task: dual-cycle, fcfs, nearest, due-date, look-ahead, rollout, joint",
        default="dual-cycle",
    )
    retrieval_lift: str = setting(
        "The retrieval lift's next tote: fcfs, nearest, due-date, fullest", default="fcfs"
    )
    transfer: str = setting(
        "The next change of tier: fcfs, nearest, most-tasks, most-work, balanced", default="fcfs"
    )
    horizon: Annotated[int, Field(ge=1, le=100)] | None = setting(
        "How many of a tier's oldest tasks of each kind look-ahead, rollout and joint consider",
        left_out=f"{SIMULATION_HORIZON}, and {SCHEDULE_HORIZON} for a task list",
    )
    max_wait_cycles: Count | Literal["none"] = setting(
        "A task or a tier that a device has passed over this often goes next", default=30
    )


class Estimate(Section):
    fill_deviation: Annotated[float, Field(ge=0, le=0.5)] | None = setting(
        "The standard deviation of a tier's fill, for the estimate",
        SHARE,
        left_out="derived from the demand",
    )


class ShuttleScenario(Scenario):
    system: Literal["shuttle"] = setting("The technology")
    rack: Rack
    shuttles: Shuttles = Shuttles()
    tote_lifts: ToteLifts = ToteLifts()
    shuttle_lift: ShuttleLift = ShuttleLift()
    control: Control = Control()
    estimate: Estimate = Estimate()

    @property
    def shuttles_per_aisle(self) -> int:
        return self.shuttles.per_aisle or self.rack.tiers

    @model_validator(mode="after")
    def _fits_the_rack(self) -> Self:
        if self.shuttles_per_aisle > self.rack.tiers:
            raise ValueError(
                f"shuttles.per_aisle = {self.shuttles.per_aisle} is more than rack.tiers ="
                f" {self.rack.tiers}, and a tier takes one shuttle. Lower it, or leave it out."
            )
        if not self.rack.depth <= len(self.shuttles.slot_times) <= 2:
            raise ValueError(
                f"shuttles.slot_time lists {len(self.shuttles.slot_times)} times, with rack.depth"
                f" = {self.rack.depth}. Give one number, or [front, rear]."
            )
        if self.shuttles.buffer_time + self.tote_lifts.handling_time < 0.001:
            raise ValueError(
                "shuttles.buffer_time and tote_lifts.handling_time are both zero, so a task could"
                " take no time at all. Give one of them a duration."
            )
        return self
