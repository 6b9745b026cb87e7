"""Filling in what the later rows of an order leave blank."""

from collections.abc import Sequence

import polars as pl

from rackwise.orders.columns.header_row import TIME_ROLES
from rackwise.orders.rows.skipping import counted


def inherit(frame: pl.DataFrame, facts: Sequence[str], notes: list[str]) -> pl.DataFrame:
    """Gives each row the number, the time and the `facts` of its order.

    A fact, such as a status, is inherited if the file states it only on the first row of an order.
    """
    if "order" not in frame.columns:
        return frame
    times = [role for role in TIME_ROLES if role in frame.columns]
    before = frame
    frame = _with_order_numbers(frame, times)
    wanted = [name for name in (*times, *facts) if _is_partly_blank(frame[name])]
    if wanted:
        is_later = (pl.col("order") != "") & ~pl.col("order").is_first_distinct()
        later = frame.select(wanted).filter(frame.select(is_later).to_series())
        names = [name for name in wanted if name in times or (later[name] == "").all()]
        frame = frame.with_columns(
            pl.when(pl.col("order") == "")
            .then(name)
            .otherwise(pl.col(name).replace("", None).forward_fill().over("order").fill_null(""))
            .alias(name)
            for name in (names if later.height else [])
        )
    if frame is not before:
        changed = pl.any_horizontal(frame[name] != before[name] for name in ("order", *times))
        if count := pl.select(changed.sum()).item():
            notes.append(
                f"{counted(count, 'row')} without an order number or a time took that of the"
                " order's first row."
            )
    return frame


def mark_heads(frame: pl.DataFrame) -> pl.Series:
    """Marks the rows that only open an order, whose lines follow below them."""
    if not {"order", "sku"} <= set(frame.columns) or not (frame["sku"] == "").any():
        return pl.repeat(False, frame.height, eager=True)
    is_bare = pl.all_horizontal(pl.col(r) == "" for r in ("sku", "quantity") if r in frame.columns)
    stated = [role for role in ("order", *TIME_ROLES) if role in frame.columns]
    is_continued = pl.any_horizontal(pl.col(role).shift(-1) == "" for role in stated)
    return frame.select(is_bare & is_continued.fill_null(False)).to_series()


def _is_partly_blank(texts: pl.Series) -> bool:
    return 0 < (texts == "").sum() < len(texts)


def _with_order_numbers(frame: pl.DataFrame, times: Sequence[str]) -> pl.DataFrame:
    """Continues the order above, in a file that does not repeat the number on an order's rows."""
    if not _is_partly_blank(frame["order"]):
        return frame
    order = pl.col("order")
    repeats, blanks = frame.select(
        repeats=((order != "") & (order == order.shift())).sum(), blanks=(order == "").sum()
    ).row(0)
    if repeats >= blanks:
        return frame
    # A row with a time of its own is another order, though it has no number.
    starts = [order != ""]
    has_clock = any(frame[role].head(1000).str.contains(":").any() for role in times)
    for role in times:
        stated = pl.col(role).replace("", None)
        is_new = stated.is_not_null() & stated.ne_missing(stated.forward_fill().shift())
        starts.append(is_new if repeats == 0 and has_clock else stated.is_not_null())
    return frame.with_columns(
        pl.when(pl.any_horizontal(starts)).then(order).forward_fill().fill_null("")
    )
