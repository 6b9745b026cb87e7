"""Aggregation, for exponential times (Azadeh, sections 4.5.2 and 4.10.1).

Each zone is joined with the way into it, but the last of several with the way home. That loop is
solved by itself for each number of robots, and then stands in the network as a single node.
"""

from functools import lru_cache

import numpy as np

from rackwise.queueing.closed import distributions, throughput
from rackwise.queueing.moments import Moments
from rackwise.queueing.nodes import UNLIMITED, Node
from rackwise.systems.picking.estimate.markov import stationary
from rackwise.systems.picking.estimate.means import SHORTEST, Means, Solution, Zone


def aggregated_rate(means: Means, robots: int) -> float:
    return throughput(_nodes(means, robots), robots)


def aggregate(means: Means, robots: int) -> Solution:
    nodes = _nodes(means, robots)
    rate, chances = distributions(nodes, robots)
    counts = np.arange(robots + 1)
    robots_at = [float(counts @ chances[0])]
    for stop, way in enumerate(_ways(means), 1):
        # Those of the loop that are not on the way are in the zone.
        present = float(counts @ chances[stop]) - rate * means.visits[stop] * way
        robots_at.append(max(0.0, present))
    return Solution(rate, tuple(robots_at))


def _ways(means: Means) -> list[float]:
    """Returns the mean seconds of the way that is joined with each zone."""
    zones, ways = len(means.zones), []
    for stop in range(1, zones + 1):
        if stop < zones:
            legs = [leg for leg in means.legs if leg.target == stop]
        else:
            legs = [leg for leg in means.legs if leg.origin == stop or zones == 1]
        seconds = sum(means.flow(leg) * leg.seconds for leg in legs)
        ways.append(max(SHORTEST, seconds / max(means.visits[stop], SHORTEST)))
    return ways


def _nodes(means: Means, robots: int) -> list[Node]:
    nodes, travel = [Node(Moments(means.depot, means.depot**2))], means.travel
    for visits, zone, way in zip(means.visits[1:], means.zones, _ways(means), strict=True):
        speeds, bound = [_loop_rate(zone, way, 1)], zone.pickers / (zone.setup + zone.process)
        while len(speeds) < robots and speeds[-1] < (1 - 1e-11) * bound:
            speeds.append(_loop_rate(zone, way, len(speeds) + 1))
        nodes.append(Node(Moments(1.0), visits, 1, 1, tuple(speeds)))
        travel -= visits * way
    return [*nodes, Node(Moments(max(travel, 0.0)), 1.0, UNLIMITED)]


@lru_cache(maxsize=20_000)
def _loop_rate(zone: Zone, way: float, robots: int) -> float:
    """Returns the rate at which so many robots go round through one zone.

    A state holds the robots in the zone, and its pickers in setup.
    """
    width = zone.pickers + 1
    states = np.arange((robots + 1) * width)
    present, in_setup = np.divmod(states, width)
    arriving = (robots - present) / way
    kinds = [
        (arriving, width),
        (in_setup / max(zone.setup, SHORTEST), -1),
        (
            np.minimum(present, zone.pickers - in_setup) / zone.process,
            1 - width,
        ),
    ]
    moves = [
        (states[rates > 0], states[rates > 0] + step, rates[rates > 0]) for rates, step in kinds
    ]
    return float(stationary(moves, len(states), is_banded=True) @ arriving)
