"""The cells of a table as text, whatever kind of file they came from."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import polars as pl

from rackwise.orders.headers import HEAD_ROWS, Header
from rackwise.support.errors import InputError

MOST_LINES = 20_000_000
MOST_BYTES = 2_000_000_000
MOST_CELLS = 100_000_000  # in a kind of file that must be loaded with all its columns
SAMPLE_ROWS = HEAD_ROWS + 1000  # columns are judged by their values in these first rows


@dataclass(frozen=True)
class Cells:
    """`frame` has a text column for each role, and `row` as an editor or spreadsheet counts.

    Empty rows are left out.
    """

    source: str
    header: Header
    frame: pl.DataFrame
    notes: list[str]


@dataclass(frozen=True)
class OpenTable:
    """A table whose header and first rows are known, and whose columns can now be chosen."""

    source: str
    header: Header
    load: Callable[[Mapping[str, int]], pl.DataFrame]
    notes: Sequence[str] = ()
    sheet: str | None = None
    suggests_decimal_comma: bool = False

    def read(self, positions: Mapping[str, int]) -> pl.DataFrame:
        """Returns `row` and the columns at these positions, trimmed and never null."""
        frame = self.load(positions)
        return frame.with_columns(_trimmed(frame[name]) for name in positions)


def _trimmed(texts: pl.Series) -> pl.Series:
    """Copies a column only if it has padding, which spares memory in a large file."""
    texts = texts.fill_null("")
    trimmed = texts.str.strip_chars()
    return texts if trimmed.equals(texts) else trimmed


def check_length(source: str, lines: int) -> None:
    if lines > MOST_LINES:
        raise InputError(
            f"{source} has at least {lines:,} lines. The limit is 20 million:"
            " export a shorter period."
        )


def check_extent(source: str, rows: int, columns: int) -> None:
    """Refuses a table that is too large to be loaded with all its columns."""
    check_length(source, rows)
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{source} has at least {rows:,} rows of {columns:,} columns. The limit for this kind"
            " of file is 100 million cells: export it as CSV or Parquet."
        )
