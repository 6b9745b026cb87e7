"""Generic equipment, for a design that has no supplier's figures yet.

Each system keeps its own `catalogue.toml`, with a table for each kind of load that it can hold. The
one beside this module has what all of them share.
"""

import tomllib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from importlib.resources import files
from typing import Any

from rackwise.scenario.settings import flatten

PLACEHOLDER = "placeholder"
# These figures are no keys of a scenario. The limits bound a rack, and the powers are mean
# kilowatts in working time.
LIMITS = ("limits.length", "limits.height")
POWERS = ("power.vehicle", "power.lift", "power.workstation", "power.conveyor_metre")


@dataclass(frozen=True)
class Figure:
    """A value and where it comes from. A price also has the range in which it is likely to lie."""

    value: Any
    source: str
    low: float | None = None
    high: float | None = None

    @staticmethod
    def of(key: str, value: Any, source: str) -> "Figure":
        """Reads a value. A price may be a list of its lowest, its usual and its highest value."""
        if key.startswith("cost.") and isinstance(value, list | tuple):
            low, usual, high = value
            return Figure(usual, source, low, high)
        return Figure(value, source)


@dataclass(frozen=True)
class Entry:
    """One technology for one kind of load.

    Attributes:
        figures: Its figures by their dotted keys.
        vary: The keys to search besides the rack's measures and the fleet, each with its values.
        displaced_by: For a key that a user may give, the figures and searches that then drop out.
            Keys that must be given together are joined by " and ".
    """

    name: str
    figures: Mapping[str, Figure]
    vary: Mapping[str, Any] = field(default_factory=dict)
    displaced_by: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def displacements(self, given: Collection[str]) -> dict[str, Sequence[str]]:
        """Returns the part of `displaced_by` that applies to a user's keys."""
        return {
            own: keys
            for own, keys in self.displaced_by.items()
            if all(key in given for key in own.split(" and "))
        }

    def beside(self, given: Collection[str]) -> "Entry":
        """Returns the entry without what would override or contradict a user's keys."""
        gone = {key for keys in self.displacements(given).values() for key in keys}
        return replace(
            self,
            figures={key: each for key, each in self.figures.items() if key not in gone},
            vary={key: each for key, each in self.vary.items() if key not in gone},
        )

    @property
    def prices(self) -> dict[str, float]:
        """The usual prices, as the `[cost]` of a scenario."""
        prices = {key: each for key, each in self.figures.items() if key.startswith("cost.")}
        return {key.removeprefix("cost."): each.value for key, each in prices.items()}


@cache
def entries_of(package: str) -> dict[str, Entry]:
    """Returns the entries of a package's catalogue, by the kind of load."""
    data = tomllib.loads(files(package).joinpath("catalogue.toml").read_text("utf-8"))
    return {load: _entry(table) for load, table in data.items()}


def shared_entry(load: str) -> Entry:
    """Returns what is the same for every technology: workstations, conveyors and the cost basis."""
    return entries_of(str(__package__))[load]


def _entry(table: Mapping[str, Any]) -> Entry:
    figures = {
        key: Figure.of(key, value, group["source"])
        for group in table["figures"]
        for key, value in flatten(group).items()
        if key != "source"
    }
    return Entry(table["name"], figures, table.get("vary", {}), table.get("displaced_by", {}))
