"""What the XML of an xlsx sheet says and the library that loads its values does not.

The library reserves memory for the whole rectangle around the cells, and gives nothing for an
error cell or for the lower cells of a merged range.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.etree import ElementTree
from zipfile import BadZipFile, ZipFile

import polars as pl

from rackwise.orders.cells import check_extent
from rackwise.support.errors import InputError
from rackwise.support.voice import option

_PREFIX = r"(?:[\w.-]+:)?"
_FILLED_CELL = rf"<{_PREFIX}c(?:\s[^<>]*[^/<>]|\s)?>[^<]*<[^/]"
_PLACE = r"""\sr\s*=\s*["']([A-Za-z]*)(\d+)["']"""
_ERROR_CELL = re.compile(
    rf"""<{_PREFIX}c(\s[^<>]*\bt=["']e["'][^<>]*)(?<!/)>(.{{0,9000}}?)v>(#[^<]*)"""
)
_MERGE = re.compile(r"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):[A-Z]{1,3}(\d{1,7})["']""")
_SMALL_SHEET = 3_000_000  # cells in the rectangle; a larger one must be filled to some degree
_LEAST_FILLED = 0.02
_LONGEST_LIST = 20_000_000  # bytes, for the list of sheets


@dataclass(frozen=True)
class SheetPart:
    path: str
    is_hidden: bool


@dataclass(frozen=True)
class SheetMarks:
    """For each column, the text of its error cells and the last rows of its merged cells.

    Both are keyed by row. Columns and rows count from 0.
    """

    errors: dict[int, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    merges: dict[int, dict[int, int]] = field(default_factory=lambda: defaultdict(dict))

    def restore(self, cells: pl.Series, column: int) -> pl.Series:
        """Returns the column with its errors spelled out and its merged cells filled down."""
        row = pl.int_range(len(cells))
        texts = pl.lit(cells)
        if errors := self.errors.get(column):
            texts = row.replace_strict(errors, default=texts, return_dtype=pl.String)
        if merges := self.merges.get(column):
            last = row.replace_strict(merges, default=None, return_dtype=pl.Int64)
            top = pl.when(last.is_not_null()).then(row).forward_fill()
            texts = texts.gather(pl.when(row <= last.forward_fill()).then(top).otherwise(row))
        return pl.select(texts.alias(cells.name)).to_series()


def list_sheets(archive: ZipFile) -> dict[str, SheetPart]:
    """Returns each sheet by its name. A workbook of another format than xlsx gives none."""
    paths = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    if "xl/workbook.xml" not in paths:
        return {}

    def elements(path: str, tag: str) -> list[dict[str, str]]:
        with archive.open(paths[path]) as file:
            found = ElementTree.fromstring(file.read(_LONGEST_LIST)).iterfind(f".//{{*}}{tag}")
        return [{key.rpartition("}")[2]: v for key, v in each.attrib.items()} for each in found]

    links = elements("xl/_rels/workbook.xml.rels", "Relationship")
    targets = {link["Id"]: re.sub("^/?(xl/)?", "xl/", link["Target"].lower()) for link in links}
    return {
        sheet["name"]: SheetPart(
            paths.get(targets.get(sheet.get("id", ""), ""), ""),
            sheet.get("state", "visible") != "visible",
        )
        for sheet in elements("xl/workbook.xml", "sheet")
    }


def check_strings(archive: ZipFile) -> None:
    """Refuses a workbook that announces more texts than it can hold, since room is made for all."""
    for part in archive.infolist():
        if part.filename.lower().endswith("sharedstrings.xml"):
            for text in _stretches(archive, part.filename):
                counts = re.findall(r"""uniqueCount\s*=\s*["']\+?([0-9]{1,30})""", text)
                if any(int(count) > max(part.file_size / 5, _SMALL_SHEET) for count in counts):
                    raise BadZipFile


def scan_sheet(archive: ZipFile, path: str, source: str) -> SheetMarks:
    """Refuses a sheet that would take too much memory, and returns the marks of any other."""
    marks = SheetMarks()
    filled = rows = columns = 0
    for text in _stretches(archive, path):
        count, last_row, last_column = _extent(text, rows)
        filled, rows, columns = filled + count, max(rows, last_row), max(columns, last_column)
        if '"e"' in text or "'e'" in text:
            for attributes, _, error in _ERROR_CELL.findall(text):
                if place := re.search(_PLACE, attributes):
                    marks.errors[_column_number(place[1]) - 1][int(place[2]) - 1] = error
        for letters, top, bottom in _MERGE.findall(text):
            if int(bottom) > int(top):
                marks.merges[_column_number(letters) - 1][int(top) - 1] = int(bottom) - 1
    if rows * columns > max(_SMALL_SHEET, filled / _LEAST_FILLED):
        raise InputError(
            f"{source} reaches to row {rows:,} and column {columns:,}, but has only {filled:,}"
            " cells. Delete the stray cells far from the table (Ctrl+End finds the last), or"
            f" choose another sheet with {option('sheet', 'NAME')}."
        )
    check_extent(source, rows, columns)
    return marks


def _stretches(archive: ZipFile, path: str) -> Iterator[str]:
    """Yields the sheet's XML in pieces that end between rows, where it has any."""
    rest = b""
    with archive.open(path) as file:
        while chunk := file.read(1 << 22):
            data = rest + chunk
            cut = max(data.rfind(b"row>") + 4, 0) if b"row>" in chunk else data.rfind(b"<")
            cut = cut if cut > 0 else len(data)
            yield data[:cut].decode(errors="replace")
            rest = data[cut:]
    yield rest.decode(errors="replace")


def _extent(text: str, rows_before: int) -> tuple[int, int, int]:
    """Returns the number of cells that hold something, and their last row and column."""
    tags = pl.Series([text]).str.extract_all(_FILLED_CELL)[0]
    places = tags.str.extract_groups(_PLACE).struct.unnest()
    letters, numbers = places.get_columns()
    last_row = max(map(int, numbers.drop_nulls().unique()), default=0)
    last_column = max(map(_column_number, letters.drop_nulls().unique()), default=0)
    if numbers.null_count():  # a cell need not state its place, and then follows the one before
        rows = re.split(rf"<{_PREFIX}row\b", text)
        stated = [int(place[2]) for row in rows if (place := re.match(f"[^>]*?{_PLACE}", row))]
        last_row = max([last_row, rows_before + len(rows) - 1, *stated])
        unplaced = rf"<{_PREFIX}c(?![^>]*\sr\s*=)[\s/>]"
        last_column += max(len(re.findall(unplaced, row)) for row in rows)
    return len(tags), last_row, last_column


def _column_number(letters: str) -> int:
    """Returns 1 for column A, and 27 for column AA."""
    number = 0
    for letter in letters.upper()[:8]:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number
