"""The slot that a row of a task list names, in one cell or in several."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from rackwise.scenario.rack import Shelving
from rackwise.support.errors import shorten

COLUMNS = {
    "slot": "slot location place bin address position lagerplatz platz fach stellplatz".split(),
    "aisle": "aisle aisleno gasse gang".split(),
    "tier": "tier level tierno ebene".split(),
    "column": "column col columnno bay spalte feld".split(),
    "side": "side seite".split(),
    "depth": "depth deep tiefe".split(),
}
_SIDES = {"l": 0, "left": 0, "links": 0, "1": 0, "r": 1, "right": 1, "rechts": 1, "2": 1}
_FRONT, _REAR = ("front", "vorn", "vorne"), ("rear", "back", "hinten")
_PARTS = ("aisle", "tier", "column", "side", "depth")
_WHOLE = re.compile(r"\s*([0-9]{1,9})([.,]0+)?")
_SPELLING = re.compile(
    r"(?:(?:a?(?P<aisle>\d+)(?:\W+|(?=t)))??t?(?P<tier>\d+)(?:\W+|(?=c)))??c?(?P<column>\d+)"
    r"(?:\W*(?P<side>[lr])\W*(?P<depth>\d)?)?"
)


class Place(NamedTuple):
    """Aisle, tier and depth count from 0. Column 0 is at the buffers."""

    aisle: int
    tier: int
    column: int
    side: int
    depth: int

    @property
    def lane(self) -> "Place":
        """Its front slot."""
        return self._replace(depth=0)

    @property
    def name(self) -> str:
        spot = f"C{self.column}.{'LR'[self.side]}{self.depth + 1}"
        return f"A{self.aisle + 1}.T{self.tier + 1}.{spot}"

    def slot(self, depth: int) -> int:
        """Returns the place's number on its tier."""
        return (2 * (self.column - 1) + self.side) * depth + self.depth

    def with_slot(self, slot: int, depth: int) -> "Place":
        """Returns the place of that number on the same tier."""
        lane, position = divmod(slot, depth)
        return Place(self.aisle, self.tier, lane // 2 + 1, lane % 2, position)


def read_place(cells: Mapping[str, str], rack: Shelving, is_slot: bool) -> Place:
    """Raises ValueError with the mend. A shuttle's place, which is no slot, may be column 0."""
    parts = {part: cells[part].lower() for part in _PARTS if cells.get(part)}
    text = cells.get("slot", "")
    # Beside separate columns, the slot may be a label of the site's own.
    if text and not ({"tier", "column", "side"} <= parts.keys() and not _is_spelled_out(text)):
        named = _split(text)
        if parts and _contradict(parts, named, rack):
            raise ValueError(
                f'the slot "{shorten(text)}" contradicts the other columns of its row.'
            )
        parts |= named
    return _place(parts if is_slot else {"column": "0"} | parts, rack, is_slot)


def read_aisle(cells: Mapping[str, str], rack: Shelving) -> int:
    return _count({"aisle": cells["aisle"].lower()}, "aisle", 1, rack.aisles) - 1


def read_nearby(text: str, origin: Place, rack: Shelving) -> Place:
    """Reads a slot whose aisle and tier may be left out, and are then the origin's."""
    parts = {"aisle": str(origin.aisle + 1), "tier": str(origin.tier + 1)} | _split(text)
    return _place(parts, rack, True)


def _contradict(first: dict[str, str], second: dict[str, str], rack: Shelving) -> bool:
    """Returns whether the two give different values for the same part of a place."""
    one, other = (
        _place({"column": "0"} | parts, rack, False) for parts in (first | second, second | first)
    )
    return one != other


def _is_spelled_out(text: str) -> bool:
    match = _SPELLING.fullmatch(text.lower().replace("_", "."))
    return bool(match and match["side"])


def _split(text: str) -> dict[str, str]:
    plain = text.lower().replace("_", ".")
    match = _SPELLING.fullmatch(plain)
    # Three bare numbers could as well be tier, column and side.
    if not match or (match["aisle"] and not re.search("[a-z]", plain)):
        raise ValueError(
            f'"{shorten(text)}" is not a slot such as T3.C12.L2 or A1.T3.C12.L2: aisle, tier,'
            " column, side L or R, and depth, which is 1 at the front."
        )
    return {part: value for part, value in match.groupdict().items() if value}


def _place(parts: Mapping[str, str], rack: Shelving, is_slot: bool) -> Place:
    given = {"tier": "1"} if rack.tiers == 1 else {}
    given |= {"aisle": "1", "side": "l", "depth": "1", **parts}
    place = Place(
        _count(given, "aisle", 1, rack.aisles) - 1,
        _count(given, "tier", 1, rack.tiers) - 1,
        _count(given, "column", int(is_slot), rack.columns),
        _word(given, "side", _SIDES, "L or R"),
        _word(given, "depth", _depths(rack), "a number from 1 at the front, front or rear"),
    )
    if place.depth >= rack.slots_per_lane:
        deep = {1: "single", 2: "double"}.get(rack.slots_per_lane, rack.slots_per_lane)
        raise ValueError(
            f'the depth "{given["depth"]}" of {place.name} is too far back, since the rack is'
            f" {deep} deep."
        )
    return place


def _depths(rack: Shelving) -> dict[str, int]:
    words = dict.fromkeys(_FRONT, 0) | dict.fromkeys(_REAR, max(1, rack.slots_per_lane - 1))
    return words | {str(depth + 1): depth for depth in range(9)}


def _count(parts: Mapping[str, str], part: str, least: int, most: int) -> int:
    if part not in parts:
        raise ValueError(f"the {part} is missing. Each task needs its slot, as in T3.C12.L1.")
    match = _WHOLE.fullmatch(parts[part].removeprefix(part[0]))
    if not match or not least <= int(match[1]) <= most:
        raise ValueError(
            f'the {part} "{shorten(parts[part])}" is not a whole number from {least} to'
            f" rack.{part}s = {most}."
        )
    return int(match[1])


def _word(parts: Mapping[str, str], part: str, words: Mapping[str, int], allowed: str) -> int:
    if (word := parts[part].removesuffix(".0").removesuffix(",0")) not in words:
        raise ValueError(f'the {part} "{shorten(parts[part])}" is not {allowed}.')
    return words[word]
