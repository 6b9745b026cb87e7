"""A storage system with the flow around it, behind the same protocol as the system alone."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from rackwise.engine.policy import Policy
from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.scenario.storage import StorageScenario
from rackwise.systems.catalogue import shared_entry
from rackwise.systems.drawing import Drawing
from rackwise.systems.equipment import Equipment
from rackwise.systems.parts import Estimator
from rackwise.systems.protocol import System
from rackwise.systems.warehouse import limits
from rackwise.systems.warehouse.decisions import FLOW_DECISIONS
from rackwise.systems.warehouse.estimate import FlowModel
from rackwise.systems.warehouse.layout import FrontZone
from rackwise.systems.warehouse.metrics import METRICS
from rackwise.systems.warehouse.warnings import findings, setting_warnings
from rackwise.systems.warehouse.workloads import ReplayedFlow, SteadyFlow
from rackwise.systems.workloads.base import Workload

_EXAMPLE = {
    "workstations": {"count": 3, "order_slots": 6, "changeover_time": 3, "pick_time": 5},
    "release": {"rule": "due-time", "split_above": 60},
    "conveyor": {"kind": "loop", "speed": 1},
    "stock": {"units": 40, "decant_time": 45},
    "shifts": {
        "working": ["06:00-12:00", "12:30-22:00"],
        "cut_offs": [
            {"ordered_by": "12:00", "ready_by": "15:00"},
            {"ordered_by": "20:00", "ready_by": "21:30"},
        ],
    },
    "demand": {"rate": 500, "order_lines": 3, "skus": 4000, "skew": 0.4},
    "run": {"hours": 96, "replications": 5},
}
_PRICES = ("per_workstation", "per_conveyor_metre", "wage_per_hour", "years")
_ASSUMPTIONS = (
    "Each workstation has one picker, who is there for all of the working time. A load serves one"
    " workstation, and is stored again before another can have it.",
    "An order is done with its last pick. The parts of a split order are not brought together.",
)


class Warehouse(System[StorageScenario]):
    """Whatever concerns the rack is left to `storage`, which knows nothing of the flow."""

    leaves_out = "packing, shipping and receiving"

    def __init__(self, storage: System[Any]) -> None:
        keys = storage.keys
        self.storage = storage
        self.scenario_type = storage.scenario_type
        self.title = f"{storage.title} with workstations"
        self.assumptions = (storage.assumptions[0], *_ASSUMPTIONS)
        self.keys = replace(
            keys,
            counts=(
                "workstations.count",
                "workstations.order_slots",
                "release.loads",
                *keys.counts,
            ),
            speeds=(*keys.speeds, "conveyor.speed"),
            times=(*keys.times, "workstations.pick_time", "workstations.changeover_time"),
            pick_time="workstations.pick_time",
            rules={"stock.load_choice": "shortest-queue", "release.rule": "due-time"},
        )
        self.limiting_devices = (*storage.limiting_devices, "handover", limits.WORKSTATIONS)
        self.decisions = (*storage.decisions, *FLOW_DECISIONS)
        self.metrics = (*storage.metrics, *METRICS)
        self.effort = storage.effort
        self.tuner = storage.tuner
        self._model = FlowModel(storage)
        if storage.estimator:
            fleets = storage.estimator.fleets
            self.estimator = Estimator(self._model.estimate, self._model.capacity, fleets)

    @property
    def storage_system(self) -> System[Any]:
        return self.storage

    def example(self) -> StorageScenario:
        """Returns the technology's example with workstations, shifts and orders."""
        alone: StorageScenario = self.storage.example()
        left_out = [*self.storage.rack_alone(alone)[0], self.keys.fleet]
        shared = shared_entry("tote").prices
        cost = {key: shared[key] for key in _PRICES}
        return alone.replace(dict.fromkeys(left_out)).replace(_EXAMPLE | {"cost": cost})

    def equipment(self, scenario: StorageScenario) -> Equipment:
        rack, count = self.storage.equipment(scenario), scenario.picking.count
        return replace(
            rack, pickers=count, workstations=count, conveyor=FrontZone(scenario, rack).metres
        )

    def drawing(self, scenario: StorageScenario) -> Drawing:
        return self.storage.drawing(scenario)

    def build(
        self, scenario: StorageScenario, world: World, policies: Sequence[Mapping[str, Policy]], /
    ) -> list[Store]:
        return self.storage.build(scenario, world, policies)

    def workload(self, scenario: StorageScenario) -> Workload:
        if scenario.demand.kind != "orders":
            return SteadyFlow()
        return ReplayedFlow(families=self.storage.workload(scenario).families)

    def derived(self, scenario: StorageScenario) -> Mapping[str, object]:
        derived = dict(self.storage.derived(scenario))
        zone = FrontZone(scenario, self.storage.equipment(scenario))
        derived["workstations.count"] = scenario.picking.count
        derived["release.loads"] = scenario.release.loads or self._model.ample_loads(scenario)
        if scenario.conveyor.is_loop:
            return derived | {"conveyor.kind": "loop", "conveyor.length": round(zone.length, 6)}
        return derived | {"conveyor.kind": "delay", "conveyor.travel_time": zone.travel_time}

    def warnings(self, scenario: StorageScenario) -> list[str]:
        zone = FrontZone(scenario, self.storage.equipment(scenario))
        return [*self.storage.warnings(scenario), *setting_warnings(scenario, zone)]

    def diagnose(
        self, scenario: StorageScenario, figures: Mapping[str, float], busiest: str
    ) -> tuple[str, list[str]]:
        busiest = limits.busiest_in_the_rack(figures)
        device, own = self.storage.diagnose(scenario, figures, busiest)
        kinds = (busiest, *self.storage.limiting_devices)
        load = max(figures.get(f"utilization.{kind}", 0.0) for kind in kinds)
        limit = limits.limit_of_the_flow(figures, device, load)
        if limits.waves_are_to_blame(figures, scenario.demand.on_time):
            limit = limits.WAVES
        return limit, [*(own if limit == device else []), *findings(scenario, figures, limit)]
