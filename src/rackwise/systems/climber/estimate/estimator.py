"""From a scenario for climbing robots to its estimate."""

import math
from collections.abc import Iterator
from dataclasses import replace

from rackwise.queueing.curves import curve_of
from rackwise.systems.climber.estimate import published as thesis
from rackwise.systems.climber.estimate.blocking import blocked_curve, fitted_factors
from rackwise.systems.climber.estimate.network import aisle_alone, network_of
from rackwise.systems.climber.scenario import ClimberScenario
from rackwise.systems.parts import Estimate, Estimator
from rackwise.systems.shared.lanes.estimate import LaneModel, Solved, above_the_bound
from rackwise.systems.shared.lanes.sections import Rack, Stations

_MOST_FITTED = 30


def _solve(scenario: ClimberScenario, published: bool) -> Solved:
    aisle, robots = aisle_alone(scenario), scenario.robots.per_aisle
    network, blocking = network_of(aisle), aisle.control.blocking
    if blocking == "none":
        ours = Solved(network, network.curve(robots), [])
    else:
        rates = blocked_curve(aisle, robots, fitted_factors()[blocking])
        ours = Solved(network, rates, list(_warnings(aisle, rates)))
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


def _warnings(aisle: ClimberScenario, rates: list[float]) -> Iterator[str]:
    """Warns where the blocking models were seen to miss by more than 5%."""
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


def parts_of(scenario: ClimberScenario) -> tuple[Rack, Stations, int]:
    """Returns the scenario's rack, its stations, and the robots in each aisle."""
    return scenario.rack, scenario.stations, scenario.robots.per_aisle


_MODEL = LaneModel("robots", parts_of, _solve)


def _estimate(scenario: ClimberScenario, published: bool) -> Estimate:
    """Returns the estimate, and the shape of rack with the shortest cycle (section 3.9.5)."""
    found, rack = _MODEL.estimate(scenario, published), scenario.rack
    places = rack.tiers * rack.columns
    tiers = math.sqrt(3 * places * rack.column_width / (7 * rack.tier_height))
    shape = {"best_tiers": tiers, "best_columns": places / tiers}
    return replace(found, figures={**found.figures, **shape})


ESTIMATOR = Estimator(_estimate, _MODEL.capacity, _MODEL.fleets)
