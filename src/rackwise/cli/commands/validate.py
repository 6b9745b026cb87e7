"""Recomputing the papers' tables."""

from typing import Annotated

import typer

from rackwise.cli.options import (
    Output,
    with_groups,
)
from rackwise.cli.output import check_out, refuse_a_drawing, show


@with_groups
def validate(
    *,
    system: Annotated[
        str | None, typer.Argument(metavar="[SYSTEM]", help="All systems when left out.")
    ] = None,
    output: Output,
) -> None:
    """Recompute the papers' tables beside their printed figures."""
    from rackwise.studies.validate import validate as recompute

    refuse_a_drawing(output.out)
    check_out(output.out)
    validation = recompute(system)
    show(validation, output)
    if not validation.passed:
        raise typer.Exit(1)
