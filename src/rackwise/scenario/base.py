"""The scenario itself."""

import copy
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal, Self, TypeVar

from pydantic import ValidationError

from rackwise.scenario.bounds import check_bounds
from rackwise.scenario.messages import explain
from rackwise.scenario.reading import FILE_KEYS, with_paths
from rackwise.scenario.sections import RIVALS, Cost, Demand, Run
from rackwise.scenario.settings import Section, flatten, setting
from rackwise.scenario.shifts import Shifts
from rackwise.scenario.site import Clearances, Needs, Site
from rackwise.scenario.writing import commented_toml
from rackwise.support.errors import InputError


class Scenario(Section):
    """A frozen description of one warehouse, in metres, seconds and per hour."""

    format: Literal[1] = setting("The version of this file's format", default=1)
    system: str = setting("The technology")
    demand: Demand = Demand()
    cost: Cost = Cost()
    run: Run = Run()
    site: Site | None = None
    clearances: Clearances | None = None
    needs: Needs | None = None

    @property
    def has_workstations(self) -> bool:
        """Whether orders are picked at workstations, which turns the flow on."""
        return False

    @property
    def shifts_in_force(self) -> Shifts | None:
        """The shifts, if the model has people to whom they apply."""
        return None

    @property
    def inbound_rate(self) -> float | None:
        """The loads an hour that come in whatever leaves, if the storages have such a rate."""
        return None

    @property
    def replays_inbound(self) -> bool:
        """Whether the inbound rows of its order file are its storages."""
        return False

    @property
    def working_share(self) -> float:
        """The share of all time in which people work."""
        return shifts.working_share if (shifts := self.shifts_in_force) else 1.0

    @property
    def working_rate(self) -> float:
        """The requests that the demand's rate brings for each working hour; zero with "max"."""
        return self.demand.grown_rate / self.working_share

    @property
    def has_due_times(self) -> bool:
        shifts = self.shifts_in_force
        return self.demand.has_due_times or bool(shifts and shifts.cut_offs)

    def input_files(self) -> list[Path]:
        """Returns the files that a run reads, which no output may replace."""
        return self.demand.input_files()

    def replace(self, changes: Mapping[str, object]) -> Self:
        """Returns a copy with the dotted keys changed. None puts a key back to its default."""
        return parse(type(self), with_overrides(self.model_dump(exclude_unset=True), changes), "")

    def to_dict(self) -> dict[str, Any]:
        """Returns every value, defaults included, as plain data."""
        return self.model_dump(mode="json", exclude_none=True)

    def to_toml(self) -> str:
        """Returns the text of a scenario file, with each key's meaning as a comment."""
        return commented_toml(self)


def control_of(scenario: Scenario) -> dict[str, Any]:
    """Returns the values under `[control]`, which a system without rules need not have."""
    values: dict[str, Any] = scenario.to_dict().get("control", {})
    return values


S = TypeVar("S", bound=Section)


def parse(kind: type[S], data: Mapping[str, Any], source: str) -> S:
    try:
        return kind.model_validate(data)
    except ValidationError as error:
        raise InputError(explain(error, kind, data, source)) from None


def with_overrides(data: Mapping[str, Any], changes: Mapping[str, object]) -> dict[str, Any]:
    """Returns the nested data with dotted keys changed.

    A path is relative to the working folder.
    """
    check_bounds(changes, "")
    changed = copy.deepcopy(dict(data))
    flat = flatten(changes)
    rivals = [*RIVALS, ("needs.rate", "needs.orders"), ("needs.slots", "needs.loads")]
    displacements = [*rivals, *(pair[::-1] for pair in rivals), ("demand.rate", "demand.orders")]
    displacements.append(("demand.variability", "demand.arrivals"))  # Poisson arrivals have none
    displacements.append(("demand.rate", "demand.more_orders"))
    displaced = {other: None for key, other in displacements if flat.get(key) is not None}
    for key, value in {**displaced, **flat}.items():
        if key in FILE_KEYS:
            value = with_paths(value, lambda path: path.expanduser().absolute())
        *sections, name = key.split(".")
        table = changed
        for section in sections:
            table = table.setdefault(section, {})
            if not isinstance(table, dict):
                raise InputError(f"{key} is not a setting, since {section} is not a section.")
        table[name] = value
    return changed
