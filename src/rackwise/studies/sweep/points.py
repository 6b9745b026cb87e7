"""The settings of a sweep: every combination of some values, or the rows of a table."""

import math
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, overload

from rackwise.scenario.base import Scenario
from rackwise.scenario.bounds import check_bounds
from rackwise.scenario.reading import read_value
from rackwise.scenario.settings import as_toml, settings_of
from rackwise.studies.sweep.limit import check_runs
from rackwise.support.errors import InputError, did_you_mean, shorten

Settings = Mapping[str, Any]
_NUMBER = r"\s*([-+]?(?:\d{1,25}(?:\.\d+)?|\.\d+))\s*"  # `Decimal` holds 28 digits
_RANGE = re.compile(rf"{_NUMBER}(?:\.\.|:){_NUMBER}(?::{_NUMBER})?")


class Grid(Sequence[Settings]):
    """The last key changes fastest. No combination is held."""

    def __init__(self, values: Mapping[str, Sequence[Any]]) -> None:
        self._values = values
        self._length = math.prod(map(len, values.values()))
        check_runs(self._length)

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, index: int) -> Settings: ...
    @overload
    def __getitem__(self, index: slice) -> list[Settings]: ...
    def __getitem__(self, index: int | slice) -> Settings | list[Settings]:
        if isinstance(index, slice):
            return [self[at] for at in range(self._length)[index]]
        index, settings = range(self._length)[index], {}
        for key, values in reversed(list(self._values.items())):
            index, at = divmod(index, len(values))
            settings[key] = values[at]
        return dict(reversed(settings.items()))


def points_of(scenario: Scenario, vary: Any) -> tuple[Sequence[Settings], list[str]]:
    """Returns the settings of each point, and warnings on a table."""
    notes: list[str] = []
    points: Sequence[Settings]
    if isinstance(vary, Mapping):
        _check_keys(scenario, vary)
        check_bounds(vary, "")
        points = Grid({key: _values(key, choices) for key, choices in vary.items()}) if vary else []
    elif isinstance(vary, str | os.PathLike):
        from rackwise.studies.sweep.table import read_points

        points, notes = read_points(Path(vary), list(settings_of(type(scenario))))
    else:
        points = _rows(vary)
        _check_keys(scenario, {key for row in points for key in row})
    if not points:
        raise InputError("The sweep has nothing to vary. Give a key, as in --vary rack.tiers=8,10.")
    return points, notes


def _rows(table: Any) -> list[Settings]:
    if hasattr(table, "to_dicts"):  # Polars
        table = table.to_dicts()
    elif hasattr(table, "iterrows"):  # pandas
        table = table.to_dict("records")
    rows: list[Any] = list(table) if isinstance(table, Iterable) else [None]
    if not all(isinstance(row, Mapping) for row in rows):
        raise InputError("vary takes a dict of keys and their values, a table, or a list of dicts.")
    check_runs(len(rows))
    check_bounds(rows, "")
    # An empty cell leaves the scenario's value.
    return [{k: _plain(v) for k, v in row.items() if v is not None and v == v} for row in rows]


def _check_keys(scenario: Scenario, keys: Iterable[object]) -> None:
    known = settings_of(type(scenario))
    for key in map(str, keys):
        if key not in known and not any(name.startswith(f"{key}.") for name in known):
            hint = did_you_mean(key, known)
            raise InputError(
                f"{shorten(key)} is not a setting of the {scenario.system} system.{hint}"
            )
        if key in ("system", "format"):
            raise InputError(f"{key} cannot be varied. design compares the systems.")


def _values(key: str, choices: Any) -> Sequence[Any]:
    values: Sequence[Any] = ()
    if isinstance(choices, Mapping) and {"min", "max"} <= choices.keys() <= {"min", "max", "step"}:
        values = _steps(
            key, *(str(end) for end in (choices["min"], choices["max"], choices.get("step", 1)))
        )
    elif isinstance(choices, range):
        values = choices
    elif isinstance(choices, Iterable) and not isinstance(choices, str | Mapping):
        values = list(map(_plain, choices))
    if not values:
        raise InputError(
            f"{key} has no values in {as_toml(choices)}. Give a list, or a range from the least up."
        )
    return values


def _steps(key: str, first: str, last: str, step: str) -> Sequence[Any]:
    """Returns a range with both ends included. Decimals keep 0.1 + 0.2 at 0.3."""
    try:
        start, stop, size = map(Decimal, (first, last, step))
        count = int((stop - start) / size) + 1 if size > 0 and stop >= start else 0
    except (ArithmeticError, ValueError):
        raise InputError(f"The range of {key} is not made of numbers.") from None
    check_runs(count)
    kind = int if start == int(start) and size == int(size) else float
    return [kind(start + at * size) for at in range(count)]


def _plain(value: Any) -> Any:
    """Returns NumPy's numbers, and paths, as JSON holds them."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.tolist() if hasattr(value, "tolist") else value


def read_choices(key: str, text: str) -> list[Any]:
    """Reads the values and ranges that are typed after `--vary KEY=`, with commas between."""
    values: list[Any] = []
    for part in re.findall(r"""(?:"[^"]*"|'[^']*'|\[[^\]]*\]|\{[^}]*\}|[^,])+""", text):
        span = _RANGE.fullmatch(part) if key != "demand.shift_start" else None
        if span and not span[3] and (Decimal(span[2]) - Decimal(span[1])) % 1:
            raise InputError(f"The range {part} of {key} needs a step, as in 0.5..0.9:0.1.")
        if span and Decimal(span[2]) < Decimal(span[1]):
            raise InputError(f"The range {part} of {key} runs backwards. Write FIRST..LAST:STEP.")
        if span:
            values += _values(key, {"min": span[1], "max": span[2], "step": span[3] or 1})
        elif part.strip():
            values.append(read_value(part))
    return values
