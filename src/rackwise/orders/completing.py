"""The last steps from rows to lines: rows that lack something, and the names of orders and SKUs."""

import string

import polars as pl

from rackwise.orders.period import Period
from rackwise.orders.rows.joining import UNGUARDED
from rackwise.orders.rows.skipping import counted
from rackwise.support.errors import InputError, shorten
from rackwise.support.voice import for_commands, option

# Rows may lack a SKU or a date if they are under half of all, and within one of these.
_FEW_ROWS, _SMALL_SHARE = 5, 0.1
_ROUNDED = r"^\d([.,]\d+)?[Ee]\+\d\d$"
# Chinese and Japanese keyboards also type letters and digits in a wide form.
_NARROW = {chr(ord(plain) + 0xFEE0): plain for plain in string.ascii_letters + string.digits + "-"}
_CUT_TO_15_DIGITS = r"^\d{15}0+$"


def complete(
    frame: pl.DataFrame, inbound: pl.DataFrame, period: Period, notes: list[str]
) -> pl.DataFrame:
    """Skips a few picks without a SKU or a date, and refuses many, or a time that is unreadable."""
    skipped, total = period.skipped, frame.height
    if frame.is_empty():
        raise _no_lines_error(period, inbound, notes)
    if (bad := frame.filter(pl.col("unread").is_not_null())).height:
        text = shorten(bad["unread"][0])
        problem = f'"{text}"{period.of_join} is not a date and time such as 2024-01-31 08:15'
        raise skipped.error(bad, problem, "time")
    no_date = "no date" if not period.of_join else f"no date{period.of_join}"
    lacks = (
        ("sku", pl.col("sku") == "", "no SKU", "the SKU is empty"),
        ("time", pl.col("seconds").is_null(), no_date, f"the line has {no_date}"),
    )
    for role, is_lacking, reason, problem in lacks:
        bad = frame.filter(is_lacking)
        if 2 * bad.height > total or bad.height > max(_FEW_ROWS, _SMALL_SHARE * total):
            when = next(
                period.columns[r] for r in ("date", "time", "elapsed") if r in period.columns
            )
            heading = period.columns["sku"] if role == "sku" else when
            also = f" To leave them out, add {option('where', f'{heading}!=')}."
            raise skipped.error(bad, problem, role, also)
        frame = skipped.drop(frame, is_lacking, reason)
    if frame.is_empty():
        raise _no_lines_error(period, inbound, notes)
    return frame


def _no_lines_error(period: Period, inbound: pl.DataFrame, notes: list[str]) -> InputError:
    reasons = [
        note if note.endswith(".") else f"{note}." for note in (*period.skipped.notes(), *notes)
    ]
    is_bare = not (period.skipped.count or inbound.height)
    what = "nothing is below the header" if is_bare else "every row was skipped"
    return InputError(
        " ".join([f"{period.source} holds no order line: {what}.", *period.hints, *reasons])
    )


def without_overlap(frame: pl.DataFrame, period: Period, notes: list[str]) -> pl.DataFrame:
    """Drops the lines that an earlier file holds too, as exports of overlapping periods do."""
    is_repeat = pl.col("file") != pl.col("file").first().over("order", "sku", "seconds", "quantity")
    repeats = frame.select(is_repeat).to_series()
    is_named = frame["order"] != ""
    if unsure := (repeats & ~is_named).sum():
        notes.append(
            f"{counted(int(unsure), 'line')} without an order number repeat the SKU and the time of"
            " a line in an earlier file, and were kept. Check that the files do not overlap."
        )
    reason = "the same order, SKU, time and quantity as a line in an earlier file"
    return period.skipped.drop(frame, repeats & is_named, reason)


def reuse_warnings(frame: pl.DataFrame) -> list[str]:
    """Warns if many orders lie in several files, as when the numbers start anew each day."""
    spans = frame.group_by("order").agg(is_split=pl.col("file").min() != pl.col("file").max())
    split = int(spans["is_split"].sum())
    if split <= max(1, _SMALL_SHARE * spans.height):
        return []
    return [
        f"{split:,} order numbers occur in several files, and each counts as one order. If the"
        " numbers start anew each day, add the date to them"
        + for_commands(', as in --column "order=NUMBER+DATE".', ".")
    ]


def plain_skus(frame: pl.DataFrame) -> pl.Expr:
    written = frame["sku"].unique()
    meant = written.str.replace(*UNGUARDED).str.normalize("NFC")
    if meant.str.contains("[\uff01-\uff5e]").any():
        meant = meant.str.replace_many(_NARROW)
    return pl.col("sku") if written.equals(meant) else pl.col("sku").replace(written, meant)


def number_orders(frame: pl.DataFrame, period: Period, notes: list[str]) -> pl.Expr:
    """Returns the index of the first line of each line's order. A line without one stands alone."""
    index, name = pl.int_range(pl.len(), dtype=pl.UInt32), pl.col("order")
    if "order" not in period.columns:
        return index
    names = frame["order"]
    if unnamed := (names == "").sum():
        notes.append(f"{unnamed:,} lines have no order number. Each counts as an order.")
    keys = [name]
    sample = names.gather_every(len(names) // 10_000 + 1)
    is_cut = sample.str.contains(_CUT_TO_15_DIGITS).sum() > 0.9 * len(sample)
    pattern = f"{_ROUNDED}|{_CUT_TO_15_DIGITS}" if is_cut else _ROUNDED
    odd = names if is_cut else names.filter(names.str.contains("+", literal=True))
    if len(rounded := odd.filter(odd.str.contains(pattern))):
        notes.append(
            f'Order numbers such as "{rounded[0]}" look rounded by a spreadsheet, which merges'
            " different orders. Lines with such a number count as one order only if they have the"
            " same time. Export the order numbers as text."
        )
        keys.append(pl.when(name.str.contains(pattern)).then("seconds"))
    firsts = frame.with_row_index("index").select(pl.col("index").min().over(keys)).to_series()
    return pl.when(name == "").then(index).otherwise(firsts)
