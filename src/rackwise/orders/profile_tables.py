"""The tables in which the figures of an order file are printed."""

from collections.abc import Iterator, Mapping
from typing import Any

from rackwise.orders.patterns import dominance
from rackwise.support.errors import shorten
from rackwise.support.tables import Table, hour_label, number

Figures = Mapping[str, Any]


def profile_tables(figures: Figures) -> list[Table]:
    """Returns the tables for the fields of a profile. A table without rows is left out."""
    sizes = [
        [_size_label(row["from"], row["to"]), f"{row['orders']:,}", f"{row['share']:.1%}"]
        for row in figures["order_sizes"]
    ]
    curve = [
        [f"{row['skus']:,}", f"{row['sku_share']:.0%}", f"{row['line_share']:.1%}"]
        for row in figures["abc_curve"]
    ]
    top = [[row["sku"], f"{row['lines']:,}", f"{row['share']:.2%}"] for row in figures["top_skus"]]
    peaks = [[hour_label(row["hour"]), f"{row['lines']:,}"] for row in figures["peak_hours"]]
    per_order, per_hour = (
        _spread_label(figures[f"lines_per_{each}"]) for each in ("order", "hour")
    )
    tables = [
        Table("Order file", [], "ll", list(_overview(figures))),
        Table(f"Lines per order: {per_order}", ["lines", "orders", "share"], "rrr", sizes),
        Table("ABC curve", ["top SKUs", "of SKUs", "of lines"], "rrr", curve),
        Table("Top SKUs", ["SKU", "lines", "share"], "lrr", top),
        Table(
            f"Peak hours. Lines per hour with any: {per_hour}", ["hour from", "lines"], "lr", peaks
        ),
        _largest_orders(figures),
        _weekdays(figures),
        _hours(figures),
    ]
    return [table for table in tables if table.rows]


def _overview(figures: Figures) -> Iterator[list[str]]:
    for name in ("lines", "orders", "skus", "skipped"):
        yield [name, f"{figures[name]:,}"]
    if figures["inbound"]:
        yield ["inbound rows", f"{figures['inbound']:,}"]
    if figures["units"] is not None:
        yield ["units", number(figures["units"])]
        yield ["units per line", _spread_label(figures["units_per_line"])]
    if "order" in figures["columns"]:
        singles = figures["single_line_orders"]
        yield ["single-line orders", f"{singles['orders']:,} ({singles['share']:.1%})"]
    yield ["first", figures["first"]]
    yield ["last", figures["last"]]
    if len(files := figures["files"]) > 1:
        yield ["files", f"{len(files):,}: {shorten(', '.join(files), 70)}"]
    if figures["sheet"] is not None:
        yield ["sheet", figures["sheet"]]
    yield ["columns", ", ".join(f"{role} = {name}" for role, name in figures["columns"].items())]


def _largest_orders(figures: Figures) -> Table:
    largest = figures["peak_orders"]
    finding = dominance(largest, figures["peak_hours"][0]["lines"])
    rows = [[r["order"] or "no number", f"{r['lines']:,}", f"{r['share']:.1%}"] for r in largest]
    title = f"Largest orders. {finding}" if finding else "Largest orders of the busiest hour"
    return Table(title, ["order", "lines", "of the hour"], "lrr", rows)


def _weekdays(figures: Figures) -> Table:
    rows = [
        [r["weekday"], f"{r['days']:,}", *(f"{r[n] / r['days']:,.0f}" for n in ("orders", "lines"))]
        for r in figures["by_weekday"]
    ]
    return Table("Weekdays", ["weekday", "days", "orders a day", "lines a day"], "lrrr", rows)


def _hours(figures: Figures) -> Table:
    rows = [
        [
            f"{row['hour']:02}:00",
            f"{row['orders']:,}",
            f"{row['lines']:,}",
            f"{row['lines'] / figures['lines']:.1%}",
        ]
        for row in figures["by_hour"]
    ]
    header = ["hour from", "orders", "lines", "of lines"]
    return Table("Hours of the day, over all days", header, "lrrr", rows)


def _size_label(least: int, most: int | None) -> str:
    return f"{least}+" if most is None else str(least) if least == most else f"{least}-{most}"


def _spread_label(spread: Mapping[str, float]) -> str:
    return (
        f"mean {spread['mean']:,.1f}, median {number(spread['median'])},"
        f" 95th percentile {number(spread['p95'])}, most {number(spread['max'])}"
    )
