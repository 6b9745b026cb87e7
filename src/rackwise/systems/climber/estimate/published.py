"""Azadeh's three models of a climber's aisle, as his tables were computed (section 3.5)."""

import math
from collections.abc import Callable, Iterator

from rackwise.queueing.mean_values import blocking_throughput, jump_over
from rackwise.queueing.moments import Moments
from rackwise.queueing.nodes import Node
from rackwise.systems.climber.estimate.network import network_of, times_of
from rackwise.systems.climber.scenario import ClimberScenario


def at_mean_speed(aisle: ClimberScenario) -> ClimberScenario:
    """Returns the aisle with all moves at the mean speed of those in a column (section 3.9.2)."""
    if aisle.robots.acceleration is None:
        return aisle
    still = aisle.replace({"robots.handling_time": 0})
    steady = times_of(still.replace({"robots.acceleration": None})).column.mean
    speed = max(0.001, aisle.robots.speed * steady / times_of(still).column.mean)
    return aisle.replace({"robots.speed": speed, "robots.acceleration": None})


def has_model(aisle: ClimberScenario) -> bool:
    blocking = aisle.control.blocking
    if blocking == "none":
        return True
    return aisle.stations.per_aisle == 1 and (blocking == "wait" or aisle.buffer == 0)


def solver_of(aisle: ClimberScenario) -> Callable[[int], float]:
    """Returns a function that gives the throughput of so many robots."""
    if aisle.control.blocking == "wait":
        return _wait_on_spot(aisle)
    if aisle.control.blocking == "recirculate":
        return lambda robots: recirculation(aisle, robots)[0]
    return network_of(aisle).published_throughput


def recirculation(aisle: ClimberScenario, robots: int) -> tuple[float, float]:
    """Returns the throughput, and the chance that a column is taken."""
    network = network_of(aisle)
    own = list(network.own.values())
    return jump_over(own, network.lanes[1], times_of(aisle).round_trip, robots)


def _wait_on_spot(aisle: ClimberScenario) -> Callable[[int], float]:
    """Returns the solver for robots that wait where they are.

    The nodes are the station, the way on, the climb, the top row, the columns and the bottom.
    """
    rack, columns = aisle.rack, aisle.rack.columns
    along, upright = (size / aisle.robots.speed for size in (rack.column_width, rack.tier_height))
    climb = [2 * along, *[upright] * (rack.tiers + aisle.buffer)]
    passing = [1 - index / columns for index in range(columns)]
    top = 1 + len(climb)
    lanes, bottom = top + columns, top + 2 * columns
    nodes = [
        Node(aisle.stations.pick, 1.0, aisle.stations.pickers),
        *(Node(Moments(seconds)) for seconds in climb),
        *(Node(Moments(along), share) for share in passing),
        *(Node(times_of(aisle).column, 1 / columns) for _ in passing),
        *(
            Node(Moments(along + (2 * along + upright) if share == 1 else along), share)
            for share in passing
        ),
    ]
    feeders = [[bottom], *([index] for index in range(lanes - 1))]
    feeders += [[top + index] for index in range(columns)]
    feeders += [[lanes + i, bottom + i + 1] for i in range(columns - 1)] + [[lanes + columns - 1]]
    room = [math.inf, *[1.0] * (lanes - 1), *[1.0 + aisle.buffer] * columns, *[1.0] * columns]
    return lambda robots: blocking_throughput(nodes, room, feeders, robots)


def artefacts(aisle: ClimberScenario, rates: list[float], ours: float) -> Iterator[str]:
    """Warns where the published figure is an artefact of its method.

    `ours` is the default estimate for the same fleet.
    """
    if rates[-1] < 0.99 * max(rates) and aisle.control.blocking == "wait":
        yield (
            "The published throughput falls with more robots. That is an artefact of the"
            " approximation: a real loop levels off."
        )
    if abs(rates[-1] / ours - 1) > 0.04:
        yield (
            f"The published model gives {3600 * rates[-1]:,.0f} an hour for an aisle, and the"
            f" default, which follows the simulation, {3600 * ours:,.0f}. The gap is an artefact."
        )
