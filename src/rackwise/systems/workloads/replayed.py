"""Workloads that replay an order file, from an idle system and until every request is done."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, Self

from rackwise.demand.baskets import BasketDemand
from rackwise.demand.lines import Lines
from rackwise.demand.order_lines import OrderDemand, ReplayedDemand
from rackwise.engine.assortment import Baskets
from rackwise.engine.events import NEVER, StallError
from rackwise.engine.world import World
from rackwise.scenario.base import Scenario
from rackwise.systems.equipment import Equipment
from rackwise.systems.workloads.base import (
    Outcome,
    Report,
    Workload,
    fill_warnings,
    percentiles_of,
    start_demand,
    without_effect,
)
from rackwise.systems.workloads.replay import NO_REPLAY, Replay, prepare_baskets, prepare_replay
from rackwise.systems.workloads.skus import ordered_skus
from rackwise.systems.workloads.steady import RATE_KEYS

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines

_LENGTH_KEYS = ("run.hours", "run.cycles", "run.warmup_hours", "run.warmup_cycles")
# These cover the last loads' way back too, which the other figures leave out.
_OF_ALL_STORAGES = ("storage_time", "storage_time_max", "longest_wait")


@dataclass(frozen=True, kw_only=True)
class Replayed(Workload):
    """An order file. `replay` holds its requests, once it has been read."""

    replay: Replay = NO_REPLAY

    @abstractmethod
    def with_orders(self, scenario: Scenario, orders: "OrderLines") -> Self:
        """Returns the workload with the requests of the file."""

    @abstractmethod
    def demand_for(self, scenario: Scenario, world: World, replay: Replay) -> ReplayedDemand:
        """Returns the one demand for all stores. `replay` has been grown as the scenario asks."""

    def stocked(self, scenario: Scenario, equipment: Equipment, orders: "OrderLines") -> Self:
        """Returns the workload with the file's SKUs dealt to the loads of the rack."""
        return self

    def learn(self, scenario: Any, orders: "OrderLines") -> tuple[Mapping[str, object], list[str]]:
        """Returns the values of keys that follow from the file, and warnings on it."""
        return {}, []

    def excerpt(self, start: int, end: int) -> Self:
        """Returns the workload with only the requests from `start` up to `end`."""
        return replace(self, replay=self.replay.lines(start, end))

    def resolve(
        self, scenario: Scenario, equipment: Equipment
    ) -> tuple[dict[str, object], list[str]]:
        ignored = ("demand.backlog", "demand.skus", "demand.skew", *RATE_KEYS, *_LENGTH_KEYS)
        warnings = without_effect(scenario, ignored, "an order file")
        if self.keeps_stock:
            warnings += fill_warnings(scenario, equipment)
        return dict.fromkeys(("demand.rate", *_LENGTH_KEYS)), warnings

    def couples_aisles(self, scenario: Scenario) -> bool:
        return True

    def identity(self) -> object:
        return [self.replay.fingerprint, self.skus]

    def run(self, scenario: Scenario, world: World, report: Report) -> Outcome:
        """Measures from the first request to the last retrieval, and then lets the loads return."""
        # Workers that only simulate a rate are spared the import of NumPy.
        from rackwise.systems.workloads.growth import grown
        from rackwise.systems.workloads.hours import Hours

        replay = grown(self.replay, scenario.demand.growth, world.stream("growth"))
        ledger, count = world.ledger, len(replay.times)
        demand = self.demand_for(scenario, world, replay)
        start_demand(demand, scenario, world, report)
        ledger.restart(replay.times[0])
        del replay  # The demand has its own copy, and a grown file may be large.
        world.run(NEVER, count, lambda: report(int(ledger.retrieved) / int(count)))
        figures = ledger.read(world.now)
        world.run(NEVER, None, lambda: report(1.0))
        if (done := ledger.stored if self.keeps_stock else ledger.retrieved) < count:
            raise StallError(f"{count - done:,} requests are not done, and nothing moves")
        at_last = ledger.read(world.now)
        figures |= {name: at_last[name] for name in _OF_ALL_STORAGES if name in at_last}
        demand.timeline.take_reading(world.now)
        hours = Hours(demand.timeline)
        (requested, finished, seconds), worst_hour = hours.by_clock_hour(), hours.worst_hour()
        figures["peak_throughput"] = max(finished.values())
        figures["worst_hour_time"] = worst_hour["time"]
        if (storage_time := hours.worst_storage_time()) is not None:
            figures["worst_hour_storage_time"] = storage_time
        figures |= self.counts(world)
        return Outcome(figures, percentiles_of(world), [], requested, finished, seconds, worst_hour)


@dataclass(frozen=True, kw_only=True)
class LineReplay(Replayed):
    """Each line of the file is one retrieval, and its load returns.

    Attributes:
        keeps_orders_together: Whether the lines of an order go to one station, in order.
        families: Into how many groups the system's control wants the SKUs sorted by their orders.
    """

    keeps_stock = True
    keeps_orders_together: bool = False
    families: int = 0

    def with_orders(self, scenario: Scenario, orders: "OrderLines") -> Self:
        replay = prepare_replay(orders, scenario.demand, self._links_lines(scenario))
        return replace(self, replay=replay)

    def stocked(self, scenario: Scenario, equipment: Equipment, orders: "OrderLines") -> Self:
        loads = equipment.loads(scenario.demand.fill)
        return replace(self, skus=ordered_skus(orders, scenario.demand, loads, self.families))

    def demand_for(self, scenario: Scenario, world: World, replay: Replay) -> ReplayedDemand:
        orders = replay.orders if self._links_lines(scenario) else ()
        return OrderDemand(
            world.ledger,
            world.stores,
            Lines(replay.times, replay.skus, replay.dues, orders),
            world.assortment,
            scenario.demand.return_time,
            scenario.demand.precedence == "in-order",
            world.stream("picks"),
            world.stream("stock"),
        )

    def _links_lines(self, scenario: Scenario) -> bool:
        return self.keeps_orders_together or scenario.demand.precedence == "in-order"


@dataclass(frozen=True, kw_only=True)
class OrderReplay(Replayed):
    """Each order of the file is one request, for a system that keeps no stock."""

    keeps_stock = False
    counts_orders: bool = True

    def with_orders(self, scenario: Scenario, orders: "OrderLines") -> Self:
        return replace(self, replay=prepare_baskets(orders, scenario.demand))

    def furnish(self, world: World, stores: int) -> None:
        assert self.replay.baskets is not None
        world.baskets = Baskets(*self.replay.baskets)

    def demand_for(self, scenario: Scenario, world: World, replay: Replay) -> ReplayedDemand:
        orders = Lines(replay.times, replay.skus, replay.dues, ())
        return BasketDemand(world.ledger, world.stores[0], orders)
