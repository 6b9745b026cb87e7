"""Climbing robots behind the protocol."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from rackwise.engine.demand import Store
from rackwise.engine.policy import Policy
from rackwise.engine.world import World
from rackwise.queueing.curves import curve_of
from rackwise.results.validation import Comparison
from rackwise.systems.climber import published as thesis
from rackwise.systems.climber import validation
from rackwise.systems.climber.blocking import blocked_curve, fitted_factors
from rackwise.systems.climber.building import build_aisles
from rackwise.systems.climber.network import aisle_alone, network_of
from rackwise.systems.climber.scenario import ClimberScenario
from rackwise.systems.drawing import Drawing, Shape
from rackwise.systems.protocol import Equipment, Estimate, Studies
from rackwise.systems.stations.drawing import side_view
from rackwise.systems.stations.sections import Rack, Stations
from rackwise.systems.stations.system import Solved, StationSystem, above_the_bound

_MOST_FITTED = 30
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


class ClimberSystem(StationSystem[ClimberScenario]):
    scenario_type = ClimberScenario
    title = "Rack-climbing robots"
    assumptions = (
        "Robots keep to their aisle, on a one-way loop. One works in a column at a time.",
        "A retrieval ends when its tote has been picked. A station's queue has room for all.",
    )
    vehicles = "robots"
    leaves_out = "conveyors and charging"
    fleet_key = "robots.per_aisle"
    limiting_devices = ("robots", "pickers", "columns")

    def drawing(self, scenario: ClimberScenario) -> Drawing:
        rack, top = scenario.rack, scenario.rack.tiers + scenario.buffer + 1
        stations = [(-3, 0), (rack.columns + 3, top - 2)][: scenario.stations.per_aisle]
        shapes = [
            *(Shape("rail", -1, row, rack.columns + 4, 1) for row in (0, top)),
            *(Shape("rail", column, 0, 1, top) for column in (0, rack.columns + 1)),
            Shape("slots", 1, 1, rack.columns, rack.tiers, rack.columns, rack.tiers),
            *(Shape("station", x, z, 2, 3, label="Picking") for x, z in stations),
        ]
        return side_view(rack, shapes)

    def example(self) -> ClimberScenario:
        return ClimberScenario.model_validate(_EXAMPLE)

    def parts(self, scenario: ClimberScenario) -> tuple[Rack, Stations, int]:
        return scenario.rack, scenario.stations, scenario.robots.per_aisle

    def equipment(self, scenario: ClimberScenario) -> Equipment:
        found = super().equipment(scenario)
        return replace(found, height=found.height + scenario.buffer * scenario.rack.tier_height)

    def solve(self, scenario: ClimberScenario, published: bool) -> Solved:
        aisle, robots = aisle_alone(scenario), scenario.robots.per_aisle
        network, blocking = network_of(aisle), aisle.control.blocking
        if blocking == "none":
            ours = Solved(network, network.curve(robots), [])
        else:
            rates = blocked_curve(aisle, robots, fitted_factors()[blocking])
            ours = Solved(network, rates, list(_doubts(aisle, rates)))
        if not published:
            return ours
        if not thesis.has_model(aisle):
            note = "The thesis has no model of this blocking, with these stations and buffers."
            return replace(ours, warnings=[f"{note} This estimate is our own.", *ours.warnings])
        aisle = thesis.at_mean_speed(aisle)
        network, solve = network_of(aisle), thesis.solver_of(aisle)
        rates = [*curve_of(solve, robots - 1, math.inf), solve(robots)]
        warnings = [
            *above_the_bound(network, rates[-1]),
            *thesis.artefacts(aisle, rates, ours.rates[-1]),
        ]
        return Solved(network, rates, warnings)

    def estimate(self, scenario: ClimberScenario, published: bool) -> Estimate:
        """With the shape that gives these slots the shortest cycle (section 3.9.5)."""
        found, rack = super().estimate(scenario, published), scenario.rack
        places = rack.tiers * rack.columns
        tiers = math.sqrt(3 * places * rack.column_width / (7 * rack.tier_height))
        shape = {"best_tiers": (tiers, ""), "best_columns": (places / tiers, "")}
        return replace(found, figures={**found.figures, **shape})

    def build(
        self, scenario: ClimberScenario, world: World, policies: Sequence[Mapping[str, Policy]], /
    ) -> list[Store]:
        return build_aisles(scenario, world)

    def comparisons(self, studies: Studies) -> tuple[str, list[Comparison]]:
        return validation.comparisons(studies, self.example())

    def caveats(self, scenario: ClimberScenario) -> list[str]:
        warnings = super().caveats(scenario)
        if scenario.rack.section_buffer and scenario.control.blocking == "none":
            warnings.append('rack.section_buffer has no effect with control.blocking = "none".')
        return warnings


def _doubts(aisle: ClimberScenario, rates: list[float]) -> Iterator[str]:
    """Where the blocking models were seen to miss by more than 5%."""
    busy = rates[-1] / network_of(aisle).bounds["columns"]
    if len(rates) - 1 > _MOST_FITTED:
        yield f"The estimate of blocking was fitted up to {_MOST_FITTED} robots. Simulate."
    elif (
        aisle.control.blocking == "wait"
        and aisle.buffer
        and busy > 1.05 - 0.15 * aisle.stations.per_aisle
    ):
        yield "With the columns this busy, the estimate of their buffers is rough. Simulate."
    elif aisle.control.blocking == "recirculate" and aisle.robots.acceleration and busy > 0.5:
        yield "Robots that stop and start jam a crowded loop. The estimate is rough here. Simulate."


SYSTEM = ClimberSystem()
