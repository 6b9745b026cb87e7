"""The keys of a scenario for people picking with robots. The defaults are Azadeh's, Table 4.9."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rackwise.scenario import sections
from rackwise.scenario.base import Scenario
from rackwise.scenario.rack import Pitch, Speed, check_slots
from rackwise.scenario.sections import Lines, OrderSizes, Price, shares_of
from rackwise.scenario.settings import NotNegative, Section, setting
from rackwise.scenario.shifts import Shifts
from rackwise.scenario.units import SHARE

MOST_ROBOTS, MOST_ZONES = 500, 20
Chance = Annotated[float, Field(ge=0, le=1)]
ByZone = NotNegative | Annotated[tuple[NotNegative, ...], Field(min_length=1)]
Variability = Annotated[float, Field(ge=0, le=5)]


class Floor(Section):
    aisles: int = setting("Side by side; the depot is in front of the first", ge=1, le=1000)
    blocks: int = setting("Behind one another, between cross-aisles", default=1, ge=1, le=20)
    columns: int = setting("Positions on either side of an aisle, in each block", ge=1, le=10_000)
    aisle_pitch: Pitch = setting("From one aisle to the next", "m", default=3.0)
    column_width: Pitch = setting("Of a position, and of a cross-aisle", "m", default=1.0)

    @property
    def slots(self) -> int:
        return 2 * self.aisles * self.blocks * self.columns

    @model_validator(mode="after")
    def _has_few_enough_slots(self) -> Self:
        check_slots(self.slots, "floor.aisles, floor.blocks or floor.columns")
        return self


class Times(Section):
    """Measured means, in place of a floor. With zones, each is a list by zone."""

    to_first_pick: ByZone = setting("A robot's way from the depot", "s")
    setup: ByZone = setting("A picker's way to the next order", "s")
    process: ByZone = setting("The picking of one order, with the walk between its picks", "s")
    to_depot: ByZone = setting("A robot's way back", "s")
    to_next_zone: ByZone | None = setting(
        "A robot's way on from each zone but the last", "s", left_out="no zones"
    )
    skip_probability: Chance | tuple[Chance, ...] | None = setting(
        "That a robot skips each zone; one that has skipped all others visits the last",
        SHARE,
        left_out="0",
    )
    variability: Variability = setting(
        "The coefficient of variation of these times: 1 is exponential", default=1.0
    )

    def listed(self, name: str) -> tuple[float, ...]:
        value = getattr(self, name)
        return value if isinstance(value, tuple) else () if value is None else (value,)

    @property
    def zones(self) -> int:
        return len(self.listed("process"))

    @model_validator(mode="after")
    def _has_each_zone(self) -> Self:
        zones = self.zones
        lengths = dict.fromkeys(("to_first_pick", "setup", "to_depot"), (zones, zones))
        lengths |= {"to_next_zone": (zones - 1, zones), "skip_probability": (zones, 0)}
        for name, allowed in lengths.items():
            if len(self.listed(name)) not in allowed:
                raise ValueError(
                    f"times.{name} has {len(self.listed(name))} values, and times.process has"
                    f" {zones}, one for each zone. Give {allowed[0]}."
                )
        if zones > MOST_ZONES:
            raise ValueError(f"[times] has {zones} zones. The limit is {MOST_ZONES}.")
        if min(self.listed("process")) < 0.001:
            raise ValueError("times.process takes no time. Give the seconds for one order.")
        return self


class Pickers(Section):
    count: int = setting("People, over all zones", default=1, ge=1, le=200)
    speed: Speed = setting("Walking speed", "m/s", default=0.75)
    pick_time: NotNegative = setting("For one line", "s", default=10.0)
    variability: Variability = setting("Its coefficient of variation: 0 is fixed", default=0.0)


class Robots(Section):
    count: int = setting("Robots on the floor", default=1, ge=1, le=MOST_ROBOTS)
    speed: Speed = setting("Alone; with a picker, the slower sets the pace", "m/s", default=1.0)
    capacity: int = setting("The most lines of one tour", default=80, ge=1, le=1000)


class Depot(Section):
    handling_time: NotNegative = setting(
        "For one robot; it serves one at a time", "s", default=20.0
    )
    variability: Variability | None = setting(
        "Its coefficient of variation", left_out="0 with a floor, and times.variability without"
    )


class Control(Section):
    zoning: Literal["none", "progressive", "dynamic", "by-size"] | None = setting(
        "none; progressive, zone by zone; dynamic, by the open orders; by-size, small orders only",
        left_out="none, unless [times] has zones",
    )
    zones: Annotated[int, Field(ge=1, le=MOST_ZONES)] | None = setting(
        "Runs of aisles, each with its share of the pickers", left_out="2, or those of [times]"
    )
    routing: Literal["s-shape", "return", "nearest"] = setting(
        "The order of a tour's picks: s-shape, return, nearest", default="s-shape"
    )


class Switching(Section):
    small_order_lines: Lines = setting("The most lines of a small order", default=5)
    max_open_orders: int = setting(
        "An order that finds so many open is postponed", default=20, ge=1, le=300
    )
    waiting_cost_per_hour: Price = setting("For each open order", default=0.864)
    postponement_cost: Price = setting("For each order that is postponed", default=20.0)
    switch_cost: Price = setting("For each change between no zones and zones", default=0.001)
    rate: Annotated[float, Field(ge=0.001, le=1e9)] | None = setting(
        "For dynamic: the rate that the policy is made for",
        "1/h",
        left_out="the demand's, or the busiest hour of its file",
    )


class Demand(sections.Demand):
    rate: sections.RateOrMax = setting(
        'Orders, not lines; "max" is never short of work', "1/h", default="max"
    )
    order_lines: OrderSizes = setting(
        "Without an order file: the lines of an order; or shares by size, as in"
        " { 1 = 0.6, 2 = 0.2, 35 = 0.2 }",
        default=1,
    )

    @property
    def shares(self) -> tuple[tuple[int, float], ...]:
        return shares_of(self.order_lines)


class PickingScenario(Scenario):
    system: Literal["picking"] = setting("The technology")
    floor: Floor | None = None
    times: Times | None = None
    pickers: Pickers = Pickers()
    robots: Robots = Robots()
    depot: Depot = Depot()
    control: Control = Control()
    switching: Switching = Switching()
    demand: Demand = Demand()
    shifts: Shifts | None = None

    @property
    def shifts_in_force(self) -> Shifts | None:
        return self.shifts

    @property
    def zoning(self) -> str:
        has_zones = self.times is not None and self.times.zones > 1
        return self.control.zoning or ("progressive" if has_zones else "none")

    @property
    def zones(self) -> int:
        """Those in use."""
        if self.times is not None:
            return self.times.zones
        return 1 if self.zoning == "none" else self.control.zones or 2

    @property
    def depot_variability(self) -> float:
        if self.depot.variability is not None:
            return self.depot.variability
        return 0.0 if self.times is None else self.times.variability

    @model_validator(mode="after")
    def _has_floor_or_times(self) -> Self:
        if (self.floor is None) == (self.times is None):
            raise ValueError("Give either [floor], with aisles and columns, or measured [times].")
        if self.times is None:
            return self
        zones = self.times.zones
        if self.zoning in ("dynamic", "by-size"):
            raise ValueError(f'control.zoning = "{self.zoning}" needs a [floor], and order sizes.')
        if (self.zoning == "none") != (zones == 1) or (
            zones > 1 and self.control.zones not in (None, zones)
        ):
            raise ValueError(
                f"[times] is given for {zones} zone{'s' if zones > 1 else ''}, which"
                " control.zoning and"
                " control.zones do not match. With zones, each time is a list by zone."
            )
        return self
