"""JSON and JSON lines. An order that holds a list of its lines gives a row for each."""

import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any, TextIO

import polars as pl

from rackwise.orders.cells import OpenTable, check_extent
from rackwise.orders.formats.sheets import open_grid, open_records
from rackwise.orders.headers import Roles
from rackwise.orders.vocabulary import is_listed, mentions
from rackwise.support.encodings import Encoding
from rackwise.support.errors import InputError

Row = dict[str, str | None]

_LONGEST_VALUE = 200_000_000  # characters; parsing takes about ten times as many bytes
_MOST_COLUMNS = 2000
_BATCH = 10_000
# Numbers stay as they are written, so that a long order number is not rounded.
_DECODER = json.JSONDecoder(parse_int=str, parse_float=str, parse_constant=str)
_SPACE = re.compile(r"\s*")


def open_json(path: Path, source: str, roles: Roles, encoding: Encoding) -> OpenTable:
    try:
        with encoding.reading(path, source) as file:
            records = (record for value in _values(file, source) for record in _records(value))
            table = _frame((row for record in records for row in _rows(record, "")), source)
    except RecursionError:
        raise InputError(f"{source} is nested too deeply. Export a list of lines.") from None
    if table.is_empty():
        raise InputError(f"{source} holds no records. Export a list of objects, one for each line.")
    if all(name.isdecimal() for name in table.columns):  # a list of lists, with its header inside
        return replace(open_grid(source, table, roles), notes=encoding.notes)
    return replace(open_records(source, table.lazy(), roles), notes=encoding.notes)


def _values(file: TextIO, source: str) -> Iterator[Any]:
    """Yields the value on each line, or else the values that span lines."""
    number = 0
    while line := file.readline(_LONGEST_VALUE + 1):
        number += 1
        _check_size(line, source)
        try:
            if line.strip():
                yield _DECODER.decode(line)
        except json.JSONDecodeError:
            text = line + file.read(_LONGEST_VALUE)
            _check_size(text, source)
            yield from _spanning_values(text, number, source)


def _check_size(text: str, source: str) -> None:
    if len(text) > _LONGEST_VALUE:
        raise InputError(
            f"{source} is too large: the limit for one JSON value is 200 MB. Export it as JSON"
            " lines, CSV or Parquet."
        )


def _spanning_values(text: str, first_line: int, source: str) -> Iterator[Any]:
    at = 0
    while (space := _SPACE.match(text, at)) and space.end() < len(text):
        try:
            value, at = _DECODER.raw_decode(text, space.end())
        except json.JSONDecodeError as error:
            raise InputError(
                f"{source}, line {first_line + error.lineno - 1}: this is not valid JSON"
                f" ({error.msg}). Export it again."
            ) from None
        yield value


def _records(value: Any) -> Iterable[Any]:
    """Returns the records of a value, also from the layouts in which pandas saves a table."""
    if isinstance(value, list):
        return value if any(isinstance(each, dict | list) for each in value) else [value]
    if not isinstance(value, dict) or not value:
        return []
    names, rows = value.get("columns"), value.get("data")
    if isinstance(names, list) and isinstance(rows, list):
        lists = (row for row in rows if isinstance(row, list))
        return [dict(zip(map(str, names), row, strict=False)) for row in lists]
    parts = list(value.values())
    if all(isinstance(part, list) and not _holds_records(part) for part in parts):
        return [dict(zip(value, row, strict=True)) for row in zip_longest(*parts)]
    if all(isinstance(part, dict) for part in parts):
        if all(key.isdecimal() for key in parts[0]):
            return [{name: part.get(key) for name, part in value.items()} for key in parts[0]]
        if all(key.isdecimal() for key in value):
            return parts
    return [value]


def _holds_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _rows(record: Any, prefix: str) -> Iterator[Row]:
    """Yields a record once for each of its lines. A nested field is named as in `items.sku`."""
    if isinstance(record, list):
        record = {str(at): cell for at, cell in enumerate(record)}
    if not isinstance(record, dict):
        return
    row: Row = {}
    lists: dict[str, list[Any]] = {}
    _flatten(record, prefix, row, lists)
    if not lists:
        yield row
        return
    name = max(lists, key=lambda name: _likeness_to_lines(name.removeprefix(prefix)))
    if prefix and not _likeness_to_lines(name.removeprefix(prefix))[0]:
        yield row  # the taxes of a line, for example, must not multiply it
        return
    for inner in lists[name]:
        for line in _rows(inner, f"{name}."):
            yield row | line


def _likeness_to_lines(name: str) -> tuple[bool, bool, int]:
    """Ranks the lists of a record: its lines first, and lists of something else last."""
    is_possible = not mentions("json.others", name)
    return is_possible and mentions("json.lines", name), is_possible, -len(name)


def _flatten(record: dict[str, Any], prefix: str, row: Row, lists: dict[str, list[Any]]) -> None:
    for key, value in record.items():
        if value is None or isinstance(value, str):
            row[prefix + key] = value
        elif isinstance(value, dict):
            _flatten(value, f"{prefix}{key}.", row, lists)
        elif isinstance(value, bool):
            row[prefix + key] = str(value).lower()
        elif _holds_records(value):
            if not mentions("json.others", key):
                lists[prefix + key] = value
        elif value and _is_basket(key, record):
            lists[prefix + key] = [{"sku": cell} for cell in value if isinstance(cell, str)]
        elif value:
            row[prefix + key] = " ".join(cell for cell in value if isinstance(cell, str))


def _is_basket(key: str, record: dict[str, Any]) -> bool:
    """Tells whether a plain list holds the SKUs of a record that has no other lines."""
    return is_listed("json.baskets", key) and not any(
        is_listed("columns.sku", name) or (_holds_records(value) and mentions("json.lines", name))
        for name, value in record.items()
        if name != key
    )


def _frame(rows: Iterator[Row], source: str) -> pl.DataFrame:
    frames, names, height = [pl.DataFrame()], dict[str, None](), 0
    while batch := list(islice(rows, _BATCH)):
        for row in batch:
            names.update(dict.fromkeys(row))
        if len(names) > _MOST_COLUMNS:
            raise InputError(f"{source} has over 2,000 different fields. Export a list of lines.")
        height += len(batch)
        check_extent(source, height, len(names))
        columns = {name: [row.get(name) for row in batch] for name in names}
        frames.append(pl.DataFrame(columns, dict.fromkeys(names, pl.String)))
    return pl.concat(frames, how="diagonal")
