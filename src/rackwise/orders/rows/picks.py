"""Telling the picks from the goods that come in, by their directions and their signs."""

from collections.abc import Sequence

import polars as pl

from rackwise.orders.options import Picks
from rackwise.orders.rows.directions import Movements, Way
from rackwise.orders.rows.ledgers import Layout, find_ledgers
from rackwise.orders.rows.skipping import Skipped, counted
from rackwise.orders.rows.statuses import by_hand
from rackwise.support.voice import opening, option


def split_picks(
    frame: pl.DataFrame,
    layouts: Sequence[Layout],
    given: Picks | None,
    movements: Movements,
    skipped: Skipped,
    notes: list[str],
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Returns the picks and the inbound rows, both with positive quantities."""
    if given:
        ledgers = set(range(len(layouts))) if given == "negative" else set()
    else:
        ledgers = find_ledgers(frame, layouts, notes)
    is_mixed = 0 < len(ledgers) < len(layouts)
    in_ledger = pl.col("file").is_in(ledgers) if is_mixed else pl.lit(bool(ledgers))
    way, quantity = pl.col("way"), pl.col("quantity")
    has_sign = pl.when(in_ledger).then(quantity < 0).otherwise(quantity > 0).fill_null(True)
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
    is_reversal = in_ledger & ((way == Way.IN) & (quantity < 0)).fill_null(False)
    is_other = (way == Way.OTHER) | is_reversal | (~in_ledger & (way == Way.TRANSFER))
    is_inbound = (way == Way.IN) & quantity.ne_missing(0)
    is_inbound |= has_other_sign & (in_ledger | pl.lit(given is not None))
    others = [Way.OTHER]
    if ledgers and frame.select(is_reversal.any()).item():
        others.append(Way.IN)
    if len(ledgers) < len(layouts):
        others.append(Way.TRANSFER)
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
    if ledgers:
        frame = skipped.drop(frame, ~has_sign & in_ledger, "no negative quantity")
    frame = skipped.drop(frame, ~has_sign, "no positive quantity")
    size = quantity.abs().fill_null(1.0)
    return frame.with_columns(size), inbound.with_columns(size)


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
