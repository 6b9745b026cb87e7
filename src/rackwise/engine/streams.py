"""Named random streams."""

from __future__ import annotations

import hashlib
import math
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

_M1: Final = 4294967087
_M2: Final = 4294944443
_UNIT: Final = 1.0 / 4294967088.0


@final
class Stream:
    """L'Ecuyer's MRG32k3a (1999).

    Its arithmetic fits in 64 bits, so compiled and interpreted code draw the same numbers,
    whatever the version of Python or of any library.
    """

    def __init__(self, state: list[int]) -> None:
        self._a0: i64 = state[0]
        self._a1: i64 = state[1]
        self._a2: i64 = state[2]
        self._b0: i64 = state[3]
        self._b1: i64 = state[4]
        self._b2: i64 = state[5]
        self._spare = 0.0
        self._has_spare = False

    def _draw(self) -> i64:
        """Returns a whole number from 0 to _M1 - 1."""
        a = (1403580 * self._a1 + 810728 * (_M1 - self._a0)) % _M1
        b = (527612 * self._b2 + 1370589 * (_M2 - self._b0)) % _M2
        self._a0, self._a1, self._a2 = self._a1, self._a2, a
        self._b0, self._b1, self._b2 = self._b1, self._b2, b
        difference = a - b - 1
        return difference + (_M1 & (difference >> 63))

    def uniform(self) -> float:
        """Returns a number strictly between 0 and 1."""
        return float(self._draw() + 1) * _UNIT

    def below(self, count: i64) -> i64:
        """Returns a whole number from 0 to count - 1, for a count below 2**31."""
        return self._draw() * count // _M1

    def normal(self) -> float:
        """Returns a standard normal number, by Marsaglia's polar method."""
        if self._has_spare:
            self._has_spare = False
            return self._spare
        while True:
            u = 2.0 * self.uniform() - 1.0
            v = 2.0 * self.uniform() - 1.0
            square = u * u + v * v
            if 0.0 < square < 1.0:
                scale = math.sqrt(-2.0 * math.log(square) / square)
                self._spare = v * scale
                self._has_spare = True
                return u * scale

    def gamma(self, mean: float, variability: float) -> float:
        """Returns a gamma variate with that coefficient of variation (Marsaglia and
        Tsang, 2000).
        """
        if variability < 1e-6:
            return mean
        if variability == 1.0:
            return -mean * math.log(self.uniform())
        shape = 1.0 / (variability * variability)
        scale = mean / shape
        if shape < 1.0:
            scale *= math.exp(math.log(self.uniform()) / shape)
            shape += 1.0
        offset = shape - 1.0 / 3.0
        while True:
            normal = self.normal()
            root = 1.0 + normal / math.sqrt(9.0 * offset)
            cube = root * root * root
            if cube > 0.0:
                limit = 0.5 * normal * normal + offset * (1.0 - cube + math.log(cube))
                if math.log(self.uniform()) < limit:
                    return scale * offset * cube

    def poisson(self, mean: float) -> i64:
        """Returns a Poisson count.

        Above a mean of 1,000 it is drawn from the normal approximation.
        """
        if mean > 1000.0:
            return i64(mean + math.sqrt(mean) * self.normal() + 0.5)
        count: i64 = 0
        left = mean + math.log(self.uniform())
        while left > 0.0:
            count += 1
            left += math.log(self.uniform())
        return count

    def permutation(self, count: i64) -> vec[i32]:
        """Returns the numbers 0 to count - 1 in random order."""
        items = vec[i32]([0] * count)
        for item in range(count):
            other = self.below(item + 1)
            items[item] = items[other]
            items[other] = i32(item)
        return items


def named_stream(seed: int, replication: int, name: str) -> Stream:
    """Returns the stream of one source of randomness; no other source's draws can shift it."""
    digest = hashlib.sha256(f"{seed}/{replication}/{name}".encode()).digest()
    words = [int.from_bytes(digest[at : at + 5], "big") for at in range(0, 30, 5)]
    return Stream([1 + word % (_M2 - 1) for word in words])
