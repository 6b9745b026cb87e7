"""Writing an example."""

from pathlib import Path
from typing import Annotated

import typer

from rackwise.cli.output import say
from rackwise.support.errors import InputError
from rackwise.support.files import check_writable, write_text


def init(
    system: Annotated[
        str,
        typer.Argument(
            metavar="SYSTEM",
            help="shuttle, crane, roaming, roaming-loop, climber, avs, picking; flow, for a whole"
            " warehouse; brief, for a design in a hall; or options, for a brief that lists its own"
            " racks.",
        ),
    ],
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="Printed when left out.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace a file that exists.")] = False,
) -> None:
    """Write an example scenario, or a brief with the files that it needs."""
    from rackwise.cli.examples import example_files, example_text

    if file is None:
        say(example_text(system).removesuffix("\n"))
        return
    files = example_files(system, file)
    for path in files:
        check_writable(path)
        if path.exists() and not force:
            raise InputError(f"{path} exists already. Choose another name, or add --force.")
    for path, text in files.items():
        write_text(path, text)
    verb = "design" if system in ("brief", "options") else "simulate"
    say(f"Wrote {', '.join(map(str, files))}. Next: rackwise {verb} {file}")
