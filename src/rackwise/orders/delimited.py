"""CSV and its kin.

The standard library's parser is used because it takes what real exports hold and Polars'
does not: a bare inch mark in a field, a space before a quote, rows of uneven length.
"""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import TextIO

import polars as pl

from rackwise.orders.cells import HEAD_ROWS, Cells, check_length
from rackwise.orders.headers import Header, Roles
from rackwise.support.encodings import find_encoding
from rackwise.support.errors import InputError

_SEPARATORS = (",", ";", "\t", "|")
_BATCH = 10_000


def read_delimited(path: Path, roles: Roles, given_encoding: str | None) -> Cells:
    source = str(path)
    check_length(source, _count_lines(path) - HEAD_ROWS)
    encoding = find_encoding(path, given_encoding)
    try:
        with encoding.open(path) as file:
            head = [file.readline(100_000) for _ in range(HEAD_ROWS)]
            separator, header = _find_header(head, roles)
            if not header.is_complete and any("\0" in line for line in head):
                raise InputError(f"{path} is not a table. Save it as CSV, xlsx or Parquet.")
            notes = roles.check(header, source)
            file.seek(0)
            frame = pl.concat(_batches(file, separator, header, source))
    except UnicodeError:
        raise InputError(
            f"{path} is not valid {encoding.name}. Name its encoding with --encoding."
        ) from None
    if encoding.guess:
        notes.append(f"The file was read as {encoding.guess}. --encoding chooses another.")
    return Cells(source, header, frame, notes)


def _count_lines(path: Path) -> int:
    newlines = returns = 0
    with path.open("rb") as file:
        while chunk := file.read(1 << 22):
            newlines += chunk.count(b"\n")
            returns += 0 if newlines else chunk.count(b"\r")
    return newlines or returns


def _find_header(head: list[str], roles: Roles) -> tuple[str, Header]:
    hint = re.match(r'"?sep=(.)', head[0], re.IGNORECASE)
    separators = (hint[1],) if hint and hint[1] not in '" ' else _SEPARATORS
    found = []
    for separator in [s for s in separators if any(s in line for line in head)] or separators[:1]:
        rows: list[list[str]] = []
        reader = csv.reader(head, delimiter=separator, skipinitialspace=True)
        with suppress(csv.Error):  # reported with its row when the data are read
            rows.extend(reader)
        found.append((separator, roles.find_header(rows)))
    return max(found, key=lambda pair: pair[1].rank)


def _batches(file: TextIO, separator: str, header: Header, source: str) -> Iterator[pl.DataFrame]:
    """The rows below the header that are not empty, each with its line number."""
    reader = csv.reader(file, delimiter=separator, skipinitialspace=True)
    width = len(header.names)
    first_at, *others = header.positions.values()
    pick = itemgetter(first_at, *others) if others else itemgetter(slice(first_at, first_at + 1))
    numbers: list[int] = []
    cells: list[str] = []  # flat, since a list for each row keeps the garbage collector busy
    first = 1
    try:
        for _ in islice(reader, header.row + 1):
            first = reader.line_num + 1
        for row in reader:
            last = reader.line_num
            if last > first and _swallows_rows(row, separator, width):
                raise csv.Error
            if len(row) != width:
                row = _fit(row, width, f"{source}, row {first}", separator)
            if row[0].strip() or "".join(row).strip():
                numbers.append(first)
                cells += pick(row)
                if len(numbers) == _BATCH:
                    yield _frame(numbers, cells, header)
                    numbers, cells = [], []
            first = last + 1
    except csv.Error:
        raise InputError(
            f"{source}, row {first}: a quotation mark opens a field and is not closed."
            " Close it or remove it."
        ) from None
    yield _frame(numbers, cells, header)


def _frame(numbers: list[int], cells: list[str], header: Header) -> pl.DataFrame:
    roles = list(header.positions)
    columns = [pl.Series(role, cells[at :: len(roles)], pl.String) for at, role in enumerate(roles)]
    return pl.DataFrame([pl.Series("row", numbers, pl.UInt32), *columns])


def _fit(row: list[str], width: int, place: str, separator: str) -> list[str]:
    if "".join(row[width:]).strip():
        raise InputError(
            f"{place}: there are {len(row)} fields, but the header has {width}."
            f" Put quotes around text that holds a {separator!r}."
        )
    return row + [""] * (width - len(row))


def _swallows_rows(row: list[str], separator: str, width: int) -> bool:
    """Tells an unclosed quote from a line break in a remark: each line is a full row."""
    lines = separator.join(row).split("\n")
    return sum(line.count(separator) >= width - 1 for line in lines) > 1
