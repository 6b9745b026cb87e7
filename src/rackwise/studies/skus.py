"""The SKUs of a run: their demand, and their loads in stock."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from rackwise.scenario.sections import Demand
from rackwise.support.errors import InputError

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines


class Skus(NamedTuple):
    """Each list goes by rank in demand. `families` is empty unless the control asks for them."""

    loads: list[int]
    demand: list[float]
    families: list[int]


def made_up_skus(demand: Demand, stock: int) -> Skus | None:
    """On the curve of Hausman, Schwarz and Graves (1976)."""
    if (count := demand.skus) is None:
        return None
    _check_count(f"demand.skus asks for {count:,} SKUs", count, demand, stock)
    shares = [((k + 1) / count) ** demand.skew - (k / count) ** demand.skew for k in range(count)]
    return Skus(deal_stock(shares, stock), shares, [])


def ordered_skus(orders: "OrderLines", demand: Demand, stock: int, families: int) -> Skus:
    from rackwise.orders.families import find_families

    lines = orders.ranked_skus()["lines"].to_list()
    _check_count(f"{demand.orders} has {len(lines):,} SKUs", len(lines), demand, stock)
    loads = deal_stock(lines, stock)
    grouping = find_families(orders, loads, families) if families else []
    return Skus(loads, list(map(float, lines)), grouping)


def _check_count(claim: str, count: int, demand: Demand, stock: int) -> None:
    if count > stock:
        raise InputError(
            f"{claim}, but at demand.fill = {demand.fill:g} the rack holds {stock:,} loads, and"
            " each SKU needs one. Enlarge the rack or its fill."
        )


def deal_stock(demand_by_sku: Sequence[float], stock: int) -> list[int]:
    """One load for each SKU, and the rest in proportion to its demand, by largest remainder."""
    spare, total = stock - len(demand_by_sku), sum(demand_by_sku)
    shares = [divmod(spare * demand, total) for demand in demand_by_sku]
    loads = [1 + int(whole) for whole, _ in shares]
    by_remainder = sorted(range(len(loads)), key=lambda sku: -shares[sku][1])
    for sku in by_remainder[: stock - sum(loads)]:
        loads[sku] += 1
    return loads
