"""Which way the goods of a row move, by the columns that say so."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from enum import IntEnum

import polars as pl

from rackwise.orders.columns.samples import Column
from rackwise.orders.rows.statuses import kept_note, tally
from rackwise.orders.vocabulary import entry, is_listed, mentions, rank_in
from rackwise.support.errors import shorten


class Way(IntEnum):
    """Where the columns of a row disagree, the highest of these counts."""

    UNKNOWN = 0
    OUT = 1
    TRANSFER = 2  # a pick only in a ledger whose sign shows that the goods leave
    OTHER = 3
    IN = 4


_WAYS = {
    **dict.fromkeys(("outbound", "pick", "dispatch"), Way.OUT),
    **dict.fromkeys(("inbound", "inbound_by_contrast", "storing"), Way.IN),
    "transfer": Way.TRANSFER,
    "other": Way.OTHER,
}
_SIGNS = (("+", "-"), ("1", "-1"), ("+1", "-1"))  # each has what comes in first
_ODOO_REFERENCE = (r"^[\w-]+/(IN|OUT|INT|PICK|PACK|RET)/\d+$", "WH/${1}")


@dataclass(frozen=True)
class Direction:
    """The `ways` of a column's rows, and the `counts` of its values for each way.

    A column `has_steps` if it says "Pick" and "Put", which may be the two ends of one move.
    `doubtful` counts the values that were taken for types of product, but may be no picks.
    """

    ways: pl.Series
    counts: dict[Way, dict[str, int]]
    has_steps: bool = False
    doubtful: dict[str, int] = field(default_factory=dict)


@dataclass
class Movements:
    """What the columns of directions held in all files, for the warnings."""

    _counts: dict[str, dict[Way, Counter[str]]] = field(default_factory=dict)

    def add(self, heading: str, counts: dict[Way, dict[str, int]]) -> None:
        known = self._counts.setdefault(heading, {way: Counter() for way in Way})
        for way, values in counts.items():
            known[way].update(values)

    def describe(self, *ways: Way) -> str:
        """Returns the values that stand for these ways, as in `"inbound" under "Type"`."""
        parts = []
        for heading, counts in self._counts.items():
            if values := [f'"{value}"' for way in ways for value in counts[way]]:
                parts.append(f'{shorten(" or ".join(values), 100)} under "{heading}"')
        return ", or ".join(parts)

    def unknown_values(self) -> Iterator[str]:
        """Yields a warning for each column of directions with values that were not understood."""
        for heading, counts in self._counts.items():
            unknown, is_sure = counts[Way.UNKNOWN], rank_in("columns.direction", heading)
            if unknown and (counts[Way.OUT] or (is_sure and sum(map(len, counts.values())) > 1)):
                yield kept_note(heading, dict(unknown.most_common()))


def is_direction(column: Column) -> bool:
    """Tells whether a column says which way goods move, by its heading or by its values."""
    if _is_headed(column):
        return True
    values = set(column.filled)
    if not 0 < len(values) <= 12:
        return False
    if mentions("status.heading", column.name) and any(
        mentions("status.ordinary", v) for v in values
    ):
        return False
    kinds = {value: _kind_of(value) for value in values}
    ways = {_WAYS[kind] for kind in kinds.values() if kind}
    # In a file that is sorted by direction, the first rows show only one.
    may_have_both = {Way.IN, Way.OUT} <= ways or (column.is_cut_short and len(values) == 1)
    return may_have_both and sum(bool(kinds[v]) for v in column.filled) >= 0.8 * len(column.filled)


def _is_headed(column: Column) -> bool:
    return any(rank_in(f"columns.{kind}", column.name) for kind in ("direction", "kind"))


def read_direction(column: Column, texts: pl.Series) -> Direction:
    written = texts.unique()
    labels = written.str.replace(*_ODOO_REFERENCE)
    if not written.equals(labels):
        texts = texts.replace(written, labels)
    counts = tally(texts)
    ways = _ways_of(column.name, counts)
    products = _product_types(column.name, counts, ways)
    ways |= dict.fromkeys(products, Way.UNKNOWN)
    is_of_products = mentions("directions.of_products", column.name)
    doubtful = {} if is_of_products or len(counts) > 12 else products
    if not _is_headed(column) and not {Way.IN, Way.OUT} <= set(ways.values()):
        ways = dict.fromkeys(ways, Way.UNKNOWN)
    understood = sum(count for value, count in counts.items() if ways[value] != Way.UNKNOWN)
    is_sure = rank_in("columns.direction", column.name)
    if not is_sure and len(counts) > 12 and 2 * understood < len(texts):
        ways = dict.fromkeys(
            ways, Way.UNKNOWN
        )  # such as types of product, where any word may occur
    by_way = {
        way: {value: count for value, count in counts.items() if value and ways[value] == way}
        for way in Way
    }
    numbers = {value: int(way) for value, way in ways.items()}
    if not any(numbers.values()):
        return Direction(pl.zeros(len(texts), pl.Int8, eager=True), by_way, doubtful=doubtful)
    has_steps = {"pick", "put"} <= {value.lower() for value in counts}
    numbered = texts.replace_strict(numbers, default=0, return_dtype=pl.Int8)
    return Direction(numbered, by_way, has_steps, doubtful)


def _product_types(heading: str, counts: dict[str, int], ways: dict[str, Way]) -> dict[str, int]:
    """Returns the values such as "Cart" that name a product, since the others name no movement."""
    if any(rank_in(f"columns.{kind}", heading) for kind in ("direction", "order_kind")):
        return {}
    found = {
        value: count
        for value, count in counts.items()
        if ways[value] == Way.OTHER and mentions("directions.also_products", value)
    }
    if not found:
        return {}
    rest = {value: count for value, count in counts.items() if value and value not in found}
    known = sum(n for v, n in rest.items() if _kind_of(v) or mentions("directions.lines", v))
    return {} if 2 * known > sum(rest.values()) else found


def _ways_of(heading: str, counts: dict[str, int]) -> dict[str, Way]:
    """Judges the values of a column together, since some words depend on their company."""
    kinds = {value: _kind_of(value) for value in counts} | _coded(heading, counts)
    rows: Counter[str | None] = Counter()
    for value, kind in kinds.items():
        rows[kind] += counts[value]
    ways = dict(_WAYS)
    is_sure = rank_in("columns.direction", heading)
    if is_sure:
        kinds |= {v: "inbound" for v in counts if is_listed("directions.exceptions.inbound", v)}
    outbound = [value for value, kind in kinds.items() if ways.get(kind or "") == Way.OUT]
    is_contrasted = any(map(_is_retrieval, outbound))
    if not (is_contrasted or (is_sure and outbound)):
        ways["storing"] = Way.UNKNOWN
    if not outbound:
        # "Transfer" is also a way to pay, and a file of nothing but purchases is a shop's.
        ways["transfer"] = Way.TRANSFER if is_sure else Way.UNKNOWN
        ways["inbound_by_contrast"] = Way.UNKNOWN
    if 2 * rows["pick"] >= rows["dispatch"]:
        ways["dispatch"] = Way.OTHER
    if rank_in("columns.order_kind", heading):
        ways |= {"dispatch": Way.OUT, "transfer": Way.UNKNOWN}
    return {value: ways.get(kind or "", Way.UNKNOWN) for value, kind in kinds.items()}


def _is_retrieval(value: str) -> bool:
    is_exception = is_listed("directions.exceptions.outbound", value)  # such as "Pick up"
    return mentions("directions.retrieving", value) and not is_exception


def _kind_of(value: str) -> str | None:
    if is_listed("directions.exceptions.neutral", value):
        return None
    if is_listed("directions.exceptions.outbound", value):
        return "outbound"
    kinds = (kind for kind in entry("directions") if kind in _WAYS)
    return next((kind for kind in kinds if mentions(f"directions.{kind}", value)), None)


def _coded(heading: str, values: Collection[str]) -> dict[str, str | None]:
    """Returns the kinds of those values that are codes of a system that the heading points to."""
    for inbound, outbound in _SIGNS:
        if set(values) - {""} == {inbound, outbound}:
            return {inbound: "inbound", outbound: "outbound"}
    for name, lists in entry("codes").items():
        if rank_in(f"codes.{name}.columns", heading):
            found: dict[str, str | None] = {
                value: kind
                for kind in _WAYS.keys() & lists.keys()
                for value in values
                if is_listed(f"codes.{name}.{kind}", value)
            }
            if len(set(found.values())) > lists.get("needs_both", False):
                return found
    return {}
