"""The trace on its way to disk."""

import csv
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from rackwise.engine.trace import COLUMN_TYPES, COLUMNS, Trace
from rackwise.support.errors import InputError
from rackwise.support.files import scratch_file, whole_file


@contextmanager
def trace_file(target: Path | None) -> Iterator[Path | None]:
    """The CSV file for a replication to write. It becomes the target if the block ends well."""
    if target is None:
        yield None
    elif target.suffix.lower() == ".csv":
        with whole_file(target) as path:
            yield path
    elif target.suffix.lower() == ".parquet":
        with whole_file(target) as path, scratch_file(target) as rows:
            yield rows
            _to_parquet(rows, path)
    else:
        raise InputError(f"{target}: a trace is written as .csv or .parquet. Change the ending.")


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


def _to_parquet(rows: Path, target: Path) -> None:
    import polars as pl

    pl.scan_csv(rows, schema=pl.Schema(COLUMN_TYPES), glob=False).sink_parquet(target)
