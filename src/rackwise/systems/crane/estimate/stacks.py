"""How full the lanes of a deep rack are, and how many loads stand in front of a retrieval.

A lane is a Markov chain in its number of loads. Storages add one, and blockers may add several. A
retrieval takes any of its loads, and with it all those in front.
"""

from dataclasses import dataclass

import numpy as np

from rackwise.queueing.roots import crossing
from rackwise.systems.crane.estimate.ages import Array

_ROUNDS = 7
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


def settled_stacks(depth: int, fill: float, rule: str, to_nearest: bool) -> tuple[Stacks, float]:
    """Returns the stacks under a rule, and how often it picks the same lane twice in a row.

    Args:
        rule: "random", "emptiest-lane" or "fullest-lane".
        to_nearest: Whether blockers go to the nearest lane with room, however full that is.
    """
    if depth == 1:
        return stacks_of(np.array([1 - fill, fill])), 0.0
    mean, batches = depth * min(fill, 1 - 1e-9), [0.0] * depth
    # Single blockers that go to any lane with room are like random storages.
    has_batches = to_nearest and (depth > 2 or rule != "random")
    for _ in range(_ROUNDS if has_batches else 1):
        rates = _storage_rates(mean, rule, batches)
        stacks = stacks_of(np.array(_balance(rates, batches)))
        batches = [(old + 2 * new) / 3 for old, new in zip(batches, _batches(stacks), strict=True)]
    stored = np.maximum(stacks.lanes[:-1] * rates, 1e-300)
    return stacks, float(stored[:-1] @ (np.array(rates[1:]) == _AT_ONCE) / stored.sum())


def _storage_rates(mean: float, rule: str, batches: list[float]) -> list[float]:
    """Returns the rate of storages into a lane with each number of loads, for that mean number.

    A rule with a preference fills its first levels at once, the next as far as the storages
    suffice, and no others.
    """
    depth = len(batches)
    rates, levels = [0.0] * depth, list(range(depth))
    if rule != "random":
        for level in levels if rule == "emptiest-lane" else levels[::-1]:
            rates[level] = _AT_ONCE
            if _mean(_balance(rates, batches)) >= mean:
                break
        levels = [level]

    def excess(odds: float) -> float:
        for level in levels:
            rates[level] = odds / (1 - odds)
        return (_mean(_balance(rates, batches)) - mean) / depth

    excess(crossing(excess, 0.5, 0.0, 1 - 1e-12, 1e-10))
    return rates


def _batches(stacks: Stacks) -> list[float]:
    """Returns the rates at which a lane with room is offered more than 0, 1, 2 blockers and so on.

    The blockers of a retrieval fill the nearest lane, and those that are left go on to the next.
    """
    depth, lanes = stacks.depth, stacks.lanes.tolist()
    with_room = max(1 - lanes[-1], 1e-9)
    offers = [*stacks.blockers[:0:-1].cumsum()[::-1].tolist(), 0.0]
    for size in reversed(range(depth)):
        rooms = range(1, depth - size)
        offers[size] += sum(lanes[depth - room] * offers[size + room] for room in rooms) / with_room
    return [offer * _mean(lanes) / with_room for offer in offers]


def _balance(rates: list[float], batches: list[float]) -> list[float]:
    """Returns the lanes at which as many rise above each level as fall to it or below.

    Each load is wanted at the rate 1. A fuller lane falls that far if one of its rearmost loads is.
    """
    lanes: list[float] = []
    left = 1.0
    for level, rate in enumerate(rates):
        passing = sum(share * batches[level - lower] for lower, share in enumerate(lanes))
        lanes.append(max((level + 1) * left - passing, 0) / (rate + batches[0] + level + 1))
        left -= lanes[-1]
    return [*lanes, max(left, 0.0)]


def _mean(lanes: list[float]) -> float:
    return sum(loads * share for loads, share in enumerate(lanes))
