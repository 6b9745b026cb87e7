"""Lift-riding shuttles behind the protocol."""

from collections.abc import Mapping, Sequence

from rackwise.engine.policy import Policy
from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.results.validation import Comparison
from rackwise.systems.avs import validation
from rackwise.systems.avs.building import build_aisles
from rackwise.systems.avs.estimate.estimator import ESTIMATOR, parts_of
from rackwise.systems.avs.scenario import AvsScenario
from rackwise.systems.catalogue import Entry, entries_of
from rackwise.systems.drawing import Drawing, Shape
from rackwise.systems.parts import Paper, Studies
from rackwise.systems.protocol import Keys
from rackwise.systems.shared.lanes.drawing import side_view
from rackwise.systems.shared.lanes.sections import Rack, Stations
from rackwise.systems.shared.lanes.system import LaneSystem

_EXAMPLE = {
    "format": 1,
    "system": "avs",
    "rack": {"tiers": 15, "columns": 40, "tier_height": 0.32, "column_width": 0.8},
    "shuttles": {"per_aisle": 5, "speed": 3.2, "handling_time": 3},
    "lifts": {"kind": "discrete", "speed": 3.2, "handling_time": 2},
    "stations": {"per_aisle": 1, "pickers": 1, "pick_time": 5},
    "demand": {"rate": 250, "arrivals": "poisson"},
    "cost": {
        "per_vehicle": 15_000,
        "per_lift": 50_000,
        "floor_per_year": 70,
        "picker_per_year": 35_000,
        "years": 7,
        "interest": 0.1,
    },
    "run": {"hours": 50, "replications": 10, "seed": 1},
}


def _compare(studies: Studies) -> tuple[str, list[Comparison]]:
    return validation.comparisons(studies, AvsScenario.model_validate(_EXAMPLE))


class AvsSystem(LaneSystem[AvsScenario]):
    scenario_type = AvsScenario
    title = "Lift-riding shuttles"
    assumptions = (
        "Shuttles keep to their aisle. One works on a tier at a time, and the first needs no lift.",
        "A retrieval ends when its tote has been picked. A station's queue has room for all.",
    )
    leaves_out = "conveyors and charging"
    keys = Keys(
        fleet="shuttles.per_aisle",
        counts=("rack.aisles", "stations.pickers", "stations.per_aisle"),
        speeds=("shuttles.speed", "shuttles.acceleration", "lifts.speed", "lifts.acceleration"),
        times=("shuttles.handling_time", "lifts.handling_time", "stations.pick_time"),
        pick_time="stations.pick_time",
    )
    limiting_devices = ("shuttles", "pickers", "tiers", "lifts")
    estimator = ESTIMATOR
    paper = Paper(_compare)
    lifts_per_station = 1

    @property
    def catalogue(self) -> Mapping[str, Entry]:
        return entries_of(str(__package__))

    def drawing(self, scenario: AvsScenario) -> Drawing:
        rack, upper = scenario.rack, scenario.rack.tiers - 1
        shapes = [Shape("slots", 1, 0, rack.columns, 1, rack.columns)]
        if upper > 0:
            shapes.append(Shape("slots", 1, 2, rack.columns, upper, rack.columns, upper))
        for x, beside in [(0, -2), (rack.columns + 1, 1)][: scenario.stations.per_aisle]:
            shapes.append(Shape("lift", x, 0, 1, rack.tiers + 1, label="Lift"))
            shapes.append(Shape("station", x + beside, 0, 2, 2, label=scenario.station_label))
        return side_view(rack, shapes)

    def example(self) -> AvsScenario:
        return AvsScenario.model_validate(_EXAMPLE).replace({"cost": self.catalogue["tote"].prices})

    def parts(self, scenario: AvsScenario) -> tuple[Rack, Stations, int]:
        return parts_of(scenario)

    def build(
        self, scenario: AvsScenario, world: World, policies: Sequence[Mapping[str, Policy]], /
    ) -> list[Store]:
        return build_aisles(scenario, world)


SYSTEM = AvsSystem()
