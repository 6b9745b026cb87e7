"""What an order file holds."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import polars as pl

from rackwise.orders import patterns
from rackwise.orders.dates import DateOrder
from rackwise.orders.lines import OrderLines, read_orders
from rackwise.orders.options import Picks, Reading, Where, conditions_from
from rackwise.orders.patterns import Rows
from rackwise.orders.profile_tables import profile_tables
from rackwise.orders.shift import Shift
from rackwise.support.answer import Answer
from rackwise.support.command_line import option_words
from rackwise.support.files import PathLike
from rackwise.support.tables import Table
from rackwise.support.version import FORMAT, VERSION

_SKU_SHARES = (0.01, 0.05, 0.1, 0.2, 0.3, 0.5, 0.8, 1.0)
_ORDER_SIZES = ((1, 1), (2, 2), (3, 5), (6, 10), (11, 20), (21, 50), (51, None))
_TOP = 10


@dataclass(frozen=True, repr=False, eq=False)
class Profile(Answer):
    """The figures of an order file. `to_frame()` lists every SKU with its lines."""

    lines: int
    orders: int
    skus: int
    skipped: int
    first: str
    last: str
    columns: dict[str, str]
    lines_per_order: dict[str, float]
    lines_per_hour: dict[str, float]
    order_sizes: Rows
    abc_curve: Rows
    top_skus: Rows
    peak_hours: Rows
    warnings: tuple[str, ...]
    _ranked: pl.DataFrame = field(kw_only=True)
    _arguments: tuple[str, ...] = ()  # of the command, the file first
    _: KW_ONLY
    inbound: int = 0
    files: list[str] = field(default_factory=list)
    sheet: str | None = None
    units: float | None = None
    units_per_line: dict[str, float] | None = None
    single_line_orders: dict[str, float] = field(default_factory=dict)
    by_weekday: Rows = field(default_factory=list)
    by_hour: Rows = field(default_factory=list)
    by_weekday_and_hour: Rows = field(default_factory=list)
    peak_orders: Rows = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        figures = {f.name: getattr(self, f.name) for f in fields(self) if f.name[0] != "_"}
        return {"format": FORMAT, "rackwise": VERSION, **figures, "warnings": list(self.warnings)}

    def to_frame(self) -> pl.DataFrame:
        return self._ranked.clone()

    def _tables(self) -> list[Table]:
        return profile_tables(self.to_dict())


def profile(
    path: PathLike | Sequence[PathLike],
    *,
    columns: Mapping[str, str] | None = None,
    date_order: DateOrder | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    shift_start: str = Shift.start,
    shift_hours: float = Shift.hours,
    where: Where | None = None,
    picks: Picks | None = None,
    join: PathLike | None = None,
) -> Profile:
    """Describes an order file, or a folder or a list of them as one period.

    The options match a scenario's `demand` keys.
    """
    paths = [Path(path)] if isinstance(path, str | os.PathLike) else list(map(Path, path))
    orders = read_orders(
        paths,
        columns=columns or {},
        date_order=date_order,
        sheet=sheet,
        encoding=encoding,
        shift=Shift(shift_start, shift_hours),
        where=where,
        picks=picks,
        join=None if join is None else Path(join),
    )
    # Files may differ in their headings, so only those of a single file can be spelled out.
    named = orders.columns if len(orders.files) == 1 else columns or {}
    joined = None if join is None else Path(Path(join).name)
    reading = Reading(named, date_order, sheet, encoding, conditions_from(where), picks, joined)
    arguments = [*(each.name or str(each) for each in paths), *reading.words()]
    if (shift_start, shift_hours) != (Shift.start, Shift.hours) or not orders.has_times:
        arguments += option_words({}, shift_start=shift_start, shift_hours=shift_hours)
    return replace(profile_of(orders), _arguments=tuple(arguments))


def profile_of(orders: OrderLines) -> Profile:
    frame = orders.frame
    ranked = orders.ranked_skus().with_columns(share=pl.col("lines") / frame.height)
    whole = frame.group_by("order").agg(pl.len(), pl.col("seconds").first())
    sizes, hours = whole["len"], patterns.counts_by_hour(orders, whole["seconds"])
    busiest = hours.sort("lines", "hour", descending=[True, False]).head(5)
    has_quantities, singles = "quantity" in orders.columns, int((sizes == 1).sum())
    largest = []
    if "order" in orders.columns:
        largest = patterns.largest_orders(orders, busiest["hour"][0])
    return Profile(
        **orders.summary(),
        lines_per_order=_spread(sizes),
        lines_per_hour=_spread(hours["lines"]),
        order_sizes=_order_sizes(sizes),
        abc_curve=_abc_curve(ranked["lines"]),
        top_skus=ranked.head(_TOP).to_dicts(),
        peak_hours=[
            {"hour": orders.iso(3600 * hour), "lines": lines}
            for hour, lines in busiest.select("hour", "lines").rows()
        ],
        warnings=orders.notes,
        _ranked=ranked,
        files=list(orders.files),
        sheet=orders.sheet,
        units=float(frame["quantity"].sum()) if has_quantities else None,
        units_per_line=_spread(frame["quantity"]) if has_quantities else None,
        single_line_orders={"orders": singles, "share": singles / len(sizes)},
        by_weekday=patterns.by_weekday(hours) if orders.has_dates else [],
        by_hour=patterns.by_hour_of_day(hours) if orders.has_times else [],
        by_weekday_and_hour=(
            patterns.by_weekday_and_hour(hours) if orders.has_dates and orders.has_times else []
        ),
        peak_orders=largest,
    )


def _spread(counts: pl.Series) -> dict[str, float]:
    """The percentiles are by nearest rank, so each is a count that occurs."""
    ordered = counts.sort()
    return {
        "mean": float(ordered.sum()) / len(ordered),
        "median": ordered[math.ceil(0.5 * len(ordered)) - 1],
        "p95": ordered[math.ceil(0.95 * len(ordered)) - 1],
        "max": ordered[-1],
    }


def _order_sizes(sizes: pl.Series) -> Rows:
    rows: Rows = []
    for least, most in _ORDER_SIZES:
        if count := int(sizes.is_between(least, most or math.inf).sum()):
            rows.append({"from": least, "to": most, "orders": count, "share": count / len(sizes)})
    return rows


def _abc_curve(lines: pl.Series) -> Rows:
    covered = lines.cum_sum()
    return [
        {"skus": n, "sku_share": n / len(lines), "line_share": covered[n - 1] / covered[-1]}
        for n in sorted({max(1, round(share * len(lines))) for share in _SKU_SHARES})
    ]
