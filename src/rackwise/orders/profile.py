"""What an order file holds."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import polars as pl

from rackwise.orders.dates import DateOrder
from rackwise.orders.lines import OrderLines, read_orders
from rackwise.orders.shift import Shift
from rackwise.support.command_line import option_words
from rackwise.support.files import PathLike
from rackwise.support.tables import Answer, Table, hour_label
from rackwise.support.version import FORMAT, VERSION

_SKU_SHARES = (0.01, 0.05, 0.1, 0.2, 0.3, 0.5, 0.8, 1.0)
_ORDER_SIZES = ((1, 1), (2, 2), (3, 5), (6, 10), (11, 20), (21, 50), (51, None))
_TOP = 10

Rows = list[dict[str, Any]]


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

    def to_dict(self) -> dict[str, Any]:
        figures = {f.name: getattr(self, f.name) for f in fields(self) if f.name[0] != "_"}
        return {"format": FORMAT, "rackwise": VERSION, **figures, "warnings": list(self.warnings)}

    def to_frame(self) -> pl.DataFrame:
        return self._ranked.clone()

    def _tables(self) -> list[Table]:
        counts = [
            [name, f"{getattr(self, name):,}"] for name in ("lines", "orders", "skus", "skipped")
        ]
        columns = ", ".join(f"{role} = {name}" for role, name in self.columns.items())
        overview = [*counts, ["first", self.first], ["last", self.last], ["columns", columns]]
        sizes = [
            [_size_label(row["from"], row["to"]), f"{row['orders']:,}", f"{row['share']:.1%}"]
            for row in self.order_sizes
        ]
        curve = [
            [f"{row['skus']:,}", f"{row['sku_share']:.0%}", f"{row['line_share']:.1%}"]
            for row in self.abc_curve
        ]
        top = [[row["sku"], f"{row['lines']:,}", f"{row['share']:.2%}"] for row in self.top_skus]
        peaks = [[hour_label(row["hour"]), f"{row['lines']:,}"] for row in self.peak_hours]
        return [
            Table("Order file", [], "ll", overview),
            Table(
                f"Lines per order: {_spread_label(self.lines_per_order)}",
                ["lines", "orders", "share"],
                "rrr",
                sizes,
            ),
            Table("ABC curve", ["top SKUs", "of SKUs", "of lines"], "rrr", curve),
            Table("Top SKUs", ["SKU", "lines", "share"], "lrr", top),
            Table(
                f"Peak hours. Lines per hour with any: {_spread_label(self.lines_per_hour)}",
                ["hour from", "lines"],
                "lr",
                peaks,
            ),
        ]


def profile(
    path: PathLike,
    *,
    columns: Mapping[str, str] | None = None,
    date_order: DateOrder | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    shift_start: str = Shift.start,
    shift_hours: float = Shift.hours,
) -> Profile:
    """Reads an order file and describes it. The options match a scenario's `demand` keys."""
    orders = read_orders(
        Path(path),
        columns=columns or {},
        date_order=date_order,
        sheet=sheet,
        encoding=encoding,
        shift=Shift(shift_start, shift_hours),
    )
    reading: dict[str, object] = {"date_order": date_order, "sheet": sheet, "encoding": encoding}
    if not orders.has_times:
        reading |= {"shift_start": shift_start, "shift_hours": shift_hours}
    arguments = (Path(path).name, *option_words(orders.columns, **reading))
    return replace(profile_of(orders), _arguments=arguments)


def profile_of(orders: OrderLines) -> Profile:
    ranked = orders.ranked_skus().with_columns(share=pl.col("lines") / orders.frame.height)
    sizes = orders.frame.group_by("order").len()["len"]
    hours = orders.lines_by_hour()
    return Profile(
        **orders.summary(),
        lines_per_order=_spread(sizes),
        lines_per_hour=_spread(hours["lines"]),
        order_sizes=_order_sizes(sizes),
        abc_curve=_abc_curve(ranked["lines"]),
        top_skus=ranked.head(_TOP).to_dicts(),
        peak_hours=_peak_hours(hours, orders),
        warnings=orders.notes,
        _ranked=ranked,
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


def _peak_hours(hours: pl.DataFrame, orders: OrderLines) -> Rows:
    busiest = hours.sort("lines", "hour", descending=[True, False]).head(5)
    return [{"hour": orders.iso(3600 * hour), "lines": lines} for hour, lines in busiest.rows()]


def _size_label(least: int, most: int | None) -> str:
    return f"{least}+" if most is None else str(least) if least == most else f"{least}-{most}"


def _spread_label(spread: Mapping[str, float]) -> str:
    return (
        f"mean {spread['mean']:,.1f}, median {spread['median']:,},"
        f" 95th percentile {spread['p95']:,}, most {spread['max']:,}"
    )
