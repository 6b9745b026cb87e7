"""A crane's utilization and waits at any rate."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from rackwise.queueing.roots import crossing
from rackwise.systems.crane.estimate.ages import Array, Gaps
from rackwise.systems.crane.estimate.chain import Cycles, Dwell, Steady, steady_state
from rackwise.systems.shared.saturation import SATURATED

# The chain is solved between these shares of the bound. Its limiting forms take over outside.
_LIGHTEST, _HEAVIEST = 0.02, 0.98


@dataclass(frozen=True)
class Level:
    """The cycles of a crane at one rate per second."""

    rate: float
    cycles: Cycles
    dwell: Dwell | None


@dataclass(frozen=True)
class CraneQueues:
    """One crane, whose cycles may change with the rate.

    Attributes:
        levels: The cycles at rising rates, between which they are interpolated. The last is at the
            bound.
        window: The seconds within which storages and retrievals balance.
        bursts: The share by which runs of storages lengthen their waits at the bound.
    """

    levels: Sequence[Level]
    gaps: Gaps
    window: float
    bursts: float

    @cached_property
    def bound(self) -> float:
        """The retrievals a second, with nothing but full cycles."""
        return self.levels[-1].cycles.bound

    def level_at(self, rate: float) -> Level:
        if len(self.levels) == 1:
            return self.levels[0]
        place = np.interp(rate, [level.rate for level in self.levels], range(len(self.levels)))
        index = min(int(place), len(self.levels) - 2)
        low, high, share = self.levels[index], self.levels[index + 1], float(place) - index
        cycles = Cycles(*_between(low.cycles, high.cycles, share))
        dwell = low.dwell and high.dwell and Dwell(*_between(low.dwell, high.dwell, share))
        return Level(rate, cycles, dwell)

    def steady(self, rate: float) -> Steady:
        """Returns the steady state at a rate per second, which must be below the bound."""
        level = self.level_at(rate)
        load = min(rate / level.cycles.bound, SATURATED)
        solved = min(max(load, _LIGHTEST), _HEAVIEST)
        found = steady_state(level.cycles, level.dwell, self.gaps, solved * level.cycles.bound)
        busy, waits = min(max(found.utilization, 0.0), 1.0), np.maximum(found.waits, 0)
        # This is the work for a request that finds the crane at rest.
        alone = np.array([level.cycles.stored[1, 0, 0], level.cycles.fetched[0, 1, 0]])
        if level.dwell:
            alone = found.work
        if load < solved:
            busy, waits = busy * load / solved, waits * load / solved
            work = alone + (found.work - alone) * load / solved
            found = replace(found, mix=_rarely_full(found.mix, load / solved), work=work)
        elif load > solved:
            nearer = (1 - load) / (1 - solved)
            busy, waits = 1 - (1 - busy) * nearer, waits / nearer
            found = replace(found, mix=_mostly_full(found.mix, nearer))
        waits = waits * self._within_windows(level.cycles, rate, load)
        waits[0] *= 1 + self.bursts * load**3
        if level.cycles.loads > 1:
            # At light loads, the chain's small errors could make company look better than none.
            waits = np.maximum(waits, alone - found.work)
        return replace(found, utilization=busy, waits=waits, mix=np.maximum(found.mix, 0))

    def rate_at(self, utilization: float) -> float:
        """Returns the rate per second at which the crane is that busy, or else the bound."""
        if utilization >= SATURATED:
            return self.bound
        # The idle share is about a power of the spare capacity, so this is nearly a straight line.
        total = self.levels[-1].cycles.total
        power = (total[1, 0, 0] + total[0, 1, 0]) * self.bound

        def as_load(busy: float) -> float:
            return float(1 - max(1 - busy, 0) ** (1 / power))

        wanted = as_load(utilization)

        def excess(load: float) -> float:
            return as_load(self.steady(load * self.bound).utilization) - wanted

        return self.bound * crossing(excess, wanted, 1e-12, SATURATED, 2e-5 * wanted)

    def _within_windows(self, cycles: Cycles, rate: float, load: float) -> float:
        """Returns the factor by which the waits shrink since each window has its exact share.

        The arrivals then form a Brownian bridge, whose maximum is less than that of a free motion.
        Poisson arrivals fix only the difference of the two kinds, which is half of the variance.
        """
        arrivals = self.gaps.variability**2
        service = cycles.total_variance[-1, -1, 0] * rate * rate / cycles.loads
        share = arrivals / (arrivals + service) / (2 if self.gaps.is_poisson else 1)
        slack = min((1 - load) * math.sqrt(rate * self.window / arrivals / 2), 25.0)
        bridge = math.sqrt(math.pi) * slack * math.exp(slack * slack) * math.erfc(slack)
        return float(1 - share * (1 - bridge))


def _between(low: Cycles | Dwell, high: Cycles | Dwell, share: float) -> list[Any]:
    """Returns the fields that lie a share of the way from the one to the other."""
    pairs = [(getattr(low, field.name), getattr(high, field.name)) for field in fields(low)]
    return [None if first is None else first + share * (second - first) for first, second in pairs]


def _rarely_full(mix: Array, share: float) -> Array:
    """Returns the cycles at a share of a low rate, where each further task is that much rarer."""
    rarer = mix * share ** np.maximum(np.indices(mix.shape).sum(axis=0) - 1, 0)
    return np.asarray(rarer / rarer.sum())


def _mostly_full(mix: Array, share: float) -> Array:
    """Returns the cycles if only a share of the spare capacity is left."""
    fuller = mix * share
    fuller[-1, -1, 0] += 1 - share
    return fuller
