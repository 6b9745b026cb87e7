"""Closed networks with one class of customers or two.

Each part of a network is reduced to its rates: the cycles that it finishes in a unit of time, by
the number of customers in it. With exponential service that is exact (Chandy, Herzog and Woo,
1975). Other service times get the rates that they would show in the rest of the network, again
and again until these settle (Marie, 1979). Nothing is subtracted, so saturation costs no digits.
"""

from __future__ import annotations

import math
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.queueing.moments import Moments
from rackwise.queueing.nodes import UNLIMITED, Node

_TOLERANCE: Final = 1e-7
_MOST_ROUNDS: Final = 60


def throughput(nodes: list[Node], customers: int) -> float:
    """The cycles in a unit of time."""
    if customers == 0:
        return 0.0
    return _settle(_Part(nodes, customers), nodes)


def distributions(nodes: list[Node], customers: int) -> tuple[float, list[list[float]]]:
    """Returns the throughput, and for one copy of each queue the chances of 0, 1, 2, ... customers.

    They are left empty for a delay.
    """
    part = _Part(nodes, customers)
    rate = _settle(part, nodes)
    return rate, [[] if node.is_delay else part.chances(node) for node in nodes]


def _settle(part: _Part, nodes: list[Node]) -> float:
    found = 0.0
    for _round in range(_MOST_ROUNDS):
        before, found = found, part.refine(vec[float]())[-1]
        if part.is_exact or abs(found - before) <= _TOLERANCE * found:
            break
    return min([found] + [node.bound for node in nodes])


def two_class_throughputs(
    shared: list[Node], own: tuple[list[Node], list[Node]], customers: tuple[int, int]
) -> tuple[float, float]:
    """Each class has its `own` nodes, and both make the same use of the shared ones."""
    first, second = customers
    if first == 0 or second == 0:
        return throughput(own[0] + shared, first), throughput(own[1] + shared, second)
    parts, common = [_Part(own[0], first), _Part(own[1], second)], _Part(shared, first + second)
    logs = [_log_constants(part.rates()) for part in parts]
    found = [0.0, 0.0]
    for _round in range(_MOST_ROUNDS):
        before = found.copy()
        common_logs = _log_constants(common.refine(_seen_by_both(logs[0], logs[1])))
        for index in range(2):
            outside = _seen_by_one(common_logs, logs[1 - index])
            rates = parts[index].refine(outside)
            logs[index], found[index] = _log_constants(rates), _joined(rates, outside)[-1]
        if abs(found[0] - before[0]) + abs(found[1] - before[1]) <= _TOLERANCE * found[0]:
            break
    for index in range(2):
        found[index] = min([found[index]] + [node.bound for node in own[index]])
    scale = min([1.0] + [node.bound / (found[0] + found[1]) for node in shared])
    return scale * found[0], scale * found[1]


@final
class _Part:
    """Some nodes of a network, with the rates that have been found for them so far."""

    def __init__(self, nodes: list[Node], customers: i64) -> None:
        delay = math.fsum([node.demand * node.copies for node in nodes if node.is_delay])
        # No part is empty, so that every rate is finite.
        self._delay: Final = Node(Moments(max(delay, 1e-12)), 1.0, UNLIMITED).rates(customers)
        self._queues: Final = [node for node in nodes if node.demand > 0.0 and not node.is_delay]
        self._one: Final = [node.rates(customers) for node in self._queues]
        self._all: Final = [_repeated(n.rates(customers), n.copies) for n in self._queues]
        self.is_exact: Final = not any(node.is_general for node in self._queues)

    def rates(self) -> vec[float]:
        return self._from(0)[0]

    def refine(self, outside: vec[float]) -> vec[float]:
        """One round for each general node. `outside` is the rest of the network, if any."""
        later, earlier = self._from(1), vec[float]()
        for index, node in enumerate(self._queues):
            if node.is_general:
                twins = _joined(_repeated(self._one[index], node.copies - 1), outside)
                rest = _joined(_joined(earlier, later[index]), twins)
                self._one[index] = node.conditional_rates(rest)
                self._all[index] = _repeated(self._one[index], node.copies)
            earlier = _joined(earlier, self._all[index])
        return _joined(earlier, self._delay)

    def chances(self, node: Node) -> list[float]:
        customers = len(self._delay) - 1
        if node not in self._queues:
            return [1.0] + [0.0] * customers
        index = self._queues.index(node)
        rest = _joined(self._delay, _repeated(self._one[index], node.copies - 1))
        for other in range(len(self._all)):
            if other != index:
                rest = _joined(rest, self._all[other])
        here, there = _log_constants(self._one[index]), _log_constants(rest)
        logs = [here[count] + there[customers - count] for count in range(customers + 1)]
        highest = max(logs)
        weights = [math.exp(log - highest) for log in logs]
        total = math.fsum(weights)
        return [weight / total for weight in weights]

    def _from(self, first: int) -> list[vec[float]]:
        """For each queue from the first, the rates of it, all later ones and the delays; and
        lastly those of the delays alone.
        """
        tails = [self._delay]
        for index in range(len(self._all) - 1, first - 1, -1):
            tails.append(_joined(self._all[index], tails[-1]))
        tails.reverse()
        return tails


