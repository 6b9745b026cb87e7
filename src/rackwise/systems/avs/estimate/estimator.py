"""From a scenario for lift-riding shuttles to its estimate."""

import math
from collections.abc import Iterator
from dataclasses import replace

from rackwise.queueing.curves import curve_of
from rackwise.systems.avs.estimate.network import network_of
from rackwise.systems.avs.scenario import AvsScenario
from rackwise.systems.parts import Estimate, Estimator
from rackwise.systems.shared.lanes.estimate import LaneModel, Solved, above_the_bound
from rackwise.systems.shared.lanes.network import Network
from rackwise.systems.shared.lanes.sections import Rack, Stations

_BUSY_LIFT = 0.6


def _solve(scenario: AvsScenario, published: bool) -> Solved:
    network, shuttles = network_of(scenario, published), scenario.shuttles.per_aisle
    if not published:
        rates = network.curve(shuttles)
        return Solved(network, rates, list(_warnings(scenario, network, rates[-1])))
    solve = network.published_throughput
    rates = [*curve_of(solve, shuttles - 1, math.inf), solve(shuttles)]
    return Solved(network, rates, list(above_the_bound(network, rates[-1])))


def _warnings(scenario: AvsScenario, network: Network, rate: float) -> Iterator[str]:
    if rate < 0.95 * network.bounds.get("lifts", math.inf):
        return
    empty = 1 - network.own_with(1)["lifts"].demand / network.own["lifts"].demand
    if empty > (0.25 if scenario.stations.variability > 0.5 else 0.1):
        yield (
            "A busy lift's trips can fall into patterns that lengthen or shorten its empty travel."
            " In this rack the estimate may then be over 3% off, and 10% with even picks. Simulate."
        )


def parts_of(scenario: AvsScenario) -> tuple[Rack, Stations, int]:
    """Returns the scenario's rack, its stations, and the shuttles in each aisle."""
    return scenario.rack, scenario.stations, scenario.shuttles.per_aisle


_MODEL = LaneModel("shuttles", parts_of, _solve)


def _estimate(scenario: AvsScenario, published: bool) -> Estimate:
    found = _MODEL.estimate(scenario, published)
    lifts = found.figures.get("utilization.lifts", 0.0)
    if not scenario.demand.is_poisson or found.overloaded or lifts <= _BUSY_LIFT:
        return found
    warning = "With the lift this busy, the estimated times can be 20% too short. Simulate."
    return replace(found, warnings=[*found.warnings, warning])


ESTIMATOR = Estimator(_estimate, _MODEL.capacity, _MODEL.fleets)
