"""Climbing robots behind the protocol."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from rackwise.engine.policy import Policy
from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.results.validation import Comparison
from rackwise.systems.catalogue import Entry, entries_of
from rackwise.systems.climber import validation
from rackwise.systems.climber.building import build_aisles
from rackwise.systems.climber.estimate.estimator import ESTIMATOR, parts_of
from rackwise.systems.climber.metrics import METRICS
from rackwise.systems.climber.scenario import ClimberScenario
from rackwise.systems.drawing import Drawing, Shape
from rackwise.systems.equipment import Equipment
from rackwise.systems.parts import Paper, Studies
from rackwise.systems.protocol import Keys
from rackwise.systems.shared.lanes.drawing import side_view
from rackwise.systems.shared.lanes.sections import Rack, Stations
from rackwise.systems.shared.lanes.system import LaneSystem

_EXAMPLE = {
    "format": 1,
    "system": "climber",
    "rack": {"tiers": 25, "columns": 24, "tier_height": 0.32, "column_width": 0.8},
    "robots": {"per_aisle": 10, "speed": 1, "handling_time": 1.5},
    "stations": {"per_aisle": 1, "pickers": 1, "pick_time": 5},
    "control": {"blocking": "wait"},
    "demand": {"rate": 450, "arrivals": "poisson"},
    "cost": {
        "per_vehicle": 15_000,
        "floor_per_year": 70,
        "picker_per_year": 35_000,
        "years": 7,
        "interest": 0.1,
    },
    "run": {"hours": 50, "replications": 10, "seed": 1},
}


def _compare(studies: Studies) -> tuple[str, list[Comparison]]:
    return validation.comparisons(studies, ClimberScenario.model_validate(_EXAMPLE))


class ClimberSystem(LaneSystem[ClimberScenario]):
    scenario_type = ClimberScenario
    title = "Rack-climbing robots"
    assumptions = (
        "Robots keep to their aisle, on a one-way loop. One works in a column at a time.",
        "A retrieval ends when its tote has been picked. A station's queue has room for all.",
    )
    leaves_out = "conveyors and charging"
    keys = Keys(
        fleet="robots.per_aisle",
        counts=("rack.aisles", "stations.pickers", "stations.per_aisle"),
        speeds=("robots.speed", "robots.acceleration"),
        times=("robots.handling_time", "stations.pick_time"),
        pick_time="stations.pick_time",
    )
    limiting_devices = ("robots", "pickers", "columns")
    metrics = METRICS
    effort = 2.0
    estimator = ESTIMATOR
    paper = Paper(_compare)

    @property
    def catalogue(self) -> Mapping[str, Entry]:
        return entries_of(str(__package__))

    def drawing(self, scenario: ClimberScenario) -> Drawing:
        rack, top = scenario.rack, scenario.rack.tiers + scenario.buffer + 1
        stations = [(-3, 0), (rack.columns + 3, top - 2)][: scenario.stations.per_aisle]
        shapes = [
            *(Shape("rail", -1, row, rack.columns + 4, 1) for row in (0, top)),
            *(Shape("rail", column, 0, 1, top) for column in (0, rack.columns + 1)),
            Shape("slots", 1, 1, rack.columns, rack.tiers, rack.columns, rack.tiers),
            *(Shape("station", x, z, 2, 3, label=scenario.station_label) for x, z in stations),
        ]
        return side_view(rack, shapes)

    def example(self) -> ClimberScenario:
        return ClimberScenario.model_validate(_EXAMPLE).replace(
            {"cost": self.catalogue["tote"].prices}
        )

    def parts(self, scenario: ClimberScenario) -> tuple[Rack, Stations, int]:
        return parts_of(scenario)

    def equipment(self, scenario: ClimberScenario) -> Equipment:
        found = super().equipment(scenario)
        return replace(found, height=found.height + scenario.buffer * scenario.rack.tier_height)

    def build(
        self, scenario: ClimberScenario, world: World, policies: Sequence[Mapping[str, Policy]], /
    ) -> list[Store]:
        return build_aisles(scenario, world)

    def warnings(self, scenario: ClimberScenario) -> list[str]:
        warnings = super().warnings(scenario)
        if scenario.rack.section_buffer and scenario.control.blocking == "none":
            warnings.append('rack.section_buffer has no effect with control.blocking = "none".')
        return warnings


SYSTEM = ClimberSystem()
