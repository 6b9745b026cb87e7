"""Telling the picks from the goods that come in, by their directions and their signs."""

import polars as pl

from rackwise.orders.options import Picks
from rackwise.orders.rows.directions import Movements, Way
from rackwise.orders.rows.skipping import Skipped, counted
from rackwise.orders.rows.statuses import by_hand
from rackwise.support.voice import opening, option

_MANY_NEGATIVE = 0.25  # a larger share of returns is more than an order file has
_ENOUGH_KNOWN = 0.2  # the share of the rows that must be outbound for their sign to decide
_BULK = 3  # receipts are at least this many times as large as issues


def split_picks(
    frame: pl.DataFrame,
    given: Picks | None,
    movements: Movements,
    skipped: Skipped,
    notes: list[str],
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Returns the picks and the inbound rows, both with positive quantities."""
    sign = given or _sign_of_picks(frame, notes)
    way, quantity = pl.col("way"), pl.col("quantity")
    has_sign = (quantity < 0 if sign == "negative" else quantity > 0).fill_null(True)
    has_other_sign = ~has_sign & (quantity != 0)
    if given and frame["quantity"].is_null().all():
        notes.append(
            f"{opening(option('picks'))} has no effect, since there is no quantity column."
        )
    elif given and _contradicts_directions(frame, has_sign):
        frame, movements = frame.with_columns(way=Way.UNKNOWN.value), Movements()
        notes.append(
            f"{opening(option('picks', given))} goes against the rows' directions, so only the sign"
            " counts."
        )
    if sign == "negative":
        others = [Way.OTHER]
        is_other = (way == Way.OTHER) | ((way == Way.IN) & (quantity < 0)).fill_null(False)
        is_inbound = has_other_sign | ((way == Way.IN) & quantity.is_null())
        others += [Way.IN] if frame.select((is_other & (way == Way.IN)).any()).item() else []
    else:
        others = [Way.OTHER, Way.TRANSFER]
        is_other = way.is_in([each.value for each in others])
        is_inbound = (way == Way.IN) & quantity.ne_missing(0)
        is_inbound |= has_other_sign & pl.lit(given is not None)
        notes += movements.unknown_values()
    reason = f"a movement that is no pick ({movements.describe(*others)})"
    frame = skipped.drop(frame, is_other, reason, by_hand())
    inbound = frame.filter(is_inbound)
    if inbound.height:
        frame = frame.filter(~is_inbound)
        is_lacking = (pl.col("sku") == "") | pl.col("seconds").is_null()
        inbound = skipped.drop(inbound, is_lacking, "inbound goods but no SKU or no readable date")
    if inbound.height:
        notes.append(_inbound_note(inbound, movements))
    frame = skipped.drop(frame, ~has_sign, f"no {sign} quantity")
    size = quantity.abs().fill_null(1.0)
    return frame.with_columns(size), inbound.with_columns(size)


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


def _contradicts_directions(frame: pl.DataFrame, has_sign: pl.Expr) -> bool:
    """Tells whether the directions call all rows of the chosen sign something else than picks."""
    ways = frame.filter(has_sign)["way"]
    return len(ways) > 0 and bool((ways >= Way.OTHER).all())


def _inbound_note(inbound: pl.DataFrame, movements: Movements) -> str:
    by_direction = movements.describe(Way.IN) if (inbound["way"] == Way.IN).any() else ""
    reasons = [by_direction] if by_direction else []
    if (inbound["way"] != Way.IN).any():
        reasons.append("by the sign of the quantity")
    why = f" ({', or '.join(reasons)})" if reasons else ""
    return (
        f"Counted {counted(inbound.height, 'inbound row')} apart from the picks{why}."
        f" {opening(option('where'))} and {option('picks')} choose the rows by hand."
    )
