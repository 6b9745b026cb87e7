"""The shuttle system behind the protocol."""

from collections.abc import Mapping, Sequence
from typing import Any

from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.systems.catalogue import Entry, entries_of
from rackwise.systems.drawing import Drawing
from rackwise.systems.equipment import Equipment
from rackwise.systems.parts import (
    Estimator,
    Paper,
    Plan,
    Planner,
    PlanRequest,
)
from rackwise.systems.protocol import Keys, System
from rackwise.systems.shuttle import validation
from rackwise.systems.shuttle.building import build_stores
from rackwise.systems.shuttle.calibrator import CALIBRATOR
from rackwise.systems.shuttle.control import DECISIONS
from rackwise.systems.shuttle.core.layout import usable_slots
from rackwise.systems.shuttle.drawing import draw
from rackwise.systems.shuttle.estimate.estimator import (
    LIMITING,
    capacity,
    capacity_warnings,
    estimate,
)
from rackwise.systems.shuttle.metrics import METRICS
from rackwise.systems.shuttle.scenario import ShuttleScenario
from rackwise.systems.shuttle.warnings import setting_warnings
from rackwise.systems.workloads.base import Workload
from rackwise.systems.workloads.replayed import LineReplay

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
    "run": {"hours": 100, "replications": 10, "seed": 1},
}


def _plan(scenario: ShuttleScenario, request: PlanRequest) -> Plan:
    from rackwise.systems.shuttle.schedule.planner import plan

    return plan(scenario, request)


def _fleets(scenario: ShuttleScenario) -> Sequence[int]:
    return range(1, scenario.rack.tiers + 1)


class ShuttleSystem(System[ShuttleScenario]):
    scenario_type = ShuttleScenario
    title = "Shuttle system"
    assumptions = (
        "A tier takes at most one shuttle, and a shuttle one tote. The aisles are alike.",
        "A retrieval ends when its tote is off the lift, and a storage when it is in its slot.",
    )
    leaves_out = "pick stations and conveyors"
    keys = Keys(
        fleet="shuttles.per_aisle",
        counts=("rack.aisles", "tote_lifts.capacity"),
        speeds=(
            "shuttles.speed",
            "shuttles.acceleration",
            "tote_lifts.speed",
            "tote_lifts.acceleration",
            "shuttle_lift.speed",
            "shuttle_lift.acceleration",
        ),
        times=(
            "shuttles.slot_time",
            "shuttles.buffer_time",
            "tote_lifts.handling_time",
            "shuttle_lift.handling_time",
        ),
        buffers="rack.buffer_capacity",
    )
    limiting_devices = LIMITING
    decisions = DECISIONS
    metrics = METRICS
    estimator = Estimator(estimate, capacity, _fleets, capacity_warnings)
    planner = Planner(("rules", "exact", "ant-colony"), _plan)
    calibrator = CALIBRATOR
    paper = Paper(validation.comparisons)

    @property
    def catalogue(self) -> Mapping[str, Entry]:
        return entries_of(str(__package__))

    def drawing(self, scenario: ShuttleScenario) -> Drawing:
        return draw(scenario)

    def example(self) -> ShuttleScenario:
        return ShuttleScenario.model_validate(_EXAMPLE).replace(
            {"cost": self.catalogue["tote"].prices}
        )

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

    def workload(self, scenario: ShuttleScenario) -> Workload:
        if scenario.demand.kind == "orders" and scenario.control.tier_choice == "affinity":
            return LineReplay(families=scenario.rack.tiers)
        return super().workload(scenario)

    def warnings(self, scenario: ShuttleScenario) -> list[str]:
        return list(setting_warnings(scenario))

    def build(
        self, scenario: ShuttleScenario, world: World, by_aisle: Sequence[Mapping[str, Any]], /
    ) -> list[Store]:
        return build_stores(scenario, world, by_aisle)


SYSTEM = ShuttleSystem()
