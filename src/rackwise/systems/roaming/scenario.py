"""The keys of a scenario for roaming shuttles."""

import math
import os
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from rackwise.engine.motion import Motion
from rackwise.scenario.rack import Pitch, Speed, Tiers, check_slots
from rackwise.scenario.reading import is_path
from rackwise.scenario.settings import NotNegative, Positive, Section, setting
from rackwise.scenario.storage import StorageScenario
from rackwise.support.errors import InputError
from rackwise.systems.roaming.maps import TierMap, draw_map, read_map
from rackwise.systems.roaming.sections import MOST_SHUTTLES, Assignment, Holdups
from rackwise.systems.shared.grids.grid import read_map_file, tidy

_LEAST_WAITING_PLACES = 5
_MOST_CELLS = 30_000_000  # over all tiers


class Rack(Tiers):
    """Single deep. All tiers are alike."""

    aisles: int = setting("Aisles on each tier", default=1, ge=1, le=1000)
    columns: Annotated[int, Field(ge=1, le=10_000)] | None = setting(
        "Positions along each aisle, with a slot on either side", left_out="needs layout"
    )
    cross_aisles: int = setting(
        "One at the front, a second at the back, and the rest evenly between",
        default=2,
        ge=1,
        le=100,
    )
    layout: str | None = setting(
        "A map of one tier, as a file or as lines of text, in place of the three keys above",
        left_out="none",
    )
    column_width: Pitch = setting("From one column to the next: a map's row", "m", default=0.8)
    aisle_pitch: Pitch = setting(
        "The width of an aisle with its racks: three cells of a map", "m", default=2.4
    )

    @field_validator("layout", mode="before")
    @classmethod
    def _read_map(cls, value: object) -> object:
        """A scenario holds the map itself, so that a result says what was simulated."""
        if isinstance(value, os.PathLike) or is_path(value):
            try:
                value = read_map_file(Path(str(value)).expanduser())
            except InputError as error:
                raise ValueError(f"cannot be read. {error}") from None
        return tidy(value) if isinstance(value, str) else value

    @model_validator(mode="after")
    def _has_a_plan(self) -> Self:
        if self.layout is not None:
            return self
        if self.columns is None:
            raise ValueError("rack.columns is missing. Give it, or draw a tier in rack.layout.")
        check_slots(2 * self.tiers * self.aisles * self.columns)
        return self


class Shuttles(Section):
    count: int = setting("Shuttles in the whole system", default=1, ge=1, le=MOST_SHUTTLES)
    speed: Speed = setting("Top speed, along and across", "m/s", default=2.0)
    acceleration: Positive = setting("Acceleration and braking", "m/s^2", default=1.0)
    turn_time: NotNegative = setting("To change between along and across", "s", default=2.0)
    handling_time: NotNegative = setting("To put a load away, or to take one", "s", default=4.0)


class Lifts(Section):
    count: Annotated[int, Field(ge=1, le=100)] | None = setting(
        "Lifts, each with a station and a sequence of its own", left_out="1, or those of the map"
    )
    speed: Speed = setting("Top speed", "m/s", default=2.0)
    acceleration: Positive = setting("Acceleration and braking", "m/s^2", default=1.5)
    handling_time: NotNegative = setting("For a shuttle to drive on, or off", "s", default=2.0)
    station_time: NotNegative = setting("To exchange the loads on the I/O level", "s", default=4.0)
    waiting_places: Annotated[int, Field(ge=1, le=1000)] | None = setting(
        "The places in each lift's waiting lane, on each tier",
        left_out=f"{_LEAST_WAITING_PLACES}, or more for a large fleet",
    )

    @property
    def motion(self) -> Motion:
        return Motion(self.speed, self.acceleration, self.acceleration)


class Control(Assignment):
    delivery_order: Literal["routing", "clearance", "none"] = setting(
        "How each lift gets its sequence: routing, clearance, none", default="routing"
    )
    storage_wait: NotNegative = setting(
        "How long a storage waits for a retrieval to share its cycle", "s", default=60.0
    )


class RoamingScenario(StorageScenario):
    system: Literal["roaming"] = setting("The technology")
    rack: Rack
    shuttles: Shuttles = Shuttles()
    lifts: Lifts = Lifts()
    delays: Holdups = Holdups()
    control: Control = Control()

    @property
    def waiting_places(self) -> int:
        """Of a generated tier. By default a lane's mean share of the fleet, and its spread."""
        per_lift = self.shuttles.count / (self.lifts.count or 1)
        share = per_lift / self.rack.tiers
        enough = math.ceil(min(share + math.sqrt(share), per_lift))
        return self.lifts.waiting_places or max(_LEAST_WAITING_PLACES, enough)

    @property
    def map_text(self) -> str:
        rack, lifts = self.rack, self.lifts.count or 1
        return rack.layout or draw_map(
            rack.aisles, rack.columns or 1, rack.cross_aisles, lifts, self.waiting_places
        )

    @property
    def tier_map(self) -> TierMap:
        return read_map(self.map_text)

    @property
    def most_shuttles(self) -> int:
        """Each needs a waiting place. Where lanes grow with the fleet, the rack sets the limit."""
        rack, lifts = self.rack, self.lifts.count or 1
        if rack.layout:
            return rack.tiers * sum(lift.places for lift in self.tier_map.lifts)
        if self.lifts.waiting_places:
            return rack.tiers * lifts * self.lifts.waiting_places
        rails = rack.aisles * ((rack.columns or 1) + rack.cross_aisles)
        return rack.tiers * max(rails, lifts * _LEAST_WAITING_PLACES)

    @model_validator(mode="after")
    def _can_be_built(self) -> Self:
        rack, count = self.rack, self.shuttles.count
        if count > self.most_shuttles:
            mend = "enlarge the rack"
            if rack.layout or self.lifts.waiting_places:
                mend = "draw longer waiting lanes" if rack.layout else "raise lifts.waiting_places"
            raise ValueError(
                f"shuttles.count = {count:,} is too many to place: the tiers have room for"
                f" {self.most_shuttles:,}. Lower it, or {mend}."
            )
        lines = self.map_text.splitlines()
        if (cells := rack.tiers * len(lines) * max(map(len, lines))) > _MOST_CELLS:
            raise ValueError(f"The tiers have {cells:,} cells in all. The limit is 30 million.")
        if rack.layout:
            check_slots(rack.tiers * len(self.tier_map.slots))
            if self.lifts.count not in (None, drawn := len(self.tier_map.lifts)):
                raise ValueError(
                    f"lifts.count = {self.lifts.count}, but rack.layout has {drawn}. Make them"
                    " agree, or leave lifts.count out."
                )
        return self
