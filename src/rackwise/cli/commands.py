"""The commands. Each imports what it needs when it runs, so that --help answers at once."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated, Any

import typer

import rackwise
from rackwise.cli.options import (
    Column,
    DateOrder,
    Encoding,
    Jobs,
    Json,
    Orders,
    Out,
    Plugin,
    Published,
    Scheduler,
    Set,
    Sheet,
    Store,
    columns_from,
    overrides_from,
    pairs_from,
)
from rackwise.cli.output import check_out, complain, say, show, working
from rackwise.support.errors import InputError
from rackwise.support.files import check_distinct, check_writable, write_text

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_READING_KEYS = ("date_order", "sheet", "encoding", "shift_start", "shift_hours")


def _print_version(wanted: bool) -> None:
    if wanted:
        from rackwise.engine.events import is_compiled

        say(f"rackwise {rackwise.__version__} ({'compiled' if is_compiled() else 'interpreted'})")
        raise typer.Exit


@app.callback()
def root(
    version: Annotated[
        bool,
        typer.Option(
            "--version",
            callback=_print_version,
            is_eager=True,
            help="Show the version, and whether the core is compiled.",
        ),
    ] = False,
) -> None:
    """Design and control automated warehouses."""


@app.command()
def init(
    system: Annotated[
        str,
        typer.Argument(
            metavar="SYSTEM",
            help="shuttle, crane, roaming, roaming-loop, climber, avs, picking; or brief.",
        ),
    ],
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="Printed when left out.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a file that exists.")] = False,
) -> None:
    """Write a commented example scenario, or a brief with its scenarios."""
    from rackwise.cli.examples import example_files, example_text

    if file is None:
        say(example_text(system).removesuffix("\n"))
        return
    files = example_files(system, file)
    for path in files:
        if path.exists() and not force:
            raise InputError(f"{path} exists already. Choose another name, or add --force.")
    for path, text in files.items():
        write_text(path, text)
    verb = "design" if system == "brief" else "simulate"
    say(f"Wrote {', '.join(map(str, files))}. Next: rackwise {verb} {file}")


def _scenario(
    file: Path,
    settings: list[str] | None,
    orders: Path | None,
    columns: list[str] | None,
    date_order: str | None,
    sheet: str | None,
    encoding: str | None,
) -> "rackwise.Scenario":
    from rackwise.systems.registry import load_scenario

    overrides = overrides_from(
        settings, orders=orders, date_order=date_order, sheet=sheet, encoding=encoding
    )
    overrides |= {f"demand.columns.{role}": name for role, name in columns_from(columns).items()}
    return load_scenario(file, overrides)


@app.command()
def estimate(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The scenario.")],
    published: Published = False,
    settings: Set = None,
    orders: Orders = None,
    column: Column = None,
    date_order: DateOrder = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    plugin: Plugin = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Estimate a scenario by queueing theory, in milliseconds."""
    scenario = _scenario(file, settings, orders, column, date_order, sheet, encoding)
    check_out(out, file, scenario.demand.orders)
    with redirect_stdout(sys.stderr):
        result = rackwise.estimate(scenario, published=published, plugins=plugin or ())
    show(result, as_json, out)


@app.command()
def simulate(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The scenario.")],
    settings: Set = None,
    orders: Orders = None,
    column: Column = None,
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
    scenario = _scenario(file, settings, orders, column, date_order, sheet, encoding)
    check_distinct(trace, file)
    check_out(out, file, trace, scenario.demand.orders)
    with working(scheduler) as options:
        result = rackwise.simulate(
            scenario, plugins=plugin or (), jobs=jobs, store=store, trace=trace, **options
        )
    show(result, as_json, out)


@app.command()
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

    scenario = _scenario(file, settings, orders, column, date_order, sheet, encoding)
    check_out(out, file, table, scenario.demand.orders)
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


@app.command()
def schedule(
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
    column: Column = None,
    date_order: DateOrder = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    plugin: Plugin = None,
    trace: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Save the plan as a trace.")
    ] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Plan a list of storages and retrievals: who does what, and when."""
    from rackwise.systems.registry import load_scenario

    scenario = load_scenario(file, overrides_from(settings))
    check_distinct(trace, file)
    check_out(out, file, tasks, stock, trace)
    reading: dict[str, Any] = {"date_order": date_order, "sheet": sheet, "encoding": encoding}
    with redirect_stdout(sys.stderr):
        plan = rackwise.schedule(
            scenario,
            tasks,
            stock=stock,
            method=method,
            time_limit=time_limit,
            any_slot=any_slot,
            plugins=plugin or (),
            columns=columns_from(column),
            trace=trace,
            **reading,
        )
    show(plan, as_json, out)


@app.command()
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
    overrides = overrides_from(settings, date_order=date_order, sheet=sheet, encoding=encoding)
    overrides |= {f"demand.columns.{role}": name for role, name in columns_from(column).items()}
    if orders and "needs.rate" in overrides:
        raise InputError("--orders takes the place of needs.rate. To scale it, set needs.growth.")
    brief = rackwise.load(file, overrides)
    if not isinstance(brief, rackwise.Brief):
        raise InputError(f"{file} is a scenario. A brief has [needs] and [[options]].")
    scenarios = [option.scenario for option in brief.options if isinstance(option.scenario, str)]
    check_out(out, file, save, orders, brief.needs.orders)
    if save is not None:
        check_distinct(save, file, orders, brief.needs.orders, *scenarios)
        check_writable(save)
    with working(scheduler) as options:
        found = rackwise.design(
            brief,
            published=published,
            verify=verify,
            plugins=plugin or (),
            jobs=jobs,
            orders=orders,
            store=store,
            **options,
        )
    if save is not None and found.candidates:
        write_text(save, found.candidates[0].scenario.to_toml())
    show(found, as_json, out)
    if found.nearest_miss:
        if as_json:
            complain("no design found", f"{found.nearest_miss.need} binds. {found.nearest_miss}")
        raise typer.Exit(1)


@app.command()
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


@app.command()
def serve(
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Any other lets the network in, without a login.")
    ] = "127.0.0.1",
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="0 takes any that is free.")
    ] = 8000,
) -> None:
    """Run the browser app."""
    from rackwise.web.server import serve as run

    run(host, port, say, lambda text: complain("warning", text))


@app.command()
def profile(
    orders: Annotated[Path, typer.Argument(metavar="ORDERS", help="CSV, TSV, xlsx or Parquet.")],
    column: Column = None,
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
    check_out(out, orders)
    values = (date_order, sheet, encoding, shift_start, shift_hours)
    options: dict[str, Any] = {
        key: value for key, value in zip(_READING_KEYS, values, strict=True) if value is not None
    }
    show(rackwise.profile(orders, columns=columns_from(column), **options), as_json, out)
