"""The crane system behind the protocol."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from rackwise.engine.demand import Store
from rackwise.engine.world import World
from rackwise.results.validation import Comparison
from rackwise.systems.crane import validation
from rackwise.systems.crane.building import DECISIONS, build_stores
from rackwise.systems.crane.caveats import caveats
from rackwise.systems.crane.scenario import CraneScenario
from rackwise.systems.crane.weights import with_weights
from rackwise.systems.drawing import Drawing, Shape, side_view
from rackwise.systems.protocol import Equipment, Estimate, Plan, PlanRequest, Studies, System

_EXAMPLE = {
    "format": 1,
    "system": "crane",
    "rack": {
        "aisles": 4,
        "tiers": 12,
        "columns": 70,
        "tier_height": 2,
        "column_width": 1,
        "aisle_pitch": 4.2,
        "first_column": 2,
    },
    "cranes": {
        "speed": 3,
        "hoist_speed": 1,
        "acceleration": 0.5,
        "hoist_acceleration": 0.5,
        "handling_time": 9,
    },
    "control": {"storage": "closest-open", "scheduling": "fcfs"},
    "demand": {"rate": 120, "arrivals": "poisson", "fill": 0.85},
    "cost": {"per_aisle": 40_000, "per_slot": 90, "per_vehicle": 250_000},
    "run": {"hours": 100, "replications": 10, "seed": 1},
}


class CraneSystem(System[CraneScenario]):
    scenario_type = CraneScenario
    title = "Stacker cranes"
    assumptions = (
        "Each aisle has one crane, which carries one load and drives and hoists at once.",
        "A retrieval ends at the aisle's I/O point, and a storage when its load is in its slot.",
    )
    leaves_out = "pick stations and conveyors"
    fleet_key = "cranes.per_aisle"
    limiting_devices = ("cranes",)
    decisions = DECISIONS
    planning_methods = ("rules",)

    def fleets(self, scenario: CraneScenario) -> Sequence[int]:
        return (1,)

    def estimate(self, scenario: CraneScenario, published: bool) -> Estimate:
        from rackwise.systems.crane.estimate.estimator import estimate

        return estimate(scenario, published)

    def capacity(self, scenario: CraneScenario, published: bool) -> tuple[float, str]:
        from rackwise.systems.crane.estimate.estimator import capacity

        return capacity(scenario, published), "cranes"

    def plan(self, scenario: CraneScenario, request: PlanRequest) -> Plan:
        from rackwise.systems.crane.schedule.planner import plan

        return plan(scenario, request)

    def comparisons(self, studies: Studies) -> tuple[str, list[Comparison]]:
        return validation.comparisons(studies)

    def drawing(self, scenario: CraneScenario) -> Drawing:
        width, height = scenario.rack.column_width, scenario.rack.tier_heights[0]
        door = Shape("station", -width, 0, 1.5 * width, height, label="I/O point")
        return side_view(scenario.rack, [door], {})

    def example(self) -> CraneScenario:
        return CraneScenario.model_validate(_EXAMPLE)

    def equipment(self, scenario: CraneScenario) -> Equipment:
        rack = scenario.rack
        return Equipment.of(rack, usable_slots=rack.slots, vehicles=rack.aisles, lifts=0)

    def caveats(self, scenario: CraneScenario) -> list[str]:
        return list(caveats(scenario))

    def window(self, scenario: CraneScenario) -> tuple[int, int]:
        return scenario.control.horizon, scenario.control.frozen

    def needs_tuning(self, scenario: CraneScenario) -> bool:
        return scenario.control.scheduling == "weighted" and not scenario.control.weights

    def tuned(
        self, scenario: CraneScenario, judge: Callable[[CraneScenario, float], float]
    ) -> CraneScenario:
        return with_weights(scenario, judge)

    def build(
        self, scenario: CraneScenario, world: World, by_aisle: Sequence[Mapping[str, Any]], /
    ) -> list[Store]:
        return build_stores(scenario, world, by_aisle)


SYSTEM = CraneSystem()
