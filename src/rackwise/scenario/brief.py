"""A brief: what a site needs, and the options to search."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from rackwise.scenario.base import parse, with_overrides
from rackwise.scenario.settings import Positive, Section, as_toml, flatten, setting
from rackwise.scenario.units import SHARE
from rackwise.support.errors import InputError

Rate = Annotated[float, Field(ge=0.001, le=1e9)]


class Needs(Section):
    slots: int = setting("Slots, over all aisles", ge=1, le=10_000_000)
    rate: Rate = setting("Retrievals, and as many storages", "1/h")
    future_rate: Rate | None = setting(
        "A rate that must be reachable by adding vehicles alone", "1/h", left_out="none"
    )
    cycle_time: Positive | None = setting(
        "The longest mean storage time and mean retrieval time", "s", left_out="no limit"
    )
    max_utilization: float = setting(
        "The highest busy share of a device that limits the capacity; a shuttle lift does not",
        SHARE,
        default=0.9,
        gt=0,
        le=1,
    )
    objective: Literal["investment", "annual_cost"] = setting(
        "The cost to rank by", default="investment"
    )

    @model_validator(mode="after")
    def _grows(self) -> Self:
        if self.future_rate is not None and self.future_rate < self.rate:
            raise ValueError(
                f"needs.future_rate = {self.future_rate:g} is below needs.rate = {self.rate:g}."
                " Raise it, or leave it out."
            )
        return self


class Site(Section):
    length: Positive | None = setting("Along the aisles", "m", left_out="no limit")
    width: Positive | None = setting("Across the aisles", "m", left_out="no limit")
    height: Positive | None = setting("Clear height", "m", left_out="no limit")


class Option(Section):
    scenario: str = setting("A scenario file with the devices and prices")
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
    """The values of one entry of `vary`; none if it is malformed."""
    if isinstance(choices, Mapping) and choices.keys() == {"min", "max"}:
        is_whole = all(type(end) is int and abs(end) < 10**9 for end in choices.values())
        return range(choices["min"], choices["max"] + 1) if is_whole else ()
    if isinstance(choices, list | tuple):
        return [value for at, value in enumerate(choices) if value not in choices[:at]]
    return ()


class Brief(Section):
    """Frozen, like a scenario."""

    format: Literal[1] = setting("The version of this file's format", default=1)
    needs: Needs
    site: Site = Site()
    options: tuple[Option, ...]

    def replace(self, changes: Mapping[str, object]) -> "Brief":
        """A copy with dotted keys changed. A scenario's key is fixed in every option."""
        return parse_brief(self.model_dump(exclude_unset=True), changes, "")

    def to_dict(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True)


def parse_brief(data: Mapping[str, Any], changes: Mapping[str, object], source: str) -> Brief:
    flat = flatten(changes)
    own = {key: v for key, v in flat.items() if key.partition(".")[0] in Brief.model_fields}
    fixed = {key: value for key, value in flat.items() if key not in own}
    data = with_overrides(data, own)
    if not isinstance(data.get("options"), list | tuple) or not data["options"]:
        raise InputError(
            f"{source or 'The brief'} needs one or more [[options]], each with a scenario."
        )
    brief = parse(Brief, data, source)
    options = tuple(
        Option(
            scenario=option.scenario,
            vary={key: choices for key, choices in option.vary.items() if key not in fixed},
            set=flatten(option.set) | fixed,
        )
        for option in brief.options
    )
    return brief.model_copy(update={"options": options})
