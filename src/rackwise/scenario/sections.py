"""The sections that all systems share."""

import math
from datetime import time
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, WithJsonSchema, field_validator, model_validator

from rackwise.orders.dates import DateOrder
from rackwise.orders.options import Picks, conditions_from
from rackwise.orders.shift import TIME_OF_DAY, Shift
from rackwise.scenario.settings import Count, NotNegative, Positive, Section, setting
from rackwise.scenario.units import SHARE
from rackwise.support.errors import InputError

DEFAULT_HOURS = 100.0
MOST_ORDER_LINES = 100_000
# Keys that answer the same question. A file gives one; an override displaces the other.
RIVALS = (("run.hours", "run.cycles"), ("run.warmup_hours", "run.warmup_cycles"))
# The keys of [demand] that say how an order file is read.
READING_KEYS = tuple(
    "more_orders join where picks date_order sheet encoding shift_start shift_hours columns".split()
)

Texts = Annotated[tuple[str, ...], WithJsonSchema({"type": "string", "format": "texts"})]
Price = Annotated[float, Field(ge=0, le=1e12)]
RateOrMax = Annotated[float, Field(ge=0.001, le=1e9)] | Literal["max"]
Lines = Annotated[int, Field(ge=1, le=MOST_ORDER_LINES)]


def _has_a_size(sizes: dict[int, float]) -> dict[int, float]:
    if not sum(sizes.values()):
        raise ValueError("gives no size a share.")
    return sizes


OrderSizes = Lines | Annotated[dict[Lines, Price], AfterValidator(_has_a_size)]


def shares_of(sizes: int | dict[int, float]) -> tuple[tuple[int, float], ...]:
    """Each size with its share, smallest first. They add up to 1."""
    given = {sizes: 1.0} if isinstance(sizes, int) else sizes
    total = math.fsum(given.values())
    return tuple((lines, share / total) for lines, share in sorted(given.items()) if share)


class Columns(Section):
    """The columns of the order file, where they have unusual names."""

    order: str | None = setting("The column of order numbers", left_out="found by name")
    sku: str | None = setting(
        "The column of SKUs, or several as in Reference+Size", left_out="found by name"
    )
    time: str | None = setting(
        "The column of times, with or without dates", left_out="found by name"
    )
    date: str | None = setting("The column of dates, if it is another", left_out="found by name")
    elapsed: str | None = setting(
        "The column of seconds from the start, in place of times", left_out="found by name"
    )
    quantity: str | None = setting("The column of quantities", left_out="found by name")
    due: str | None = setting("The column of due times", left_out="none is read")


