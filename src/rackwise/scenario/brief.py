"""A brief: what a site needs, and the options to search."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from rackwise.scenario.base import parse, with_overrides
from rackwise.scenario.reading import FILE_KEYS, with_paths
from rackwise.scenario.sections import OrderSizes, Price, shares_of
from rackwise.scenario.settings import Positive, Section, as_toml, flatten, setting
from rackwise.scenario.units import SHARE
from rackwise.support.errors import InputError

Rate = Annotated[float, Field(ge=0.001, le=1e9)]
_OWN = "each option's own"


class Needs(Section):
    slots: int = setting("Slots, over all aisles", ge=1, le=10_000_000)
    rate: Rate | None = setting(
        "Retrievals, which are order lines, and as many storages", "1/h", left_out="needs orders"
    )
    orders: str | None = setting(
        "An order file, a folder or a list of them, in place of the rate", left_out="none"
    )
    percentile: float = setting(
        "With orders: the rate is this percentile of the file's hours that have lines",
        default=95.0,
        ge=1.5,
        le=100,
    )
    growth: float = setting("With orders: a factor on them", default=1.0, ge=0.001, le=1e6)
    order_lines: OrderSizes | None = setting(
        "The lines of an order, or shares by size, which a picking floor needs",
        left_out="those of the order file",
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
        "The cost to rank by", default="investment"
    )

    @property
    def design_rate(self) -> float:
        """The rate, once an order file has been read."""
        return self.rate or 0.0

    @property
    def shares(self) -> tuple[tuple[int, float], ...]:
        return () if self.order_lines is None else shares_of(self.order_lines)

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


class Site(Section):
    length: Positive | None = setting("Along the aisles", "m", left_out="no limit")
    width: Positive | None = setting("Across the aisles", "m", left_out="no limit")
    height: Positive | None = setting("Clear height", "m", left_out="no limit")


class Basis(Section):
    """What is to be the same for all options, in place of their own."""

    years: Positive | None = setting("To pay the investment off", left_out=_OWN)
    interest: Annotated[float, Field(ge=0, le=1)] | None = setting("A year", SHARE, left_out=_OWN)
    floor_per_year: Price | None = setting("Rent for a square metre", left_out=_OWN)
    picker_per_year: Price | None = setting("For each picker", left_out=_OWN)
    pick_time: Positive | None = setting(
        "For one line. An option whose model has no pickers is charged for as many as it needs",
        "s",
        left_out=_OWN,
    )


class Option(Section):
    name: str | None = setting("What to call it", left_out="its file's name")
    scenario: str | dict[str, Any] = setting(
        "A scenario with the devices and prices: a file or a table"
    )
    vary: dict[str, Any] = setting(
        "For each of its keys, a list of values or a range such as { min = 1, max = 12 }",
        default={},
    )
    set: dict[str, Any] = setting("Keys of the scenario to change", default={})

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
    needs: Needs
    site: Site = Site()
    basis: Basis = Basis()
    options: tuple[Option, ...]

    def replace(self, changes: Mapping[str, object]) -> "Brief":
        """Returns a copy with dotted keys changed.

        A scenario's key is fixed in all options with it.
        """
        return parse_brief(self.model_dump(exclude_unset=True), changes, "")

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)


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
    if not isinstance(data.get("options"), list | tuple) or not data["options"]:
        raise InputError(
            f"{source or 'The brief'} needs one or more [[options]], each with a scenario."
        )
    brief = parse(Brief, data, source)
    options = tuple(
        option.model_copy(update={"set": flatten(option.set)}) for option in brief.options
    )
    shared = flatten(brief.set)
    if own.get("needs.orders") or own.get("needs.rate"):  # it takes the place of all files
        shared.pop("demand.more_orders", None)
    return brief.model_copy(update={"options": options, "set": shared | fixed})
