"""Running a brief."""

from pathlib import Path
from typing import Annotated

import typer

import rackwise
from rackwise.cli.options import (
    Column,
    DateOrder,
    Encoding,
    Jobs,
    Join,
    Json,
    Orders,
    Out,
    Picks,
    Plugin,
    Published,
    Scheduler,
    Set,
    Sheet,
    Store,
    Where,
    overrides_from,
)
from rackwise.cli.output import check_out, complain, files_under, show, working
from rackwise.support.errors import InputError
from rackwise.support.files import check_distinct, check_writable, write_text


def design(
    file: Annotated[Path, typer.Argument(metavar="BRIEF", help="The needs, and what to search.")],
    published: Published = False,
    verify: Annotated[
        int, typer.Option(metavar="N", min=0, help="How many of the best to check by simulation.")
    ] = 3,
    save: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="Save the best design as a scenario.")
    ] = None,
    settings: Set = None,
    orders: Orders = None,
    column: Column = None,
    where: Where = None,
    picks: Picks = None,
    join: Join = None,
    date_order: DateOrder = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    plugin: Plugin = None,
    jobs: Jobs = None,
    store: Store = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Find the cheapest design that meets a brief."""
    overrides = overrides_from(
        settings,
        column,
        where=where,
        picks=picks,
        join=join,
        date_order=date_order,
        sheet=sheet,
        encoding=encoding,
    )
    if orders and "needs.rate" in overrides:
        raise InputError("--orders takes the place of needs.rate. To scale it, set needs.growth.")
    brief = rackwise.load(file, overrides)
    if not isinstance(brief, rackwise.Brief):
        raise InputError(f"{file} is not a brief, which has [needs] and [[options]].")
    scenarios = [option.scenario for option in brief.options if isinstance(option.scenario, str)]
    read = [*(orders or ()), brief.needs.orders, brief.set.get("demand.join")]
    more = brief.set.get("demand.more_orders")
    read += more if isinstance(more, list) else [more]
    brief = brief.replace({"needs.orders": orders}) if orders else brief
    in_use = (file, *files_under(*read), store, *scenarios, *(plugin or ()))
    check_out(out, save, *in_use)
    if save is not None:
        check_distinct(save, *in_use)
        check_writable(save)
    with working(scheduler) as options:
        found = rackwise.design(
            brief,
            published=published,
            verify=verify,
            plugins=plugin or (),
            jobs=jobs,
            store=store,
            **options,
        )
    try:
        show(found, as_json, out)
    finally:  # a failure to write one output does not lose the others
        if save is not None and found.candidates:
            write_text(save, found.candidates[0].scenario.to_toml())
    if found.nearest_miss:
        if as_json:
            complain("no design found", f"{found.nearest_miss.need} binds. {found.nearest_miss}")
        raise typer.Exit(1)
