"""One queue, described by the age of its oldest request.

If the queue is empty, its age is negative: it is minus the time until the next request comes.
Time that passes adds to the age, and taking a request subtracts the gap to the next one. The age
therefore says all about the queue's future, whatever the law of the gaps is (Lindley, 1952).

A law of the age is a short vector of weights. The first weights lie on a few positive ages, and
the others on a few exponential laws for the time until the next request. Both are chosen so that
they keep the total, the mean and some Laplace transforms of the true law, so single weights can be
negative. All times are in mean gaps.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

_AGES, _PHASES = 6, 5
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(32)


@dataclass(frozen=True)
class Gaps:
    """The times between two requests. They are exponential, or lognormal with that variability."""

    variability: float
    is_poisson: bool

    @cached_property
    def phase_rates(self) -> Array:
        """The rates of the exponential laws that stand for the time until the next request."""
        if self.is_poisson:
            return np.ones(1)
        return np.geomspace(1 / (0.3 + self.variability**2), 2 + 2 / self.variability, _PHASES)

    def split(self, ages: Array) -> tuple[Array, Array]:
        """Returns gaps and their probabilities, with a row for each age.

        Both have two layers, for the gaps below the age and for those above it.
        """
        spread = math.sqrt(math.log1p(self.variability**2))
        middle = -spread * spread / 2
        low, high = middle - 5.5 * spread, middle + (5.5 + 2 * spread) * spread
        if self.is_poisson:
            low, high = -16.0, 3.3
        cuts = np.clip(np.log(np.maximum(ages, 1e-300)), low, high)
        starts = np.stack([np.full_like(cuts, low), cuts])[..., None]
        widths = np.stack([cuts - low, high - cuts])[..., None]
        logs = starts + widths * (_POINTS + 1) / 2
        gaps = np.exp(logs)
        density = np.exp(logs - gaps if self.is_poisson else -(((logs - middle) / spread) ** 2) / 2)
        chances = density * widths * _WEIGHTS
        chances /= chances.sum(axis=(0, 2), keepdims=True)
        return gaps / (gaps * chances).sum(axis=(0, 2), keepdims=True), chances


class Ages:
    """The matrices that take one law of the age to the next. A law is a row vector.

    Args:
        cycle: The length of a full cycle, which is the scale of the ages in a short queue.
        tail: The mean of the ages in a long queue.

    Attributes:
        values: The age of each weight, and zero where the queue is empty.
        waiting: One for each weight at which a request waits, and zero for the others.
        take: Takes the oldest request away. Its rows for an empty queue are zero.
    """

    def __init__(self, gaps: Gaps, cycle: float, tail: float) -> None:
        self.rates = gaps.phase_rates
        self.size = _AGES + len(self.rates)
        self._oldest = 2 * cycle + 5 * tail
        growth = math.log1p(self._oldest / (0.5 * cycle))
        ages = 0.5 * cycle * np.expm1(np.linspace(0, growth, _AGES))
        self._decays = 1 / ages[1 : _AGES - 2]
        self._at_ages = self._tests(ages)
        self._to_weights = np.linalg.inv(self._at_ages)
        self.values = np.append(ages, np.zeros_like(self.rates))
        self.waiting = np.append(np.ones(_AGES), np.zeros_like(self.rates))
        self.take = np.zeros((self.size, self.size))
        (shorter, longer), (if_shorter, if_longer) = gaps.split(ages)
        left = self._tests(np.maximum(ages[:, None] - shorter, 0))
        self.take[:_AGES, :_AGES] = np.einsum("ag,agt->at", if_shorter, left) @ self._to_weights
        self.take[:_AGES, _AGES:] = self._phases(np.maximum(longer - ages[:, None], 0), if_longer)

    def after(self, times: Array) -> Array:
        """Returns for each of the times the matrix that lets it pass."""
        time, rates, decays = times.reshape(-1, 1), self.rates, self._decays
        ages = self.values[:_AGES]
        tests = np.empty((len(time), self.size, _AGES))
        tests[:, :_AGES, 0] = 1
        tests[:, :_AGES, 1] = (ages + time) / self._oldest
        tests[:, :_AGES, 2] = tests[:, :_AGES, 1] ** 2
        tests[:, :_AGES, 3:] = self._at_ages[:, 3:] * np.exp(-time * decays)[:, None]
        # A request that comes meanwhile has aged by the rest of the time.
        has_come = -np.expm1(-time * rates)
        age = time - has_come / rates
        tests[:, _AGES:, 0] = has_come
        tests[:, _AGES:, 1] = age / self._oldest
        tests[:, _AGES:, 2] = (time * time - 2 * age / rates) / self._oldest**2
        apart = np.maximum(abs(rates[:, None] - decays), 1e-12)
        slower, span = np.minimum(rates[:, None], decays), time[..., None]
        tests[:, _AGES:, 3:] = np.expm1(-span * apart) * np.exp(-span * slower)
        tests[:, _AGES:, 3:] *= -rates[:, None] / apart
        matrices = np.zeros((len(time), self.size, self.size))
        weights = tests.reshape(-1, _AGES) @ self._to_weights
        matrices[:, :, :_AGES] = weights.reshape(tests.shape)
        phases = np.arange(_AGES, self.size)
        matrices[:, phases, phases] = 1 - has_come
        return matrices.reshape(*times.shape, self.size, self.size)

    def _tests(self, ages: Array) -> Array:
        """Returns the functions of the age whose means the weights keep, along a new last axis."""
        age = ages[..., None]
        share = age / self._oldest
        return np.concatenate([share**0, share, share * share, np.exp(-age * self._decays)], -1)

    def _phases(self, times: Array, chances: Array) -> Array:
        """Returns the weights of the exponential laws, for each row of times until a request."""
        rates, total = self.rates, chances.sum(axis=1, keepdims=True)
        if len(rates) == 1:
            return np.asarray(total)
        decays = rates[1:-1]
        transforms = np.einsum("ag,agd->ad", chances, np.exp(-times[..., None] * decays))
        wanted = np.hstack([total, (chances * times).sum(axis=1, keepdims=True), transforms])
        given = np.vstack([rates**0, 1 / rates, rates / (rates + decays[:, None])])
        return np.asarray(np.linalg.solve(given, wanted.T).T)
