"""The sections that describe the flow around a storage system."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from rackwise.scenario.rack import Pitch, Speed
from rackwise.scenario.settings import Count, NotNegative, Positive, Section, setting
from rackwise.scenario.shifts import Times

MOST_UNITS = 1_000_000_000
Few = Annotated[int, Field(ge=1, le=10_000)]


class Workstations(Section):
    count: int = setting("Workstations, each with one picker", default=1, ge=1, le=1000)
    order_slots: Few = setting("Orders that are open at once at a workstation", default=6)
    buffer: int = setting(
        "Loads that can wait there, beside the one being picked", default=6, ge=0, le=10_000
    )
    changeover_time: NotNegative = setting("From one load to the next", "s", default=3.0)
    pick_time: NotNegative = setting("For each order line", "s", default=5.0)
    unit_time: NotNegative = setting("For each unit of a line after the first", "s", default=0.0)
    order_time: NotNegative = setting("To close an order and open the next", "s", default=6.0)
    variability: float = setting(
        "The coefficient of variation of pick_time: 0 is fixed, and 1 exponential",
        default=0.5,
        ge=0,
        le=5,
    )

    @model_validator(mode="after")
    def _takes_time(self) -> Self:
        if self.changeover_time + self.pick_time < 0.001:
            raise ValueError(
                "workstations.pick_time and workstations.changeover_time are both zero, so a load"
                " would take no time at all. Give one of them a duration."
            )
        return self


class Release(Section):
    rule: str = setting("Which order opens next: due-time, fcfs, shared-skus", default="due-time")
    loads: Few | None = setting(
        "For each workstation: the loads that are called and not yet picked",
        left_out="enough to keep it busy",
    )
    split_above: Count | None = setting(
        "An order with more lines is picked in parts, at several workstations",
        left_out="orders stay whole",
    )
    waves: Times | None = setting(
        "The times of each working day at which the waiting orders are released",
        left_out="orders are released as they come",
    )
    horizon: Few = setting(
        "For shared-skus or your own rule: the first waiting orders from which to choose",
        default=200,
    )
    max_passes: Annotated[int, Field(ge=0, le=1_000_000_000)] | Literal["none"] = setting(
        "For the same: how often an order may be passed over for one behind it", default=200
    )


class Conveyor(Section):
    kind: Literal["loop", "delay"] | None = setting(
        "A loop with spurs, or a delay that takes any number of loads",
        left_out="delay if travel_time is given, else loop",
    )
    speed: Speed = setting("The speed of the conveyor", "m/s", default=1.0)
    pitch: Pitch = setting("From one load to the next", "m", default=0.8)
    levels: int = setting(
        "Loops above one another, which work as one with so many times the places",
        default=1,
        ge=1,
        le=20,
    )
    lane: Few = setting(
        "Loads on each spur into and out of an aisle, and out of a workstation", default=4
    )
    length: Annotated[float, Field(ge=0.02, le=10_000)] | None = setting(
        "The length of the loop", "m", left_out="from the layout"
    )
    travel_time: NotNegative | None = setting(
        "For a delay: the time each way", "s", left_out="that for half of the length"
    )

    @property
    def is_loop(self) -> bool:
        return self.kind == "loop" if self.kind else self.travel_time is None

    @property
    def step(self) -> float:
        """The seconds from one place of the loop to the next, over all its levels."""
        return self.pitch / self.speed / self.levels

    @model_validator(mode="after")
    def _has_two_places(self) -> Self:
        if self.is_loop and self.length is not None and self.length < 2 * self.pitch - 1e-9:
            raise ValueError(
                f"conveyor.length = {self.length:g} holds fewer than two loads at conveyor.pitch ="
                f" {self.pitch:g}, and one place must stay free. Give at least {2 * self.pitch:g}."
            )
        return self


class Stock(Section):
    units: Annotated[int, Field(ge=1, le=MOST_UNITS)] | Literal["unlimited"] = setting(
        "The units in a full load; with a number, loads run empty and are replenished",
        default="unlimited",
    )
    skus: str | None = setting(
        "An item file, or its rows as text, with the columns sku, units (in a full load) and loads"
        " (to hold)",
        left_out="none",
    )
    start: Literal["in-use", "full"] | None = setting(
        "Whether one load of each SKU starts partly used, or all start full",
        left_out="in-use, but full for an order file of under 100 SKUs",
    )
    decant_time: NotNegative = setting("To fill one load at goods-in", "s", default=45.0)
    decanters: Few | None = setting("The people who fill loads", left_out="as many as are needed")
    bulk_above: Positive = setting(
        "A line that needs more full loads than this is counted as bulk", default=3.0
    )
    load_choice: str = setting(
        "The load for a line: fewest-units, shortest-queue", default="fewest-units"
    )
    return_to: str = setting(
        "The aisle for a load: same-aisle, shortest-queue, emptiest", default="same-aisle"
    )

    @property
    def can_run_empty(self) -> bool:
        return self.units != "unlimited" or self.skus is not None
