"""Noticing order numbers that start anew, so that one number stands for several orders."""

from collections.abc import Mapping

import polars as pl

from rackwise.orders.times import DAY
from rackwise.support.errors import shorten
from rackwise.support.voice import column_option

_MOST_DAYS, _LONGEST = 3, 5  # one order may be picked on three days, with a weekend between them
_FAR = 0.4  # a number that is used again spans at least this share of the period
_SHORTEST_RUN, _LONGEST_RUN, _NEARLY_ALL = 3, 20, 0.9
_NIGHT = 4 * 3600  # an order that takes fewer seconds has only run past midnight
_FIRST_NUMBER = r"^\D*0*1(\.0)?$"


def restart_warnings(
    frame: pl.DataFrame, names: pl.Series, columns: Mapping[str, str]
) -> list[str]:
    """Warns if nearly all of a run of successive orders come back much later.

    Orders that are picked on several days are scattered among the others, or end soon after they
    start. `order` is the index of an order's first line, both in `frame` and in `names`.
    """
    if "order" not in columns:
        return []
    seconds = frame["seconds"]
    start, end = frame.select(a=pl.min("seconds") // DAY, b=pl.max("seconds") // DAY).row(0)
    far = max(1, _FAR * (end - start))
    # This spares most files the grouping. An order's first line may lie midway in its time.
    least = max(_NIGHT, (far - 1) * DAY) / 2
    if start == end or not ((seconds - seconds.gather(frame["order"])).abs() >= least).any():
        return []
    time, first, last = pl.col("seconds"), pl.col("first") // DAY, pl.col("last") // DAY
    orders = frame.group_by("order").agg(
        first=time.min(), last=time.max(), days=(time // DAY).n_unique()
    )
    orders = orders.sort("first", "order")
    is_split = (pl.col("days") > 1) & (pl.col("last") - pl.col("first") >= _NIGHT)
    # Within a few days, only a count that returns to 1 tells a restart from slow picking.
    throughout = orders.filter(is_split, first == start, last == end)["order"]
    is_reused = is_split
    if not names.gather(throughout).str.contains(_FIRST_NUMBER).any():
        is_long = (pl.col("days") > _MOST_DAYS) | (last - first > _LONGEST)
        is_reused = is_long & (last - first >= far)
    run = min(_LONGEST_RUN, max(_SHORTEST_RUN, orders.height // 4))
    in_run = is_reused.cast(pl.Int32).rolling_sum(run) >= _NEARLY_ALL * run
    if not orders.select(in_run.any()).item():
        return []
    reused = orders.filter(is_reused)
    return [
        f"{reused.height:,} order numbers recur on different days, and each counts as one order."
        f' For example, "{shorten(names[reused["order"][0]], 40)}" has lines on'
        f" {reused['days'][0]:,} days. If the numbers start anew each day or month,"
        f" {_mend(columns)}"
    ]


def _mend(columns: Mapping[str, str]) -> str:
    role = next(role for role in ("date", "time", "elapsed") if role in columns)
    order, when = columns["order"], columns[role]
    return (
        f"use {column_option('order', f'{order}+{when}')} and {column_option(role, when)}."
        f' Lines then form one order only if they also agree under "{when}".'
    )
