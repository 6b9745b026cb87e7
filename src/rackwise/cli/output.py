"""Showing answers and progress."""

import logging
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

from rackwise.cli.options import Execution, Output
from rackwise.support.answer import Answer
from rackwise.support.errors import InputError
from rackwise.support.files import check_distinct, check_writable
from rackwise.support.tables import printable

Progress = Callable[[str, float], object]
_SECONDS_BETWEEN_LINES = 20


def say(text: str) -> None:
    """Prints on any console, spelling out the letters that it lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding), flush=True)


def complain(kind: str, text: str) -> None:
    for line in text.split("\n"):
        print(f"{kind}: {printable(line)}", file=sys.stderr)


def check_out(out: Path | None, *in_use: Path | str | None) -> None:
    if out is None:
        return
    from rackwise.report.answers import check_ending

    check_ending(out)
    check_distinct(out, *in_use)
    check_writable(out)


def refuse_a_drawing(out: Path | None) -> None:
    """Refuses at once to write a layout for a command whose answer has none."""
    if out is not None and out.suffix.lower() == ".dxf":
        from rackwise.report.answers import NO_LAYOUT

        raise InputError(f"{out}: {NO_LAYOUT}")


def files_under(*paths: object) -> list[Path]:
    """Returns the files that are read for these paths, of which some may be folders."""
    files = [Path(path) for path in paths if isinstance(path, Path | str)]
    for folder in [path for path in files if path.is_dir()]:
        from rackwise.orders.formats.archives import files_in

        files += files_in(folder)
    return files


def check_trace(trace: Path | None, *in_use: Path | str | None) -> None:
    if trace is None:
        return
    from rackwise.studies import tracing

    check_distinct(trace, *in_use)
    tracing.check_record(trace)


def show(answer: Answer, output: Output) -> None:
    """Prints the answer and then saves it, so that a failure to save it does not lose it."""
    as_json, out = output.as_json, output.out
    try:
        if as_json:
            sys.stdout.writelines(answer._json_parts())
        say("" if as_json else answer.to_text(warnings=False))
    finally:
        for warning in answer.warnings:
            complain("warning", warning)
        if out is not None:
            with redirect_stdout(sys.stderr):
                answer.save(out)


@contextmanager
def working(execution: Execution, unwatched: Progress | None = None) -> Iterator[dict[str, Any]]:
    """Gives a study its arguments for running. What a plugin prints stays out of the result.

    `unwatched` is told the progress where there is no terminal for a bar.
    """
    from rackwise.studies.execution.cluster import cluster

    log = logging.getLogger("rackwise")
    log.setLevel(logging.INFO)
    log.addHandler(logging.StreamHandler(sys.stderr))
    with (
        cluster(execution.scheduler) as executor,
        progress_bar() as progress,
        redirect_stdout(sys.stderr),
    ):
        yield {
            "jobs": execution.jobs,
            "store": execution.store,
            "executor": executor,
            "progress": progress or unwatched,
        }


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    """Shows a bar on standard error, if that is a terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.markup import escape
    from rich.progress import Progress as Bar

    with Bar(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("Starting", total=1.0)
        yield lambda stage, share: bar.update(
            task, description=escape(printable(stage)), completed=min(share, 0.999)
        )


def progress_lines() -> Progress:
    """Returns what prints the progress of a long study now and then, as lines for a log."""
    due = time.monotonic() + _SECONDS_BETWEEN_LINES

    def tell(stage: str, share: float) -> None:
        nonlocal due
        if time.monotonic() >= due:
            due = time.monotonic() + _SECONDS_BETWEEN_LINES
            complain(f"{share:.0%}", stage)

    return tell
