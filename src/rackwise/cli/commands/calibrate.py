"""Fitting a scenario to a log."""

from pathlib import Path
from typing import Annotated

import typer

import rackwise
from rackwise.cli.options import Output, Set, TableReading, overrides_from, with_groups
from rackwise.cli.output import check_out, files_under, refuse_a_drawing, show
from rackwise.support.errors import InputError
from rackwise.support.files import check_distinct, check_writable, write_text


@with_groups
def calibrate(
    *,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The scenario, with the real rack.")],
    log: Annotated[
        Path, typer.Argument(metavar="LOG", help="A controller's log of commands, or a trace.")
    ],
    save: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Save the fitted scenario.")
    ] = None,
    stoppage: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help="Leave out a command that takes this much longer than modelled; 8 by default.",
        ),
    ] = None,
    settings: Set = None,
    reading: TableReading,
    output: Output,
) -> None:
    """Fit speeds, accelerations and handling times to a log of cranes or shuttles."""
    from rackwise.results.calibration import STOPPAGE
    from rackwise.systems.registry import load_scenario

    scenario = load_scenario(file, overrides_from(settings))
    in_use = (file, log, *files_under(*scenario.input_files()))
    refuse_a_drawing(output.out)
    check_out(output.out, save, *in_use)
    if save is not None:
        check_distinct(save, *in_use)
        if save.suffix.lower() != ".toml":
            raise InputError(f"{save}: --save writes a scenario, as .toml. --out writes a report.")
        check_writable(save)
    found = rackwise.calibrate(
        scenario,
        log,
        stoppage=STOPPAGE if stoppage is None else stoppage,
        columns=reading.columns,
        **reading.keywords(),
    )
    try:
        show(found, output)
    finally:  # A failure to write one output does not lose the other.
        if save is not None:
            write_text(save, found.to_toml())
