"""From the values of the study's forms to a brief in TOML, and back.

The values are the brief's dotted keys. Each is a number or the text of a field, except for the
lists that the forms edit entry by entry. A key without a field travels along, so none is lost.
"""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import PureWindowsPath
from typing import Any

from rackwise.report.labels import known_settings
from rackwise.scenario.base import parse
from rackwise.scenario.brief import Brief
from rackwise.scenario.reading import ITEMS_KEY, is_path, read_value
from rackwise.scenario.sections import Cost
from rackwise.scenario.settings import flatten, settings_of
from rackwise.scenario.shifts import Shifts
from rackwise.support.errors import InputError, shorten
from rackwise.support.version import FORMAT
from rackwise.web.messages import BriefValues
from rackwise.web.toml_text import inline, toml_of
from rackwise.web.uploads import Files

# The key that names each of `Files`, by the field of a request that takes its place.
_FILE_KEYS = {"upload": "needs.orders", "join": "set.demand.join", "items": ITEMS_KEY}
_FILTER, _TECHNOLOGIES = "set.demand.where", "needs.technologies"
_PRICE = re.compile(r"catalogue\.[\w-]+\.cost\.(\w+)")
_GROUPED = re.compile(r"[1-9]\d{0,2}([.,' \u00a0\u202f\u2019])\d{3}(\1\d{3})*")


def brief_text(values: Mapping[str, Any], files: Files) -> str:
    """Returns the brief, valid or not. It names the files by the paths that are given."""
    given = {key: _read(key, value) for key, value in values.items() if not _is_blank(value)}
    paths = zip(_FILE_KEYS.values(), files, strict=True)
    given |= {key: path.as_posix() for key, path in paths if path}
    data: dict[str, Any] = {"format": FORMAT}
    for key in sorted(given, key=_place):
        *sections, name = key.split(".")
        table = data
        for section in sections:
            if not isinstance(table := table.setdefault(section, {}), dict):
                raise InputError(f"{key} is not a setting, since {section} is not a section.")
        if given[key] is not None:
            table[name] = given[key]
    return toml_of(data)


def _is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())


def _place(key: str) -> tuple[int, int]:
    """Sorts the keys as the reference does, with the expert's tables last."""
    sections = [name for name in Brief.model_fields if name not in ("set", "catalogue", "options")]
    section, known = key.partition(".")[0], list(settings_of(Brief))
    at = sections.index(section) if section in sections else len(sections)
    return at, known.index(key) if key in known else len(known)


def _read(key: str, value: Any) -> Any:
    if key == _FILTER and isinstance(value, str):
        return [line for line in value.splitlines() if line.strip()]
    if key == ITEMS_KEY and is_path(value):  # What is pasted is never the name of a file.
        return f"{value}\n"
    if _PRICE.fullmatch(key) and isinstance(value, list):
        return [_read(key, each) for each in value]
    found = known_settings().get(re.sub(r"^set\.|^catalogue\.[\w-]+\.", "", key))
    allowed = found.allowed if found else ""
    if not isinstance(value, str) or allowed.startswith("text"):
        return value
    text = value.strip()
    if (groups := _GROUPED.fullmatch(text)) and key != "project.exchange_rate":
        is_clear = allowed.startswith("a whole number") or groups[2] or groups[1] not in ".,"
        # TOML would read 13.500 as 13.5. As text it is refused, since it may mean 13,500.
        return int(text.replace(groups[1], "")) if is_clear else text
    if allowed.startswith("a number") and re.fullmatch(r"0,\d+|\d+,\d\d?", text):
        return float(text.replace(",", "."))
    return {} if text == "{}" else read_value(text)


def check_prices(values: Mapping[str, Any]) -> None:
    """Refuses a price under its whole key. A study names only `cost.per_slot`, of any system."""
    for key, value in values.items():
        if not (found := _PRICE.fullmatch(key)) or _is_blank(value):
            continue
        price = _read(key, value)
        amounts = price if isinstance(price, list) else [price]
        if isinstance(price, list) and (len(price) != 3 or "" in price):
            raise InputError(f"{key} needs your price and both ends of its range, or no range.")
        for amount in amounts:
            if isinstance(amount, str):
                raise InputError(
                    f"{key} = {shorten(inline(amount))} is not a plain number. Write it without a"
                    " currency or a mark between the thousands, as in 13500."
                )
            try:
                parse(Cost, {"years": 1, found[1]: amount}, "")
            except InputError as error:
                raise InputError(key.removesuffix(found[1]) + str(error)) from None
        if sorted(amounts) != amounts:
            raise InputError(f"{key} must lie between the lowest and the highest price.")


def brief_values(data: Mapping[str, Any]) -> BriefValues:
    """Returns the values for the forms. A brief need not be valid, since it may be a draft."""
    if "system" in data:
        raise InputError("This is a scenario, not a brief. Open it on the page for one system.")
    if data and not data.keys() & Brief.model_fields.keys():
        raise InputError(
            "This is no brief, since it has none of a brief's tables, such as [needs]."
        )
    values = flatten(data) | {name: table for name, table in data.items() if table == {}}
    values.pop("format", None)
    named = {}
    for role, key in _FILE_KEYS.items():
        given = values.get(key)
        paths: list[Any] = given if isinstance(given, list) else [given]
        if all(map(is_path, paths)):
            named[role] = ", ".join(PureWindowsPath(path).name for path in paths)
            del values[key]
    values |= _plain_shifts(data.get("shifts"))
    return BriefValues(values={key: _shown(key, v) for key, v in values.items()}, named=named)


def _plain_shifts(table: object) -> dict[str, object]:
    """Returns the keys of `[shifts]` that are valid in one spelling, which the forms can show."""
    plain: dict[str, object] = {}
    if isinstance(table, dict):
        for part in (*({name: value} for name, value in table.items()), table):
            with suppress(InputError):
                shifts = parse(Shifts, part, "").model_dump(mode="json", exclude_none=True)
                plain |= flatten(shifts, "shifts.")
    return plain


def _shown(key: str, value: Any) -> Any:
    if key == _TECHNOLOGIES and isinstance(value, str):
        return [name.strip() for name in value.split(",")]
    if isinstance(value, list) and _is_plain(value):
        if key == _FILTER:
            return "\n".join(map(str, value))
        if key == _TECHNOLOGIES or key.startswith("shifts.") or _PRICE.fullmatch(key):
            return value
    is_single = not isinstance(value, list | dict) and _is_plain(value)
    return value if is_single else inline(value)


def _is_plain(value: object) -> bool:
    """Returns whether a value comes back from a browser as it was, which a date would not."""
    if isinstance(value, list | dict):
        return all(map(_is_plain, value.values() if isinstance(value, dict) else value))
    if isinstance(value, int | float):
        return math.isfinite(value) and abs(value) < 2**53
    return isinstance(value, str)
