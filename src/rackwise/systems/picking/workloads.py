"""What drives a picking floor: made-up orders, or those of a file."""

from array import array
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Self

from rackwise.demand.timeline import Timeline
from rackwise.engine.world import World
from rackwise.orders.busiest import busiest_hour
from rackwise.scenario.base import Scenario
from rackwise.scenario.sections import MOST_ORDER_LINES
from rackwise.support.errors import InputError
from rackwise.systems.picking.scenario import PickingScenario
from rackwise.systems.workloads.bare import Bare
from rackwise.systems.workloads.base import Report
from rackwise.systems.workloads.replay import Replay
from rackwise.systems.workloads.replayed import OrderReplay
from rackwise.systems.workloads.steady import Progress

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines


@dataclass(frozen=True, kw_only=True)
class SteadyFloor(Bare):
    """Made-up orders at a rate, or without end."""

    books_orders = True
    counts_orders: bool = True

    def start(self, scenario: Scenario, world: World, report: Report) -> Progress:
        assert isinstance(scenario, PickingScenario)
        super().start(scenario, world, report)
        return _FloorProgress(world, has_lines=scenario.floor is not None)


@dataclass(frozen=True)
class _FloorProgress(Progress):
    has_lines: bool

    def figures(self) -> dict[str, float]:
        figures = _in_working_time(super().figures(), self.world)
        if not self.has_lines:
            figures.pop("line_throughput", None)
        return figures


def _in_working_time(figures: dict[str, float], world: World) -> dict[str, float]:
    """Returns the figures with the robots at each place as a mean over the working time."""
    share = world.ledger.working_share(world.now)
    return figures | {n: v / share for n, v in figures.items() if n.startswith("robots_at.")}


@dataclass(frozen=True, kw_only=True)
class FloorReplay(OrderReplay):
    """Replays whole orders, and takes their sizes and their peak for the floor's zoning.

    Attributes:
        ranks: For each order in the order of request, its rank in the file by its first line.
    """

    books_orders = True
    ranks: "array[int]" = field(default_factory=lambda: array("i"))

    def with_orders(self, scenario: Scenario, orders: "OrderLines") -> Self:
        ranks = array("i", orders.basket_ranks())
        return replace(super().with_orders(scenario, orders), ranks=ranks)

    def measure(
        self, scenario: Scenario, world: World, replay: Replay, report: Report
    ) -> tuple[dict[str, float], Timeline]:
        if world.order_log is not None:  # Growth numbers its own orders after the file's.
            numbers, ranks = replay.orders or replay.skus, self.ranks
            world.order_numbers = [ranks[at] if at < len(ranks) else at for at in numbers]
        figures, timeline = super().measure(scenario, world, replay, report)
        return _in_working_time(figures, world), timeline

    def learn(
        self, scenario: PickingScenario, orders: "OrderLines"
    ) -> tuple[Mapping[str, object], list[str]]:
        if scenario.floor is None:
            return {}, ["With [times], an order file gives the orders' times and nothing else."]
        sizes = orders.order_sizes()
        if max(sizes) > MOST_ORDER_LINES:
            raise InputError(
                f"An order of {scenario.demand.orders} has {max(sizes):,} lines. The limit is"
                f" {MOST_ORDER_LINES:,}. Check its column of order numbers."
            )
        learnt: dict[str, object] = {"demand.order_lines": sizes}
        if scenario.zoning == "dynamic" and scenario.switching.rate is None:
            learnt["switching.rate"] = busiest_hour(orders, True) * scenario.demand.growth
        if (skus := orders.summary()["skus"]) <= scenario.floor.slots:
            return learnt, []
        return learnt, [
            f"The file's {skus:,} SKUs share the floor's {scenario.floor.slots:,} slots."
        ]
