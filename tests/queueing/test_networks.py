import itertools
import math

import numpy as np
import pytest

from rackwise.queueing.closed import throughput, two_class_throughputs
from rackwise.queueing.mean_values import jump_over_network, mean_value_throughputs
from rackwise.queueing.moments import Moments
from rackwise.queueing.nodes import UNLIMITED, Node
from rackwise.queueing.queues import chance_of_waiting
from rackwise.queueing.semi_open import respond


def timed(mean, scv=1.0):
    return Moments(float(mean), float(scv * mean * mean))


def stationary(start, moves):
    """Of the Markov chain in which `moves(state)` gives (next state, rate) pairs."""
    states, numbers, entries = [start], {start: 0}, []
    for state in states:
        for other, rate in moves(state):
            if rate and other != state:
                if other not in numbers:
                    numbers[other] = len(states)
                    states.append(other)
                entries.append((numbers[other], numbers[state], rate))
    balance = np.zeros((len(states), len(states)))
    for target, source, rate in entries:
        balance[target, source] += rate
        balance[source, source] -= rate
    balance[0] = 1
    return dict(zip(states, np.linalg.solve(balance, np.eye(len(states))[0]), strict=True))


def moved(state, source, target):
    counts = list(state)
    counts[source] -= 1
    counts[target] += 1
    return tuple(counts)


@pytest.mark.parametrize("customers", [1, 2, 5, 7])
def test_delay_single_multiple_and_load_dependent_nodes_equal_the_chain(customers):
    """From the delay to one of two single servers, then three servers, then changing speeds."""
    speeds = (1.0, 1.7, 1.2)
    rates = [
        lambda n: n / 9,
        *[lambda n: min(n, 1) / 5] * 2,
        lambda n: min(n, 3) / 8,
        lambda n: n and speeds[min(n, 3) - 1] / 3,
    ]
    routes = [(0, 1, 0.5), (0, 2, 0.5), (1, 3, 1), (2, 3, 1), (3, 4, 1), (4, 0, 1)]

    def moves(state):
        return [(moved(state, a, b), share * rates[a](state[a])) for a, b, share in routes]

    exact = sum(p * state[0] / 9 for state, p in stationary((customers, 0, 0, 0, 0), moves).items())
    nodes = [
        Node(timed(9), 1.0, UNLIMITED),
        Node(timed(5), 0.5, 1, 2),
        Node(timed(8), 1.0, 3),
        Node(timed(3), 1.0, 1, 1, speeds),
    ]
    assert throughput(nodes, customers) == pytest.approx(exact, rel=1e-8)


def two_erlang_queues(customers, phases):
    """The throughput of a delay of 6 s, and servers of 3 s and 2.5 s with so many phases."""

    def moves(state):
        away, first, second, one, other = state
        yield (away - 1, first + 1, second, one, other), away / 6
        if first:
            done = (away, first - 1, second + 1, 0, other)
            yield (*state[:3], one + 1, other) if one + 1 < phases[0] else done, phases[0] / 3
        if second:
            done = (away + 1, first, second - 1, one, 0)
            yield (*state[:4], other + 1) if other + 1 < phases[1] else done, phases[1] / 2.5

    return sum(p * s[0] / 6 for s, p in stationary((customers, 0, 0, 0, 0), moves).items())


@pytest.mark.parametrize("phases", [(2, 1), (5, 1), (3, 3), (8, 2)])
@pytest.mark.parametrize("customers", [1, 3, 5, 9])
def test_general_service_is_near_the_chain(customers, phases):
    servers = [Node(timed(mean, 1 / k)) for mean, k in zip((3, 2.5), phases, strict=True)]
    ours = throughput([Node(timed(6), 1.0, UNLIMITED), *servers], customers)
    assert ours == pytest.approx(two_erlang_queues(customers, phases), rel=0.04)


@pytest.mark.parametrize("scv", [0.2, 0.5, 3])
def test_one_general_server_and_a_delay_are_exact(scv):
    """Takács's formula, with the transform of an Erlang or a two-phase service of mean 1."""

    def transform(s):
        if scv < 1:
            return (1 + s * scv) ** (-1 / scv)
        return 2 / (2 + s) * (1 - 0.5 / scv + 0.5 / scv / (1 + s * scv))

    terms = [1 / transform(k / 4) - 1 for k in range(1, 5)]
    served = sum(math.comb(4, k) * math.prod(terms[:k]) for k in range(5))
    ours = throughput([Node(timed(4), 1.0, UNLIMITED), Node(timed(1, scv))], 5)
    assert ours == pytest.approx(served / (served + 4 / 5), rel=1e-7)


