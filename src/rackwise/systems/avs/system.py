"""Lift-riding shuttles behind the protocol."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from rackwise.engine.demand import Store
from rackwise.engine.policy import Policy
from rackwise.engine.world import World
from rackwise.queueing.curves import curve_of
from rackwise.results.validation import Comparison
from rackwise.systems.avs import validation
from rackwise.systems.avs.building import build_aisles
from rackwise.systems.avs.network import network_of
from rackwise.systems.avs.scenario import AvsScenario
from rackwise.systems.drawing import Drawing, Shape
from rackwise.systems.protocol import Estimate, Studies
from rackwise.systems.stations.drawing import side_view
from rackwise.systems.stations.network import Network
from rackwise.systems.stations.sections import Rack, Stations
from rackwise.systems.stations.system import Solved, StationSystem, above_the_bound

_BUSY_LIFT = 0.6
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


class AvsSystem(StationSystem[AvsScenario]):
    scenario_type = AvsScenario
    title = "Lift-riding shuttles"
    assumptions = (
        "Shuttles keep to their aisle. One works on a tier at a time, and the first needs no lift.",
        "A retrieval ends when its tote has been picked. A station's queue has room for all.",
    )
    vehicles = "shuttles"
    leaves_out = "conveyors and charging"
    fleet_key = "shuttles.per_aisle"
    limiting_devices = ("shuttles", "pickers", "tiers", "lifts")
    lifts_per_station = 1

    def drawing(self, scenario: AvsScenario) -> Drawing:
        rack, upper = scenario.rack, scenario.rack.tiers - 1
        shapes = [Shape("slots", 1, 0, rack.columns, 1, rack.columns)]
        shapes += [Shape("slots", 1, 2, rack.columns, upper, rack.columns, upper)] * (upper > 0)
        for x, beside in [(0, -2), (rack.columns + 1, 1)][: scenario.stations.per_aisle]:
            shapes.append(Shape("lift", x, 0, 1, rack.tiers + 1, label="Lift"))
            shapes.append(Shape("station", x + beside, 0, 2, 2, label="Picking"))
        return side_view(rack, shapes)

    def example(self) -> AvsScenario:
        return AvsScenario.model_validate(_EXAMPLE)

    def parts(self, scenario: AvsScenario) -> tuple[Rack, Stations, int]:
        return scenario.rack, scenario.stations, scenario.shuttles.per_aisle

    def solve(self, scenario: AvsScenario, published: bool) -> Solved:
        network, shuttles = network_of(scenario, published), scenario.shuttles.per_aisle
        if not published:
            rates = network.curve(shuttles)
            return Solved(network, rates, list(_doubts(scenario, network, rates[-1])))
        solve = network.published_throughput
        rates = [*curve_of(solve, shuttles - 1, math.inf), solve(shuttles)]
        return Solved(network, rates, list(above_the_bound(network, rates[-1])))

    def estimate(self, scenario: AvsScenario, published: bool) -> Estimate:
        found = super().estimate(scenario, published)
        lifts = found.figures.get("utilization.lifts", (0.0, ""))[0]
        if not scenario.demand.is_poisson or found.overloaded or lifts <= _BUSY_LIFT:
            return found
        warning = "With the lift this busy, the estimated times can be 20% too short. Simulate."
        return replace(found, warnings=[*found.warnings, warning])

    def build(
        self, scenario: AvsScenario, world: World, policies: Sequence[Mapping[str, Policy]], /
    ) -> list[Store]:
        return build_aisles(scenario, world)

    def comparisons(self, studies: Studies) -> tuple[str, list[Comparison]]:
        return validation.comparisons(studies, self.example())


def _doubts(scenario: AvsScenario, network: Network, rate: float) -> Iterator[str]:
    if rate < 0.95 * network.bounds.get("lifts", math.inf):
        return
    empty = 1 - network.own_with(1)["lifts"].demand / network.own["lifts"].demand
    if empty > (0.25 if scenario.stations.variability > 0.5 else 0.1):
        yield (
            "A busy lift's trips can fall into patterns that lengthen or shorten its empty travel."
            " In this rack the estimate may then be over 3% off, and 10% with even picks. Simulate."
        )


SYSTEM = AvsSystem()
