"""Single queues. An scv is a squared coefficient of variation."""

from __future__ import annotations

import math

from rackwise.queueing.moments import Moments


def kingman_wait(utilization: float, service: Moments, arrival_scv: float) -> float:
    """Returns the mean wait in a G/G/1 queue; exact for Poisson arrivals."""
    return (arrival_scv + service.scv) / 2 * utilization / (1 - utilization) * service.mean


def departure_scv(utilization: float, arrival_scv: float, service_scv: float) -> float:
    """Of the gaps behind a G/G/1 queue, by Rosenshine and Chandra (1975)."""
    a, s, idle = arrival_scv, service_scv, 1 - utilization
    both = idle * (1 - s) * (1 - a)
    change = (s - a) + idle * (1 - a) * s + 0.5 * both * s + 2 * both * a
    return max(0.0, a + utilization**2 * change)


def multi_server_law(servers: int, utilization: float, most: int) -> list[float]:
    """The probabilities of 0 to `most` customers in an M/M/c queue."""
    if utilization >= 1:
        return [0.0] * (most + 1)
    terms = [1.0]
    for count in range(1, max(servers, most) + 1):
        terms.append(terms[-1] * servers * utilization / min(count, servers))
    total = sum(terms[:servers]) + terms[servers] / (1 - utilization)
    return [term / total for term in terms[: most + 1]]


def erlang_loss(servers: float, offered: float) -> float:
    """Returns the share of calls that find all servers busy, interpolated between whole numbers."""
    whole, lost = int(servers), 1.0
    for count in range(1, whole + 1):
        lost = offered * lost / (count + offered * lost)
        if lost < 1e-300:
            return 0.0
    with_one_more = offered * lost / (whole + 1 + offered * lost)
    return lost + (servers - whole) * (with_one_more - lost)


def chance_of_waiting(servers: int, utilization: float) -> float:
    """In an M/M/c queue: Erlang's delay formula, by way of his loss formula."""
    lost = erlang_loss(float(servers), servers * utilization)
    return min(1.0, lost / (1 - utilization * (1 - lost)))


def served_per_busy_period(others: int, rate: float, mean: float, scv: float) -> float:
    """In an M/G/1 queue with finitely many sources, by Takács's formula.

    While one source is served, each of the `others` that is not waiting calls at `rate`. The
    service time is gamma distributed. An scv below zero stands for calls more even than random.
    """
    total = term = 1.0
    for count in range(1, others + 1):
        calls = count * rate * mean
        exponent = math.log1p(calls * scv) / scv if scv > 1e-9 else calls * (1 - calls * scv / 2)
        term *= (others - count + 1) / count * math.expm1(min(exponent, 50.0))
        total += term
        if total > 1e15:
            break
    return total


def mean_excess(deviation: float, threshold: float) -> float:
    """E[max(Z - threshold, 0)] for a normal Z with mean 0."""
    if deviation == 0:
        return max(-threshold, 0.0)
    z = threshold / deviation
    density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    return deviation * (density - z * math.erfc(z / math.sqrt(2)) / 2)
