"""Planning a task list."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

import rackwise
from rackwise.cli.options import (
    Output,
    Plugin,
    Set,
    TableReading,
    overrides_from,
    with_groups,
)
from rackwise.cli.output import check_out, check_trace, show


@with_groups
def schedule(
    *,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The scenario.")],
    tasks: Annotated[Path, typer.Argument(metavar="TASKS", help="CSV, TSV, xlsx or Parquet.")],
    stock: Annotated[
        Path | None, typer.Option(metavar="FILE", help="For a crane: the SKU in each slot.")
    ] = None,
    method: Annotated[
        str, typer.Option(metavar="NAME", help="rules, exact or ant-colony.")
    ] = "rules",
    time_limit: Annotated[
        float, typer.Option(metavar="SECONDS", help="For the search of a method other than rules.")
    ] = 30.0,
    any_slot: Annotated[
        bool,
        typer.Option("--any-slot", help="A tote may take any storage slot listed for its tier."),
    ] = False,
    settings: Set = None,
    reading: TableReading,
    plugin: Plugin = None,
    trace: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the plan as a trace.")
    ] = None,
    output: Output,
) -> None:
    """Plan a list of storages and retrievals: who does what, and when."""
    from rackwise.systems.registry import load_scenario

    scenario = load_scenario(file, overrides_from(settings))
    in_use = (file, tasks, stock, *(plugin or ()))
    check_trace(trace, *in_use)
    check_out(output.out, trace, *in_use)
    with redirect_stdout(sys.stderr):
        plan = rackwise.schedule(
            scenario,
            tasks,
            stock=stock,
            method=method,
            time_limit=time_limit,
            any_slot=any_slot,
            plugins=plugin or (),
            columns=reading.columns,
            trace=trace,
            **reading.keywords(),
        )
    show(plan, output)
