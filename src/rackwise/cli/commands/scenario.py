"""The commands that evaluate a scenario."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

import rackwise
from rackwise.cli.options import (
    Execution,
    OrderReading,
    Orders,
    Output,
    Plugin,
    Published,
    Set,
    overrides_from,
    pairs_from,
    with_groups,
)
from rackwise.cli.output import check_out, check_trace, files_under, refuse_a_drawing, show, working
from rackwise.support.errors import InputError
from rackwise.support.files import check_distinct


def _scenario(
    file: Path, settings: list[str] | None, orders: list[Path] | None, reading: OrderReading
) -> "rackwise.Scenario":
    from rackwise.systems.registry import load_scenario

    overrides = overrides_from(settings) | reading.overrides()
    if orders and "demand.rate" in overrides:
        raise InputError("--orders takes the place of demand.rate. To scale it, set demand.growth.")
    return load_scenario(file, overrides | {"demand.orders": orders} if orders else overrides)


def _order_files(scenario: "rackwise.Scenario") -> list[Path]:
    return files_under(*scenario.input_files())


@with_groups
def estimate(
    *,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The scenario.")],
    published: Published = False,
    settings: Set = None,
    orders: Orders = None,
    reading: OrderReading,
    plugin: Plugin = None,
    output: Output,
) -> None:
    """Estimate a scenario by queueing theory, in milliseconds."""
    scenario = _scenario(file, settings, orders, reading)
    check_out(output.out, file, *_order_files(scenario), *plugin or ())
    with redirect_stdout(sys.stderr):
        result = rackwise.estimate(scenario, published=published, plugins=plugin or ())
    show(result, output)


@with_groups
def simulate(
    *,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The scenario.")],
    settings: Set = None,
    orders: Orders = None,
    reading: OrderReading,
    plugin: Plugin = None,
    execution: Execution,
    trace: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Record the first replication, as .csv or .parquet."),
    ] = None,
    order_log: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="List the orders of the first replication, as .csv or .parquet."
        ),
    ] = None,
    output: Output,
) -> None:
    """Simulate a scenario, with 95% intervals over its replications."""
    scenario = _scenario(file, settings, orders, reading)
    in_use = (file, *_order_files(scenario), execution.store, *(plugin or ()))
    check_trace(trace, *in_use)
    check_distinct(order_log, *in_use)
    check_out(output.out, trace, order_log, *in_use)
    with working(execution) as options:
        result = rackwise.simulate(
            scenario, plugins=plugin or (), trace=trace, order_log=order_log, **options
        )
    show(result, output)


@with_groups
def sweep(
    *,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The scenario.")],
    vary: Annotated[
        list[str] | None,
        typer.Option(
            metavar="KEY=VALUES", help="A list such as 8,10,12, or a range such as 5..65:5."
        ),
    ] = None,
    table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="In place of --vary: a point in each row.")
    ] = None,
    method: Annotated[
        str, typer.Option(metavar="NAME", help="simulation or estimate.")
    ] = "simulation",
    baseline: Annotated[
        list[str] | None,
        typer.Option(metavar="KEY=VALUE", help="The point to compare with; by default the first."),
    ] = None,
    published: Published = False,
    settings: Set = None,
    orders: Orders = None,
    reading: OrderReading,
    plugin: Plugin = None,
    execution: Execution,
    output: Output,
) -> None:
    """Simulate or estimate every combination of some settings."""
    from rackwise.studies.sweep.points import read_choices

    scenario = _scenario(file, settings, orders, reading)
    refuse_a_drawing(output.out)
    check_out(output.out, file, table, *_order_files(scenario), execution.store, *plugin or ())
    if vary and table:
        raise InputError("--vary and --table are both given. Keep one.")
    texts = pairs_from(vary, "--vary", "rack.tiers=8,10,12")
    if len(texts) < len(vary or ()):
        raise InputError("A key is given to --vary twice. List its values once, with commas.")
    with working(execution) as options:
        found = rackwise.sweep(
            scenario,
            table or {key: read_choices(key, text) for key, text in texts.items()},
            method=method,
            baseline=overrides_from(baseline) or None,
            published=published,
            plugins=plugin or (),
            **options,
        )
    show(found, output)
