"""Profiling an order file."""

from pathlib import Path
from typing import Annotated, Any

import typer

import rackwise
from rackwise.cli.options import (
    Column,
    DateOrder,
    Encoding,
    Join,
    Json,
    Out,
    Picks,
    Sheet,
    Where,
    columns_from,
)
from rackwise.cli.output import check_out, files_under, show

_READING_KEYS = (
    "date_order",
    "sheet",
    "encoding",
    "shift_start",
    "shift_hours",
    "where",
    "picks",
    "join",
)


def profile(
    orders: Annotated[
        list[Path],
        typer.Argument(
            metavar="ORDERS...",
            help="CSV, xlsx, Parquet, JSON or HTML, packed or not; several files; or a folder.",
        ),
    ],
    column: Column = None,
    where: Where = None,
    picks: Picks = None,
    join: Join = None,
    date_order: DateOrder = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    shift_start: Annotated[
        str | None,
        typer.Option(
            metavar="HH:MM", help="Dates without times are spread over a shift from then."
        ),
    ] = None,
    shift_hours: Annotated[
        float | None, typer.Option(metavar="HOURS", help="The length of that shift.")
    ] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Show what an order file holds."""
    check_out(out, *files_under(*orders, join))
    values = (date_order, sheet, encoding, shift_start, shift_hours, where, picks, join)
    options: dict[str, Any] = {
        key: value for key, value in zip(_READING_KEYS, values, strict=True) if value is not None
    }
    show(rackwise.profile(orders, columns=columns_from(column), **options), as_json, out)
