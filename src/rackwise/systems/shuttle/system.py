"""The shuttle system behind the protocol."""

from collections.abc import Mapping, Sequence
from typing import Any

from rackwise.engine.demand import Store
from rackwise.engine.world import World
from rackwise.results.validation import Comparison
from rackwise.systems.drawing import Drawing
from rackwise.systems.protocol import Equipment, Estimate, Plan, PlanRequest, Studies, System
from rackwise.systems.shuttle import validation
from rackwise.systems.shuttle.building import build_stores
from rackwise.systems.shuttle.caveats import caveats
from rackwise.systems.shuttle.control import DECISIONS
from rackwise.systems.shuttle.core.layout import usable_slots
from rackwise.systems.shuttle.drawing import draw
from rackwise.systems.shuttle.estimate import estimator
from rackwise.systems.shuttle.scenario import ShuttleScenario

_EXAMPLE = {
    "format": 1,
    "system": "shuttle",
    "rack": {
        "aisles": 2,
        "tiers": 12,
        "columns": 120,
        "depth": 2,
        "tier_height": 0.5,
        "column_width": 0.55,
        "aisle_pitch": 3.6,
    },
    "shuttles": {
        "per_aisle": 8,
        "speed": 4,
        "acceleration": 1.5,
        "slot_time": [4, 6],
        "buffer_time": 4,
    },
    "tote_lifts": {"capacity": 2, "speed": 4, "acceleration": 6, "handling_time": 1.75},
    "shuttle_lift": {"speed": 3, "acceleration": 3, "handling_time": 5},
    "control": {"storage": "closest-open", "scheduling": "dual-cycle"},
    "demand": {"rate": 600, "arrivals": "poisson", "fill": 0.8},
    "cost": {"per_aisle": 20_000, "per_tier": 2000, "per_slot": 12.5, "per_vehicle": 5000},
    "run": {"hours": 100, "replications": 10, "seed": 1},
}


class ShuttleSystem(System[ShuttleScenario]):
    scenario_type = ShuttleScenario
    title = "Shuttle system"
    assumptions = (
        "A tier takes one shuttle, and a shuttle one tote. The aisles are alike.",
        "A retrieval ends when its tote is off the lift, and a storage when it is in its slot.",
    )
    leaves_out = "pick stations and conveyors"
    fleet_key = "shuttles.per_aisle"
    limiting_devices = estimator.LIMITING
    decisions = DECISIONS
    planning_methods = ("rules", "exact", "ant-colony")

    def plan(self, scenario: ShuttleScenario, request: PlanRequest) -> Plan:
        from rackwise.systems.shuttle.schedule.planner import plan

        return plan(scenario, request)

    def fleets(self, scenario: ShuttleScenario) -> Sequence[int]:
        return range(1, scenario.rack.tiers + 1)

    def estimate(self, scenario: ShuttleScenario, published: bool) -> Estimate:
        return estimator.estimate(scenario, published)

    def capacity(self, scenario: ShuttleScenario, published: bool) -> tuple[float, str]:
        return estimator.capacity(scenario, published)

    def capacity_warnings(
        self, scenario: ShuttleScenario, capacity: float, published: bool
    ) -> list[str]:
        return list(estimator.rough_capacity(scenario, capacity, published))

    def comparisons(self, studies: Studies) -> tuple[str, list[Comparison]]:
        return validation.comparisons(studies)

    def drawing(self, scenario: ShuttleScenario) -> Drawing:
        return draw(scenario)

    def example(self) -> ShuttleScenario:
        return ShuttleScenario.model_validate(_EXAMPLE)

    def derived(self, scenario: ShuttleScenario) -> Mapping[str, object]:
        derived = {
            "shuttles.per_aisle": scenario.shuttles_per_aisle,
            "shuttles.deceleration": scenario.shuttles.braking,
            "tote_lifts.deceleration": scenario.tote_lifts.braking,
        }
        if scenario.shuttles_per_aisle < scenario.rack.tiers:
            derived["shuttle_lift.deceleration"] = scenario.shuttle_lift.braking
        return derived

    def equipment(self, scenario: ShuttleScenario) -> Equipment:
        rack = scenario.rack
        has_shuttle_lift = scenario.shuttles_per_aisle < rack.tiers
        return Equipment.of(
            rack,
            usable_slots=rack.aisles * rack.tiers * usable_slots(rack.columns, rack.depth),
            vehicles=rack.aisles * scenario.shuttles_per_aisle,
            lifts=rack.aisles * (2 + has_shuttle_lift),
        )

    def caveats(self, scenario: ShuttleScenario) -> list[str]:
        return list(caveats(scenario))

    def families(self, scenario: ShuttleScenario) -> int:
        return scenario.rack.tiers if scenario.control.tier_choice == "affinity" else 0

    def build(
        self, scenario: ShuttleScenario, world: World, by_aisle: Sequence[Mapping[str, Any]], /
    ) -> list[Store]:
        return build_stores(scenario, world, by_aisle)


SYSTEM = ShuttleSystem()
