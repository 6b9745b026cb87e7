"""Which load serves a line, and to which aisle a load returns."""

from __future__ import annotations

from typing import ClassVar, Final, final

from mypy_extensions import i64, mypyc_attr

from rackwise.engine.policy import Policy, PolicyGuard, as_index
from rackwise.engine.store import Store
from rackwise.flow.inventory import NO_LOAD, Inventory

_MOST_TRIED: Final = 32  # loads, in search of one that can be reached without a relocation


@mypyc_attr(allow_interpreted_subclasses=True)
class LoadPolicy(Policy):
    """Decides `stock.load_choice`. One copy serves the whole warehouse."""

    def choose(self, inventory: Inventory, sku: i64) -> object:
        """Returns one of `inventory.free_loads(sku)`. There is always at least one."""
        raise NotImplementedError


@mypyc_attr(allow_interpreted_subclasses=True)
class ReturnPolicy(Policy):
    """Decides `stock.return_to`. One copy serves the whole warehouse."""

    def choose(self, inventory: Inventory, load: i64) -> object:
        """Returns an aisle with `inventory.room`, for a load that is picked or newly filled."""
        raise NotImplementedError


class LoadRule(LoadPolicy):
    """A choice of load as the flow asks for it, without the cost of a Python integer."""

    def choose(self, inventory: Inventory, sku: i64) -> object:
        return self.load_for(inventory, sku)

    def load_for(self, inventory: Inventory, sku: i64) -> i64:
        raise NotImplementedError

    def easiest_like(self, inventory: Inventory, load: i64, store: Store) -> i64:
        """Returns the load to call in place of the chosen one. A user's own choice stands."""
        return load


class ReturnRule(ReturnPolicy):
    """A choice of aisle as the flow asks for it, without the cost of a Python integer."""

    def choose(self, inventory: Inventory, load: i64) -> object:
        return self.aisle_for(inventory, load)

    def aisle_for(self, inventory: Inventory, load: i64) -> i64:
        raise NotImplementedError


class LeastCostLoad(LoadRule):
    """Takes the load with the least cost, of the first in each aisle. Equals are drawn by lot."""

    def cost(self, inventory: Inventory, load: i64) -> i64:
        raise NotImplementedError

    def load_for(self, inventory: Inventory, sku: i64) -> i64:
        best = inventory.first_free(sku)
        load, least, equals = inventory.next_aisle(best), self.cost(inventory, best), i64(1)
        while load != NO_LOAD:
            cost = self.cost(inventory, load)
            if cost < least:
                best, least, equals = load, cost, 1
            elif cost == least:
                equals += 1
                best = load if self.random.below(equals) == 0 else best
            load = inventory.next_aisle(load)
        return best

    def easiest_like(self, inventory: Inventory, load: i64, store: Store) -> i64:
        """Returns the one with the fewest blockers, of the aisle's loads with as many units."""
        best, fewest = load, store.blockers(inventory.number(load))
        for _tried in range(_MOST_TRIED):
            load = inventory.next_alike(load) if fewest else i64(NO_LOAD)
            if load == NO_LOAD:
                break
            if (count := store.blockers(inventory.number(load))) < fewest:
                best, fewest = load, count
        return best


@final
class FewestUnits(LeastCostLoad):
    """Uses up one load at a time. Of equally full ones, it takes that in the least busy aisle."""

    name: ClassVar[str] = "fewest-units"

    def cost(self, inventory: Inventory, load: i64) -> i64:
        return (_units(inventory, load) << 31) + inventory.retrievals(inventory.aisle(load))


@final
class LeastBusyAisle(LeastCostLoad):
    """Takes the aisle with the fewest open retrievals, and there the load with the fewest units."""

    name: ClassVar[str] = "shortest-queue"

    def cost(self, inventory: Inventory, load: i64) -> i64:
        return (inventory.retrievals(inventory.aisle(load)) << 31) + _units(inventory, load)


def _units(inventory: Inventory, load: i64) -> i64:
    return inventory.units(load) if inventory.is_limited(load) else i64(0)


class LeastCostAisle(ReturnRule):
    """Takes the aisle with room that has the least cost. The load's own aisle is tried first."""

    def cost(self, inventory: Inventory, aisle: i64) -> i64:
        raise NotImplementedError

    def aisle_for(self, inventory: Inventory, load: i64) -> i64:
        best, least = i64(-1), i64(0)
        for step in range(inventory.aisles):
            aisle = (inventory.aisle(load) + step) % inventory.aisles
            if inventory.room(aisle) and (best < 0 or self.cost(inventory, aisle) < least):
                best, least = aisle, self.cost(inventory, aisle)
        return best


@final
class SameAisle(ReturnRule):
    """Keeps each SKU spread over the aisles as it was at the start."""

    name: ClassVar[str] = "same-aisle"

    def aisle_for(self, inventory: Inventory, load: i64) -> i64:
        return inventory.aisle(load)


@final
class ShortestQueue(LeastCostAisle):
    """Takes the aisle with the fewest open storages and retrievals."""

    name: ClassVar[str] = "shortest-queue"

    def cost(self, inventory: Inventory, aisle: i64) -> i64:
        return inventory.storages(aisle) + inventory.retrievals(aisle)


@final
class EmptiestAisle(LeastCostAisle):
    """Takes the aisle with the most room."""

    name: ClassVar[str] = "emptiest"

    def cost(self, inventory: Inventory, aisle: i64) -> i64:
        return -inventory.room(aisle)


@final
class GuardedLoad(LoadRule):
    def __init__(self, guard: PolicyGuard) -> None:
        self._guard: Final = guard

    def load_for(self, inventory: Inventory, sku: i64) -> i64:
        choice = self._guard.ask((inventory, sku))
        if int(as_index(choice)) not in inventory.free_loads(sku):
            raise self._guard.illegal(choice, "one of inventory.free_loads(sku)")
        return as_index(choice)


@final
class GuardedReturn(ReturnRule):
    def __init__(self, guard: PolicyGuard) -> None:
        self._guard: Final = guard

    def aisle_for(self, inventory: Inventory, load: i64) -> i64:
        choice = self._guard.ask((inventory, load))
        aisle = as_index(choice)
        if not (0 <= aisle < inventory.aisles and inventory.room(aisle)):
            raise self._guard.illegal(choice, "an aisle below inventory.aisles that has room")
        return aisle
