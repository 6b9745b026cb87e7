"""The SKUs of a run: their demand, and their loads in stock."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from rackwise.scenario.sections import Demand
from rackwise.support.errors import InputError

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines


class TooManySkusError(InputError):
    """The rack cannot hold one load of each."""


class Skus(NamedTuple):
    """Each list goes by rank in demand. `families` is empty unless the control asks for them."""

    loads: list[int]
    demand: list[float]
    families: list[int]


def made_up_skus(demand: Demand, stock: int) -> Skus | None:
    """Returns SKUs whose demand follows the curve of Hausman, Schwarz and Graves (1976)."""
    if (count := demand.skus) is None:
        return None
    count = min(count, stock)
    shares = [((k + 1) / count) ** demand.skew - (k / count) ** demand.skew for k in range(count)]
    return Skus(deal_stock(shares, stock), shares, [])


def ordered_skus(orders: "OrderLines", demand: Demand, stock: int, families: int) -> Skus:
    from rackwise.orders.families import find_families

    lines = orders.ranked_skus()["lines"].to_list()
    if len(lines) > stock:
        raise TooManySkusError(
            f"{demand.orders} has {len(lines):,} SKUs, but at demand.fill = {demand.fill:g} the"
            f" rack holds {stock:,} loads, and each SKU needs one. Enlarge the rack or its fill."
        )
    loads = deal_stock(lines, stock)
    grouping = find_families(orders, loads, families) if families else []
    return Skus(loads, list(map(float, lines)), grouping)


def deal_stock(demand_by_sku: Sequence[float], stock: int) -> list[int]:
    """Deals the loads to the SKUs in proportion to their demand, with at least one each.

    It rounds by largest remainder. The fastest SKU comes first.
    """
    count, total = len(demand_by_sku), math.fsum(demand_by_sku)
    while count > 1 and stock * demand_by_sku[count - 1] < total:
        count, stock, total = count - 1, stock - 1, total - demand_by_sku[count - 1]
    total = math.fsum(demand_by_sku[:count])
    shares = [divmod(stock * demand, total) for demand in demand_by_sku[:count]]
    loads = [max(1, int(whole)) for whole, _ in shares]
    by_remainder = sorted(range(count), key=lambda sku: -shares[sku][1])
    for sku in by_remainder[: stock - sum(loads)]:
        loads[sku] += 1
    return loads + [1] * (len(demand_by_sku) - count)
