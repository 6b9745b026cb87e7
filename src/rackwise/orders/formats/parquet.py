"""Parquet files, with every type of column spelled as a text file would have it."""

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import polars as pl

from rackwise.orders.cells import OpenTable, check_length
from rackwise.orders.formats.sheets import open_records
from rackwise.orders.headers import Roles
from rackwise.support.errors import InputError

# Without this switch, Polars panics at a zone such as +05:30, even in a column that is not read.
_ANY_ZONE = "POLARS_IGNORE_TIMEZONE_PARSE_ERROR"
_PER_SECOND = {"ms": 10**3, "us": 10**6, "ns": 10**9}


def open_parquet(path: Path, source: str, roles: Roles) -> OpenTable:
    with _reading(source):
        table = pl.scan_parquet(path, glob=False, hive_partitioning=False)
        check_length(source, table.select(pl.len()).collect().item())
        opened = open_frame(table, source, roles)

    def load(positions: Mapping[str, int]) -> pl.DataFrame:
        with _reading(source):
            return opened.load(positions)

    return replace(opened, load=load)


def open_frame(table: pl.LazyFrame, source: str, roles: Roles) -> OpenTable:
    """Opens a table whose columns have types."""
    texts = [
        _as_text(pl.nth(at), kind).alias(name)
        for at, (name, kind) in enumerate(table.collect_schema().items())
        if not kind.is_nested()
    ]
    return open_records(source, table.select(texts), roles)


@contextmanager
def _reading(source: str) -> Iterator[None]:
    was_set = _ANY_ZONE in os.environ
    os.environ.setdefault(_ANY_ZONE, "1")
    try:
        yield
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        reason = str(error).partition("\n")[0]
        raise InputError(
            f"{source} cannot be read as Parquet ({reason}). Export it again."
        ) from None
    finally:
        if not was_set:
            os.environ.pop(_ANY_ZONE, None)


def _as_text(column: pl.Expr, kind: Any) -> pl.Expr:
    if isinstance(kind, pl.BaseExtension):
        return _as_text(column.ext.storage(), kind.ext_storage())
    if isinstance(kind, pl.Binary):
        return column.map_batches(_bytes_as_text, pl.String, is_elementwise=True)
    if isinstance(kind, pl.Duration):
        seconds = column.to_physical() / _PER_SECOND[kind.time_unit]
        return _as_text(seconds, pl.Float64()) + " s"
    if isinstance(kind, pl.Datetime) and (
        offset := re.fullmatch(r"([+-])(\d\d):?(\d\d)", kind.time_zone or "")
    ):
        ahead = int(f"{offset[1]}1") * (3600 * int(offset[2]) + 60 * int(offset[3]))
        local = column.to_physical() + ahead * _PER_SECOND[kind.time_unit]
        return local.cast(pl.Datetime(kind.time_unit)).cast(pl.String) + offset[0]
    text = column.cast(pl.String)
    if isinstance(kind, pl.Decimal) and kind.scale:
        return text.str.strip_chars_end("0").str.strip_suffix(".")
    # A column of whole numbers turns into floats once one is missing; 7.0 is still SKU 7.
    return text.str.strip_suffix(".0") if kind.is_float() else text


def _bytes_as_text(values: pl.Series) -> pl.Series:
    """Some writers store text as bytes. Other bytes, such as a UUID, are spelled in hexadecimal."""
    spelled = {}
    for value in values.drop_nulls().unique():
        text = value.decode(errors="replace")
        spelled[value] = text if text.isprintable() and "\ufffd" not in text else value.hex()
    return pl.Series([spelled.get(value) for value in values], dtype=pl.String)
