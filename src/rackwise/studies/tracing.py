"""The trace on its way to disk."""

import csv
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rackwise.engine.trace import COLUMN_TYPES, COLUMNS, Trace
from rackwise.support.errors import InputError
from rackwise.support.files import cannot_write, check_writable, scratch_file, whole_file


@contextmanager
def trace_file(target: Path | None) -> Iterator[Path | None]:
    """Gives a replication the CSV file to write, which becomes the target if all goes well."""
    if target is None:
        yield None
    elif _ending_of(target) == ".csv":
        with whole_file(target) as path:
            yield path
    else:
        with whole_file(target) as path, scratch_file(target) as rows:
            yield rows
            _to_parquet(rows, path, target)


def check_record(target: Path, kind: str = "a trace") -> None:
    """Refuses a trace or an order log with an unknown ending, or one that cannot be written."""
    _ending_of(target, kind)
    check_writable(target)


def _ending_of(target: Path, kind: str = "a trace") -> str:
    if (ending := target.suffix.lower()) not in (".csv", ".parquet"):
        raise InputError(f"{target}: {kind} is written as .csv or .parquet. Change the ending.")
    return ending


@contextmanager
def csv_trace(path: Path | None) -> Iterator[Trace | None]:
    if path is None:
        yield None
        return
    with csv_rows(path) as write:
        trace = Trace(write)
        yield trace
        trace.flush()


@contextmanager
def csv_rows(path: Path) -> Iterator[Callable[[Iterable[Iterable[object]]], None]]:
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(COLUMNS)
        yield writer.writerows


def _to_parquet(rows: Path, path: Path, target: Path) -> None:
    """Converts the CSV file `rows` into the file at `path`, which is to become the target."""
    import polars as pl

    try:
        pl.scan_csv(rows, schema=pl.Schema(COLUMN_TYPES), glob=False).sink_parquet(path)
    except (OSError, pl.exceptions.PolarsError) as error:  # Polars gives no error number
        raise cannot_write(target, OSError(str(error))) from None
