"""A brief: what a site needs, and the options to search."""

import math
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from rackwise.scenario.base import parse, with_overrides
from rackwise.scenario.flow import Conveyor, Release, Stock, Workstations
from rackwise.scenario.reading import FILE_KEYS, with_paths
from rackwise.scenario.sections import OrderSizes, Price, Texts, shares_of
from rackwise.scenario.settings import Positive, Section, as_toml, flatten, setting
from rackwise.scenario.shifts import Shifts
from rackwise.scenario.site import Loads, Site
from rackwise.scenario.units import SHARE
from rackwise.support.errors import InputError

Rate = Annotated[float, Field(ge=0.001, le=1e9)]
CATALOGUE_CURRENCY = "EUR"
FLOW_TABLES = ("workstations", "release", "conveyor", "stock")
_OWN = "each option's own, or the catalogue's"


class Needs(Section):
    load: Literal["tote", "pallet"] | None = setting(
        "What is stored; the catalogue's technologies for it are compared",
        left_out="tote, or with [[options]] no catalogue",
    )
    loads: Loads | None = setting(
        "The loads to hold; each technology's fill gives its slots", left_out="needs slots"
    )
    slots: Loads | None = setting("In place of loads: slots, over all aisles", left_out="none")
    rate: Rate | None = setting(
        "Retrievals, which are order lines, and as many storages, in each working hour",
        "1/h",
        left_out="needs orders",
    )
    orders: str | None = setting(
        "An order file, a folder or a list of them, in place of the rate", left_out="none"
    )
    percentile: float = setting(
        "With orders, for racks alone: the rate is this percentile of the file's hours that have"
        " lines",
        default=95.0,
        ge=1.5,
        le=100,
    )
    growth: float = setting("With orders: a factor on them", default=1.0, ge=0.001, le=1e6)
    order_lines: OrderSizes | None = setting(
        "The lines of an order, or shares by size, which a picking floor needs",
        left_out="those of the order file",
    )
    on_time: Annotated[float, Field(gt=0, le=1)] | None = setting(
        "The share of the orders that must be ready by their cut-off or due time",
        SHARE,
        left_out="0.98, where orders have one",
    )
    yearly_growth: Annotated[float, Field(ge=0, le=1)] | None = setting(
        "By how much the demand grows each year, for the plan of purchases", SHARE, left_out="0"
    )
    future_rate: Rate | None = setting(
        "A rate that must be reachable by adding vehicles alone", "1/h", left_out="none"
    )
    cycle_time: Positive | None = setting(
        "A limit on the mean retrieval and storage times; with orders, on those of the worst hour",
        "s",
        left_out="no limit",
    )
    max_utilization: float = setting(
        "The highest share of time in which a device that limits the capacity is busy or blocked",
        SHARE,
        default=0.9,
        gt=0,
        le=1,
    )
    objective: Literal["investment", "annual_cost"] = setting(
        "The cost to rank by; with the catalogue, the default is annual_cost", default="investment"
    )
    technologies: Texts | None = setting(
        "The systems of the catalogue to compare", left_out="all that suit the load"
    )

    @field_validator("technologies", mode="before")
    @classmethod
    def _from_one_text(cls, value: object) -> object:
        return [name.strip() for name in value.split(",")] if isinstance(value, str) else value

    def slots_at(self, fill: float) -> int:
        """Returns the slots that a rack needs, if that share of them can be in use."""
        return self.slots or math.ceil((self.loads or 0) / fill - 1e-9)

    @property
    def stock_key(self) -> str:
        return "needs.slots" if self.slots else "needs.loads"

    @property
    def design_rate(self) -> float:
        """The rate, once an order file has been read."""
        return self.rate or 0.0

    @property
    def shares(self) -> tuple[tuple[int, float], ...]:
        return () if self.order_lines is None else shares_of(self.order_lines)

    @model_validator(mode="after")
    def _has_one_measure_of_stock(self) -> Self:
        if self.slots is None and self.loads is None:
            raise ValueError("needs.loads is missing. Give the loads to hold, or needs.slots.")
        if self.slots and self.loads:
            raise ValueError("needs.loads and needs.slots are both given. Keep one.")
        return self

    @model_validator(mode="after")
    def _has_sound_rates(self) -> Self:
        if self.rate is None and self.orders is None:
            raise ValueError("needs.rate is missing. Give it, or an order file as needs.orders.")
        if self.rate is not None and self.orders is not None:
            raise ValueError("needs.rate and needs.orders are both given. Keep one.")
        if self.future_rate is not None and self.future_rate < self.design_rate:
            raise ValueError(
                f"needs.future_rate = {self.future_rate:g} is below needs.rate = {self.rate:g}."
                " Raise it, or leave it out."
            )
        return self


class Project(Section):
    name: str | None = setting("What to call the study", left_out="none")
    currency: str = setting("That of all prices and costs", default=CATALOGUE_CURRENCY)
    exchange_rate: Annotated[float, Field(ge=1e-6, le=1e9)] | None = setting(
        "What a euro of the catalogue's prices is in that currency", left_out="1"
    )


class Basis(Section):
    """What is to be the same for all options, in place of their own."""

    years: Positive | None = setting("To pay the investment off", left_out=_OWN)
    interest: Annotated[float, Field(ge=0, le=1)] | None = setting("A year", SHARE, left_out=_OWN)
    floor_per_year: Price | None = setting("Rent for a square metre", left_out=_OWN)
    picker_per_year: Price | None = setting("For each picker", left_out=_OWN)
    wage_per_hour: Price | None = setting("For each working hour of a person", left_out=_OWN)
    energy_per_kwh: Price | None = setting("For a kilowatt-hour", left_out=_OWN)
    maintenance: Annotated[float, Field(ge=0, le=1)] | None = setting(
        "A year, as a share of the investment", SHARE, left_out=_OWN
    )
    pick_time: Positive | None = setting(
        "For one line. An option whose model has no pickers is charged for as many as it needs",
        "s",
        left_out=_OWN,
    )


