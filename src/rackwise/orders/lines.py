"""An order file as a clean list of lines."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta, timezone
from pathlib import Path
from typing import Any

import polars as pl

from rackwise.orders.completing import (
    complete,
    number_orders,
    plain_skus,
    reuse_warnings,
    without_overlap,
)
from rackwise.orders.dates import DateOrder
from rackwise.orders.oddities import warnings_on
from rackwise.orders.options import Picks, Reading, Where, conditions_from
from rackwise.orders.period import read_period
from rackwise.orders.restarts import restart_warnings
from rackwise.orders.rows.picks import split_picks
from rackwise.orders.shift import Shift
from rackwise.orders.times import DAY
from rackwise.orders.whole_numbers import with_one_spelling
from rackwise.support.voice import for_commands, option


@dataclass(frozen=True)
class OrderLines:
    """The picks of an order file in order of time, and the goods that came in.

    `frame` holds `seconds` (from 1970, on the file's clock), `order` (a number), `sku`, `quantity`
    and, if the user names its column, `due`. `inbound` holds `seconds`, `sku` and `quantity`.
    Quantities are positive, and are 1 where a file has none. `skipped` counts the rows that are in
    neither. `has_dates` is false for times of day or elapsed times alone.
    """

    frame: pl.DataFrame
    skipped: int
    columns: Mapping[str, str]
    has_times: bool
    utc_offset: int | None
    notes: tuple[str, ...]
    headings: Sequence[str]
    inbound: pl.DataFrame = field(default_factory=pl.DataFrame)
    has_dates: bool = True
    files: Sequence[str] = ()
    sheet: str | None = None
    _order_names: pl.Series = field(default_factory=pl.Series)

    def order_name(self, order: int) -> str:
        """Returns an order's number as the file has it, which is empty if it has none."""
        return str(self._order_names[order])

    def order_ranks(self) -> pl.Series:
        """Returns the order of each line as its rank by its first line, from 0."""
        rows = self.frame.select("order").with_row_index("row")
        return rows.select(pl.col("row").min().over("order").rank("dense") - 1).to_series()

    def order_names(self) -> pl.Series:
        """Returns each order's number as the file has it, by that rank. It may be empty."""
        return self._order_names.gather(self.frame["order"].unique(maintain_order=True))

    def iso(self, seconds: float) -> str:
        moment = datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=round(seconds, 3))
        zone = None if self.utc_offset is None else timezone(timedelta(seconds=self.utc_offset))
        return moment.replace(tzinfo=zone).isoformat()

    def ranked_skus(self) -> pl.DataFrame:
        """Each `sku` with its `lines`, the most demanded first."""
        counts = self.frame.group_by("sku").len("lines")
        return counts.sort("lines", "sku", descending=[True, False])

    def sku_ranks(self) -> pl.Series:
        """That of each line's SKU, from 0."""
        ranked = self.ranked_skus().with_row_index("rank")
        return self.frame.select("sku").join(ranked, "sku", "left", maintain_order="left")["rank"]

    def lines_by_hour(self) -> pl.DataFrame:
        """Each clock `hour` from 1970 that has any `lines`."""
        return self.frame.group_by(hour=pl.col("seconds") // 3600).len("lines")

    def baskets(self) -> pl.DataFrame:
        """Each order with its `lines` and their SKUs' `ranks`, at the `seconds` of its last line
        and by the first `due`. They are in order of time.
        """
        due = [pl.col("due").min()] if "due" in self.frame.columns else []
        orders = self.frame.with_columns(ranks=self.sku_ranks()).group_by(
            "order", maintain_order=True
        )
        whole = orders.agg(pl.col("seconds").max(), "ranks", *due, lines=pl.len())
        return whole.sort("seconds", maintain_order=True)

    def basket_ranks(self) -> pl.Series:
        """Returns for each of the `baskets` the rank of its order by its first line, from 0."""
        ends = self.frame.group_by("order", maintain_order=True).agg(pl.col("seconds").max())
        return ends.with_row_index("rank").sort("seconds", maintain_order=True)["rank"]

    def order_sizes(self) -> dict[int, float]:
        """How many orders have each number of lines."""
        return dict(
            self.frame.group_by("order").len()["len"].value_counts().sort("len").iter_rows()
        )

    def summary(self) -> dict[str, Any]:
        first, last = (self.iso(self.frame["seconds"][at]) for at in (0, -1))
        return {
            "lines": self.frame.height,
            "orders": self.frame["order"].n_unique(),
            "skus": self.frame["sku"].n_unique(),
            "skipped": self.skipped,
            "inbound": self.inbound.height,
            "first": first if self.has_times else first[:10],
            "last": last if self.has_times else last[:10],
            "columns": dict(self.columns),
        }


def read_orders(
    path: Path | Sequence[Path],
    *,
    columns: Mapping[str, str],
    date_order: DateOrder | None,
    sheet: str | None,
    encoding: str | None,
    shift: Shift,
    where: Where | None = None,
    picks: Picks | None = None,
    join: Path | None = None,
) -> OrderLines:
    """Reads a file, a folder or several files as one period.

    Each row that is left out and each thing that is assumed gets a note.
    """
    paths = [path] if isinstance(path, Path) else list(path)
    named = {role: str(name) for role, name in columns.items()}
    reading = Reading(named, date_order, sheet, encoding, conditions_from(where), picks, join)
    period = read_period(paths, reading)
    notes: list[str] = []
    frame, inbound = split_picks(
        with_one_spelling(period.take_rows(), notes),
        period.layouts,
        picks,
        period.movements,
        period.skipped,
        notes,
    )
    frame = complete(frame, inbound, period, notes)
    if len(period.files) > 1:
        frame, inbound = (without_overlap(rows, period, notes) for rows in (frame, inbound))
    names = frame["order"]
    dues = ["due"] if "due" in frame.columns else []
    frame = frame.with_columns(order=number_orders(frame, period, notes), sku=plain_skus(frame))
    across_files = reuse_warnings(frame) if len(period.files) > 1 else []
    notes += across_files or restart_warnings(frame, names, period.columns)
    is_dated_only = (pl.col("seconds") % DAY == 0).all()
    files = frame.group_by("file").agg(is_dated_only).filter("seconds")["file"]
    has_times = len(files) < frame["file"].n_unique() or not period.has_dates
    if len(files) and period.has_dates:
        frame = _spread(frame, pl.col("file").is_in(files.implode()), shift, notes)
    elif shift != Shift():
        notes.append("The file has times of day, so the shift has no effect.")
    frame = _by_time(frame.select("seconds", "order", "sku", "quantity", *dues))
    notes += [*period.column_warnings, *warnings_on(frame)]
    return OrderLines(
        frame,
        period.skipped.count,
        period.columns,
        has_times,
        period.utc_offset,
        period.warnings(notes),
        period.headings,
        _by_time(inbound.select("seconds", plain_skus(inbound), "quantity")),
        period.has_dates,
        period.files,
        period.sheet,
        names,
    )


def _by_time(frame: pl.DataFrame) -> pl.DataFrame:
    if frame["seconds"].is_sorted():
        return frame.rechunk()
    return frame.sort("seconds", maintain_order=True)


def _spread(
    frame: pl.DataFrame, is_timeless: pl.Expr, shift: Shift, notes: list[str]
) -> pl.DataFrame:
    """Spaces each day's orders evenly over the shift, in the order of the file."""
    which = "The dates" if frame.select(is_timeless.all()).item() else "In some files, the dates"
    notes.append(
        f"{which} have no time of day. Each day's orders were spread evenly over a shift of"
        f" {shift.hours:g} hours from {shift.start}, so the peak hours are not the real ones."
        + for_commands(
            " demand.shift_start and demand.shift_hours set the shift (in profile, --shift-start"
            " and --shift-hours).",
            f" Set the shift in {option('shift-start')} and {option('shift-hours')}.",
        )
    )
    turn = pl.col("order").rank("dense")
    share = ((turn - 1) / turn.max()).over("seconds")
    spread = pl.col("seconds") + shift.start_seconds + share * shift.hours * 3600
    return frame.with_columns(pl.when(is_timeless).then(spread).otherwise("seconds"))
