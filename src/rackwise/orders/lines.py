"""An order file as a clean list of lines."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, timezone
from pathlib import Path
from typing import Any

import polars as pl

from rackwise.orders.cells import Cells
from rackwise.orders.dates import DateOrder, check_date_order
from rackwise.orders.doubts import doubts
from rackwise.orders.headers import Roles, plain_name
from rackwise.orders.names import MISSING, ORDER_COLUMNS, ORDER_HINTS, TOTAL, event_rank
from rackwise.orders.shift import Shift
from rackwise.orders.tables import read_table
from rackwise.orders.times import DAY, Instants, read_column, read_instants
from rackwise.support.errors import InputError, shorten

_NUMBER = r"(?i)^[-+(]?\s*(\d[\d.,' ]*|[.,]\d+)(e[-+]?\d+)?\s*[-)]?\s*(\p{L}+\.?)?$"


@dataclass(frozen=True)
class OrderLines:
    """The lines in order of time.

    `frame` holds `seconds` (from 1970, on the file's clock), `order` (a number), `sku` and,
    if the user names its column, `due`.
    """

    frame: pl.DataFrame
    skipped: int
    columns: Mapping[str, str]
    has_times: bool
    utc_offset: int | None
    notes: tuple[str, ...]
    headings: Sequence[str]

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

    def order_sizes(self) -> dict[int, float]:
        """How many orders have each number of lines."""
        return dict(
            self.frame.group_by("order").len()["len"].value_counts().sort("len").iter_rows()
        )

    def busiest_hour(self, in_orders: bool) -> int:
        """The most lines, or orders, of one clock hour."""
        rows = self.baskets() if in_orders else self.frame
        return int(rows.group_by(pl.col("seconds") // 3600).len()["len"].sort()[-1])

    def summary(self) -> dict[str, Any]:
        first, last = (self.iso(self.frame["seconds"][at]) for at in (0, -1))
        return {
            "lines": self.frame.height,
            "orders": self.frame["order"].n_unique(),
            "skus": self.frame["sku"].n_unique(),
            "skipped": self.skipped,
            "first": first if self.has_times else first[:10],
            "last": last if self.has_times else last[:10],
            "columns": dict(self.columns),
        }


def read_orders(
    path: Path,
    *,
    columns: Mapping[str, str],
    date_order: DateOrder | None,
    sheet: str | None,
    encoding: str | None,
    shift: Shift,
) -> OrderLines:
    """Reads the file. Each row that it skips and each thing that it assumes gets a note."""
    check_date_order(date_order)
    roles = Roles(ORDER_COLUMNS, [["sku"], ["time", "date"]], columns, ORDER_HINTS)
    cells = read_table(path, roles, sheet, encoding)
    notes = list(cells.notes)
    frame = _skip(cells.frame, _is_no_line(cells), "no order line (a total, a heading)", notes)
    names = {role: cells.header.names[at] for role, at in cells.header.positions.items()}
    ranks = {role: -1 if role in columns else event_rank(plain_name(names[role])) for role in names}
    instants = read_instants(frame, date_order, cells.source, ranks)
    for role in {"date", "time"}.intersection(names).difference(instants.roles):
        frame, unread = frame.drop(role), names.pop(role)
        notes.append(
            f'The times were taken from "{names[instants.roles[0]]}", not "{unread}".'
            " --column time=NAME chooses."
        )
    frame = frame.with_columns(seconds=instants.seconds)
    if "quantity" in frame.columns:
        frame = _skip(frame, ~_is_positive(frame, cells.source), "no positive quantity", notes)
    _check_complete(frame, cells)
    notes += instants.notes
    # Excel exports guard leading zeros as ="007".
    written = frame["sku"].unique()
    meant = written.str.replace(r'^="(.+)"$', "${1}").str.normalize("NFC")
    sku = pl.col("sku") if written.equals(meant) else pl.col("sku").replace(written, meant)
    dues = [_dues(frame, instants, date_order, cells.source, notes)] if "due" in names else []
    frame = frame.select("seconds", _order_numbers(frame, notes), sku, *dues)
    has_times = bool((frame["seconds"] % DAY != 0).any())
    if not has_times:
        frame = _spread(frame, shift, notes)
    elif shift != Shift():
        notes.append("The file has times of day, so the shift has no effect.")
    frame = frame.sort("seconds", maintain_order=True)
    notes += doubts(frame, cells.header)
    names = {role: names[role] for role in ORDER_COLUMNS if role in names}
    skipped = cells.frame.height - frame.height
    noted = tuple(f"{path.name}: {note}" for note in notes)
    return OrderLines(
        frame, skipped, names, has_times, instants.utc_offset, noted, cells.header.names
    )


def _is_no_line(cells: Cells) -> pl.Series:
    """Marks totals, footers, rows of units and repeated headers."""
    frame, header = cells.frame, cells.header
    roles = list(header.positions)
    when = pl.concat_str(role for role in ("date", "time") if role in roles)
    filled = pl.sum_horizontal(pl.col(role) != "" for role in roles)
    is_label = pl.any_horizontal(
        pl.col("sku").str.strip_chars("-=").is_in(["", header.names[header.positions["sku"]]]),
        *(pl.col(role).str.contains(TOTAL) for role in roles),
    )
    is_remark = (filled == 1) & pl.lit(len(roles) > 2)
    is_footer = pl.any_horizontal(
        pl.col("sku").str.contains(f"(?:{TOTAL}):?$"),
        *(
            pl.col(role).str.starts_with("(") & pl.col(role).str.ends_with("affected)")
            for role in roles
        ),
    )
    is_undated = frame.select(~when.str.contains(r"\d")).to_series()
    labels = frame.filter(is_undated).filter(is_label)["row"]  # few, so the patterns cost little
    return frame.select(is_remark | is_footer | pl.col("row").is_in(labels.implode())).to_series()


def _is_positive(frame: pl.DataFrame, source: str) -> pl.Series:
    """Only the sign counts, so a decimal comma and a thousands point need not be told apart."""
    written = frame["quantity"].unique()
    plain = written.str.normalize("NFKC").str.replace_all("[\u2212\u2013]", "-")
    is_bad = ~plain.str.contains(MISSING) & ~plain.str.contains(_NUMBER)
    bad = frame.filter(pl.col("quantity").is_in(written.filter(is_bad).implode()))
    if bad.height:
        text = shorten(bad["quantity"][0])
        raise _row_error(source, bad, f'the quantity "{text}" is not a number', "quantity")
    is_positive = plain.str.contains(r"^[^eE]*[1-9]") & ~plain.str.contains(r"^[-(]|\d\s*-")
    return frame["quantity"].is_in(written.filter(is_positive).implode())


def _dues(
    frame: pl.DataFrame, requests: Instants, order: DateOrder | None, source: str, notes: list[str]
) -> pl.Series:
    """Null where a line has none."""
    texts = frame["due"].str.replace(MISSING, "")
    found = read_column(texts, frame["row"], order, source)
    if (bad := frame.filter(found.seconds.is_null() & (texts != ""))).height:
        raise _row_error(source, bad, f'"{shorten(bad["due"][0])}" is not a due time', "due")
    dues = found.as_dues(frame["seconds"], requests.utc_offset, notes)
    if early := (dues < frame["seconds"]).sum():
        notes.append(f"{early:,} lines are due before they are requested.")
    return dues.alias("due")


def _check_complete(frame: pl.DataFrame, cells: Cells) -> None:
    if frame.is_empty():
        reason = "every row was skipped" if cells.frame.height else "nothing is below the header"
        raise InputError(f"{cells.source} holds no order line with a positive quantity: {reason}.")
    if (bad := frame.filter(pl.col("sku") == "")).height:
        raise _row_error(cells.source, bad, "the SKU is empty", "sku")
    if (bad := frame.filter(pl.col("seconds").is_null())).height:
        text = " ".join(bad[role][0] for role in ("date", "time") if role in frame.columns)
        problem = f'"{shorten(text.strip())}" is not a date and time such as 2024-01-31 08:15'
        raise _row_error(cells.source, bad, problem, "time")


def _row_error(source: str, bad: pl.DataFrame, problem: str, role: str) -> InputError:
    others = f" ({bad.height:,} rows have this fault)" if bad.height > 1 else ""
    mend = "Correct these rows" if others else "Correct or delete the row"
    return InputError(
        f"{source}, row {bad['row'][0]}: {problem}{others}. {mend}, or choose another column"
        f" with --column {role}=NAME."
    )


def _skip(frame: pl.DataFrame, marked: pl.Series, reason: str, notes: list[str]) -> pl.DataFrame:
    rows = frame["row"].filter(marked)
    if rows.is_empty():
        return frame
    listing = ", ".join(map(str, rows.head(3))) + (", ..." if len(rows) > 3 else "")
    noun = "row" if len(rows) == 1 else "rows"
    notes.append(f"Skipped {len(rows):,} {noun} with {reason}: {noun} {listing}")
    return frame.filter(~marked)


def _order_numbers(frame: pl.DataFrame, notes: list[str]) -> pl.Expr:
    """An order is known by its first row. A line without one is an order by itself."""
    if "order" not in frame.columns:
        return pl.col("row").alias("order")
    if unnamed := (frame["order"] == "").sum():
        notes.append(f"{unnamed:,} lines have no order number. Each counts as an order.")
    first_row = pl.col("row").min().over("order")
    return pl.when(pl.col("order") == "").then("row").otherwise(first_row).alias("order")


def _spread(frame: pl.DataFrame, shift: Shift, notes: list[str]) -> pl.DataFrame:
    """Spaces each day's orders evenly over the shift, in the order of the file."""
    notes.append(
        f"The dates have no time of day. Each day's orders were spread evenly over a shift of"
        f" {shift.hours:g} hours from {shift.start}, so the peak hours are not the real ones."
        " demand.shift_start and demand.shift_hours set the shift (in profile, --shift-start"
        " and --shift-hours)."
    )
    turn = pl.col("order").rank("dense")
    share = ((turn - 1) / turn.max()).over("seconds")
    return frame.with_columns(pl.col("seconds") + shift.start_seconds + share * shift.hours * 3600)