class Option(Section):
    name: str | None = setting("What to call it", left_out="its file's name")
    scenario: str | dict[str, Any] | None = setting(
        "A scenario with the devices and prices: a file or a table", left_out="needs technology"
    )
    technology: str | None = setting(
        "In place of a scenario: a system of the catalogue, whose figures `set` changes",
        left_out="none",
    )
    vary: dict[str, Any] = setting(
        "For each of its keys, a list of values or a range such as { min = 1, max = 12 }",
        default={},
    )
    set: dict[str, Any] = setting("Keys of the scenario to change", default={})

    @model_validator(mode="after")
    def _has_one_origin(self) -> Self:
        if self.scenario is None and self.technology is None:
            raise ValueError(
                "options.scenario is missing. Give a scenario, or a system of the catalogue as"
                " options.technology."
            )
        if self.scenario is not None and self.technology is not None:
            raise ValueError("options.scenario and options.technology are both given. Keep one.")
        return self

    @field_validator("vary")
    @classmethod
    def _has_choices(cls, vary: dict[str, Any]) -> dict[str, Any]:
        vary = _dotted(vary)
        for key, choices in vary.items():
            if not values_of(choices):
                raise ValueError(
                    f'has "{key}" = {as_toml(choices)}. Give a list of values, or whole numbers'
                    " as in { min = 1, max = 12 }."
                )
        return vary


def _dotted(vary: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """TOML nests a dotted key that is not in quotes."""
    flat: dict[str, Any] = {}
    for key, value in vary.items():
        is_section = isinstance(value, Mapping) and value and not {"min", "max"} & value.keys()
        flat |= _dotted(value, f"{prefix}{key}.") if is_section else {prefix + key: value}
    return flat


def values_of(choices: object) -> Sequence[Any]:
    """Returns the values of one entry of `vary`; none if it is malformed."""
    if isinstance(choices, Mapping) and choices.keys() == {"min", "max"}:
        is_whole = all(type(end) is int and abs(end) < 10**9 for end in choices.values())
        return range(choices["min"], choices["max"] + 1) if is_whole else ()
    if isinstance(choices, list | tuple):
        return [value for at, value in enumerate(choices) if value not in choices[:at]]
    return ()


class Brief(Section):
    """What a warehouse must do, and the options to search. Like a scenario, it is frozen."""

    format: Literal[1] = setting("The version of this file's format", default=1)
    set: dict[str, Any] = setting("Keys to fix in every option that has them", default={})
    catalogue: dict[str, Any] | None = setting(
        "Figures in place of the catalogue's, as in [catalogue.shuttle] or [catalogue.all]",
        left_out="none",
    )
    project: Project | None = None
    needs: Needs
    site: Site = Site()
    basis: Basis = Basis()
    shifts: Shifts | None = None
    workstations: Workstations | None = None
    release: Release | None = None
    conveyor: Conveyor | None = None
    stock: Stock | None = None
    options: tuple[Option, ...] = ()

    @property
    def _takes_the_catalogue(self) -> bool:
        """Whether it compares the catalogue's technologies. Its site is then the whole hall."""
        needs, offers = self.needs, [option.technology for option in self.options]
        return not offers or any(offers) or (needs.load, needs.technologies) != (None, None)

    def _given(self, *tables: str) -> dict[str, Any]:
        """Returns the keys that it sets in these tables, dotted."""
        given = self.model_dump(include=set(tables), exclude_unset=True, exclude_none=True)
        return flatten(given)

    def replace(self, changes: Mapping[str, object]) -> "Brief":
        """Returns a copy with dotted keys changed.

        A scenario's key is fixed in all options with it.
        """
        return parse_brief(self.model_dump(exclude_unset=True), changes, "")

    def to_dict(self) -> dict[str, Any]:
        """Returns plain data. The flow's tables have no defaults in them, since those are open."""
        given = self.model_dump(
            mode="json", include=set(FLOW_TABLES), exclude_unset=True, exclude_none=True
        )
        return self.model_dump(mode="json", exclude_none=True) | given


def parse_brief(data: Mapping[str, Any], changes: Mapping[str, object], source: str) -> Brief:
    flat = flatten(changes)
    own = {key: v for key, v in flat.items() if key.partition(".")[0] in Brief.model_fields}
    fixed = {key: value for key, value in flat.items() if key not in own}
    for key in fixed.keys() & FILE_KEYS:
        fixed[key] = with_paths(fixed[key], lambda path: path.expanduser().absolute())
    data = with_overrides(data, own)
    needs = data.get("needs")
    if isinstance(needs, dict) and isinstance(files := needs.get("orders"), list | tuple) and files:
        needs["orders"] = files[0]
        fixed |= {"demand.more_orders": list(files[1:])} if files[1:] else {}
    if not isinstance(data.get("options", ()), list | tuple):
        raise InputError(
            f"{source or 'The brief'} has options that are no list. Write each as [[options]]."
        )
    brief = parse(Brief, data, source)
    if brief._takes_the_catalogue and "objective" not in brief.needs.model_fields_set:
        brief = parse(Brief, with_overrides(data, {"needs.objective": "annual_cost"}), source)
    options = tuple(
        option.model_copy(update={"set": flatten(option.set)}) for option in brief.options
    )
    shared = flatten(brief.set)
    if own.get("needs.orders") or own.get("needs.rate"):  # it takes the place of all files
        shared.pop("demand.more_orders", None)
    return brief.model_copy(update={"options": options, "set": shared | fixed})
