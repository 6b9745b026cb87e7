"""The stock of a warehouse: how many loads each SKU has, and how many units a full one holds."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from rackwise.scenario.reading import is_path
from rackwise.scenario.storage import StorageScenario
from rackwise.support.errors import InputError, shorten
from rackwise.systems.equipment import Equipment
from rackwise.systems.workloads.skus import Skus, TooManySkusError, deal_stock, skew_shares

if TYPE_CHECKING:
    from rackwise.orders.items import Item, Items
    from rackwise.orders.lines import OrderLines


class Holdings(NamedTuple):
    """The SKUs by rank, the units in a full load of each (0 if unlimited), and notes on them."""

    skus: Skus
    units: list[int]
    notes: Sequence[str] = ()


def made_up_holdings(scenario: StorageScenario, equipment: Equipment) -> Holdings:
    """Returns the stock for made-up orders. An item file's SKUs are ranked by their loads."""
    demand, items = scenario.demand, read_item_file(scenario)
    if items is None:
        loads = equipment.loads(demand.fill)
        count = min(demand.skus or loads, loads)
        return _dealt(scenario, equipment, skew_shares(count, skew_of(scenario)), [], ())
    ranked = sorted(items.by_sku.values(), key=lambda item: -(item.loads or 0))
    return _dealt(scenario, equipment, skew_shares(len(ranked), demand.skew), ranked, items.notes)


def skew_of(scenario: StorageScenario) -> float:
    """Returns the skew of made-up demand. Without SKUs, all loads are wanted equally often."""
    return scenario.demand.skew if scenario.demand.skus or scenario.stock.skus else 1.0


def ordered_holdings(
    scenario: StorageScenario, equipment: Equipment, orders: "OrderLines"
) -> Holdings:
    """Returns the stock for an order file. Listed SKUs that nobody orders take up room too."""
    ranked, items = orders.ranked_skus(), read_item_file(scenario)
    demand = [float(lines) for lines in ranked["lines"]]
    if items is None:
        return _dealt(scenario, equipment, demand, [], ())
    names, notes = ranked["sku"].to_list(), list(items.notes)
    listed = [items.find(name) for name in names]
    if not any(listed):
        raise InputError(
            f"stock.skus: {items.source} lists none of the order file's SKUs. It has SKUs such as"
            f' "{shorten(next(iter(items.by_sku)))}", and the orders have "{shorten(names[0])}".'
            " Export both with the same SKU numbers."
        )
    if missing := [name for name, item in zip(names, listed, strict=True) if item is None]:
        notes.append(
            f"{len(missing):,} of the order file's SKUs are not in {items.name}, such as"
            f' "{shorten(missing[0])}". They take stock.units, and loads by their demand.'
        )
    ordered = {id(item) for item in listed}
    idle = [item for item in items.by_sku.values() if id(item) not in ordered and item.loads != 0]
    return _dealt(scenario, equipment, demand + [0.0] * len(idle), [*listed, *idle], notes)


def read_item_file(scenario: StorageScenario) -> "Items | None":
    """Returns the items of `stock.skus`. A file is read again only when it has changed."""
    if (given := scenario.stock.skus) is None:
        return None
    state = None
    if is_path(given):
        with suppress(OSError, ValueError):
            found = Path(given).stat()
            state = found.st_mtime_ns, found.st_size
    return _items(given, state)


@lru_cache(maxsize=2)
def _items(given: str, state: object) -> "Items":
    from rackwise.orders.items import items_from_text, read_items

    try:
        return read_items(Path(given)) if is_path(given) else items_from_text(given, "the table")
    except InputError as error:
        raise InputError(f"stock.skus: {error}") from None


def _dealt(
    scenario: StorageScenario,
    equipment: Equipment,
    demand: list[float],
    items: "Sequence[Item | None]",
    notes: Sequence[str],
) -> Holdings:
    """Gives each SKU its listed loads. The others share what is left of the fill, by demand."""
    stock, fill, notes = scenario.stock, scenario.demand.fill, list(notes)
    usual, filled = 0 if stock.units == "unlimited" else stock.units, equipment.loads(fill)
    if not items:
        if len(demand) > filled:
            raise TooManySkusError.of(scenario.demand, len(demand), filled)
        return Holdings(Skus(deal_stock(demand, filled), demand, []), [usual] * len(demand), notes)
    given = [None if item is None else item.loads for item in items]
    loads = [max(1, count or 0) for count in given]
    if none_held := given.count(0):
        notes.append(
            f"{none_held:,} SKUs are ordered but have no loads in stock.skus. Each got one."
        )
    if (least := sum(loads)) > equipment.usable_slots:
        raise TooManySkusError(
            f"stock.skus asks for {least:,} loads, with at least one for each SKU, but the rack can"
            f" hold {equipment.usable_slots:,}. Enlarge the rack, or lower the loads to hold."
        )
    if free := [at for at, count in enumerate(given) if count is None and demand[at]]:
        shares = deal_stock([demand[at] for at in free], len(free) + max(0, filled - least))
        for at, count in zip(free, shares, strict=True):
            loads[at] = count
    if sum(loads) != filled:
        notes.append(
            f"stock.skus gives {sum(loads):,} loads, which fill {sum(loads) / equipment.slots:.1%}"
            f" of the slots. That takes the place of demand.fill = {fill:g}."
        )
    units = [(item and item.units) or usual for item in items]
    return Holdings(Skus(loads, demand, []), units, notes)
