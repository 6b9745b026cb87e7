"""Scenario files and `--set` values as plain data."""

import os
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from rackwise.scenario.bounds import check_bounds, check_dotted_keys
from rackwise.support.encodings import find_encoding
from rackwise.support.errors import InputError, shorten
from rackwise.support.files import check_readable
from rackwise.support.version import FORMAT

# Every system on a grid takes its drawn map under this key, as text or as the path of a file.
MAP_KEY = "rack.layout"
# An item table, too, is given as text or as the path of a file.
ITEMS_KEY = "stock.skus"
# The keys that name order files and item files.
FILE_KEYS = ("needs.orders", "demand.orders", "demand.more_orders", "demand.join", ITEMS_KEY)


def with_paths(value: object, change: Callable[[Path], object]) -> object:
    """Returns a path, or a list of them, as changed text. Any other value is left as it is."""
    if isinstance(value, list | tuple):
        return type(value)(with_paths(each, change) for each in value)
    return (
        str(change(Path(str(value)))) if isinstance(value, os.PathLike) or is_path(value) else value
    )


def is_path(value: object) -> bool:
    """A text of several lines stands for a file's content."""
    return isinstance(value, str) and "\n" not in value


def read_text(path: Path) -> str:
    check_readable(path, "scenario", 1_000_000, "1 MB")
    try:
        with find_encoding(path).open(path) as file:
            return file.read()
    except UnicodeError:
        raise InputError(f"{path} is not plain text. A scenario is a .toml file.") from None


def parse_toml(text: str, source: str) -> dict[str, Any]:
    try:
        data = _loads(text, source)
    except InputError:
        raise
    except ValueError as error:
        raise InputError(
            f"{source} is not valid TOML: {shorten(str(error), 300)}. Text needs straight quotes,"
            ' as in tier_height = "500 mm"; numbers take a decimal point; a Windows path takes'
            " 'single quotes'."
        ) from None
    if isinstance(version := data.get("format"), int) and version > FORMAT:
        raise InputError(
            f"{source}: format = {version} is newer than this rackwise, which reads format"
            f" {FORMAT}. Upgrade rackwise."
        )
    return data


def read_toml(path: Path) -> dict[str, Any]:
    """Returns the file's data, with the paths in it resolved against its folder."""
    data = parse_toml(read_text(path), str(path))
    options = data.get("options")
    options = (
        [each for each in options if isinstance(each, dict)] if isinstance(options, list) else []
    )
    tables: list[tuple[object, str]] = [(option, "scenario") for option in options]
    scenarios = [data, *(option.get("scenario") for option in options)]
    for scenario in (*scenarios, *(each.get("set") for each in (data, *options))):
        if isinstance(scenario, dict):
            for key in FILE_KEYS:  # a key under [set] may be written with its dots in quotes
                section, _, name = key.partition(".")
                tables += [(scenario, key), (scenario.get(section), name)]
    tables += [(each.get("rack"), "layout") for each in scenarios if isinstance(each, dict)]
    folder = path.absolute().parent
    for table, key in tables:
        if isinstance(table, dict) and key in table:
            is_list = isinstance(table[key], list) and key.endswith("orders")
            if is_list or is_path(table[key]):
                table[key] = with_paths(table[key], lambda path: folder / path.expanduser())
    return data


def read_value(text: str) -> object:
    """Returns a value as typed after `--set KEY=`: TOML, the word default, or else plain text."""
    if text.strip() == "default":
        return None
    try:
        value = _loads(f"value = {text}", "The value")["value"]
    except ValueError:
        return text.strip()
    return text.strip() if value == {} else value


def _loads(text: str, source: str) -> dict[str, Any]:
    check_dotted_keys(text, source)
    try:
        data = tomllib.loads(text)
    except RecursionError:
        raise ValueError("its lists or tables are nested too deeply") from None
    check_bounds(data, source)
    return data
