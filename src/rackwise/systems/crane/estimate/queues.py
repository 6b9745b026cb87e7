"""One crane between a queue of storages and one of retrievals, at equal rates.

A storage that ends while a retrieval waits makes a dual cycle, so the crane gets faster as it gets
busier. The share of those and the waits follow from their limits in light and heavy traffic, with
fitted corrections between. `benchmarks/crane_estimate.py fit` finds the coefficients.
"""

import math
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.resources import files

from rackwise.queueing.moments import Moments
from rackwise.queueing.queues import kraemer_wait
from rackwise.systems.crane.estimate.legs import Legs

_ROUNDS = 12  # to settle the share of dual cycles, where the legs depend on it
COEFFICIENTS: dict[str, list[float]] = tomllib.loads(
    files(__package__).joinpath("coefficients.toml").read_text("utf-8")
)


@dataclass(frozen=True)
class Load:
    """`terms` are what the coefficients multiply."""

    utilization: float
    dual_cycle_ratio: float
    legs: Legs
    waits: dict[str, float]
    cycle_times: dict[str, float]
    dual_load: float  # the utilization if all cycles were dual
    terms: Sequence[float]


@dataclass(frozen=True)
class CraneQueues:
    """`legs` are those for a share of dual cycles of 0, 1/2 and 1."""

    legs: Sequence[Legs]
    handling: float
    variability: float
    fitted_variability: float  # the nearest within the range of the fit
    dwell: str
    is_poisson: bool

    @property
    def bound(self) -> float:
        """Retrievals a second, with nothing but dual cycles."""
        return 1 / self._dual(self.legs[-1]).mean

    @property
    def slowing(self) -> float:
        """How many times as long a dual cycle is at full load as at none."""
        return self._dual(self.legs[-1]).mean / max(1e-9, self._dual(self.legs[0]).mean)

    def load(self, rate: float) -> Load:
        """At a rate per second below the bound.

        With several loads of a SKU, dual cycles scatter the holes, which lengthens the cycles and
        makes more of them dual. Of two such states, this settles on the slower.
        """
        paired = 1.0
        for _ in range(1 if self.legs[0] is self.legs[-1] else _ROUNDS):
            legs = self._legs_at(paired)
            dual, single = self._dual(legs), self._single(legs)
            leg = legs.out + Moments(2 * self.handling)
            x = min(rate * dual.mean, 1 - 1e-9)
            terms = self._terms(x, legs, dual.mean)
            early = x - rate * leg.mean
            paired = max(0.0, 1 - (1 - x) * math.exp(early + x * _sum("pairing", terms)))
        work = rate * (paired * dual.mean + 2 * (1 - paired) * single.mean)
        # A far storage is likelier to meet a retrieval, and it is a long way back that this saves.
        work -= rate * rate * (1 - paired) * legs.out.variance / self.fitted_variability**0.5
        detour, late_storage, late_retrieval = self._from_dwelling(legs)
        if self.dwell == "mid-rack":  # some rests end before the crane is there
            detour *= math.exp(rate * (legs.rest + legs.call))
        busy = min(1.0, (work + 2 * rate * detour) / (1 + 2 * rate * detour))
        # While one kind queues, it is served once in each cycle of the crane.
        cycle = single.mixed(dual, paired)
        own = min(rate * cycle.mean, 1 - 1e-9)
        queued = kraemer_wait(own, cycle, self.variability**2)
        alone = rate * (1 - paired) * single.square / 2 / (1 - own)
        behind = {
            "storage": queued + alone + rate * paired * dual.square / 2 * (1 - x),
            "retrieval": queued + alone + paired * leg.mean,
        }
        waits = {kind: wait * self._correction(kind, terms) for kind, wait in behind.items()}
        fetch = single.mean + paired * (legs.between.mean - legs.out.mean)
        times = {
            "retrieval_time": waits["retrieval"] + fetch + (1 - busy) * late_retrieval,
            "storage_time": waits["storage"] + leg.mean + (1 - busy) * late_storage,
        }
        return Load(busy, paired, legs, waits, times, x, terms)

    def _correction(self, kind: str, terms: Sequence[float]) -> float:
        """Returns the factor on the wait of a storage or a retrieval."""
        if self.is_poisson:
            return math.exp(_sum(f"poisson_{kind}", poisson_terms(terms)))
        return math.exp(_sum(kind, terms))

    def _terms(self, x: float, legs: Legs, dual: float) -> list[float]:
        """In the load, the variability of the requests, the share of a dual cycle that it saves
        over two single ones, the spread of the legs, and the dwell point."""
        v, saving = self.fitted_variability - 1, (2 * legs.out.mean - legs.between.mean) / dual
        dwells = [saving if self.dwell == name else 0.0 for name in ("in-place", "mid-rack")]
        spread = 10 * legs.out.variance / (dual * dual)
        factors = [1.0, v, v * v, saving, saving * v, spread, spread * v, *dwells]
        return [factor * power for factor in factors for power in (1.0, x, x * x)]

    def _single(self, legs: Legs) -> Moments:
        return legs.out.scaled(2) + Moments(2 * self.handling)

    def _dual(self, legs: Legs) -> Moments:
        return legs.out + legs.between + legs.out + Moments(4 * self.handling)

    def _legs_at(self, paired: float) -> Legs:
        """On the parabola through the three that are known."""
        p, last = paired, self.legs[-1]
        weights = (2 * (p - 0.5) * (p - 1), 4 * p * (1 - p), 2 * p * (p - 0.5))
        out = sum(w * legs.out.mean for w, legs in zip(weights, self.legs, strict=True))
        between = sum(w * legs.between.mean for w, legs in zip(weights, self.legs, strict=True))
        return last.scaled(out / (last.out.mean or 1), between / (last.between.mean or 1))

    def _from_dwelling(self, legs: Legs) -> tuple[float, float, float]:
        """Against waiting at the I/O point: the added travel for each rest, and the added time for
        a storage and a retrieval that end it. Each kind begins and ends half of the rests."""
        out, between = legs.out.mean, legs.between.mean
        if self.dwell == "in-place":
            return (between - 2 * out) / 4, out / 2, (between - out) / 2
        if self.dwell == "mid-rack":
            return legs.rest - out + legs.call, legs.call, legs.rest - out
        return 0.0, 0.0, 0.0


def poisson_terms(terms: Sequence[float]) -> list[float]:
    """Returns the few terms that Poisson arrivals need: a constant, the load, and the saving."""
    return [terms[0], terms[1], terms[9]]


def _sum(name: str, terms: Sequence[float]) -> float:
    return sum(c * term for c, term in zip(COEFFICIENTS[name], terms, strict=True))
