"""The commands. Each imports what it needs when it runs, so that --help answers at once."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated, Any

import typer

import rackwise
from rackwise.cli.output import check_out, progress_bar, say, show
from rackwise.support.errors import InputError
from rackwise.support.files import check_distinct, write_text

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_EXAMPLE_HEADING = """\
# An example scenario. The prices under [cost] are placeholders: put in your supplier's.
# A bare number has the unit in brackets. Text with a unit works too: "550 mm", "240 m/min".
"""
_READING_KEYS = ("date_order", "sheet", "encoding", "shift_start", "shift_hours")

Set = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a setting, as in rack.tiers=12."),
]
Column = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="ROLE=NAME",
        help="Name a column of the order file: order, sku, time, date or quantity.",
    ),
]
DateOrder = Annotated[
    str | None, typer.Option(metavar="ORDER", help="day-first, month-first or year-first.")
]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")]
Encoding = Annotated[
    str | None, typer.Option(metavar="NAME", help="The order file's encoding, such as cp1250.")
]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Out = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Also save the result, as .json or .csv.")
]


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
    system: Annotated[str, typer.Argument(metavar="SYSTEM", help="The technology: shuttle.")],
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="Printed when left out.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a file that exists.")] = False,
) -> None:
    """Write a commented example scenario."""
    text = _EXAMPLE_HEADING + rackwise.example(system).to_toml()
    if file is None:
        say(text.removesuffix("\n"))
        return
    if file.exists() and not force:
        raise InputError(f"{file} exists already. Choose another name, or add --force.")
    write_text(file, text)
    say(f"Wrote {file}. Next: rackwise simulate {file}")


@app.command()
def simulate(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The scenario.")],
    settings: Set = None,
    orders: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Replay an order file in place of the rate.")
    ] = None,
    column: Column = None,
    date_order: DateOrder = None,
    sheet: Sheet = None,
    encoding: Encoding = None,
    plugin: Annotated[
        list[Path] | None, typer.Option(metavar="FILE.py", help="Load your own policies.")
    ] = None,
    jobs: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Processes; all cores by default.")
    ] = None,
    trace: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Record the first replication, as .csv or .parquet."),
    ] = None,
    as_json: Json = False,
    out: Out = None,
) -> None:
    """Simulate a scenario, with 95% intervals over its replications."""
    overrides = _overrides(
        settings, orders=orders, date_order=date_order, sheet=sheet, encoding=encoding
    )
    overrides |= {f"demand.columns.{role}": name for role, name in _columns(column).items()}
    scenario = rackwise.load(file, overrides)
    check_distinct(trace, file)
    check_out(out, file, trace, scenario.demand.orders)
    # What a plugin prints must stay out of the result.
    with progress_bar() as progress, redirect_stdout(sys.stderr):
        result = rackwise.simulate(
            scenario, plugins=plugin or (), jobs=jobs, trace=trace, progress=progress
        )
    show(result, as_json, out)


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
    show(rackwise.profile(orders, columns=_columns(column), **options), as_json, out)


def _overrides(settings: list[str] | None, **demand: object) -> dict[str, object]:
    from rackwise.scenario.reading import read_value

    pairs = _pairs(settings, "--set", "rack.tiers=12")
    overrides = {key: read_value(text) for key, text in pairs.items()}
    return overrides | {f"demand.{key}": v for key, v in demand.items() if v is not None}


def _columns(texts: list[str] | None) -> dict[str, str]:
    return {role.lower(): name for role, name in _pairs(texts, "--column", "sku=Item").items()}


def _pairs(texts: list[str] | None, option: str, example: str) -> dict[str, str]:
    pairs = {}
    for text in texts or []:
        key, _, value = text.partition("=")
        if not key.strip() or not value.strip():
            raise InputError(f"{option} {text} needs a name and a value, as in {option} {example}.")
        pairs[key.strip()] = value
    return pairs
