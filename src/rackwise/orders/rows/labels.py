"""The rows of an export that are no order lines: totals, footers, units and repeated headers."""

from collections.abc import Mapping

import polars as pl

from rackwise.orders.columns.header_row import TIME_ROLES
from rackwise.orders.names import ORDER_COLUMNS, TOTAL

_TOTAL = rf"{TOTAL}|^\*+$|(?i: total$|^sous-total|^subtotal|^totale?\b|^totaal\b)|^[合总小]计"
_TOTAL_ALONE = rf"(?:{TOTAL}|^totale|^totaal|^[合总小]计):?$"


def mark_labels(frame: pl.DataFrame, headings: Mapping[str, str], first_key: str) -> pl.Series:
    """Marks the rows that are no lines.

    `headings` has the roles that the frame holds so far, and `first_key` names the table's first
    column, where a total often has its label.
    """
    roles = list(headings)
    times = [role for role in TIME_ROLES if role in roles]
    is_alone = pl.sum_horizontal(pl.col(role) != "" for role in roles) <= 1
    is_dated = pl.any_horizontal(*(pl.col(role).str.contains("[0-9]") for role in times), False)
    marks = pl.repeat(False, frame.height, eager=True)
    if "sku" in roles:
        skus = frame["sku"].unique()
        if len(totals := skus.filter(skus.str.contains(_TOTAL_ALONE))):
            marks = frame["sku"].is_in(totals.implode())
    # The patterns are tried only on the few rows that may be labels.
    odd = frame.filter(is_alone | ~is_dated)
    if odd.is_empty():
        return marks
    is_label = _is_label(frame, headings, first_key, has_times=bool(times))
    is_remark = is_alone & _is_remark(frame, roles)
    labels = odd.filter(is_remark | (is_label & ~is_dated))["row"]
    return marks | frame["row"].is_in(labels.implode())


def _is_label(
    frame: pl.DataFrame, headings: Mapping[str, str], first_key: str, *, has_times: bool
) -> pl.Expr:
    """Tells which of the rows without a date are labels."""
    others = [role for role in headings if role != "sku"]
    tests = [pl.col(role).str.contains(_TOTAL) for role in others]
    tests += [pl.col(role) == heading for role, heading in headings.items()]
    tests.append(pl.col(first_key).str.contains(rf"{_TOTAL_ALONE}|^\*+$"))
    if "sku" in headings:
        sku = pl.col("sku")
        tests.append(sku.str.contains(r"^[-=*]+$" if not has_times else r"^[-=*]*$"))
        # A second header, such as one of technical names, has words in place of the times too.
        is_worded = pl.any_horizontal(
            *(pl.col(r) != "" for r in TIME_ROLES if r in headings), False
        )
        key = sku.str.to_lowercase().str.replace_all(r"[\W_]", "")
        tests.append(is_worded & key.is_in(ORDER_COLUMNS["sku"]))
        # Under an order, "Total Care 500" or "Summer dress" is a product.
        loose = r"(?i)^(grand |sub)?totals? (for|of)\b|^(zwischen|end)?summe\b|(?i: total$)"
        tests.append(sku.str.contains(loose if "order" in headings else _TOTAL))
    return pl.any_horizontal(tests)


def _is_remark(frame: pl.DataFrame, roles: list[str]) -> pl.Expr:
    """Tells which of the rows with one filled cell are remarks.

    A SKU alone may continue an order, unless it reads like a sentence among codes.
    """
    is_count = pl.any_horizontal(pl.col(r).str.contains(r"^\(.*affected\)$") for r in roles)
    if len(roles) <= 2 or "sku" not in roles:
        return is_count
    if "order" not in roles or "quantity" in roles:
        return pl.lit(True)
    wordy = frame["sku"].head(10_000).filter(frame["order"].head(10_000) != "").str.contains(" ")
    is_sentence = pl.col("sku").str.contains("[ :]") & pl.lit(not wordy.any())
    return is_count | (pl.col("sku") == "") | is_sentence
