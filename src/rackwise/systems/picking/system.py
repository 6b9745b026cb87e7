"""People picking with robots, behind the protocol."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from rackwise.engine.demand import Store
from rackwise.engine.policy import Policy
from rackwise.engine.world import World
from rackwise.orders.busiest import busiest_hour
from rackwise.results.validation import Comparison
from rackwise.scenario.sections import MOST_ORDER_LINES
from rackwise.scenario.settings import flatten
from rackwise.support.errors import InputError
from rackwise.systems.drawing import Drawing
from rackwise.systems.picking import building, validation
from rackwise.systems.picking.drawing import draw
from rackwise.systems.picking.scenario import MOST_ROBOTS, PickingScenario
from rackwise.systems.protocol import Equipment, Estimate, Studies, System

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines

_EXAMPLE = {
    "format": 1,
    "system": "picking",
    "floor": {"aisles": 20, "blocks": 2, "columns": 20, "aisle_pitch": 3, "column_width": 1},
    "pickers": {"count": 6, "speed": 0.75, "pick_time": 10},
    "robots": {"count": 8, "speed": 1},
    "depot": {"handling_time": 20},
    "control": {"zoning": "none", "zones": 2, "routing": "s-shape"},
    "demand": {"rate": 45, "arrivals": "poisson", "order_lines": {1: 0.6, 2: 0.2, 35: 0.2}},
    "cost": {"per_vehicle": 15_000, "picker_per_year": 35_000, "years": 7, "interest": 0.1},
    "run": {"hours": 200, "replications": 10, "seed": 1},
}
_ON_THE_FLOOR = (
    *("pickers.speed", "pickers.pick_time", "pickers.variability", "robots.speed"),
    *("robots.capacity", "control.routing", "demand.order_lines", "switching."),
)


class PickingSystem(System[PickingScenario]):
    scenario_type = PickingScenario
    title = "People picking with robots"
    assumptions = (
        "Robots carry whole orders between a depot and the pickers. Nobody is in anyone's way.",
        "Throughput counts orders, and an order is done when its robot has been unloaded.",
    )
    leaves_out = "restocking, congestion and charging"
    fleet_key = "robots.count"
    pick_time_key = "pickers.pick_time"
    length_key = "floor.columns"
    limiting_devices = ("robots", "pickers", "depot", *(f"zone{n}" for n in range(1, 21)))
    draws_from_stock = False
    serves_whole_orders = True

    def drawing(self, scenario: PickingScenario) -> Drawing:
        return draw(scenario)

    def example(self) -> PickingScenario:
        return PickingScenario.model_validate(_EXAMPLE)

    def equipment(self, scenario: PickingScenario) -> Equipment:
        floor = scenario.floor
        rows = floor.blocks * (floor.columns + 1) + 1 if floor else 0
        return Equipment(
            stores=1,
            aisles=floor.aisles if floor else 0,
            tiers=0,
            slots=floor.slots if floor else 0,
            usable_slots=floor.slots if floor else 0,
            vehicles=scenario.robots.count,
            lifts=0,
            length=rows * floor.column_width if floor else 0.0,
            width=floor.aisles * floor.aisle_pitch if floor else 0.0,
            height=0.0,
            pickers=scenario.pickers.count,
        )

    def fleets(self, scenario: PickingScenario) -> Sequence[int]:
        """Up to about twice as many as would keep the bottleneck busy if none had to wait."""
        from rackwise.systems.picking.estimate.estimator import solve

        if any(_too_many_zones(scenario)):
            return ()
        alone = solve(scenario.replace({self.fleet_key: 1}), False)
        busy = min(alone.model.bounds.values()) / alone.rates[1]
        return range(1, min(MOST_ROBOTS, math.ceil(2 * busy) + 4 * scenario.zones) + 1)

    def estimate(self, scenario: PickingScenario, published: bool) -> Estimate:
        from rackwise.systems.picking.estimate.estimator import estimate

        return estimate(scenario, published)

    def capacity(self, scenario: PickingScenario, published: bool) -> tuple[float, str]:
        from rackwise.systems.picking.estimate.estimator import capacity

        return capacity(scenario, published)

    def build(
        self, scenario: PickingScenario, world: World, policies: Sequence[Mapping[str, Policy]], /
    ) -> list[Store]:
        if scenario.floor is not None:
            return [building.build_shop(scenario, scenario.floor, world)]
        assert scenario.times is not None
        return [building.build_network(scenario, scenario.times, world)]

    def comparisons(self, studies: Studies) -> tuple[str, list[Comparison]]:
        return validation.comparisons(studies, self.example())

    def caveats(self, scenario: PickingScenario) -> list[str]:
        changed, warnings = flatten(scenario.model_dump(exclude_defaults=True)), []
        if scenario.times is not None:
            unused = [key for key in changed if key.startswith(_ON_THE_FLOOR)]
            warnings += [f"{key} has no effect with [times]." for key in unused]
        elif "switching.rate" in changed and scenario.zoning != "dynamic":
            warnings.append('switching.rate has no effect unless control.zoning = "dynamic".')
        if (scenario.control.zones or 0) > 2 and scenario.zoning == "none":
            warnings.append('control.zones has no effect with control.zoning = "none".')
        unused = [
            key
            for key in ("demand.precedence", "demand.fill", "demand.return_time")
            if key in changed
        ]
        if scenario.demand.kind == "orders":
            warnings += [f"{key} has no effect on picking." for key in unused]
        return warnings

    def derived(self, scenario: PickingScenario) -> Mapping[str, object]:
        for problem in _too_many_zones(scenario):
            raise InputError(problem)
        derived = {
            "control.zoning": scenario.zoning,
            "depot.variability": scenario.depot_variability,
        }
        is_max = scenario.demand.kind == "max"
        return derived | ({"demand.backlog": scenario.robots.count} if is_max else {})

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


def _too_many_zones(scenario: PickingScenario) -> Iterator[str]:
    """This is no error in the file, so that `design` can vary both and pass over such pairs."""
    counts = {"pickers.count": scenario.pickers.count}
    counts |= {"floor.aisles": scenario.floor.aisles} if scenario.floor else {}
    for key, count in counts.items():
        if scenario.zones > count:
            yield (
                f"There are {scenario.zones} zones, but {key} = {count}, and each zone needs one."
                f" Raise it, or {'lower control.zones' if scenario.floor else 'shorten the lists'}."
            )


SYSTEM = PickingSystem()
