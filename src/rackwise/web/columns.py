"""How an order file is read: its first rows, its columns, and the rows that count as picks."""

import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import polars as pl

from rackwise.orders.cells import OpenTable
from rackwise.orders.columns.header_row import order_roles
from rackwise.orders.formats.archives import unpacked
from rackwise.orders.headings import read_headings
from rackwise.orders.lines import OrderLines
from rackwise.orders.patterns import WEEKDAYS
from rackwise.orders.profile import profile_of
from rackwise.orders.tables import open_table
from rackwise.report.pages.profile import summary
from rackwise.scenario.sections import Demand
from rackwise.support.errors import InputError, shorten
from rackwise.systems.workloads.replay import read_order_file
from rackwise.web.messages import Columns, Sample

_ROWS, _MOST_VALUES, _MOST_COLUMNS = 6, 24, 200
_LEFT_OUT = re.compile(r"(Skipped [\d,]+ rows? with|Counted [\d,]+ inbound rows?) .*")


def describe(demand: Demand) -> Columns:
    """Returns how the file is read. If it cannot be, its headings are given to choose from."""
    sample = _sample(Path(str(demand.orders)), demand.sheet, demand.encoding)
    joined = []
    if demand.join:
        joined = read_headings(Path(demand.join), None, demand.encoding)
        values = _sample(Path(demand.join), None, demand.encoding).values | sample.values
        sample = sample.model_copy(update={"values": values})
    try:
        lines = read_order_file(demand)
    except InputError as error:
        names = [*sample.headings, *joined]
        return Columns(
            names=names, roles={}, summary=[], warnings=[], error=str(error), sample=sample
        )
    profile = profile_of(lines)
    by_weekday = {row["weekday"]: row["lines"] for row in profile.by_weekday}
    return Columns(
        names=[*lines.headings, *joined],
        roles=dict(lines.columns),
        summary=summary(profile),
        warnings=list(lines.notes),
        error=None,
        sample=sample,
        counts={name: n for name, n in lines.summary().items() if isinstance(n, int)},
        left_out=[found[0] for note in lines.notes if (found := _LEFT_OUT.search(note))],
        lines_by_hour=_lines_by_hour(lines),
        lines_by_weekday=[by_weekday.get(day, 0) for day in WEEKDAYS if by_weekday],
    )


def _lines_by_hour(lines: OrderLines) -> list[int]:
    hours = lines.lines_by_hour().group_by(pl.col("hour").cast(int) % 24).agg(pl.sum("lines"))
    counts = dict(hours.iter_rows())
    return [counts.get(hour, 0) for hour in range(24)]


@lru_cache(maxsize=4)  # An upload never changes.
def _sample(path: Path, sheet: str | None, encoding: str | None) -> Sample:
    """Returns the first rows, and the values of the columns by which one may want to filter."""
    sample, roles = Sample(), order_roles({}, ["sku"])
    with suppress(InputError), unpacked([path]) as members:
        first = open_table(members[0], roles, sheet, encoding)
        sample.headings = list(first.header.names)
        rows = [row for row in first.header.body if any(row)][:_ROWS]
        sample.rows = [[shorten(cell, 60) for cell in row[:_MOST_COLUMNS]] for row in rows]
        tables = [first, *(open_table(each, roles, sheet, encoding) for each in members[1:])]
        alike = [each for each in tables if each.header.names == first.header.names]
        sample.values = _values(alike, _with_few_values(first))
    return sample


def _with_few_values(table: OpenTable) -> dict[str, int]:
    """Returns the positions of the columns that have few different values in the first rows."""
    header = table.header
    return {
        name: at
        for at, name in enumerate(header.names[:_MOST_COLUMNS])
        if name and len({row[at] for row in header.body if at < len(row)}) <= _MOST_VALUES
    }


def _values(
    tables: Sequence[OpenTable], columns: Mapping[str, int]
) -> dict[str, list[tuple[str, int]]]:
    """Counts the values of these columns over all rows, and returns those that are still few."""
    if not columns:
        return {}
    positions = {f"column {at}": at for at in columns.values()}
    cells = pl.concat(table.read(positions).select(*positions) for table in tables)
    tallies = zip(columns, map(_tally, cells.iter_columns()), strict=True)
    return {name: tally for name, tally in tallies if tally}


def _tally(texts: pl.Series) -> list[tuple[str, int]]:
    """Returns each value with its number of rows, or nothing if a list of them would not serve.

    To a condition, spellings that differ in case alone are one value, and so they are here.
    """
    counts = texts.rename("value").value_counts()
    if counts.height > 2 * _MOST_VALUES or counts["value"].str.contains("[\r\n]").any():
        return []
    ranking, descending = ["count", "value"], [True, False]
    alike = counts.sort(ranking, descending=descending).group_by(
        spelling=pl.col("value").str.to_lowercase().str.normalize("NFC")
    )
    merged = alike.agg(pl.first("value"), pl.sum("count"))
    return merged.sort(ranking, descending=descending).select("value", "count").rows()