class Demand(Section):
    """The work: a rate, "max", or an order file."""

    rate: RateOrMax = setting(
        'Retrievals, and as many storages, over all aisles; "max" is never short of work',
        "1/h",
        default="max",
    )
    orders: str | None = setting(
        "An order file, or a folder or a list of them, which takes the place of the rate",
        left_out="none",
    )
    more_orders: Texts | None = setting(
        "Further order files of the same period; a list under orders is kept here", left_out="none"
    )
    growth: float = setting(
        "A factor on the rate, or on the orders of the order file", default=1.0, ge=0.001, le=1e6
    )
    fill: float = setting("The share of slots in use at the start", SHARE, default=0.8, gt=0, le=1)
    arrivals: Literal["lognormal", "poisson"] = setting(
        "With a rate: poisson requests come at random; lognormal ones are smoother, as in Li's"
        " model, and give optimistic waits",
        default="lognormal",
    )
    variability: float = setting(
        "With lognormal arrivals: the coefficient of variation of the gaps between the requests of"
        " an aisle, or of all where shuttles roam",
        default=1.0,
        ge=0,
        le=10,
    )
    window_hours: Positive = setting(
        "With a rate: storages and retrievals balance within each window", "h", default=24.0
    )
    backlog: Count | None = setting(
        'With "max": the tasks under way in each aisle, or in all where shuttles roam; with'
        " workstations, the waiting orders",
        left_out="what keeps the fleet busy; for the shuttle system 20 for each tier, at most a"
        " tenth of the stock",
    )
    return_time: NotNegative = setting(
        'With "max" or orders: from a retrieval to the request to store its load', "s", default=0.0
    )
    skus: Annotated[int, Field(ge=1, le=10_000_000)] | None = setting(
        'With a rate or "max": the number of SKUs', left_out="all loads are alike in demand"
    )
    skew: float = setting(
        "With skus: the first share x of the SKUs has the share x^skew of the demand",
        default=1.0,
        ge=0.01,
        le=1,
    )
    due_time: NotNegative | tuple[NotNegative, NotNegative] | None = setting(
        "From a retrieval's request until it is due; or a range [least, most] to draw from",
        "s",
        left_out="none",
    )
    precedence: Literal["none", "in-order"] = setting(
        "With orders: in-order starts a line only when the one before it in its order is delivered",
        default="none",
    )
    acceptable_wait: Positive = setting(
        "With orders: the run is overloaded if the lines of its worst hour take longer than this on"
        " average, from request to completion, unless on_time applies",
        "s",
        default=900.0,
    )
    on_time: float = setting(
        "Where whole orders are picked and have due times: the share that must be on time",
        SHARE,
        default=0.98,
        gt=0,
        le=1,
    )
    max_utilization: float = setting(
        "The busy share at which the estimate states the capacity",
        SHARE,
        default=0.9,
        gt=0,
        le=1,
    )
    join: str | None = setting(
        "A second file with a row for each order, which gives its time and status", left_out="none"
    )
    where: Texts | None = setting(
        "The rows to read, as COLUMN=A,B or COLUMN!=A; or a list of such conditions",
        left_out="all that are picks",
    )
    picks: Picks | None = setting(
        "The sign of the quantities that are picks", left_out="settled from the file"
    )
    date_order: DateOrder | None = setting(
        "How to read a date such as 01/02/2024", left_out="settled from the file"
    )
    sheet: str | None = setting("The sheet of a workbook", left_out="the one with order lines")
    encoding: str | None = setting("The encoding of the order file", left_out="found from the file")
    shift_start: str = setting(
        "The start of the shift over which dates without times are spread",
        default=Shift.start,
        pattern=TIME_OF_DAY,
    )
    shift_hours: float = setting("The length of that shift", "h", default=Shift.hours, gt=0, le=24)
    columns: Columns = Columns()

    @model_validator(mode="before")
    @classmethod
    def _from_several_files(cls, data: object) -> object:
        if (
            isinstance(data, dict)
            and isinstance(files := data.get("orders"), list | tuple)
            and files
        ):
            return data | {"orders": files[0], "more_orders": files[1:] or None}
        return data

    @field_validator("more_orders", mode="before")
    @classmethod
    def _from_one_file(cls, value: object) -> object:
        return (value,) if isinstance(value, str) else value

    @field_validator("where", mode="before")
    @classmethod
    def _from_conditions(cls, value: Any) -> object:
        try:
            return tuple(map(str, conditions_from(value)))
        except InputError:
            raise ValueError("is no condition. Write COLUMN=A,B or COLUMN!=A.") from None

    @field_validator("shift_start", mode="before")
    @classmethod
    def _from_toml_time(cls, value: object) -> object:
        return value.strftime("%H:%M") if isinstance(value, time) else value

    @model_validator(mode="after")
    def _has_sound_range(self) -> Self:
        if isinstance(self.due_time, tuple) and self.due_time[0] > self.due_time[1]:
            raise ValueError("demand.due_time is a range that ends before it starts. Swap the two.")
        return self

    @property
    def has_skus(self) -> bool:
        return self.skus is not None or self.orders is not None

    @property
    def has_due_times(self) -> bool:
        return self.due_time is not None or None not in (self.orders, self.columns.due)

    @property
    def order_files(self) -> tuple[str, ...]:
        """The files and folders that hold the order lines."""
        return () if self.orders is None else (self.orders, *(self.more_orders or ()))

    def input_files(self) -> list[Path]:
        """Returns the order files, the joined file, and the files of each folder among them."""
        paths = [Path(name) for name in (*self.order_files, self.join) if name]
        return [*paths, *(file for path in paths for file in path.glob("*") if file.is_file())]

    @property
    def is_poisson(self) -> bool:
        return self.kind == "rate" and self.arrivals == "poisson"

    @property
    def gap_variability(self) -> float:
        """The coefficient of variation of the gaps between requests, which is 1 for random ones."""
        return 1.0 if self.arrivals == "poisson" else self.variability

    @property
    def grown_rate(self) -> float:
        """The retrievals an hour that `rate` and `growth` ask for; zero with "max"."""
        return 0.0 if self.rate == "max" else self.rate * self.growth

    @property
    def kind(self) -> Literal["orders", "max", "rate"]:
        return "orders" if self.orders is not None else "max" if self.rate == "max" else "rate"


