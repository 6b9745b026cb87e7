"""CSV and its kin.

Polars parses each stretch of a file in which all rows are regular. The others go to the standard
library, which takes what real exports hold and Polars does not: a bare inch mark in a field, a
space before a quote, rows of uneven length.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import TextIO

import polars as pl

from rackwise.orders.cells import HEAD_ROWS, Cells, check_length
from rackwise.orders.headers import Header, Roles
from rackwise.support.encodings import find_encoding
from rackwise.support.errors import InputError

_SEPARATORS = (",", ";", "\t", "|")
_STRETCH = 2_000_000  # characters
_WIDEST = 300  # columns, for the pattern of a regular row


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
    yield _frame([], [], header)
    above = csv.reader(file, delimiter=separator, skipinitialspace=True)
    for _ in islice(above, header.row + 1):
        pass
    first = above.line_num + 1
    while text := file.read(_STRETCH) + file.readline():
        text = text.removesuffix("\n")
        count = text.count("\n") + 1
        if _is_regular(text, separator, len(header.names)):
            yield _regular_rows(text, first, separator, header)
        else:  # its last row may go on in the next stretch
            lines = chain(io.StringIO(text + "\n"), file)
            frame, count = _any_rows(lines, range(first, first + count), separator, header, source)
            yield frame
        first += count


def _is_regular(text: str, separator: str, width: int) -> bool:
    """Each line is a row of that width which is not empty, and quotes enclose whole fields."""
    if width > _WIDEST or not separator.isascii():
        return False
    mark = f"\\x{ord(separator):02x}"
    field = rf'(?:"(?:[^"\n]|"")*"|[^"\n{mark}]*)'
    row, texts = f"{field}(?:{mark}{field}){{{width - 1}}}", pl.Series([f"\n{text}\n"])
    has_empty_row = texts.str.contains(rf'\n[\s"{mark}]*\n')[0]
    return not has_empty_row and bool(texts.str.contains(rf"\A(?:\n{row})+\n\z")[0])


def _regular_rows(text: str, first: int, separator: str, header: Header) -> pl.DataFrame:
    # With a heading of our own, no row is taken for the mark of a packed file.
    heading = separator.join(f'"{at}"' for at in range(len(header.names)))
    wanted = sorted(set(header.positions.values()))
    data = f"{heading}\n{text}\n".encode()
    table = pl.read_csv(data, separator=separator, columns=wanted, infer_schema=False)
    roles = table.select(**{role: str(at) for role, at in header.positions.items()})
    return roles.with_row_index("row", offset=first)


def _any_rows(
    lines: Iterable[str], span: range, separator: str, header: Header, source: str
) -> tuple[pl.DataFrame, int]:
    """The rows that start within the span of line numbers, and how many lines they take."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    width = len(header.names)
    first_at, *others = header.positions.values()
    pick = itemgetter(first_at, *others) if others else itemgetter(slice(first_at, first_at + 1))
    numbers: list[int] = []
    cells: list[str] = []  # flat, since a list for each row keeps the garbage collector busy
    first, end = span.start, span.stop
    try:
        for row in reader:
            following = span.start + reader.line_num
            if following > first + 1 and _swallows_rows(row, separator, width):
                raise csv.Error
            if len(row) != width:
                row = _fit(row, width, f"{source}, row {first}", separator)
            if row[0].strip() or "".join(row).strip():
                numbers.append(first)
                cells += pick(row)
            if (first := following) >= end:
                break
    except csv.Error:
        raise InputError(
            f"{source}, row {first}: a quotation mark opens a field and is not closed."
            " Close it or remove it."
        ) from None
    return _frame(numbers, cells, header), reader.line_num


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
