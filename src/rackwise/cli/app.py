"""The program and its list of commands."""

from typing import Annotated

import typer

import rackwise
from rackwise.cli.commands.calibrate import calibrate
from rackwise.cli.commands.design import design
from rackwise.cli.commands.init import init
from rackwise.cli.commands.profile import profile
from rackwise.cli.commands.scenario import estimate, simulate, sweep
from rackwise.cli.commands.schedule import schedule
from rackwise.cli.commands.serve import serve
from rackwise.cli.commands.validate import validate
from rackwise.cli.output import say

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

_ON_A_WAREHOUSE = (estimate, simulate, sweep, schedule, design, calibrate)
for command in (init, *_ON_A_WAREHOUSE, validate, serve, profile):
    app.command()(command)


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
