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
        self._sums: Final = vec[float]([0.0] * (i64(self._share) + 2))  # of the window's gaps
        self._phase: Final = stream.uniform() * self._window
        self._windows: i64 = 0
        self._size: i64 = 0
        self._index: i64 = 0
        self._turn: i64 = 0  # the first sum that the phase pushes round the window's end
        self._origin = 0.0
        self._scale = 0.0
        self.taken: i64 = 0
        self.next_time = 0.0
        self._draw_window()
        self.next_time = self._time(0)

    def take(self) -> float:
        time = self.next_time
        self.taken += 1
        self._index += 1
        if self._index == self._size:
            self._draw_window()
        self.next_time = self._time(self._index)
        return time

    def due(self, now: float) -> i64:
        """How many requests are due by now and not taken. Undrawn windows count evenly."""
        if now > self._time(self._size - 1):
            drawn = self.taken + self._size - self._index
            return max(drawn, i64(now / self._window * self._share)) - self.taken
        index = self._index
        while index < self._size and self._time(index) <= now:
            index += 1
        return index - self._index

    def _time(self, index: i64) -> float:
        position = self._turn + index
        if position < self._size:
            return self._origin + self._scale * self._sums[position] - self._window
        return self._origin + self._scale * self._sums[position - self._size]

    def _draw_window(self) -> None:
        self._origin = float(self._windows) * self._window + self._phase
        self._windows += 1
        self._size = i64(float(self._windows) * self._share) - self.taken
        self._index = 0
        total = 0.0
        for index in range(self._size):
            total += math.exp(self._sigma * self._stream.normal())
            self._sums[index] = total
        self._scale = self._window / total
        turn = self._size
        while turn > 0 and self._phase + self._scale * self._sums[turn - 1] > self._window:
            turn -= 1
        self._turn = turn
