"""Starting the browser app."""

from contextlib import suppress
from typing import Annotated

import typer

from rackwise.cli.output import complain, say
from rackwise.support.errors import WriteError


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

    run(host, port, _announce, lambda text: complain("warning", text))


def _announce(text: str) -> None:
    """A server that was started without a standard output still serves."""
    with suppress(WriteError):
        say(text)
