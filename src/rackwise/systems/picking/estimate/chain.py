"""The exact Markov chain, for exponential times (Azadeh, section 4.5.1), with or without zones.

A state holds the robots at the depot, in each zone and on each leg, and each zone's pickers in
setup. The others of a zone pick for as many robots as there are.
"""

import math
from functools import lru_cache

import numpy as np

from rackwise.systems.picking.estimate.markov import Indices, Moves, UnsolvedError, stationary
from rackwise.systems.picking.estimate.means import SHORTEST, Means, Solution


def count_states(means: Means, robots: int) -> int:
    places = 1 + len(means.zones) + len(means.legs)
    return math.comb(robots + places - 1, robots) * math.prod(z.pickers + 1 for z in means.zones)


@lru_cache(maxsize=256)
def solve_chain(means: Means, robots: int) -> Solution | None:
    """Returns the solution, or None if the solver fails.

    It may fail where the times differ by orders of magnitude.
    """
    stops = 1 + len(means.zones)
    spreads = _spreads(robots, stops + len(means.legs))
    shape = [zone.pickers + 1 for zone in means.zones]
    phases = math.prod(shape)
    states = np.arange(len(spreads) * phases)
    spread, phase = np.divmod(states, phases)
    in_setup = np.unravel_index(phase, shape)
    moves: Moves = []

    def add(rates: np.ndarray, origin: int, target: int, step: int) -> None:
        """Adds a move in which a robot goes to the target, and the phase changes by the step."""
        change = np.zeros(spreads.shape[1], np.int64)
        change[origin] -= 1
        change[target] += 1
        after, some = _ranks(np.maximum(spreads + change, 0), robots), rates > 0
        moves.append((states[some], after[spread[some]] * phases + phase[some] + step, rates[some]))

    done, steps = [np.minimum(spreads[spread, 0], 1) / max(means.depot, SHORTEST)], [0]
    for index, zone in enumerate(means.zones):
        steps.append(math.prod(shape[index + 1 :]))
        done.append(
            np.minimum(spreads[spread, 1 + index], zone.pickers - in_setup[index]) / zone.process
        )
        add(in_setup[index] / max(zone.setup, SHORTEST), 0, 0, -steps[-1])
    for place, leg in enumerate(means.legs, stops):
        add(done[leg.origin] * leg.chance, leg.origin, place, steps[leg.origin])
        add(spreads[spread, place] / max(leg.seconds, SHORTEST), place, leg.target, 0)
    try:
        chances = stationary(moves, len(states))
    except UnsolvedError:
        return None
    return Solution(float(chances @ done[0]), tuple((chances @ spreads[spread, :stops]).tolist()))


def _spreads(robots: int, places: int) -> Indices:
    """Returns every way to spread the robots over the places, in lexicographic order."""
    rows, left = np.zeros((1, 0), np.int64), np.array([robots])
    for _ in range(places - 1):
        parent = np.repeat(np.arange(len(rows)), left + 1)
        here = np.arange(len(parent)) - (np.cumsum(left + 1) - left - 1)[parent]
        rows, left = np.column_stack([rows[parent], here]), left[parent] - here
    return np.column_stack([rows, left])


def _ranks(spreads: Indices, robots: int) -> Indices:
    """Returns the row of each spread in `_spreads`. It is nonsense for one with too many robots."""
    places = spreads.shape[1]
    ranks, left = np.zeros(len(spreads), np.int64), np.full(len(spreads), robots)
    for place in range(places - 1):
        ways = np.array([math.comb(n + places - place - 1, n) for n in range(robots + 1)])
        rest = np.maximum(left - spreads[:, place], 0)
        ranks, left = ranks + ways[left] - ways[rest], rest
    return ranks
