"""Which way the goods of a row move, by the places that they leave and reach."""

from collections.abc import Sequence

import polars as pl

from rackwise.orders.columns.line_columns import candidates
from rackwise.orders.columns.samples import Column
from rackwise.orders.rows.directions import Movements, Way
from rackwise.orders.rows.statuses import tally
from rackwise.orders.vocabulary import mentions

# For each list of places in the vocabulary, the way of the goods that leave it or reach it.
_LEAVING = {"corrections": Way.OTHER, "senders": Way.IN, "customers": Way.IN, "production": Way.IN}
_REACHING = {"corrections": Way.OTHER, "customers": Way.OUT, "production": Way.OUT}


def place_columns(columns: Sequence[Column]) -> list[Column]:
    """Returns the columns of the origin and the destination, or none if one is missing."""
    found = [column for end in ("origin", "destination") for column in candidates(end, columns)[:1]]
    return found if len(found) == 2 else []


def ways_by_places(frame: pl.DataFrame, places: Sequence[Column], movements: Movements) -> pl.Expr:
    """Returns the way of each row. Goods that a supplier or a customer sends come in.

    In a file that has deliveries to customers and no other directions, the remaining rows are
    moves within the warehouse.
    """
    origin, destination = places
    leaving, reaching = (
        _judged(frame[origin.key], _LEAVING),
        _judged(frame[destination.key], _REACHING),
    )
    arrives, departs = _numbered(origin, leaving), _numbered(destination, reaching)
    # A row from outside straight to a customer is ordered, though it may pass no rack.
    is_passing = (arrives == Way.IN) & (departs == Way.OUT)
    ways = (
        pl.when(is_passing).then(Way.UNKNOWN.value).otherwise(pl.max_horizontal(arrives, departs))
    )
    rows = frame.select(origin.key, destination.key, way=ways)
    has_deliveries = any(mentions("places.customers", place) for place in reaching)
    if has_deliveries and (rows["way"] == Way.OUT).any() and not (frame["way"] > 0).any():
        ways = pl.when((ways == Way.UNKNOWN) & ~is_passing).then(Way.TRANSFER.value).otherwise(ways)
        rows = rows.with_columns(way=ways)
        inner = rows.filter(pl.col("way") == Way.TRANSFER)[destination.key]
        movements.add(destination.name, {Way.TRANSFER: tally(inner)})
    for column, judged in ((origin, leaving), (destination, reaching)):
        for way in (Way.IN, Way.OTHER):
            counts = tally(rows.filter(pl.col("way") == way)[column.key])
            movements.add(
                column.name, {way: {p: n for p, n in counts.items() if judged.get(p) == way}}
            )
    return ways


def _judged(texts: pl.Series, rules: dict[str, Way]) -> dict[str, Way]:
    """Returns the way that each known place implies. The first rule that fits counts."""
    return {
        place: way
        for place in tally(texts)
        for kind, way in reversed(rules.items())
        if mentions(f"places.{kind}", place)
    }


def _numbered(column: Column, ways: dict[str, Way]) -> pl.Expr:
    numbers = {"": 0} | {place: int(way) for place, way in ways.items()}
    return pl.col(column.key).replace_strict(numbers, default=0, return_dtype=pl.Int8)
