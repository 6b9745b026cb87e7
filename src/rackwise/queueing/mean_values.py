"""Mean value analysis: quick approximations for closed networks, which may exceed a bottleneck."""

from __future__ import annotations

import math
from typing import Final

from rackwise.queueing.nodes import Node

_MOST_ROUNDS: Final = 10_000


def _stay(node: Node, present: float, rate: float) -> float:
    """Returns the time of one visit, from what is there with one customer fewer in the network."""
    mean = node.service.mean
    if node.is_delay or node.servers > 1:
        return mean if node.is_delay else mean * (1.0 + present / node.servers)
    return mean * (1.0 + present + rate * node.demand * (node.service.scv - 1.0) / 2.0)


def mean_value_throughputs(
    shared: list[Node], own: list[Node], customers: tuple[int, int]
) -> tuple[float, float]:
    """For two classes, each with a set of the `own` nodes; the second may be empty."""
    nodes, size = shared + own, len(shared) + len(own)
    empty = ((0.0, 0.0), [[0.0] * size, [0.0] * size])
    row = [empty] * (customers[1] + 1)  # the rates, and each class's content of each node
    for first in range(customers[0] + 1):
        for second in range(customers[1] + 1):
            rates, contents = [0.0, 0.0], [[0.0] * size, [0.0] * size]
            for kind, count in enumerate([first, second]):
                if count == 0:
                    continue
                fewer, present = row[second - kind]
                stays = []
                for index, node in enumerate(nodes):
                    both = float(index < len(shared))
                    seen = present[kind][index] + both * present[1 - kind][index]
                    stays.append(
                        node.visits * _stay(node, seen, fewer[kind] + both * fewer[1 - kind])
                    )
                rates[kind] = count / math.fsum(
                    [s * n.copies for s, n in zip(stays, nodes, strict=True)]
                )
                contents[kind] = [rates[kind] * stay for stay in stays]
            row[second] = ((rates[0], rates[1]), contents)
    return row[-1][0]


def jump_over(nodes: list[Node], gate: Node, detour: float, customers: int) -> tuple[float, float]:
    """Returns the throughput, and the chance that a customer finds its copy of the gate taken.

    A gate holds one customer. One that finds it taken jumps over it, and comes back after the
    detour. The jump-over network sends customers on that detour at random, with the same chance,
    and so has a product form (Van Dijk, 1988).
    """
    low, high, rate = 0.0, 1.0, 0.0
    while high - low > 1e-10:
        chance = (low + high) / 2.0
        rate, taken = jump_over_network(nodes, gate, detour, chance, customers)
        low, high = (chance, high) if taken > chance else (low, chance)
    return rate, low


def jump_over_network(
    nodes: list[Node], gate: Node, detour: float, chance: float, customers: int
) -> tuple[float, float]:
    """Returns the throughput, and the chance of a taken gate, for a given chance of the detour.

    It is exact for exponential single servers.
    """
    tries = 1.0 / (1.0 - chance)
    contents, rate, taken, seen = [0.0] * len(nodes), 0.0, 0.0, 0.0
    for count in range(1, customers + 1):
        stays = [n.visits * _stay(n, c, rate) for n, c in zip(nodes, contents, strict=True)]
        in_gate = tries * gate.demand * (1.0 - taken)
        cycle = math.fsum([s * n.copies for s, n in zip(stays, nodes, strict=True)])
        rate = count / (cycle + gate.copies * (in_gate + (tries - 1.0) * gate.visits * detour))
        contents, seen, taken = [rate * stay for stay in stays], taken, rate * in_gate
    return rate, seen


def blocking_throughput(
    nodes: list[Node], room: list[float], feeders: list[list[int]], customers: int
) -> float:
    """With blocking after service and exponential times, by the method of Akyildiz (1988).

    While a node's mean content exceeds its room, the nodes that feed it are slowed down for
    good. That can set off a chain, and the throughput then collapses, as no real network's does.
    A feeder is taken to send all of a node's visits that it can.
    """
    size = len(nodes)
    contents, own, blocked, rate = [0.0] * size, [1.0] * size, [0.0] * size, 0.0
    for count in range(1, customers + 1):
        for _round in range(_MOST_ROUNDS):
            stays = [
                n.visits * (n.service.mean * (own[i] + contents[i] / n.servers) + blocked[i])
                for i, n in enumerate(nodes)
            ]
            rate = count / math.fsum(stays)
            full = next((i for i in range(size) if rate * stays[i] > room[i]), -1)
            if full < 0:
                break
            own[full] = 0.0
            for feeder in feeders[full]:
                share = min(1.0, nodes[feeder].visits / nodes[full].visits)
                blocked[feeder] += nodes[full].service.mean * share
        contents = [rate * stay for stay in stays]
    return rate
