"""The nodes of a closed network, and how each behaves by itself."""

from __future__ import annotations

import math
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.queueing.moments import Moments

UNLIMITED: Final = 0
_MOST_PHASES: Final = 30


@final
class Node:
    """One node, or so many `copies` of it. A cycle visits each of them `visits` times.

    `servers` is UNLIMITED for a delay. `speeds` makes a node load-dependent instead: with n
    customers it works at the n-th speed, or at the last one.
    """

    def __init__(
        self,
        service: Moments,
        visits: float = 1.0,
        servers: int = 1,
        copies: int = 1,
        speeds: tuple[float, ...] = (),
    ) -> None:
        self.service: Final = service
        self.visits: Final = visits
        self.servers: Final = servers
        self.copies: Final = copies
        self.speeds: Final = speeds
        self.demand: Final = visits * service.mean
        self.is_delay: Final = servers == UNLIMITED and not speeds
        # Elsewhere the mean says all that matters, and the product form is exact.
        self.is_general: Final = not (self.is_delay or speeds) and abs(service.scv - 1.0) > 1e-9

    @property
    def bound(self) -> float:
        """The most cycles in a unit of time."""
        if self.is_delay or self.demand == 0.0:
            return math.inf
        return (max(self.speeds) if self.speeds else self.servers) / self.demand

    def rates(self, customers: i64) -> vec[float]:
        """Returns the cycles that one copy finishes in a unit of time, by its customers, if
        exponential.
        """
        rates = vec[float]([0.0] * (customers + 1))
        for count in range(1, int(customers) + 1):
            if self.speeds:
                speed = self.speeds[min(count, len(self.speeds)) - 1]
            else:
                speed = float(count if self.is_delay else min(count, self.servers))
            rates[count] = speed / self.demand
        return rates

    def conditional_rates(self, outside: vec[float]) -> vec[float]:
        """Returns the rates for the node's own service times, given those of the other nodes.

        The queue is solved level by level, over the phases of a Coxian service with the right two
        moments (Marie, 1980). Once all its servers are busy, they work as a single fast one.
        """
        customers = len(outside) - 1
        rates = self.rates(customers)
        speeds, onward = _phases(self.service.scv, float(self.servers) / self.demand)
        phases = len(speeds)
        inflow, direct = vec[float]([0.0] * phases), vec[float]([0.0] * phases)
        returned = vec[float]([0.0] * phases)
        inflow[0] = 1.0
        for count in range(i64(self.servers), customers + 1):
            # Any faster would change nothing, and would underflow.
            arrivals = min(outside[customers - count], 1000.0 * speeds[0])
            carried, restarted, held, held_again, served = 0.0, 1.0, 0.0, 0.0, 0.0
            for phase in range(phases):
                stay = 1.0 / (arrivals + speeds[phase])
                direct[phase], returned[phase] = (inflow[phase] + carried) * stay, restarted * stay
                carried = direct[phase] * speeds[phase] * onward[phase]
                restarted = returned[phase] * speeds[phase] * onward[phase]
                served += returned[phase] * speeds[phase] * (1.0 - onward[phase])
                held, held_again = held + direct[phase], held_again + returned[phase]
            from_above = arrivals * held / served
            rates[count] = 1.0 / (held + from_above * held_again)
            for phase in range(phases):
                inflow[phase] = (direct[phase] + from_above * returned[phase]) * rates[count]
        return rates


def _phases(scv: float, rate: float) -> tuple[vec[float], vec[float]]:
    """Each phase's rate, and the chance to go on to the next."""
    if scv >= 0.5:
        return vec[float]([2.0 * rate, rate / scv]), vec[float]([0.5 / scv, 0.0])
    scv = max(scv, 1.0 / _MOST_PHASES)
    count = min(_MOST_PHASES, math.ceil(1.0 / scv))
    root = math.sqrt(max(0.0, count * (1.0 + scv) - count * count * scv))
    one_fewer = max(0.0, (count * scv - root) / (1.0 + scv))
    onward = vec[float]([1.0] * count)
    onward[count - 2], onward[count - 1] = 1.0 - one_fewer, 0.0
    return vec[float]([(count - one_fewer) * rate] * count), onward
