"""The SKUs of a run: their demand, and their loads in stock."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple, Self

from rackwise.scenario.sections import Demand
from rackwise.support.errors import InputError
from rackwise.systems.equipment import Equipment

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines


class StockError(InputError):
    """The stock that an order file needs does not fit the rack."""


class TooManySkusError(StockError):
    """The rack cannot hold one load of each."""

    @classmethod
    def of(cls, demand: Demand, skus: int, stock: int) -> Self:
        return cls(
            f"{demand.orders} has {skus:,} SKUs, but at demand.fill = {demand.fill:g} the"
            f" rack holds {stock:,} loads, and each SKU needs one. Enlarge the rack or its fill."
        )


class Skus(NamedTuple):
    """Each list goes by rank in demand. `families` is empty unless the control asks for them."""

    loads: list[int]
    demand: list[float]
    families: list[int]


def settle_skus(
    demand: Demand, equipment: Equipment, loads: int
) -> tuple[dict[str, object], list[str]]:
    """Returns fewer made-up SKUs if there are more than `loads`, and warnings on them."""
    if demand.skus is None:
        return {}, ["demand.skew has no effect without demand.skus."] if demand.skew < 1 else []
    if demand.skus > equipment.slots:
        raise InputError(
            f"demand.skus = {demand.skus:,} is more than the rack's {equipment.slots:,} slots."
            " Lower it."
        )
    if demand.skus <= loads:
        return {}, []
    return {"demand.skus": loads}, [
        f"demand.skus = {demand.skus:,} is more than the {loads:,} loads in stock. That"
        " many SKUs were taken, with one load each."
    ]


def skew_shares(count: int, skew: float) -> list[float]:
    """Returns each SKU's share of the demand, after Hausman, Schwarz and Graves (1976)."""
    return [((k + 1) / count) ** skew - (k / count) ** skew for k in range(count)]


def made_up_skus(demand: Demand, stock: int) -> Skus | None:
    if demand.skus is None:
        return None
    shares = skew_shares(min(demand.skus, stock), demand.skew)
    return Skus(deal_stock(shares, stock), shares, [])


def ordered_skus(orders: "OrderLines", demand: Demand, stock: int, families: int) -> Skus:
    lines = orders.ranked_skus()["lines"].to_list()
    if len(lines) > stock:
        raise TooManySkusError.of(demand, len(lines), stock)
    return with_families(
        Skus(deal_stock(lines, stock), list(map(float, lines)), []), orders, families
    )


def with_families(skus: Skus, orders: "OrderLines", families: int) -> Skus:
    """Returns the SKUs sorted into so many groups by their orders. Unordered ones go in turn."""
    from rackwise.orders.families import find_families

    if not families:
        return skus
    ordered = sum(demand > 0 for demand in skus.demand)
    idle = [sku % families for sku in range(ordered, len(skus.loads))]
    return skus._replace(families=find_families(orders, skus.loads[:ordered], families) + idle)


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
