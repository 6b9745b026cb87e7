"""The cells of a table as text, whatever kind of file they came from."""

from dataclasses import dataclass

import polars as pl

from rackwise.orders.headers import Header
from rackwise.support.errors import InputError

MOST_LINES = 20_000_000
MOST_BYTES = 2_000_000_000
HEAD_ROWS = 100  # the header is sought among these


@dataclass(frozen=True)
class Cells:
    """`frame` has a text column for each role, and `row` as an editor or spreadsheet counts.

    Empty rows are left out.
    """

    source: str
    header: Header
    frame: pl.DataFrame
    notes: list[str]


def check_length(source: str, lines: int) -> None:
    if lines > MOST_LINES:
        raise InputError(
            f"{source} has at least {lines:,} lines. The limit is 20 million:"
            " export a shorter period."
        )
