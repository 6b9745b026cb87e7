"""The keys of a crane scenario."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rackwise.engine.assortment import class_ends
from rackwise.engine.motion import Motion
from rackwise.scenario import sections
from rackwise.scenario.rack import Pitch, Shelving, Speed
from rackwise.scenario.sections import Price
from rackwise.scenario.settings import Count, NotNegative, Positive, Section, setting
from rackwise.scenario.storage import StorageScenario
from rackwise.scenario.units import SHARE
from rackwise.systems.ideal_defaults import INSTANT

Weight = Annotated[float, Field(ge=-5, le=5)]
ByDepth = Annotated[tuple[NotNegative, ...], Field(min_length=1)]


MOST_DEEP, MOST_LOADS = 6, 4
_USUAL_PITCH = 4.2  # metres, for pallets that stand single deep
_DEPTH_PER_WIDTH = 1.3  # of a slot, for pallets and totes alike


class Rack(Shelving):
    """Lanes on both sides of each aisle. The defaults suit pallets."""

    tier_height: Pitch | tuple[Pitch, ...] = setting(
        "From one tier to the next; or a list with each tier's height, lowest first",
        "m",
        default=2.0,
    )
    column_width: Pitch = setting("From one column to the next", "m", default=1.0)
    aisle_pitch: Pitch = setting(
        "The width of an aisle with its racks; if left out, it follows the depth and aisle_width",
        "m",
        default=_USUAL_PITCH,
    )
    depth: int = setting("Slots behind one another, on each side", default=1, ge=1, le=MOST_DEEP)
    slot_depth: Pitch | None = setting(
        "From one slot of a lane to the next", "m", left_out="1.3 times the column width"
    )
    aisle_width: Pitch | None = setting(
        "In place of aisle_pitch: the space between the two racks of an aisle",
        "m",
        left_out="as in a single-deep aisle with a pitch of 4.2",
    )
    lane_speed: Speed | None = setting(
        "The speed of conveying lanes, which bring any of their loads to the crane",
        "m/s",
        left_out="the crane reaches into the lanes, and moves the loads in front away",
    )

    @property
    def slots_per_lane(self) -> int:
        return self.depth

    @property
    def slot_pitch(self) -> float:
        """The metres from one slot of a lane to the next."""
        return self.slot_depth or _DEPTH_PER_WIDTH * self.column_width

    @property
    def stack(self) -> int:
        """How many loads can stand in one another's way. In conveying lanes, none does."""
        return 1 if self.lane_speed else self.depth

    @property
    def lane_times(self) -> tuple[float, ...]:
        """The seconds in which a conveying lane brings the middle of each slot to the aisle."""
        pace = self.slot_pitch / self.lane_speed if self.lane_speed else 0.0
        return tuple((position + 0.5) * pace for position in range(self.depth))

    @property
    def usable_slots(self) -> int:
        """All slots but those that each aisle keeps free, for the loads in front of a rear one."""
        return self.slots - self.aisles * (self.stack - 1)

    @model_validator(mode="after")
    def _with_its_pitch(self) -> Self:
        """A pitch that was left out stays so, and follows later changes of the depth."""
        if "aisle_pitch" not in self.model_fields_set:
            between = self.aisle_width or _USUAL_PITCH - 2 * self.slot_pitch
            self.__dict__["aisle_pitch"] = round(between + 2 * self.depth * self.slot_pitch, 6)
        return self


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
    loads: int = setting("Loads that a crane carries at once", default=1, ge=1, le=MOST_LOADS)
    slot_time: NotNegative | ByDepth | None = setting(
        "One pick-up or set-down at a slot; or a list by depth, the front slot first",
        "s",
        left_out="the handling time",
    )
    io_time: NotNegative | None = setting(
        "One pick-up or set-down at the I/O point", "s", left_out="the handling time"
    )
    extra_load_time: NotNegative | None = setting(
        "Each further load that is picked up, or set down, at the same stop",
        "s",
        left_out="as long as it would take by itself",
    )

    @property
    def seconds_at_io(self) -> float:
        return self.handling_time if self.io_time is None else self.io_time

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
    storage: str = setting(
        "The slot in the zone: closest-open, random, emptiest-lane, fullest-lane, same-sku",
        default="closest-open",
    )
    relocation: str = setting("A blocker's new slot: as-storage, nearest", default="as-storage")
    stop_order: Literal["shortest", "as-chosen"] = setting(
        "The order of a cycle's stops: shortest; or as-chosen, with the storages first",
        default="shortest",
    )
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


class Cost(sections.Cost):
    """Prices, all in one currency."""

    per_extra_load: Price = setting(
        "For each load that a crane can carry beyond its first", default=0.0
    )
    per_extra_depth: Price = setting(
        "For each slot beyond the front one that a crane can reach in a lane", default=0.0
    )
    per_conveying_slot: Price = setting(
        "For each slot of a conveying lane, besides per_slot", default=0.0
    )


class Estimate(Section):
    relocation_factor: Annotated[float, Field(ge=0, le=1)] | None = setting(
        "The share of its relocations that the estimate keeps, for a site that needs fewer",
        SHARE,
        left_out="1; with workstations, derived from the loads of each SKU",
    )


class CraneScenario(StorageScenario):
    system: Literal["crane"] = setting("The technology")
    rack: Rack
    cranes: Cranes = Cranes()
    control: Control = Control()
    estimate: Estimate = Estimate()
    cost: Cost = Cost()

    @property
    def slot_times(self) -> tuple[float, ...]:
        """The seconds of one pick-up or set-down, for each depth of the rack.

        A conveying lane brings every slot to the front, so all take the time of the first.
        """
        given = (
            self.cranes.handling_time if self.cranes.slot_time is None else self.cranes.slot_time
        )
        times = given if isinstance(given, tuple) else (given,) * self.rack.depth
        return times[: self.rack.depth] if self.rack.stack > 1 else times[:1] * self.rack.depth

    @model_validator(mode="after")
    def _has_a_time_for_each_depth(self) -> Self:
        times = self.cranes.slot_time
        if isinstance(times, tuple) and not self.rack.stack <= len(times) <= MOST_DEEP:
            raise ValueError(
                f"cranes.slot_time lists {len(times)} {'time' if len(times) == 1 else 'times'},"
                f" with rack.depth = {self.rack.depth}. Give one number, or one for each depth."
            )
        return self
