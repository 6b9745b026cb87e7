"""The commands that evaluate a scenario."""

import sys
from contextlib import redirect_stdout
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
    pairs_from,
)
from rackwise.cli.output import check_out, check_trace, files_under, show, working
from rackwise.support.errors import InputError

_DEMAND_KEYS = ("orders", "where", "picks", "join", "date_order", "sheet", "encoding")


def _scenario(
    file: Path, settings: list[str] | None, columns: list[str] | None, *values: object
) -> "rackwise.Scenario":
    """`values` are those of the options that stand for the `_DEMAND_KEYS`."""
    from rackwise.systems.registry import load_scenario

    demand = dict(zip(_DEMAND_KEYS, values, strict=True))
    return load_scenario(file, overrides_from(settings, columns, **demand))


def _order_files(scenario: "rackwise.Scenario") -> list[Path]:
    return files_under(*scenario.demand.order_files, scenario.demand.join)


def estimate(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The scenario.")],
    published: Published = False,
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
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Estimate a scenario by queueing theory, in milliseconds."""
    scenario = _scenario(
        file, settings, column, orders, where, picks, join, date_order, sheet, encoding
    )
    check_out(out, file, *_order_files(scenario), *plugin or ())
    with redirect_stdout(sys.stderr):
        result = rackwise.estimate(scenario, published=published, plugins=plugin or ())
    show(result, as_json, out)


def simulate(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The scenario.")],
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
    trace: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Record the first replication, as .csv or .parquet."),
    ] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Simulate a scenario, with 95% intervals over its replications."""
    scenario = _scenario(
        file, settings, column, orders, where, picks, join, date_order, sheet, encoding
    )
    in_use = (file, *_order_files(scenario), store, *(plugin or ()))
    check_trace(trace, *in_use)
    check_out(out, trace, *in_use)
    with working(scheduler) as options:
        result = rackwise.simulate(
            scenario, plugins=plugin or (), jobs=jobs, store=store, trace=trace, **options
        )
    show(result, as_json, out)


def sweep(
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
    """Simulate or estimate every combination of some settings."""
    from rackwise.studies.sweep.points import read_choices

    scenario = _scenario(
        file, settings, column, orders, where, picks, join, date_order, sheet, encoding
    )
    check_out(out, file, table, *_order_files(scenario), store, *plugin or ())
    if vary and table:
        raise InputError("--vary and --table are both given. Keep one.")
    texts = pairs_from(vary, "--vary", "rack.tiers=8,10,12")
    if len(texts) < len(vary or ()):
        raise InputError("A key is given to --vary twice. List its values once, with commas.")
    with working(scheduler) as options:
        found = rackwise.sweep(
            scenario,
            table or {key: read_choices(key, text) for key, text in texts.items()},
            method=method,
            baseline=overrides_from(baseline) or None,
            published=published,
            plugins=plugin or (),
            jobs=jobs,
            store=store,
            **options,
        )
    show(found, as_json, out)
