"""Deciding which files are ledgers, in which the negative rows are the picks."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from rackwise.orders.options import Picks
from rackwise.orders.rows.directions import Way
from rackwise.orders.vocabulary import mentions
from rackwise.support.errors import shorten
from rackwise.support.voice import opening, option

_MANY_NEGATIVE = 0.25  # a larger share of returns is more than an order file has
_ENOUGH_KNOWN = 0.2  # the share of the rows that must be outbound for their sign to decide
_BULK = 3  # receipts are at least this many times as large as issues


@dataclass(frozen=True)
class Layout:
    """Files with the same `headings` are probably parts of one export."""

    name: str
    headings: tuple[str, ...]
    has_orders: bool


def find_ledgers(frame: pl.DataFrame, layouts: Sequence[Layout], notes: list[str]) -> set[int]:
    """Returns the numbers of the files whose picks are negative."""
    if not (frame["quantity"] < 0).any():
        return set()
    frame = frame.select("file", "quantity", "way")
    parts = {}
    if len(layouts) > 1:
        possible = frame.filter(pl.col("way") <= Way.TRANSFER, pl.col("quantity") != 0)
        parts = {rows["file"][0]: rows for rows in possible.partition_by("file")}
    everything = set(range(len(layouts)))
    if not (sure := _sure_ledgers(parts, layouts)):
        return everything if _sign_of_picks(frame, notes) == "negative" else set()
    model = pl.concat(parts[file] for file in sure)
    sizes, headings = _sizes(model), {layouts[file].headings for file in sure}
    rest = sorted(parts.keys() - sure)
    joining = [
        file
        for file in rest
        if _continues(parts[file], sizes, layouts[file], layouts[file].headings in headings)
    ]
    others = [file for file in rest if file not in joining]
    if not others:
        _sign_of_picks(model, notes)
    else:
        notes.append(
            f"The files differ in their signs. In {_names(sorted([*sure, *joining]), layouts)},"
            f" the negative rows are the picks, as in a ledger. In {_names(others, layouts)}, the"
            f" positive rows are. {opening(option('picks'))} sets one sign for all files."
        )
    if receipts := [file for file in joining if not (parts[file]["quantity"] < 0).any()]:
        notes.append(
            f"The quantities in {_names(receipts, layouts)} are all positive, and were taken for"
            " the receipts of the ledger. If they are picks, make them negative or read them apart."
        )
    return everything - set(others)


def _names(files: Sequence[int], layouts: Sequence[Layout]) -> str:
    return shorten(", ".join(layouts[file].name for file in files), 200)


def _sizes(rows: pl.DataFrame) -> tuple[float, float]:
    """Returns the median sizes of the positive and the negative rows, or 0 if there are none."""
    amount = pl.col("quantity")
    medians = rows.select(
        up=amount.filter(amount > 0).median(), down=-amount.filter(amount < 0).median()
    )
    positive, negative = medians.fill_null(0).row(0)
    return positive, negative


def _sure_ledgers(parts: dict[int, pl.DataFrame], layouts: Sequence[Layout]) -> set[int]:
    """Returns the files that are ledgers by their own rows, and not merely lists of returns."""
    found = {file for file, rows in parts.items() if _sign_of_picks(rows, []) == "negative"}
    is_export_negative = {
        headings: _sign_of_picks(
            pl.concat(rows for file, rows in parts.items() if layouts[file].headings == headings),
            [],
        )
        == "negative"
        for headings in {layouts[file].headings for file in found}
    }

    def is_sure(file: int) -> bool:
        positive, negative = _sizes(parts[file])
        if positive >= _BULK * negative:
            return True
        is_of_returns = not positive and mentions("directions.inbound", layouts[file].name)
        return is_export_negative[layouts[file].headings] and not is_of_returns

    return set(filter(is_sure, found))


def _continues(
    rows: pl.DataFrame, sizes: tuple[float, float], layout: Layout, is_alike: bool
) -> bool:
    """Tells whether a file belongs to a ledger whose receipts and issues have these sizes."""
    amounts, (receipt, issue) = rows["quantity"], sizes
    outbound = amounts.filter(rows["way"] == Way.OUT)
    if len(outbound) > _ENOUGH_KNOWN * len(amounts):
        return is_alike and (outbound < 0).sum() > (outbound > 0).sum()
    positive = _sizes(rows)[0]
    if not is_alike:
        return positive >= _BULK * issue and not layout.has_orders
    has_issues = (amounts < 0).sum() > _MANY_NEGATIVE * len(amounts)
    return has_issues or positive >= _BULK * issue or 0 < receipt <= positive


def _sign_of_picks(frame: pl.DataFrame, notes: list[str]) -> Picks:
    """Goes by the rows that are known to be outbound, or else by all that may be."""
    way = pl.col("way")
    if not (frame["quantity"] < 0).any():
        return "positive"
    possible = frame.filter(way <= Way.TRANSFER).select("quantity", "way")
    outbound = possible.filter(way == Way.OUT)
    is_known = outbound.height > _ENOUGH_KNOWN * possible.height
    amounts = (outbound if is_known else possible)["quantity"]
    negative, positive = -amounts.filter(amounts < 0), amounts.filter(amounts > 0)
    is_ledger = len(negative) > len(positive)
    if not (is_ledger or is_known) and len(negative) > max(2, _MANY_NEGATIVE * len(amounts)):
        medians = [each.sort()[len(each) // 2] for each in (positive, negative)]
        is_ledger = medians[0] >= _BULK * medians[1]
        if not is_ledger:
            notes.append(
                f"{len(negative):,} of {len(amounts):,} quantities are negative, and were taken"
                " for returns. If the file is a ledger whose issues are negative, add"
                f" {option('picks', 'negative')}."
            )
    if not is_ledger:
        return "positive"
    notes.append(
        f"{len(negative):,} of the {len(amounts):,} {'outbound ' if is_known else ''}rows have a"
        " negative quantity, so the file was read as a ledger: the negative rows are the picks."
        f" {opening(option('picks', 'positive'))} reads it the other way."
    )
    return "negative"
