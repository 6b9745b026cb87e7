"""The replay of an order file whose loads leave for good, while new ones come in."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Self

from rackwise.demand.lines import Lines
from rackwise.demand.one_way import OneWayDemand
from rackwise.demand.order_lines import ReplayedDemand
from rackwise.engine.assortment import Assortment
from rackwise.engine.events import StallError
from rackwise.engine.world import World
from rackwise.scenario.base import Scenario
from rackwise.systems.equipment import Equipment
from rackwise.systems.workloads.base import Outcome, Report, final_fill
from rackwise.systems.workloads.inbound import inbound_source
from rackwise.systems.workloads.replay import Replay, prepare_replay
from rackwise.systems.workloads.replayed import LineReplay, Replayed
from rackwise.systems.workloads.skus import Skus, StockError, deal_stock, with_families

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines
    from rackwise.systems.workloads.inflow import Deliveries, Inflow


def suited_to(workload: Replayed, scenario: Scenario, orders: "OrderLines") -> Replayed:
    """Returns a system's workload, or its one-way form if the scenario or the file asks for it."""
    if not isinstance(workload, LineReplay):
        return workload
    if (source := inbound_source(scenario, orders)) == "returns":
        return workload
    # A simulation at a rate is spared the import of NumPy.
    from rackwise.systems.workloads.inflow import Inflow

    inflow = Inflow.of(orders, scenario.demand, source == "rate")
    return OneWayReplay(**vars(workload), inflow=inflow)


@dataclass(frozen=True, kw_only=True)
class OneWayReplay(LineReplay):
    """Each line of the file takes one load out for good, and the `inflow` brings new ones.

    The stock is dealt anew in each run, since it must suit that run's grown orders.
    """

    inflow: "Inflow"
    rack: Equipment | None = None

    def with_orders(self, scenario: Scenario, orders: "OrderLines") -> Self:
        times = self.inflow.times
        first = float(times.min(initial=math.inf))
        replay = prepare_replay(orders, scenario.demand, self.links_lines(scenario), False, first)
        return replace(
            self, replay=replay, inflow=replace(self.inflow, times=times - replay.origin)
        )

    def stocked(self, scenario: Scenario, equipment: Equipment, orders: "OrderLines") -> Self:
        """Sorts the SKUs into families, for which a usual deal of the stock is near enough."""
        lines = orders.ranked_skus()["lines"].to_list()
        loads = deal_stock(lines, max(len(lines), equipment.loads(scenario.demand.fill)))
        unpicked = [0] * (self.inflow.count - len(lines))
        skus = Skus(loads + unpicked, list(map(float, lines + unpicked)), [])
        return replace(self, skus=with_families(skus, orders, self.families), rack=equipment)

    def from_its_first_request(self) -> Self:
        start = min(self.replay.times[0], float(self.inflow.times.min(initial=math.inf)))
        inflow = replace(self.inflow, times=self.inflow.times - start)
        return replace(self, replay=self.replay.later_by(start), inflow=inflow)

    def excerpt(self, start: int, end: int) -> Self:
        part = super().excerpt(start, end)
        times = part.replay.times
        return replace(part, inflow=self.inflow.between(times[0], times[-1]))

    def identity(self) -> object:
        return [super().identity(), self.inflow.fingerprint]

    def furnish(self, scenario: Scenario, world: World, stores: int) -> None:
        assert self.skus is not None
        loads = self._deliveries(scenario, world, self.grown(scenario, world)).loads_by_sku
        world.assortment = Assortment(stores, loads, self.skus.demand, self.skus.families)

    def demand_for(self, scenario: Scenario, world: World, replay: Replay) -> ReplayedDemand:
        assert self.rack is not None
        deliveries = self._deliveries(scenario, world, replay)
        return OneWayDemand(
            world.ledger,
            world.stores,
            self.lines_of(scenario, replay),
            Lines(deliveries.times, deliveries.skus, (), ()),
            world.assortment,
            self.rack.usable_slots // self.rack.stores,
            scenario.demand.precedence == "in-order",
            world.stream("picks"),
            world.stream("stock"),
        )

    def run(self, scenario: Scenario, world: World, report: Report) -> Outcome:
        from rackwise.systems.workloads.hours import worst_mean

        try:
            outcome = super().run(scenario, world, report)
        except StallError:
            if not world.demands[0].outside(False):
                raise
            raise StockError(
                "The rack is full while lines wait for loads that are still outside it. Lower"
                " demand.fill, or enlarge the rack."
            ) from None
        demand, figures = world.demands[0], dict(outcome.figures)
        assert isinstance(demand, OneWayDemand)
        figures["final_fill"] = final_fill(world, sum(world.assortment.loads_by_sku))
        if len(demand.storage_times):
            worst = worst_mean(demand.inbound.times, demand.storage_times)
            figures["worst_hour_storage_time"] = worst
        return replace(outcome, figures=figures)

    def _deliveries(self, scenario: Scenario, world: World, replay: Replay) -> "Deliveries":
        assert self.rack is not None
        return self.inflow.deliveries(scenario, self.rack, replay, world.stream("inbound"))
