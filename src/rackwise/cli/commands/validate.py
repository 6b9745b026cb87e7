"""Recomputing the papers' tables."""

from typing import Annotated

import typer

from rackwise.cli.options import (
    Json,
    Out,
)
from rackwise.cli.output import check_out, show


def validate(
    system: Annotated[
        str | None, typer.Argument(metavar="[SYSTEM]", help="All systems when left out.")
    ] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Recompute the papers' tables beside their printed figures."""
    from rackwise.studies.validate import validate as recompute

    check_out(out)
    validation = recompute(system)
    show(validation, as_json, out)
    if not validation.passed:
        raise typer.Exit(1)
