"""CSV and its kin.

Polars parses each stretch of a file in which all rows are regular. The others go to the standard
library, which takes what real exports hold and Polars does not: a bare inch mark in a field, a
space before a quote, rows of uneven length.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice
from operator import itemgetter
from pathlib import Path
from typing import TextIO

import polars as pl

from rackwise.orders.cells import SAMPLE_ROWS, OpenTable, check_length
from rackwise.orders.headers import HEAD_ROWS, Header, Roles
from rackwise.support.encodings import Encoding
from rackwise.support.errors import InputError

_SEPARATORS = (",", ";", "\t", "|")
_SELDOM_QUOTED = ("\t", "|")  # exports with these separators often write every text as it is
_STRETCH = 2_000_000  # characters
_WIDEST = 300  # columns, for the pattern of a regular row


def open_delimited(path: Path, source: str, roles: Roles, encoding: Encoding) -> OpenTable:
    """Finds the separator and the header. `source` is the name of the file in messages."""
    check_length(source, _count_lines(path) - HEAD_ROWS)
    with encoding.reading(path, source) as file:
        head = [line for _ in range(SAMPLE_ROWS) if (line := file.readline(100_000))] or [""]
    separator, header = _find_header(head, roles)
    if not header.is_complete and any("\0" in line for line in head):
        raise InputError(f"{source} is not a table. Save it as CSV, xlsx or Parquet.")

    def load(positions: Mapping[str, int]) -> pl.DataFrame:
        chosen = replace(header, matches={role: [at] for role, at in positions.items()})
        with encoding.reading(path, source) as file:
            return pl.concat(_batches(file, separator, chosen, source))

    return OpenTable(source, header, load, encoding.notes, suggests_decimal_comma=separator == ";")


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
        width = max(line.count(separator) for line in head) + 1
        lines = io.StringIO(_with_quotes_as_text("".join(head), separator, width))
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
        with suppress(csv.Error):  # reported with its row when the data are read
            rows.extend(reader)
        found.append((separator, roles.find_header(rows)))
    return max(found, key=lambda pair: pair[1].rank)


def _batches(file: TextIO, separator: str, header: Header, source: str) -> Iterator[pl.DataFrame]:
    """The rows below the header that are not empty, each with its line number."""
    yield _frame([], [], header)
    above = csv.reader(file, delimiter=separator, skipinitialspace=True)
    try:
        for _ in islice(above, header.row + 1):
            pass
    except csv.Error:
        raise _unclosed_quote(source, above.line_num) from None
    first = above.line_num + 1
    while text := file.read(_STRETCH) + file.readline():
        text, width = text.removesuffix("\n"), len(header.names)
        count = text.count("\n") + 1
        if _is_regular(text, separator, width):
            yield _regular_rows(text, first, separator, header)
        else:  # its last row may go on in the next stretch
            lines = chain(io.StringIO(_with_quotes_as_text(text, separator, width) + "\n"), file)
            frame, count = _any_rows(lines, range(first, first + count), separator, header, source)
            yield frame
        first += count


def _with_quotes_as_text(text: str, separator: str, width: int) -> str:
    """Protects each quotation mark that starts a field and does not enclose it.

    That is safe in a line that is a whole row. Its last field may go on in the next line, unless
    all lines are whole rows.
    """
    if separator not in _SELDOM_QUOTED or '"' not in text:
        return text
    lines = text.split("\n")
    are_whole = [line.count(separator) == width - 1 for line in lines]
    inside = f"[^{separator}]"
    enclosed = rf'"(?:[^"{separator}]|"")*+" *(?!{inside})'
    are_all_whole = all(is_whole for is_whole, line in zip(are_whole, lines, strict=True) if line)
    end = "" if are_all_whole else "(?=.)"
    stray = re.compile(rf'(?<!{inside}) *+(?!{enclosed})"{inside}*+{end}')
    return "\n".join(
        stray.sub(_quoted, line) if is_whole and '"' in line else line
        for is_whole, line in zip(are_whole, lines, strict=True)
    )


def _quoted(field: re.Match[str]) -> str:
    return '"' + field[0].replace('"', '""') + '"'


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
                if row and row[-1].endswith("\n") and separator in row[-1]:
                    raise csv.Error
                row = _fit(row, width, f"{source}, row {first}", separator)
            if row[0].strip() or "".join(row).strip():
                numbers.append(first)
                cells += pick(row)
            if (first := following) >= end:
                break
    except csv.Error:
        raise _unclosed_quote(source, first) from None
    return _frame(numbers, cells, header), reader.line_num


def _unclosed_quote(source: str, row: int) -> InputError:
    return InputError(
        f"{source}, row {row}: a quotation mark opens a field and is not closed."
        " Close it or remove it."
    )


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
