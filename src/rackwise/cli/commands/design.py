"""Running a brief."""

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
    with_groups,
)
from rackwise.cli.output import check_out, complain, files_under, progress_lines, show, working
from rackwise.support.errors import InputError
from rackwise.support.files import check_distinct, check_writable, write_text


@with_groups
def design(
    *,
    file: Annotated[Path, typer.Argument(metavar="BRIEF", help="The needs, and what to search.")],
    published: Published = False,
    verify: Annotated[
        int,
        typer.Option(
            metavar="N",
            min=0,
            help="With 0, nothing is simulated, and the estimate decides. In a brief for racks"
            " alone, so many of the best are checked by simulation.",
        ),
    ] = 3,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Save the best design as a scenario.")
    ] = None,
    settings: Set = None,
    orders: Orders = None,
    reading: OrderReading,
    plugin: Plugin = None,
    execution: Execution,
    output: Output,
) -> None:
    """Find the cheapest design that meets a brief."""
    overrides = overrides_from(settings) | reading.overrides()
    if orders and "needs.rate" in overrides:
        raise InputError("--orders takes the place of needs.rate. To scale it, set needs.growth.")
    brief = rackwise.load(file, overrides)
    if not isinstance(brief, rackwise.Brief):
        raise InputError(f"{file} is not a brief, which has [needs].")
    scenarios = [option.scenario for option in brief.options if isinstance(option.scenario, str)]
    read = [*(orders or ()), brief.needs.orders, brief.set.get("demand.join")]
    read.append(brief.stock and brief.stock.skus)
    more = brief.set.get("demand.more_orders")
    read += more if isinstance(more, list) else [more]
    brief = brief.replace({"needs.orders": orders}) if orders else brief
    in_use = (file, *files_under(*read), execution.store, *scenarios, *(plugin or ()))
    check_out(output.out, save, *in_use)
    if save is not None:
        check_distinct(save, *in_use)
        check_writable(save)
    with working(execution, progress_lines()) as options:
        found = rackwise.design(
            brief,
            published=published,
            verify=verify,
            plugins=plugin or (),
            **options,
        )
    try:
        show(found, output)
    finally:  # a failure to write one output does not lose the others
        if save is not None and found.candidates:
            write_text(save, found.candidates[0].scenario.to_toml())
    if found.nearest_miss:
        if output.as_json:
            complain("no design found", f"{found.nearest_miss.need} binds. {found.nearest_miss}")
        raise typer.Exit(1)
