"""Tables that are loaded whole, and the choice among several in one file."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import polars as pl

from rackwise.orders.cells import SAMPLE_ROWS, OpenTable
from rackwise.orders.headers import Roles
from rackwise.support.errors import InputError, did_you_mean, shorten
from rackwise.support.voice import opening, option


def open_grid(source: str, grid: pl.DataFrame, roles: Roles) -> OpenTable:
    """Opens text columns whose header is one of their first rows."""
    header = roles.find_header(grid.head(SAMPLE_ROWS).fill_null("").rows())

    def load(positions: Mapping[str, int]) -> pl.DataFrame:
        return (
            grid.select(
                *(pl.nth(at).alias(role) for role, at in positions.items()),
                filled=pl.any_horizontal(pl.all().fill_null("").str.strip_chars() != ""),
            )
            .with_row_index("row", offset=1)
            .slice(header.row + 1)
            .filter("filled")
            .drop("filled")
        )

    return OpenTable(source, header, load)


def open_records(source: str, table: pl.LazyFrame, roles: Roles) -> OpenTable:
    """Opens text columns that have their headings as names. Rows are counted from 1."""
    sample = table.head(SAMPLE_ROWS).collect().fill_null("")
    found = roles.find_header([sample.columns])
    header = replace(found, row=0, names=[n.strip() for n in sample.columns], body=sample.rows())

    def load(positions: Mapping[str, int]) -> pl.DataFrame:
        wanted = table.select(pl.nth(at).alias(role) for role, at in positions.items())
        return wanted.with_row_index("row", offset=1).collect()

    return OpenTable(source, header, load)


def check_sheet(source: str, wanted: str | None, names: Collection[str]) -> None:
    if wanted is not None and wanted not in names:
        raise InputError(
            f'{source} has no sheet "{wanted}".{did_you_mean(wanted, names)}'
            f" Its sheets are: {', '.join(names) or 'none'}."
        )


def choose_sheet(
    source: str, grids: Mapping[str, pl.DataFrame], hidden: Collection[str], roles: Roles
) -> OpenTable:
    """Opens the one sheet that has the needed columns, or else the one that comes closest."""
    hint = f" Hidden sheets are read only if {option('sheet')} names them: {', '.join(hidden)}."
    if not grids:
        raise InputError(f"{source} has no sheet to read.{hint if hidden else ' Save it again.'}")
    tables = {n: open_grid(f'{source}, sheet "{n}"', grid, roles) for n, grid in grids.items()}
    fitting = [name for name, table in tables.items() if table.header.is_complete]
    if len(fitting) > 1:
        raise InputError(
            f"{source} has data on several sheets: {', '.join(fitting)}."
            f" Choose one with {option('sheet', 'NAME')}."
        )
    name = max(tables, key=lambda name: tables[name].header.rank)
    others = shorten(", ".join(n for n, grid in grids.items() if n != name and grid.height), 200)
    notes = []
    if others or hidden:
        passed = f", not {others}. {opening(option('sheet'))} chooses." if others else "."
        notes.append(f'The sheet "{name}" was read{passed}{hint if hidden else ""}')
    return replace(tables[name], sheet=name, notes=notes)
