"""Request times at a given rate."""

from __future__ import annotations

import math
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.calendar import Calendar
from rackwise.engine.streams import Stream

# A window with more requests is cut into equal parts, which bounds the memory at any rate.
_MOST_PER_WINDOW: Final = 500_000.0


class Arrivals:
    """A series of request times, which is drawn one window of time after another."""

    def __init__(self, per_hour: float, window_hours: float) -> None:
        share = per_hour * window_hours
        # These are the mean number of requests in a window, and its length in seconds.
        self.share: Final = max(1.0, share / math.ceil(share / _MOST_PER_WINDOW))
        self.window: Final = 3600.0 * self.share / per_hour
        self.windows: i64 = 0  # how many have been drawn
        self.taken: i64 = 0
        self.next_time = 0.0
        self._times = vec[float]()
        self._index: i64 = 0

    def draw_window(self) -> vec[float]:
        """Returns the request times of the next window, in order. There may be none."""
        raise NotImplementedError

    def take(self) -> float:
        time = self.next_time
        self.taken += 1
        self._index += 1
        self.look_ahead()
        return time

    def look_ahead(self) -> None:
        """Finds `next_time`, drawing further windows if the present one is used up."""
        while self._index == len(self._times):
            self._times = self.draw_window()
            self._index = 0
            self.windows += 1
        self.next_time = self._times[self._index]

    def due(self, now: float) -> i64:
        """Returns how many requests are due by now and not taken. Undrawn windows count evenly."""
        size = len(self._times)
        if now > self._times[size - 1]:
            return max(size - self._index, self.requests_by(now) - self.taken)
        index = self._index
        while index < size and self._times[index] <= now:
            index += 1
        return index - self._index

    def requests_by(self, now: float) -> i64:
        """Returns about how many requests are made up to a time that has not been drawn yet."""
        return i64(now / self.window * self.share)

    def undrawn_seconds(self, now: float) -> float:
        return max(0.0, now - float(self.windows) * self.window)

    def drawn(self) -> i64:
        return self.taken + len(self._times) - self._index


@final
class LognormalArrivals(Arrivals):
    """Lognormal gaps, scaled so that each window holds its exact share (Li, section 3.2.2).

    Two series with the same rate and window therefore balance at the end of every window.
    Li puts the last request at the window's end. Here the requests are turned round the window
    by a random phase, so that no time in it is special when it holds only a few.
    """

    def __init__(
        self, stream: Stream, per_hour: float, variability: float, window_hours: float
    ) -> None:
        super().__init__(per_hour, window_hours)
        self._sigma: Final = math.sqrt(math.log(1.0 + variability * variability))
        self._stream: Final = stream
        self._phase: Final = stream.uniform() * self.window
        self.look_ahead()

    def draw_window(self) -> vec[float]:
        size = i64(float(self.windows + 1) * self.share) - self.taken
        sums, total = vec[float]([0.0] * size), 0.0
        for index in range(size):
            total += math.exp(self._sigma * self._stream.normal())
            sums[index] = total
        origin, scale = float(self.windows) * self.window + self._phase, self.window / total
        turn = size  # the first sum that the phase pushes round the window's end
        while turn > 0 and self._phase + scale * sums[turn - 1] > self.window:
            turn -= 1
        times = vec[float]([0.0] * size)
        for index in range(turn, size):
            times[index - turn] = origin + scale * sums[index] - self.window
        for index in range(turn):
            times[size - turn + index] = origin + scale * sums[index]
        return times


@final
class PoissonArrivals(Arrivals):
    """One of `kinds` series that together form a Poisson process.

    Each window has a Poisson number of requests, at independent random times. The series get
    equal copies of the `counts` stream and share that number evenly, so that storages and
    retrievals balance within each window and the stock does not wander off.
    """

    def __init__(
        self,
        stream: Stream,
        counts: Stream,
        per_hour: float,
        window_hours: float,
        kind: i64,
        kinds: i64,
    ) -> None:
        super().__init__(per_hour, window_hours)
        self._stream: Final = stream
        self._counts: Final = counts
        self._kind: Final = kind
        self._kinds: Final = kinds
        self._of_all_kinds: i64 = 0
        self.look_ahead()

    def draw_window(self) -> vec[float]:
        self._of_all_kinds += self._counts.poisson(float(self._kinds) * self.share)
        size = (self._of_all_kinds + self._kind) // self._kinds - self.taken
        # Exponential gaps that are scaled to the window give sorted uniform times.
        times, total = vec[float]([0.0] * size), 0.0
        for index in range(size):
            total -= math.log(self._stream.uniform())
            times[index] = total
        total -= math.log(self._stream.uniform())
        for index in range(size):
            times[index] = (float(self.windows) + times[index] / total) * self.window
        return times

    def requests_by(self, now: float) -> i64:
        return self.drawn() + i64(self.undrawn_seconds(now) / self.window * self.share)


@final
class WorkingArrivals(Arrivals):
    """Another series, drawn together into working time. A week has as many requests as before."""

    def __init__(self, series: Arrivals, calendar: Calendar, working_share: float) -> None:
        super().__init__(3600.0 * series.share / series.window, series.window / 3600.0)
        self._series: Final = series
        self._calendar: Final = calendar
        self._working_share: Final = working_share
        self._origin: Final = calendar.worked(0.0)
        self.look_ahead()

    def take(self) -> float:
        time = self.next_time
        self._series.take()
        self.taken += 1
        self.look_ahead()
        return time

    def look_ahead(self) -> None:
        worked = self._origin + self._working_share * self._series.next_time
        self.next_time = self._calendar.time_of(worked)

    def due(self, now: float) -> i64:
        return self._series.due((self._calendar.worked(now) - self._origin) / self._working_share)