def _joined(one: vec[float], other: vec[float]) -> vec[float]:
    """Returns the rates of two parts together. Either may be empty, for no part at all."""
    if len(one) == 0 or len(other) == 0:
        return other if len(one) == 0 else one
    size = len(one)
    rates, slowness = vec[float]([0.0] * size), vec[float]([0.0] * size)
    chances = vec[float]([0.0] * size)  # of each number in the first part, times the last total
    chances[0] = 1.0
    for count in range(1, size):
        slowness[count] = 1.0 / one[count]
        total, scale = 0.0, rates[count - 1] if count > 1 else 1.0
        for held in range(count, 0, -1):
            chance = chances[held - 1] * slowness[held] * scale
            # Next to nothing would be slow to compute with.
            chances[held] = chance if chance > 1e-290 else 0.0
            total += chance
        chances[0] *= scale / other[count]
        rates[count] = 1.0 / (total + chances[0])
    return rates


def _repeated(rates: vec[float], copies: int) -> vec[float]:
    total = vec[float]()
    while copies:
        if copies & 1:
            total = _joined(total, rates)
        copies >>= 1
        if copies:
            rates = _joined(rates, rates)
    return total


def _log_constants(rates: vec[float]) -> vec[float]:
    """Returns the logarithms of a part's normalising constants."""
    logs = vec[float]([0.0] * len(rates))
    for count in range(1, len(rates)):
        logs[count] = logs[count - 1] - math.log(rates[count])
    return logs


def _log_factorials(count: i64) -> vec[float]:
    logs = vec[float]([0.0] * count)
    for number in range(2, count):
        logs[number] = logs[number - 1] + math.log(float(number))
    return logs


def _log_sum(one: float, other: float) -> float:
    high, gap = max(one, other), abs(one - other)
    return high if gap > 40.0 else high + math.log(1.0 + math.exp(-gap))


def _seen_by_one(shared: vec[float], other: vec[float]) -> vec[float]:
    """The rates of the shared nodes for one class, while the other is in the network too."""
    others, orders = len(other) - 1, _log_factorials(len(shared))
    rates, before = vec[float]([0.0] * (len(shared) - others)), 0.0
    for ours in range(len(rates)):
        total = -1e300
        for theirs in range(others + 1):
            mixes = orders[ours + theirs] - orders[ours] - orders[theirs]
            total = _log_sum(total, other[others - theirs] + mixes + shared[ours + theirs])
        rates[ours], before = math.exp(before - total) if ours else 0.0, total
    return rates


def _seen_by_both(one: vec[float], other: vec[float]) -> vec[float]:
    """Returns the rates of both classes' own nodes together, by the customers in them."""
    first, second = len(one) - 1, len(other) - 1
    orders, totals = (
        _log_factorials(first + second + 1),
        vec[float]([-1e300] * (first + second + 1)),
    )
    for ours in range(first + 1):
        for theirs in range(second + 1):
            mixes = orders[ours + theirs] - orders[ours] - orders[theirs]
            away = first + second - ours - theirs
            term = one[first - ours] + other[second - theirs] + mixes
            totals[away] = _log_sum(totals[away], term)
    rates = vec[float]([0.0] * len(totals))
    for away in range(1, len(totals)):
        rates[away] = math.exp(totals[away - 1] - totals[away])
    return rates
