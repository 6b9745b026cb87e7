"""A sweep's points from a file, with a dotted key at the head of each column."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rackwise.orders.headers import Header, Roles, plain_name
from rackwise.orders.tables import read_table
from rackwise.scenario.reading import read_value
from rackwise.studies.sweep.limit import check_runs
from rackwise.support.errors import InputError, did_you_mean


class _Keys(Roles):
    def check(self, header: Header, source: str) -> list[str]:
        """Refuses an unknown heading with a dot, which is meant as a key, and warns of others."""
        taken = [at for columns in header.matches.values() for at in columns]
        others = [name for at, name in enumerate(header.names) if name and at not in taken]
        for name in others:
            if re.match(r"\w+\.\w", name) or not taken:
                hint = did_you_mean(name, self.usual) or " Head each with a key, as in rack.tiers."
                raise InputError(f'{source}: the column "{name}" is not a setting.{hint}')
        if not taken or len(taken) > len(header.matches):
            raise InputError(f"{source} needs one column for each key, with the key at its head.")
        return [f'{source}: the column "{name}" is no setting, and is left out.' for name in others]


def read_points(path: Path, keys: Sequence[str]) -> tuple[list[Mapping[str, Any]], list[str]]:
    """Returns the settings of each row, and warnings.

    An empty cell leaves the scenario's value. A unit in a heading holds for its column.
    """
    keys = [key for key in keys if "." in key]
    cells = read_table(path, _Keys({key: [plain_name(key)] for key in keys}, [keys]), None, None)
    check_runs(cells.frame.height)
    positions = sorted(cells.header.positions.items(), key=lambda pair: pair[1])
    headings = {key: unicodedata.normalize("NFKC", cells.header.names[at]) for key, at in positions}
    units = {key: re.findall(r"[(\[](.+)[)\]]", heading) for key, heading in headings.items()}
    points: list[Mapping[str, Any]] = [
        {key: _value(row[key], units[key]) for key in units if row[key]}
        for row in cells.frame.iter_rows(named=True)
    ]
    return points, cells.notes


def _value(text: str, unit: list[str]) -> Any:
    """Returns a cell's value. A comma that may mark thousands is left for the key to refuse."""
    text = unicodedata.normalize("NFKC", text) if unit else text
    if re.fullmatch(r"[-+]?(0,\d+|\d+,(\d{1,2}|\d{4,}))", text):
        text = text.replace(",", ".")
    value = read_value(text)
    return f"{text} {unit[0]}" if unit and isinstance(value, int | float) else value