class Cost(Section):
    """Prices, all in one currency."""

    per_aisle: Price = setting("For each aisle", default=0.0)
    per_tier: Price = setting("For each tier of each aisle", default=0.0)
    per_slot: Price = setting("For each slot", default=0.0)
    per_vehicle: Price = setting("For each vehicle", default=0.0)
    per_lift: Price = setting("For each lift", default=0.0)
    per_workstation: Price = setting("For each workstation", default=0.0)
    per_conveyor_metre: Price = setting("For each metre of the loop and its spurs", default=0.0)
    fixed: Price = setting("Once, for controls, software and commissioning", default=0.0)
    wage_per_hour: Price = setting("For each working hour of a picker or a decanter", default=0.0)
    picker_per_year: Price = setting("For each picker, where the system has them", default=0.0)
    floor_per_year: Price = setting("Rent for a square metre", default=0.0)
    maintenance: float = setting(
        "Maintenance for a year, as a share of the investment", SHARE, default=0.0, ge=0, le=1
    )
    energy_per_kwh: Price = setting("For a kilowatt-hour", default=0.0)
    kwh_per_year: Price = setting("The electricity that the system uses in a year", default=0.0)
    years: Positive | None = setting(
        "The years over which the investment is paid off", left_out="no annual cost"
    )
    interest: float = setting("The yearly rate of interest", SHARE, default=0.0, ge=0, le=1)

    @model_validator(mode="after")
    def _has_years(self) -> Self:
        if self.years is None and (self.interest or self.floor_per_year or self.picker_per_year):
            raise ValueError("cost.interest and the costs per year need cost.years. Add it.")
        for key in ("wage_per_hour", "maintenance", "energy_per_kwh"):
            if self.years is None and getattr(self, key):
                raise ValueError(f"cost.{key} is part of the annual cost. Add cost.years.")
        return self


class Run(Section):
    """How long and how often to simulate. An order file is always replayed whole."""

    hours: Positive | None = setting(
        "The time measured, after the warm-up", "h", left_out=f"{DEFAULT_HOURS:g}"
    )
    cycles: Count | None = setting(
        "In place of hours: the retrievals measured, over all aisles", left_out="none"
    )
    warmup_hours: NotNegative | None = setting(
        "The time before measuring starts", "h", left_out="found by MSER"
    )
    warmup_cycles: Annotated[int, Field(ge=0, le=1_000_000_000)] | None = setting(
        "In place of warmup_hours: the retrievals before measuring starts", left_out="none"
    )
    replications: int = setting(
        "Independent runs; with precision, the least", default=10, ge=1, le=100_000
    )
    precision: Annotated[float, Field(ge=1e-6, le=1)] | None = setting(
        "Replicate until the 95% half-widths of the throughput and the mean retrieval and storage"
        " times, or order times, are at most this share of their values",
        SHARE,
        left_out="none",
    )
    max_replications: int = setting("With precision: the most", default=1000, ge=2, le=100_000)
    seed: int = setting("The same seed gives the same numbers", default=1, ge=0)

    @model_validator(mode="after")
    def _has_no_rivals(self) -> Self:
        for keys in RIVALS:
            if all(getattr(self, key.removeprefix("run.")) is not None for key in keys):
                raise ValueError(f"{keys[0]} and {keys[1]} are both given. Keep one.")
        return self
