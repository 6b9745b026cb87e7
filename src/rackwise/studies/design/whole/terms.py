"""What a brief asks of every technology alike."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import FLOW_TABLES, Brief, Project
from rackwise.scenario.settings import flatten
from rackwise.studies.costs import HOURS_A_YEAR
from rackwise.studies.design.options import load_option

_TABLES = (*FLOW_TABLES, "shifts")


def is_for_a_warehouse(brief: Brief) -> bool:
    """Returns whether a brief asks for more than racks at a rate or under an order file."""
    needs = brief.needs
    if brief._takes_the_catalogue or (needs.on_time, needs.yearly_growth) != (None, None):
        return True
    return brief.shifts is not None or _names_the_flow(brief, _TABLES)


def _names_the_flow(brief: Brief, tables: tuple[str, ...]) -> bool:
    keys = list(brief.set)
    for option in brief.options:
        keys += [*option.set, *option.vary]
        if option.scenario is not None:
            scenario = load_option(option, {})
            keys += ["workstations"] if scenario.has_workstations else []
            keys += ["shifts"] if scenario.shifts_in_force else []
    is_named = any(key.partition(".")[0] in tables for key in keys)
    return is_named or any(getattr(brief, table) is not None for table in tables)


@dataclass(frozen=True)
class Terms:
    """The reading of a brief that does not depend on any technology."""

    brief: Brief

    @property
    def load(self) -> str:
        return self.brief.needs.load or "tote"

    @property
    def project(self) -> Project:
        return self.brief.project or Project()

    @cached_property
    def has_flow(self) -> bool:
        """Whether loads go to workstations. Pallets do so only where the brief asks for it."""
        brief = self.brief
        if brief._takes_the_catalogue and self.load == "tote":
            return True
        has_cut_offs = bool(brief.shifts and brief.shifts.cut_offs)
        return has_cut_offs or bool(brief.needs.on_time) or _names_the_flow(brief, FLOW_TABLES)

    def hours_a_year(self, scenario: Scenario) -> float:
        """Returns the working hours of a year."""
        return HOURS_A_YEAR * (self.brief.shifts or scenario).working_share

    def flow_keys(self) -> dict[str, Any]:
        """Returns the keys that put the brief's workstations around a storage system."""
        keys = {"workstations.count": 1, "stations": None} | self.brief._given(*FLOW_TABLES)
        pick_time = self.brief.basis.pick_time
        return keys if pick_time is None else {"workstations.pick_time": pick_time} | keys

    def shift_keys(self) -> dict[str, Any]:
        """Returns the shifts if they are simulated.

        A rate is that of a working hour, so without cut-offs or waves they only set the hours that
        are paid.
        """
        shifts, release = self.brief.shifts, self.brief.release
        if shifts is None:
            return {}
        is_by_the_clock = self.brief.needs.orders or shifts.cut_offs or (release and release.waves)
        return flatten(self.brief._given("shifts")) if is_by_the_clock else {}
