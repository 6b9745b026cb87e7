"""Profiling an order file."""

from pathlib import Path
from typing import Annotated, Any

import typer

import rackwise
from rackwise.cli.options import (
    OrderReading,
    Output,
    with_groups,
)
from rackwise.cli.output import check_out, files_under, refuse_a_drawing, show


@with_groups
def profile(
    *,
    orders: Annotated[
        list[Path],
        typer.Argument(
            metavar="ORDERS...",
            help="CSV, xlsx, Parquet, JSON or HTML, packed or not; several files; or a folder.",
        ),
    ],
    reading: OrderReading,
    shift_start: Annotated[
        str | None,
        typer.Option(
            metavar="HH:MM", help="Dates without times are spread over a shift from then."
        ),
    ] = None,
    shift_hours: Annotated[
        float | None, typer.Option(metavar="HOURS", help="The length of that shift.")
    ] = None,
    output: Output,
) -> None:
    """Show what an order file holds."""
    refuse_a_drawing(output.out)
    check_out(output.out, *files_under(*orders, reading.join))
    shift: dict[str, Any] = {"shift_start": shift_start, "shift_hours": shift_hours}
    options = reading.keywords() | {key: value for key, value in shift.items() if value is not None}
    show(rackwise.profile(orders, columns=reading.columns, **options), output)
