"""The patterns of demand that a designer asks about first."""

from typing import Any

import polars as pl

from rackwise.orders.lines import OrderLines

Rows = list[dict[str, Any]]

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_THURSDAY = 3  # the weekday of 1970-01-01
_LARGEST_ORDERS = 5
# An order stands out with this share of an hour's lines, and an hour needs this many to be a peak.
_LARGE_SHARE, _LEAST_PEAK = 0.1, 50


def counts_by_hour(orders: OrderLines, starts: pl.Series) -> pl.DataFrame:
    """Returns each clock `hour` from 1970 with its `lines`, and the `orders` that start in it."""
    opened = (starts // 3600).alias("hour").value_counts(name="orders")
    hours = orders.lines_by_hour().join(opened, on="hour", how="left").fill_null(0)
    return hours.cast(pl.Int64).sort("hour")


def by_weekday(hours: pl.DataFrame) -> Rows:
    """Returns the totals of each weekday with lines, and the number of such `days`."""
    day = pl.col("hour") // 24
    totals = hours.group_by(weekday=(day + _THURSDAY) % 7).agg(
        day.n_unique().alias("days"), pl.col("orders", "lines").sum()
    )
    return _with_weekday_names(totals.sort("weekday"))


def by_hour_of_day(hours: pl.DataFrame) -> Rows:
    totals = hours.group_by(pl.col("hour") % 24).agg(pl.col("orders", "lines").sum())
    return totals.sort("hour").to_dicts()


def by_weekday_and_hour(hours: pl.DataFrame) -> Rows:
    weekday = ((pl.col("hour") // 24 + _THURSDAY) % 7).alias("weekday")
    totals = hours.group_by(weekday, pl.col("hour") % 24).agg(pl.col("orders", "lines").sum())
    return _with_weekday_names(totals.sort("weekday", "hour"))


def _with_weekday_names(totals: pl.DataFrame) -> Rows:
    return [row | {"weekday": WEEKDAYS[row["weekday"]]} for row in totals.to_dicts()]


def largest_orders(orders: OrderLines, hour: int) -> Rows:
    """Returns the orders with the most lines in a clock hour, and their shares of that hour."""
    seconds = orders.frame["seconds"]
    first, end = (seconds.search_sorted(3600.0 * at, "left") for at in (hour, hour + 1))
    sizes = orders.frame[first:end].group_by("order").len()
    largest = sizes.sort("len", "order", descending=[True, False]).head(_LARGEST_ORDERS)
    return [
        {"order": orders.order_name(order), "lines": lines, "share": lines / (end - first)}
        for order, lines in largest.rows()
    ]


def dominance(largest: Rows, peak: int) -> str | None:
    """Returns a sentence if a few orders make most of the busiest hour."""
    large = [row for row in largest if row["share"] >= _LARGE_SHARE]
    lines = sum(row["lines"] for row in large)
    if peak < _LEAST_PEAK or 2 * lines <= peak:
        return None
    subject = "One order makes" if len(large) == 1 else f"{len(large)} orders make"
    return f"{subject} {lines:,} of the {peak:,} lines of the busiest hour."