@pytest.mark.parametrize("customers", [(1, 1), (3, 2), (4, 1)])
def test_two_classes_equal_the_chain(customers):
    """Each has a server of its own, and both queue in order at a shared one."""
    own = (4, 7)

    def moves(state):
        line = state
        for kind in (0, 1):
            yield (*line, kind), (line.count(kind) < customers[kind]) / own[kind]
        yield line[1:], bool(line) / 3

    chain = stationary((), moves)
    exact = [sum(p / 3 for line, p in chain.items() if line[:1] == (kind,)) for kind in (0, 1)]
    nodes = ([Node(timed(4))], [Node(timed(7))])
    ours = two_class_throughputs([Node(timed(3))], nodes, customers)
    assert ours == pytest.approx(exact, rel=1e-7)
    alike = two_class_throughputs([Node(timed(3))], (nodes[0], nodes[0]), customers)
    assert mean_value_throughputs([Node(timed(3))], nodes[0], customers) == pytest.approx(alike)


@pytest.mark.parametrize("customers", [2, 5])
def test_the_jump_over_network_equals_the_chain(customers):
    """A server, a delay before each of two gates, and a detour back to each delay."""
    chance, before, detour = 0.3, 1e-6, 8

    def moves(state):
        for gate in (0, 1):
            ahead, inside, away = 1 + gate, 3 + gate, 5 + gate
            yield moved(state, 0, ahead), bool(state[0]) / 4 / 2
            yield moved(state, away, ahead), state[away] / detour
            leaving = [(inside, state[inside] / 6)]
            if state[inside]:
                leaving.append((ahead, state[ahead] / before))
            else:
                yield moved(state, ahead, inside), state[ahead] / before
            for (source, rate), (target, share) in itertools.product(
                leaving, [(away, chance), (0, 1 - chance)]
            ):
                yield moved(state, source, target), rate * share

    chain = stationary((customers, *[0] * 6), moves)
    exact = sum(p / 4 for state, p in chain.items() if state[0])
    gate = Node(timed(6), 0.5, 1, 2)
    ours, _ = jump_over_network([Node(timed(4))], gate, float(detour), chance, customers)
    assert ours == pytest.approx(exact, rel=1e-4)


def test_a_semi_open_delay_is_erlangs_queue():
    response = respond([count / 10 for count in range(5)], 0.3, 1.0, 1.0)
    assert chance_of_waiting(4, 0.75) == pytest.approx(27 / 53)
    assert response.wait == pytest.approx(27 / 53 / (0.4 - 0.3))
    assert (response.in_use, response.time) == pytest.approx((3, 10 + response.wait))


@pytest.mark.parametrize("load", [0.3, 0.6, 0.85])
def test_a_semi_open_network_is_near_the_chain(load):
    """Its output varies more than a cycle without waits, and less than its busy server's."""
    nodes = [Node(timed(8), 1.0, UNLIMITED), Node(timed(3))]
    rates = [throughput(nodes, count) for count in range(5)]
    rate = load * rates[-1]

    def moves(state):
        present, queued = state
        yield (present + 1, queued), rate * (present < 90)
        yield (present, queued + 1), (min(present, 4) - queued) / 8
        yield (present - 1, queued - 1), bool(queued) / 3

    exact = sum(p * state[0] for state, p in stationary((0, 0), moves).items()) / rate
    assert respond(rates, rate, 1.0, (8**2 + 3**2) / 11**2).time < exact
    assert respond(rates, rate, 1.0, 1.0).time > exact
    assert respond(rates, rate, 1.0, 0.8).time == pytest.approx(exact, rel=0.06)


@pytest.mark.parametrize("scv", [0.05, 1, 4])
def test_saturation_costs_no_digits(scv):
    """With marginal probabilities by subtraction, this aisle turns negative at 80 robots."""
    own = [Node(timed(20, scv), 1.0, 8), Node(timed(40), 1.0, UNLIMITED)]
    shared = [Node(timed(14, 0.1), 1 / 35, 1, 35)]
    fleets = [1, 2, 10, 24, 25, 40, 80, 81, 200, 499, 500]
    one = [throughput(shared + own, count) for count in fleets]
    two = [sum(two_class_throughputs(shared, (own, own), (n - n // 2, n // 2))) for n in fleets]
    for rates, bound in ((one, 0.4), (two, 0.8)):
        assert rates[0] == pytest.approx(1 / 74)
        assert all(a <= b * (1 + 1e-9) for a, b in itertools.pairwise([*rates, bound]))
        assert rates[-1] == pytest.approx(bound, rel=1e-6)
