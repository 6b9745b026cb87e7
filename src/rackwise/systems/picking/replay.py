"""An order file on a picking floor."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING

from rackwise.orders.busiest import busiest_hour
from rackwise.scenario.sections import MOST_ORDER_LINES
from rackwise.support.errors import InputError
from rackwise.systems.picking.scenario import PickingScenario
from rackwise.systems.workloads.replayed import OrderReplay

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines


@dataclass(frozen=True, kw_only=True)
class FloorReplay(OrderReplay):
    """Replays whole orders, and takes their sizes and their peak for the floor's zoning."""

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
