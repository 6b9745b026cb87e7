"""Steady workloads that store and retrieve the loads of a stocked rack."""

from dataclasses import dataclass, replace
from typing import Self

from rackwise.demand.backlog import BacklogDemand
from rackwise.demand.rate import RateDemand
from rackwise.demand.stock import PlainStock, SkuStock, Stock
from rackwise.demand.window import StandstillError, WindowDemand
from rackwise.engine.demand import Demand, most_loads
from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.scenario.base import Scenario
from rackwise.support.errors import InputError
from rackwise.systems.equipment import Equipment
from rackwise.systems.workloads.base import Outcome, Report, fill_warnings, without_effect
from rackwise.systems.workloads.skus import made_up_skus, settle_skus
from rackwise.systems.workloads.steady import BACKLOG_KEYS, ByStore, arrivals_for


@dataclass(frozen=True, kw_only=True)
class Stocked(ByStore):
    """A steady workload that draws its retrievals from the loads in the rack.

    Attributes:
        in_rack: The loads in each store's rack at the start, once the stock has been dealt.
    """

    keeps_stock = True
    in_rack: int = 0

    def loads_per_store(self, in_rack: int, slots: int) -> int:
        """Returns how many loads a store has in all, given those in its rack and its slots."""
        return in_rack

    def resolve(
        self, scenario: Scenario, equipment: Equipment
    ) -> tuple[dict[str, object], list[str]]:
        changes, warnings = super().resolve(scenario, equipment)
        loads = self._all_loads(scenario, equipment)
        fewer, on_skus = settle_skus(scenario.demand, equipment, loads)
        return changes | fewer, [*warnings, *on_skus, *fill_warnings(scenario, equipment)]

    def stocked(self, scenario: Scenario, equipment: Equipment) -> Self:
        skus = made_up_skus(scenario.demand, self._all_loads(scenario, equipment))
        return replace(self, skus=skus, in_rack=equipment.loads_per_store(scenario.demand.fill))

    def stock_of(self, world: World, aisle: int, store: Store) -> Stock:
        """Returns the loads from which one store's retrievals are drawn."""
        capacity, picks = most_loads(store.slots), world.stream(f"picks/{aisle}")
        if self.skus:
            return SkuStock(world.assortment, aisle, capacity, picks)
        return PlainStock(self.loads_per_store(self.in_rack, store.slots), capacity, picks)

    def _all_loads(self, scenario: Scenario, equipment: Equipment) -> int:
        in_rack, stores = equipment.loads_per_store(scenario.demand.fill), equipment.stores
        return stores * self.loads_per_store(in_rack, equipment.slots // stores)


@dataclass(frozen=True, kw_only=True)
class Rate(Stocked):
    """New loads come in at the scenario's rate, and as many random ones are called for."""

    def demand_for(self, scenario: Scenario, world: World, aisle: int, store: Store) -> Demand:
        storages, retrievals = arrivals_for(scenario, world, aisle, "storages", "retrievals")
        stock = self.stock_of(world, aisle, store)
        return RateDemand(world.ledger, store, aisle, stock, storages, retrievals)


@dataclass(frozen=True, kw_only=True)
class Backlog(Stocked):
    """Each store always has `demand.backlog` tasks under way, and its loads return."""

    def resolve(
        self, scenario: Scenario, equipment: Equipment
    ) -> tuple[dict[str, object], list[str]]:
        given, loads = scenario.demand.backlog, equipment.loads_per_store(scenario.demand.fill)
        if (given or 0) > loads:
            raise InputError(
                f"demand.backlog = {given:,} is more than the {loads:,} loads in an aisle."
                " Lower it."
            )
        changes, warnings = super().resolve(scenario, equipment)
        usual = max(1, min(20 * equipment.tiers // equipment.stores, loads // 10))
        return changes | {"demand.backlog": given or self.ample_backlog or usual}, warnings

    def demand_for(self, scenario: Scenario, world: World, aisle: int, store: Store) -> Demand:
        backlog, return_time = scenario.demand.backlog or 0, scenario.demand.return_time
        stock = self.stock_of(world, aisle, store)
        return BacklogDemand(world.ledger, store, aisle, stock, backlog, return_time)


@dataclass(frozen=True, kw_only=True)
class Window(Stocked):
    """After every `frozen` retrievals, a store's open ones are topped up to `horizon`.

    There is a load for every slot, and those that are not in the rack queue to be stored.
    """

    horizon: int
    frozen: int
    ample_backlog: int | None = 0  # It takes no backlog, and is never short of work.

    def loads_per_store(self, in_rack: int, slots: int) -> int:
        return slots

    def resolve(
        self, scenario: Scenario, equipment: Equipment
    ) -> tuple[dict[str, object], list[str]]:
        changes, warnings = super().resolve(scenario, equipment)
        return changes, without_effect(scenario, BACKLOG_KEYS, 'rate = "max"') + warnings

    def demand_for(self, scenario: Scenario, world: World, aisle: int, store: Store) -> Demand:
        stock, window = self.stock_of(world, aisle, store), (self.horizon, self.frozen)
        return WindowDemand(world.ledger, store, aisle, stock, self.in_rack, window)

    def run(self, scenario: Scenario, world: World, report: Report) -> Outcome:
        try:
            return super().run(scenario, world, report)
        except StandstillError:
            raise InputError(
                "The cycles take no time. Set a handling time, or rack.first_column."
            ) from None
