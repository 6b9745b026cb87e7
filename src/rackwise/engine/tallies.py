"""Streaming statistics, in memory that does not grow with the run."""

from __future__ import annotations

import math
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.events import NEVER

_BINS_PER_E: Final = 100.0  # a bin is 1% wide
_LOWEST_LOG: Final = -7.0  # about a millisecond
_BINS: Final = 3000  # up to 300 years


@final
class Tally:
    """The mean, the largest value and the percentiles of a series of durations."""

    def __init__(self) -> None:
        self.count: i64 = 0
        self.total = 0.0
        self.least = NEVER
        self.most = 0.0
        self._bins = vec[i64]([0] * _BINS)

    def clear(self) -> None:
        self.count = 0
        self.total = 0.0
        self.least = NEVER
        self.most = 0.0
        self._bins = vec[i64]([0] * _BINS)

    def add(self, value: float) -> None:
        self.count += 1
        self.total += value
        if value > self.most:
            self.most = value
        if value < self.least:
            self.least = value
        index: i64 = 0
        if value > 0.001:
            index = i64((math.log(value) - _LOWEST_LOG) * _BINS_PER_E)
            if index >= _BINS:
                index = _BINS - 1
        self._bins[index] += 1

    def percentile(self, share: float) -> float:
        """Returns the value that this share of the series does not exceed, within 1%."""
        rank = share * float(self.count)
        below: i64 = 0
        for index in range(_BINS):
            inside = self._bins[index]
            if inside > 0 and float(below + inside) >= rank:
                position = float(index) + (rank - float(below)) / float(inside)
                value = math.exp(position / _BINS_PER_E + _LOWEST_LOG)
                return min(max(value, self.least), self.most)
            below += inside
        return self.most


@final
class Mean:
    """A total over a count. It costs less than a tally, and gives no percentiles."""

    def __init__(self) -> None:
        self.count: i64 = 0
        self.total = 0.0

    def clear(self) -> None:
        self.count = 0
        self.total = 0.0

    def add(self, value: float) -> None:
        self.count += 1
        self.total += value


@final
class Peak:
    """The largest value of a series, which is negative while there is none."""

    def __init__(self) -> None:
        self.most = -1.0

    def clear(self) -> None:
        self.most = -1.0

    def add(self, value: float) -> None:
        self.most = value if value > self.most else self.most


@final
class Ratio:
    """How often something happens, out of the occasions on which it could."""

    def __init__(self) -> None:
        self.hits: i64 = 0
        self.occasions: i64 = 0

    def clear(self) -> None:
        self.hits = 0
        self.occasions = 0

    def add(self, hit: bool) -> None:
        self.hits += i64(hit)
        self.occasions += 1

    def add_many(self, hit: bool, occasions: i64) -> None:
        self.hits += occasions * i64(hit)
        self.occasions += occasions


@final
class Flow:
    """An amount that builds up over time."""

    def __init__(self) -> None:
        self.total = 0.0

    def add(self, amount: float) -> None:
        self.total += amount


@final
class Meter:
    """The time spent in one state. The latest spell may reach into the future."""

    def __init__(self) -> None:
        self._earlier = 0.0
        self.start = 0.0
        self._end = 0.0

    def add(self, start: float, end: float) -> None:
        """Books a spell. The one before it must be over."""
        self._earlier += self._end - self.start
        self.start = start
        self._end = end

    def credit(self, seconds: float) -> None:
        """Books time that belongs to no single spell."""
        self._earlier += seconds

    def is_running(self) -> bool:
        return self._end == NEVER

    def begin(self, now: float) -> None:
        """Starts a spell of unknown length, unless one is running."""
        if self._end != NEVER:
            self.add(now, NEVER)

    def end(self, now: float) -> None:
        """Ends the running spell, if there is one."""
        if self._end == NEVER:
            self._end = now

    def elapsed(self, now: float) -> float:
        return self._earlier + max(0.0, min(now, self._end) - self.start)

    def clear(self, now: float) -> None:
        self._earlier -= self.elapsed(now)
