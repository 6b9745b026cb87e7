"""Tables in HTML, MHTML and the XML of Excel 2003, which systems often save as .xls."""

import re
from dataclasses import dataclass, field, replace
from html.parser import HTMLParser
from pathlib import Path

import polars as pl

from rackwise.orders.cells import OpenTable, check_extent
from rackwise.orders.formats.sheets import check_sheet, choose_sheet
from rackwise.orders.headers import Roles
from rackwise.support.encodings import Encoding
from rackwise.support.errors import InputError

_MOST_BYTES = 200_000_000
_WIDEST = 1000
_ROWS, _CELLS = ("tr", "row"), ("td", "th", "cell")
_UNSEEN = ("script", "style", "comment")


def open_markup(
    path: Path, source: str, roles: Roles, wanted: str | None, encoding: Encoding
) -> OpenTable:
    """Opens the table that has the needed columns. Each table counts as a sheet."""
    if path.stat().st_size > _MOST_BYTES:
        raise InputError(f"{source} is too large: the limit for HTML is 200 MB. Export it as CSV.")
    with encoding.reading(path, source) as file:
        text = file.read()
    parser = _Parser(source)
    try:
        parser.feed(_pages_in(path) if text[:13].lower() == "mime-version:" else text)
    except (AssertionError, LookupError):  # a broken declaration, or an unknown character set
        raise InputError(f"{source} is damaged HTML. Save it as xlsx or CSV.") from None
    tables = _joined(parser.tables)
    if not tables:
        raise InputError(f"{source} is HTML or XML without a table. Save it as xlsx or CSV.")
    check_sheet(source, wanted, tables)
    hidden = [name for name, table in tables.items() if table.is_hidden and wanted is None]
    names = [name for name in tables if name not in hidden] if wanted is None else [wanted]
    opened = choose_sheet(source, {n: tables[n].grid(source) for n in names}, hidden, roles)
    return replace(opened, notes=[*opened.notes, *encoding.notes])


def _pages_in(path: Path) -> str:
    """Returns the HTML in a web archive."""
    import email
    import email.policy

    message = email.message_from_bytes(path.read_bytes(), policy=email.policy.default)
    pages = (part for part in message.walk() if part.get_content_type() == "text/html")
    return "".join(page.get_content() for page in pages)


@dataclass
class _Table:
    """`spans` holds, for each column, the text of a merged cell and the last row that it covers."""

    name: str | None
    is_hidden: bool = False
    rows: list[list[str]] = field(default_factory=list)
    spans: dict[int, tuple[str, int]] = field(default_factory=dict)
    cell: list[str] | None = None
    cell_size: tuple[int, int] = (1, 1)

    def start_row(self) -> None:
        self.end_row()
        self.rows.append([])

    def end_row(self) -> None:
        self.end_cell()
        self.spans = {at: span for at, span in self.spans.items() if span[1] >= len(self.rows)}
        if self.spans:
            self._fill_to(max(self.spans) + 1)

    def start_cell(self, column: int, height: int, width: int) -> None:
        self.end_cell()
        if not self.rows:
            self.rows.append([])
        self._fill_to(column)
        while self._merged_text(len(self.rows[-1])) is not None:
            self._fill_to(len(self.rows[-1]) + 1)
        self.cell, self.cell_size = [], (height, width)

    def end_cell(self) -> None:
        if self.cell is not None:
            row, text = self.rows[-1], " ".join("".join(self.cell).split())
            height, width = self.cell_size
            if height > 1:
                for at in range(width):
                    self.spans[len(row) + at] = "" if at else text, len(self.rows) + height - 1
            row += [text] + [""] * (width - 1)
            self.cell = None

    def _merged_text(self, column: int) -> str | None:
        text, last = self.spans.get(column, ("", 0))
        return text if last >= len(self.rows) else None

    def _fill_to(self, width: int) -> None:
        row = self.rows[-1]
        row += [self._merged_text(at) or "" for at in range(len(row), width)]

    def grid(self, source: str) -> pl.DataFrame:
        width = max(map(len, self.rows))
        check_extent(source, len(self.rows), width)
        columns = ([row[at] if at < len(row) else "" for row in self.rows] for at in range(width))
        return pl.DataFrame([pl.Series(str(at), c, pl.String) for at, c in enumerate(columns)])


def _joined(tables: list[_Table]) -> dict[str, _Table]:
    """Names the tables. Pages of a report, which repeat the same header, become one table."""
    named: dict[str, _Table] = {}
    by_header: dict[tuple[str, ...], _Table] = {}
    for table in tables:
        table.end_row()
        if not any(map(any, table.rows)):
            continue
        first = by_header.setdefault(tuple(table.rows[0]), table)
        if table.name is None and first is not table:
            first.rows += table.rows[1:]
        else:
            named[table.name or f"Table {len(named) + 1}"] = table
    return named


class _Parser(HTMLParser):
    def __init__(self, source: str) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._open: list[_Table] = []
        self._source = source
        self._sheet: str | None = None
        self._unseen: str | None = None
        self._is_visibility = False
        self._cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.rpartition(":")[2]
        given = {key.rpartition(":")[2]: value or "" for key, value in attrs}
        self._is_visibility = tag == "visible"
        if tag in _UNSEEN:
            self._unseen = tag
        elif tag == "worksheet":
            self._sheet = given.get("name")
        elif tag == "table":
            self.tables.append(_Table(self._sheet))
            self._open.append(self.tables[-1])
        elif self._open and tag in _ROWS:
            self._end_row()
            self._open[-1].start_row()
        elif self._open and tag in _CELLS:
            self._start_cell(self._open[-1], given)
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def _start_cell(self, table: _Table, given: dict[str, str]) -> None:
        def number(key: str) -> int:
            return int(given[key]) if re.fullmatch(r"[0-9]{1,7}", given.get(key, "")) else 0

        height = max(number("rowspan"), number("mergedown") + 1)
        width = max(number("colspan"), number("mergeacross") + 1)
        table.start_cell(min(number("index") - 1, _WIDEST), height, min(width, _WIDEST))
        if len(table.rows[-1]) > 2 * _WIDEST:
            raise InputError(f"{self._source} has a row of over 2,000 cells. Export it as CSV.")

    def _end_row(self) -> None:
        table = self._open[-1]
        table.end_row()
        if table.rows:
            self._cells += len(table.rows[-1])
            if self._cells > _MOST_BYTES / 10:
                raise InputError(f"{self._source} has over 20 million cells. Export it as CSV.")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag == self._unseen:
            self._unseen = None
        elif self._open and tag == "table":
            self._end_row()
            self._open.pop()
        elif self._open and tag in _CELLS:
            self._open[-1].end_cell()

    def handle_data(self, data: str) -> None:
        if self._is_visibility and self.tables and "Hidden" in data:
            self.tables[-1].is_hidden = True
        elif self._open and not self._unseen and (cell := self._open[-1].cell) is not None:
            cell.append(data)

    def unknown_decl(self, data: str) -> None:
        if data.startswith("CDATA["):
            self.handle_data(data.removeprefix("CDATA["))
