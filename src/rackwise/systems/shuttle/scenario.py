"""The keys of a shuttle scenario. The devices' defaults are those of Li, Table 4.5."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rackwise.engine.motion import Motion
from rackwise.scenario.rack import Shelving, Speed
from rackwise.scenario.settings import Count, NotNegative, Positive, Section, setting
from rackwise.scenario.storage import StorageScenario
from rackwise.scenario.units import SHARE

SIMULATION_HORIZON, SCHEDULE_HORIZON = 5, 24
_SAME = "the acceleration"


class Rack(Shelving):
    depth: int = setting("Slots behind one another, on each side", default=1, ge=1, le=2)
    buffer_capacity: Count | Literal["unlimited"] = setting(
        "Totes in each tier's input buffer, and in its output buffer", default="unlimited"
    )

    @property
    def slots_per_lane(self) -> int:
        return self.depth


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


class ShuttleScenario(StorageScenario):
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
