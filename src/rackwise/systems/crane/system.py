"""The crane system behind the protocol."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.systems.catalogue import Entry, entries_of
from rackwise.systems.crane import validation
from rackwise.systems.crane.building import DECISIONS, build_stores
from rackwise.systems.crane.calibrator import CALIBRATOR
from rackwise.systems.crane.estimate.called_loads import keys_without_the_flow
from rackwise.systems.crane.metrics import METRICS
from rackwise.systems.crane.scenario import CraneScenario
from rackwise.systems.crane.warnings import setting_warnings
from rackwise.systems.crane.weights import with_weights
from rackwise.systems.drawing import Drawing, Shape, side_view
from rackwise.systems.equipment import Equipment
from rackwise.systems.parts import Estimate, Estimator, Paper, Plan, Planner, PlanRequest, Tuner
from rackwise.systems.protocol import Keys, System
from rackwise.systems.workloads.base import Workload
from rackwise.systems.workloads.stocked import Window

_EXAMPLE = {
    "format": 1,
    "system": "crane",
    "rack": {
        "aisles": 4,
        "tiers": 12,
        "columns": 70,
        "tier_height": 2,
        "column_width": 1,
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
    "run": {"hours": 100, "replications": 10, "seed": 1},
}


def _fleets(scenario: CraneScenario) -> Sequence[int]:
    return (1,)


def _estimate(scenario: CraneScenario, published: bool) -> Estimate:
    from rackwise.systems.crane.estimate.estimator import estimate

    return estimate(scenario, published)


def _capacity(scenario: CraneScenario, published: bool) -> tuple[float, str]:
    from rackwise.systems.crane.estimate.estimator import capacity

    return capacity(scenario, published), "cranes"


def _plan(scenario: CraneScenario, request: PlanRequest) -> Plan:
    from rackwise.systems.crane.schedule.planner import plan

    return plan(scenario, request)


def _needs_tuning(scenario: CraneScenario) -> bool:
    return scenario.control.scheduling == "weighted" and not scenario.control.weights


class CraneSystem(System[CraneScenario]):
    scenario_type = CraneScenario
    title = "Stacker cranes"
    assumptions = (
        "Each aisle has one crane, which drives and hoists at once.",
        "A retrieval ends at the aisle's I/O point, and a storage when its load is in its slot.",
    )
    leaves_out = "pick stations and conveyors"
    keys = Keys(
        fleet="cranes.per_aisle",
        counts=("rack.aisles", "cranes.loads"),
        built_in=("rack.depth", "cranes.loads"),
        speeds=("cranes.speed", "cranes.hoist_speed", "cranes.acceleration", "rack.lane_speed"),
        times=("cranes.handling_time", "cranes.slot_time", "cranes.io_time"),
    )
    limiting_devices = ("cranes",)
    decisions = DECISIONS
    metrics = METRICS
    estimator = Estimator(_estimate, _capacity, _fleets)
    planner = Planner(("rules",), _plan)
    tuner = Tuner(_needs_tuning, with_weights)
    calibrator = CALIBRATOR
    paper = Paper(validation.comparisons)

    @property
    def catalogue(self) -> Mapping[str, Entry]:
        return entries_of(str(__package__))

    def drawing(self, scenario: CraneScenario) -> Drawing:
        width, height = scenario.rack.column_width, scenario.rack.tier_heights[0]
        door = Shape("station", -width, 0, 1.5 * width, height, label="I/O point")
        return replace(side_view(scenario.rack, [door]), masts=["crane"])

    def example(self) -> CraneScenario:
        return CraneScenario.model_validate(_EXAMPLE).replace(
            {"cost": self.catalogue["pallet"].prices}
        )

    def equipment(self, scenario: CraneScenario) -> Equipment:
        rack = scenario.rack
        return replace(
            Equipment.of(rack, usable_slots=rack.usable_slots, vehicles=rack.aisles, lifts=0),
            extra_loads=rack.aisles * (scenario.cranes.loads - 1),
            extra_depths=rack.aisles * (rack.stack - 1),
            conveying_slots=rack.slots if rack.lane_speed else 0,
        )

    def workload(self, scenario: CraneScenario) -> Workload:
        if scenario.demand.kind == "max":
            horizon = max(scenario.control.horizon, scenario.cranes.loads)
            return Window(horizon=horizon, frozen=scenario.control.frozen)
        return super().workload(scenario)

    def rack_alone(self, scenario: CraneScenario) -> tuple[Mapping[str, object], Mapping[str, str]]:
        if scenario.rack.stack == 1 or scenario.estimate.relocation_factor is not None:
            return {}, {}
        return keys_without_the_flow(scenario), {}

    def warnings(self, scenario: CraneScenario) -> list[str]:
        return list(setting_warnings(scenario))

    def build(
        self, scenario: CraneScenario, world: World, by_aisle: Sequence[Mapping[str, Any]], /
    ) -> list[Store]:
        return build_stores(scenario, world, by_aisle)


SYSTEM = CraneSystem()
