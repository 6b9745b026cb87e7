"""People picking with robots, behind the protocol."""

import math
from collections.abc import Iterator, Mapping, Sequence

from rackwise.engine.policy import Policy
from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.results.validation import Comparison
from rackwise.scenario.settings import flatten
from rackwise.support.errors import InputError
from rackwise.systems.drawing import Drawing
from rackwise.systems.equipment import Equipment
from rackwise.systems.parts import Estimate, Estimator, Paper, Studies
from rackwise.systems.picking import building, validation
from rackwise.systems.picking.drawing import draw
from rackwise.systems.picking.metrics import METRICS
from rackwise.systems.picking.scenario import MOST_ROBOTS, PickingScenario
from rackwise.systems.picking.workloads import FloorReplay, SteadyFloor
from rackwise.systems.protocol import Keys, System
from rackwise.systems.workloads.base import Workload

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


def _fleets(scenario: PickingScenario) -> Sequence[int]:
    """Up to about twice as many as would keep the bottleneck busy if none had to wait."""
    from rackwise.systems.picking.estimate.estimator import solve

    if any(_too_many_zones(scenario)):
        return ()
    alone = solve(scenario.replace({"robots.count": 1}), False)
    busy = min(alone.model.bounds.values()) / alone.rates[1]
    return range(1, min(MOST_ROBOTS, math.ceil(2 * busy) + 4 * scenario.zones) + 1)


def _estimate(scenario: PickingScenario, published: bool) -> Estimate:
    from rackwise.systems.picking.estimate.estimator import estimate

    return estimate(scenario, published)


def _capacity(scenario: PickingScenario, published: bool) -> tuple[float, str]:
    from rackwise.systems.picking.estimate.estimator import capacity

    return capacity(scenario, published)


def _compare(studies: Studies) -> tuple[str, list[Comparison]]:
    return validation.comparisons(studies, PickingScenario.model_validate(_EXAMPLE))


class PickingSystem(System[PickingScenario]):
    scenario_type = PickingScenario
    title = "People picking with robots"
    assumptions = (
        "Robots carry whole orders between a depot and the pickers. Nobody is in anyone's way.",
        "Throughput counts orders, and an order is done when its robot has been unloaded.",
    )
    leaves_out = "restocking, congestion and charging"
    keys = Keys(
        fleet="robots.count",
        length="floor.columns",
        counts=("pickers.count",),
        speeds=("robots.speed",),
        times=("pickers.pick_time", "depot.handling_time"),
        pick_time="pickers.pick_time",
        order_sizes="demand.order_lines",
    )
    limiting_devices = ("robots", "pickers", "depot", *(f"zone{n}" for n in range(1, 21)))
    metrics = METRICS
    estimator = Estimator(_estimate, _capacity, _fleets)
    paper = Paper(_compare)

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

    def build(
        self, scenario: PickingScenario, world: World, policies: Sequence[Mapping[str, Policy]], /
    ) -> list[Store]:
        if scenario.floor is not None:
            return [building.build_shop(scenario, scenario.floor, world)]
        assert scenario.times is not None
        return [building.build_network(scenario, scenario.times, world)]

    def warnings(self, scenario: PickingScenario) -> list[str]:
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
        return {
            "control.zoning": scenario.zoning,
            "depot.variability": scenario.depot_variability,
        }

    def workload(self, scenario: PickingScenario) -> Workload:
        if scenario.demand.kind == "orders":
            return FloorReplay()
        return SteadyFloor(ample_backlog=scenario.robots.count)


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
