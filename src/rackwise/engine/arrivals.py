"""Request times at a given rate."""

from __future__ import annotations

import math
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.streams import Stream

# A window with more requests is cut into equal parts, which bounds the memory at any rate.
_MOST_PER_WINDOW: Final = 500_000.0


@final
class Arrivals:
    """Lognormal gaps, scaled so that each window holds its exact share (Li, section 3.2.2).

    Two series with the same rate and window therefore balance at the end of every window.
    Li puts the last request at the window's end. Here the requests are turned round the window
    by a random phase, so that no time in it is special when it holds only a few.
    """

    def __init__(
        self, stream: Stream, per_hour: float, variability: float, window_hours: float
    ) -> None:
        share = per_hour * window_hours
        self._share: Final = max(1.0, share / math.ceil(share / _MOST_PER_WINDOW))
        self._window: Final = 3600.0 * self._share / per_hour
        self._sigma: Final = math.sqrt(math.log(1.0 + variability * variability))
        self._stream: Final = stream
        self._times: Final = vec[float]([0.0] * (i64(self._share) + 2))
        self._sums: Final = vec[float]([0.0] * len(self._times))
        self._phase: Final = stream.uniform() * self._window
        self._windows: i64 = 0
        self._size: i64 = 0
        self._index: i64 = 0
        self.taken: i64 = 0
        self.next_time = 0.0
        self._draw_window()

    def take(self) -> float:
        time = self.next_time
        self.taken += 1
        self._index += 1
        if self._index == self._size:
            self._draw_window()
        else:
            self.next_time = self._times[self._index]
        return time

    def due(self, now: float) -> i64:
        """How many requests are due by now and not taken. Undrawn windows count evenly."""
        if now > self._times[self._size - 1]:
            drawn = self.taken + self._size - self._index
            return max(drawn, i64(now / self._window * self._share)) - self.taken
        index = self._index
        while index < self._size and self._times[index] <= now:
            index += 1
        return index - self._index

    def _draw_window(self) -> None:
        start = float(self._windows) * self._window
        self._windows += 1
        size = i64(float(self._windows) * self._share) - self.taken
        total = 0.0
        for index in range(size):
            total += math.exp(self._sigma * self._stream.normal())
            self._sums[index] = total
        scale = self._window / total
        kept = size
        while kept > 0 and self._phase + scale * self._sums[kept - 1] > self._window:
            kept -= 1
        origin = start + self._phase
        for index in range(kept, size):
            self._times[index - kept] = origin + scale * self._sums[index] - self._window
        for index in range(kept):
            self._times[size - kept + index] = origin + scale * self._sums[index]
        self._size = size
        self._index = 0
        self.next_time = self._times[0]
