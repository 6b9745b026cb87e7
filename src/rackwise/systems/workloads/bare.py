"""The steady workload of a model whose times do not depend on where its loads are."""

from dataclasses import dataclass

from rackwise.demand.bare import BareDemand
from rackwise.engine.demand import MOST_OPEN, Demand
from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.scenario.base import Scenario
from rackwise.support.errors import InputError
from rackwise.systems.equipment import Equipment
from rackwise.systems.workloads.base import changed_keys
from rackwise.systems.workloads.steady import ByStore, arrivals_for, by_the_shifts

_MOST_BACKLOG = 1_000_000  # This holds for all aisles together, since each task is kept in memory.
_STOCK_KEYS = ("demand.fill", "demand.return_time", "demand.skus", "demand.skew")


@dataclass(frozen=True, kw_only=True)
class Bare(ByStore):
    """Retrievals alone, at a rate or with a backlog. There are no loads, SKUs or storages."""

    keeps_stock = False

    def resolve(
        self, scenario: Scenario, equipment: Equipment
    ) -> tuple[dict[str, object], list[str]]:
        changes, warnings = super().resolve(scenario, equipment)
        demand, changed = scenario.demand, changed_keys(scenario)
        if demand.kind == "max":
            if (demand.backlog or 0) * equipment.stores > _MOST_BACKLOG:
                raise InputError(
                    f"demand.backlog = {demand.backlog:,} is more than can be kept open. Lower it"
                    f" to {_MOST_BACKLOG // equipment.stores:,} at most."
                )
            changes["demand.backlog"] = demand.backlog or self.ample_backlog
        warnings += [
            f"{key} has no effect, since this demand keeps no stock in a {scenario.system} system."
            for key in _STOCK_KEYS
            if key in changed
        ]
        return changes | dict.fromkeys(("demand.skus", "demand.skew")), warnings

    def demand_for(self, scenario: Scenario, world: World, aisle: int, store: Store) -> Demand:
        if scenario.demand.kind == "max":
            return BareDemand(world.ledger, store, aisle, scenario.demand.backlog or 0, None)
        [arrivals] = arrivals_for(scenario, world, aisle, "retrievals")
        arrivals = by_the_shifts(arrivals, scenario, world)
        return BareDemand(world.ledger, store, aisle, 4 * MOST_OPEN, arrivals)
