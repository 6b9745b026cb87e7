"""From a scenario with workstations to the figures of the flow's queueing model."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from rackwise.scenario.storage import StorageScenario
from rackwise.systems.parts import Estimate
from rackwise.systems.protocol import System
from rackwise.systems.shared.saturation import SATURATED
from rackwise.systems.warehouse import limits
from rackwise.systems.warehouse.building import has_waves
from rackwise.systems.warehouse.layout import FrontZone
from rackwise.systems.warehouse.network import Network, Orders, Point
from rackwise.systems.warehouse.pile_on import groups_of
from rackwise.systems.warehouse.rack_curve import rack_curve
from rackwise.systems.warehouse.stock import read_item_file, skew_of

_USUAL_RETRIEVAL = 60.0  # seconds, for a system that has no estimate
_BUSY_RACK = 0.8  # the load up to which the default of release.loads allows for the rack's queues
_MOST_LOADS = 200
_SMALL_BUFFER = 2
_MUCH_WAITING = 2  # times the way of one load
_FEW_LOADS = 20  # in stock, for each one that is out of the rack


@dataclass(frozen=True)
class _Solved:
    """The model of a scenario, with its state at the largest rate.

    Attributes:
        bounds: The rate of loads at one workstation that each shared part would allow.
        emptied: The loads that run empty, for each line.
    """

    network: Network
    flat_out: Point
    bounds: dict[str, float]
    emptied: float

    @property
    def most_lines(self) -> float:
        """The lines of all workstations in an hour of work."""
        network = self.network
        return 3600 * self.flat_out.rate * network.workstations.count / network.loads_per_line()

    @property
    def bottleneck(self) -> str:
        point, rack = self.flat_out, self.network.rack
        busy = {part: point.rate / bound for part, bound in self.bounds.items()}
        in_the_rack = rack.utilizations(point.rate * self.network.workstations.count)
        busy[rack.device] = in_the_rack[f"utilization.{rack.device}"]
        busy[limits.WORKSTATIONS] = point.rate * point.service
        return limits.saturated(busy) or point.limit


@dataclass(frozen=True)
class FlowModel:
    """The estimate of a warehouse. Its rate and its capacity count order lines."""

    storage: System[Any]

    def ample_loads(self, scenario: StorageScenario) -> int:
        """Returns a limit on the called loads that keeps a picker busy.

        That is the loads on their way at the picker's own pace, two standard deviations of their
        number, and the one that is being picked.
        """
        design = scenario.picking
        service = design.changeover_time + design.pick_time
        retrieval = _USUAL_RETRIEVAL
        if self.storage.estimator:
            rack = rack_curve(self.storage, scenario)
            retrieval = rack.retrieval_time(min(design.count / service, _BUSY_RACK * rack.most))
        under_way = (retrieval + self._zone(scenario).travel_time) / service
        return min(_MOST_LOADS, math.ceil(under_way + 2 * math.sqrt(under_way)) + 1)

    def capacity(self, scenario: StorageScenario, published: bool) -> tuple[float, str]:
        solved = self._solve(scenario)
        most = solved.most_lines * scenario.working_share
        return scenario.demand.max_utilization * most, solved.bottleneck

    def estimate(self, scenario: StorageScenario, published: bool) -> Estimate:
        solved, demand, working = self._solve(scenario), scenario.demand, scenario.working_share
        network, count = solved.network, scenario.picking.count
        lines, point, order_time = solved.most_lines, solved.flat_out, 0.0
        is_steady = 0 < scenario.working_rate < SATURATED * lines
        if is_steady:
            lines, scv = scenario.working_rate, demand.gap_variability**2
            point, order_time = network.steady(lines / 3600 / count, point, scv)
        rate = point.rate
        figures = {
            "line_throughput": lines * working,
            "order_throughput": lines * working / demand.mean_lines,
            "throughput": 3600 * rate * count * working,
            "pile_on": lines / (3600 * rate * count),
        }
        if is_steady and working == 1 and not has_waves(scenario):
            figures["order_time"] = order_time
        if is_steady:
            figures["retrieval_time"] = point.retrieval_time
        figures |= network.rack.utilizations(rate * count)
        figures["utilization.workstations"] = min(1.0, rate * point.service)
        if scenario.conveyor.is_loop:
            figures["utilization.conveyor"] = rate / solved.bounds[limits.CONVEYOR]
        if scenario.stock.can_run_empty:
            figures["replenishment_ratio"] = min(1.0, solved.emptied * figures["pile_on"])
            figures["decanters"] = lines * solved.emptied * scenario.stock.decant_time / 3600
        out = rate * count * 2 * (point.retrieval_time + network.travel_time)
        warnings = [*network.rack.warnings, *self._unmodelled(scenario, published, out)]
        if figures.get("order_time", 0) > _MUCH_WAITING * (
            point.retrieval_time + network.travel_time
        ):
            warnings.append(
                "Much of an order's time is spent behind other loads here, so the estimate of it"
                " can"
                " be 30% off. Simulate."
            )
        return Estimate(figures, demand.kind == "rate" and not is_steady, warnings)

    def _zone(self, scenario: StorageScenario) -> FrontZone:
        return FrontZone(scenario, self.storage.equipment(scenario))

    def _solve(self, scenario: StorageScenario) -> _Solved:
        zone, conveyor, stock = self._zone(scenario), scenario.conveyor, scenario.stock
        rack, count = rack_curve(self.storage, scenario), scenario.picking.count
        skus, per_unit = _assortment(scenario, zone.rack.loads(scenario.demand.fill))
        demand, sizes = scenario.demand, _parts(scenario)
        units, parts = demand.line_units, sum(share for _, share in sizes)
        orders = Orders(
            sizes=[(lines, share / parts) for lines, share in sizes],
            parts=parts,
            whole_scv=sum(n * n * share for n, share in demand.shares) / demand.mean_lines**2 - 1,
            skus=groups_of(skus, skew_of(scenario)),
            units=units,
            loads_per_line=1 + (units - 1) * per_unit,
        )
        network = Network(
            workstations=scenario.picking,
            called_loads=scenario.release.loads or self.ample_loads(scenario),
            orders=orders,
            rack=rack,
            travel_time=zone.travel_time,
            lap_time=zone.lap_time if conveyor.is_loop else 0.0,
        )
        bounds, emptied = {rack.device: rack.most / count}, units * per_unit
        if conveyor.is_loop:
            bounds[limits.CONVEYOR] = 1 / conveyor.step / count
        if stock.decanters and emptied * stock.decant_time:
            lines = stock.decanters / (emptied * stock.decant_time) / count
            bounds[limits.STOCK] = lines * network.loads_per_line()
        return _Solved(network, network.flat_out(min(bounds.values())), bounds, emptied)

    def _unmodelled(self, scenario: StorageScenario, published: bool, out: float) -> Iterator[str]:
        if published:
            yield "No paper has a model of the whole flow, so this estimate is our own."
        if (rule := scenario.release.rule) not in ("fcfs", "due-time"):
            yield (
                f'The estimate cannot model release.rule = "{rule}" and takes "fcfs". A rule that'
                " raises the pile-on does better."
            )
        if scenario.conveyor.is_loop and scenario.picking.buffer < _SMALL_BUFFER:
            yield (
                f"With workstations.buffer = {scenario.picking.buffer}, the pickers wait for loads"
                " to come round the loop, and the estimate can be 30% too high. Simulate."
            )
        if has_waves(scenario):
            yield "The estimate cannot model release.waves and takes the orders as they come."
        if self._zone(scenario).rack.loads(scenario.demand.fill) < _FEW_LOADS * out:
            yield (
                "The estimate always finds a free load, and with so little stock a line may have to"
                " wait for one. Simulate."
            )


def _parts(scenario: StorageScenario) -> list[tuple[float, float]]:
    """Returns the lines of the parts that workstations get, with how many an order has of each."""
    most, parts = scenario.release.split_above, []
    for lines, share in scenario.demand.shares:
        count = math.ceil(lines / (most or lines))
        parts.append((lines / count, share * count))
    return parts


def _assortment(scenario: StorageScenario, loads: int) -> tuple[int, float]:
    """Returns the number of SKUs, and the share of a load that one unit takes on average."""
    units, items = scenario.stock.units, read_item_file(scenario)
    usual = 0.0 if units == "unlimited" else 1 / units
    if items is None:
        return min(scenario.demand.skus or loads, loads), usual
    listed = list(items.by_sku.values())
    weights = [item.loads or 1 for item in listed]  # The loads to hold stand in for the demand.
    shares = [1 / item.units if item.units else usual for item in listed]
    mean = sum(weight * share for weight, share in zip(weights, shares, strict=True)) / sum(weights)
    return scenario.demand.skus or len(listed), mean
