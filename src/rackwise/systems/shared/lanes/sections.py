"""The keys that climbing robots and lift-riding shuttles share. The defaults are Azadeh's."""

import math
from typing import Any, Self

from pydantic import model_validator

from rackwise.engine.runs import Runs
from rackwise.queueing.moments import Moments
from rackwise.scenario.rack import Pitch, Speed, check_slots
from rackwise.scenario.settings import NotNegative, Positive, Section, setting
from rackwise.scenario.storage import StorageScenario

MOST_VEHICLES = 500


class Rack(Section):
    """Single deep, on both sides."""

    aisles: int = setting("Aisles, all alike", default=1, ge=1, le=1000)
    tiers: int = setting("Levels in each aisle", ge=1, le=500)
    columns: int = setting("Positions along each tier", ge=1, le=1000)
    tier_height: Pitch = setting("From one tier to the next", "m", default=0.32)
    column_width: Pitch = setting("From one column to the next", "m", default=0.8)
    aisle_pitch: Pitch = setting("The width of an aisle with its racks", "m", default=2.7)

    @property
    def slots(self) -> int:
        return 2 * self.aisles * self.tiers * self.columns

    @model_validator(mode="after")
    def _has_few_enough_slots(self) -> Self:
        check_slots(self.slots)
        return self


class Drive(Section):
    """A device that moves. Each kind declares these keys with its own defaults."""

    speed: Speed
    acceleration: Positive | None
    handling_time: NotNegative

    def runs(self, pitch: float, longest: int) -> Runs:
        return Runs(pitch, self.speed, self.acceleration or math.inf, longest)


class Stations(Section):
    per_aisle: int = setting("2 puts one at each end, with half the fleet", default=1, ge=1, le=2)
    pickers: int = setting("At each station", default=1, ge=1, le=100)
    pick_time: NotNegative = setting("The mean for one tote", "s", default=5.0)
    variability: float = setting(
        "Its coefficient of variation: 1 is exponential, and 0 fixed", default=1.0, ge=0, le=5
    )

    @property
    def pick(self) -> Moments:
        return Moments(self.pick_time, (self.pick_time * self.variability) ** 2)


class Control(Section):
    storage_wait: NotNegative = setting(
        "With orders, a storage rate or workstations: how long a tote waits for a retrieval to"
        " share its cycle",
        "s",
        default=60.0,
    )


class LaneScenario(StorageScenario):
    """Vehicles bring their totes to pickers at the aisle or, with workstations, to the conveyor."""

    stations: Stations = Stations()

    @property
    def vehicle_handling_time(self) -> float:
        raise NotImplementedError

    @property
    def station(self) -> Stations:
        """What a vehicle meets at the aisle's end. With a conveyor, it exchanges its tote."""
        if self.workstations is None:
            return self.stations
        return Stations(pick_time=2 * self.vehicle_handling_time, variability=0)

    @property
    def station_label(self) -> str:
        return "Picking" if self.workstations is None else "Conveyor"

    @property
    def keeps_stock(self) -> bool:
        has_inbound = self.demand.kind == "orders" or self.inbound_rate is not None
        return has_inbound or self.workstations is not None

    def to_dict(self) -> dict[str, Any]:
        data = super().to_dict()
        if self.workstations is not None:
            del data["stations"]
        return data

    @model_validator(mode="after")
    def _has_one_kind_of_station(self) -> Self:
        if self.workstations is not None and self.stations.model_fields_set:
            raise ValueError(
                "[stations] and [workstations] exclude each other. Remove the keys of [stations] to"
                " pick at workstations on a conveyor, or those of [workstations] to pick at the"
                " aisles."
            )
        return self
