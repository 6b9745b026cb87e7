"""How full the lanes of a deep rack are, and how many loads stand in front of a retrieval.

A lane is a Markov chain in its number of loads. Storages and blockers add one at a time. A
retrieval takes any of its loads, and with it all those in front.
"""

from dataclasses import dataclass

import numpy as np

from rackwise.queueing.roots import crossing
from rackwise.systems.crane.estimate.ages import Array

_AT_ONCE = 1e9  # This is the rate at which a lane is filled that a rule prefers to all others.


@dataclass(frozen=True)
class Stacks:
    """Loads lie in lanes that each hold up to `depth` of them.

    Attributes:
        lanes: The share of the lanes with each number of loads, from none.
        wanted: The share of the retrievals, by the lane's loads and then by the blockers.
    """

    lanes: Array
    wanted: Array

    @property
    def depth(self) -> int:
        return len(self.lanes) - 1

    @property
    def blockers(self) -> Array:
        """The share of the retrievals that have each number of loads in front."""
        return np.asarray(self.wanted.sum(axis=0))

    @property
    def relocations(self) -> float:
        return float(self.blockers @ np.arange(self.depth))

    def with_blockers(self, blockers: Array) -> "Stacks":
        """Returns the same lanes, for retrievals that have other shares of blockers."""
        return Stacks(self.lanes, self.wanted * blockers / np.maximum(self.blockers, 1e-300))


def stacks_of(lanes: Array) -> Stacks:
    """Returns the stacks if each load is as likely to be wanted as any other."""
    depth = len(lanes) - 1
    loads = lanes[:, None] * np.tri(depth + 1, depth, -1)
    return Stacks(lanes, loads / loads.sum())


def lane_shares(depth: int, fill: float, rule: str, to_nearest: bool) -> Array:
    """Returns the share of the lanes with each number of loads.

    Args:
        rule: "random", "emptiest-lane" or "fullest-lane".
        to_nearest: Whether blockers go to the nearest lane with room, however full that is.
    """
    mean = depth * min(fill, 1 - 1e-9)
    if rule == "random":
        return _solve([0.0] * depth, list(range(depth)), mean, 0.0)
    # These are the loads of a lane that the rule fills, in the order in which it prefers them.
    levels = list(range(depth)) if rule == "emptiest-lane" else list(range(depth))[::-1]
    blocker_rate, lanes = 0.0, np.empty(0)
    for _ in range(12 if to_nearest else 1):
        lanes = _by_preference(depth, mean, levels, blocker_rate)
        moved = stacks_of(lanes).relocations * mean
        blocker_rate = (blocker_rate + moved / max(1 - lanes[-1], 1e-9)) / 2
    return lanes


def _by_preference(depth: int, mean: float, levels: list[int], blocker_rate: float) -> Array:
    """Storages fill the first levels at once, the next as far as they suffice, and no others."""
    rates = [blocker_rate] * depth
    for level in levels:
        rates[level] = _AT_ONCE
        if _mean(_balance(rates)) >= mean:
            break
    return _solve(rates, [level], mean, blocker_rate)


def _solve(rates: list[float], levels: list[int], mean: float, least: float) -> Array:
    """Returns the lanes with that mean, by finding the rate of storages into some levels."""

    def lanes_at(odds: float) -> list[float]:
        for level in levels:
            rates[level] = least + odds / (1 - odds)
        return _balance(rates)

    depth = len(rates)
    odds = crossing(lambda x: (_mean(lanes_at(x)) - mean) / depth, 0.5, 0.0, 1 - 1e-12, 1e-10)
    return np.array(lanes_at(odds))


def _balance(rates: list[float]) -> list[float]:
    """Returns the lanes at which as many rise above each level as fall to it or below.

    `rates` are those at which a lane with each number of loads gets one more, where each load is
    wanted at the rate 1. A fuller lane falls that far if one of its rearmost loads is wanted.
    """
    lanes, above = [1.0], 1.0
    for level in reversed(range(len(rates))):
        lanes.append((level + 1) * above / max(rates[level], 1e-12))
        above += lanes[-1]
    return [share / above for share in reversed(lanes)]


def _mean(lanes: list[float]) -> float:
    return sum(loads * share for loads, share in enumerate(lanes))
