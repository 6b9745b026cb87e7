"""Working time, and moments that recur every week. Both are plain functions of the clock."""

from __future__ import annotations

import math
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.events import NEVER

DAY: Final = 86_400.0
WEEK: Final = 7.0 * DAY


def _first_above(values: vec[float], limit: float) -> i64:
    """Returns the position of the first of the sorted values that is above the limit."""
    low, high = i64(0), i64(len(values))
    while low < high:
        middle = (low + high) >> 1
        if values[middle] > limit:
            high = middle
        else:
            low = middle + 1
    return low


@final
class Calendar:
    """The times at which people work. Without any `spans`, work never stops.

    Args:
        spans: The start and the end of each working period, in seconds from Monday at midnight.
            They must not overlap, and may reach into the next week.
        offset: The seconds from Monday at midnight to time zero.
    """

    def __init__(self, spans: list[tuple[float, float]], offset: float) -> None:
        starts: list[float] = []
        ends: list[float] = []
        for week in (-WEEK, 0.0, WEEK):
            for start, end in sorted(spans):
                if ends and ends[-1] == start + week:
                    ends[-1] = end + week
                else:
                    starts.append(start + week)
                    ends.append(end + week)
        totals, longest = [0.0], 0.0
        for index in range(len(starts)):
            totals.append(totals[-1] + ends[index] - starts[index])
            longest = max(longest, ends[index] - starts[index])
        self.never_stops: Final = len(starts) <= 1
        self._starts: Final = vec[float](starts)
        self._ends: Final = vec[float](ends)
        self._totals: Final = vec[float](totals)
        self._per_week: Final = totals[-1] / 3.0
        self._longest: Final = longest
        self.offset: Final = offset
        # The period that was last looked up, the start of the pause before it, and the work so far.
        self._pause = NEVER
        self._start = NEVER
        self._end = NEVER
        self._worked = 0.0

    def worked(self, time: float) -> float:
        """Returns the time on a clock that stands still while nobody works."""
        if self.never_stops:
            return time
        self._look_up(time)
        return self._worked + max(0.0, time - self._start)

    def time_of(self, worked: float) -> float:
        """Returns the working moment at which `worked` has that value. It is never a break."""
        if self.never_stops:
            return worked
        weeks = float(math.floor(worked / self._per_week)) - 1.0
        within = worked - weeks * self._per_week
        index = _first_above(self._totals, within) - 1
        return weeks * WEEK - self.offset + self._starts[index] + (within - self._totals[index])

    def next_break(self, time: float) -> float:
        """Returns the end of the first working period that ends after the time."""
        if self.never_stops:
            return NEVER
        self._look_up(time)
        return self._end

    def all_worked(self, times: vec[float]) -> vec[float]:
        """Returns `worked` for each of the times."""
        worked = times[:]
        for index in range(len(times)):
            worked[index] = self.worked(times[index])
        return worked

    def start_of(self, earliest: float, seconds: float) -> float:
        """Returns when a job can start so that it ends before the next break.

        A job that is longer than any working period starts as soon as anyone works.
        """
        if self.never_stops:
            return earliest
        self._look_up(earliest)
        start = max(earliest, self._start)
        while start + seconds > self._end and seconds <= self._longest:
            self._look_up(self._end)
            start = self._start
        return start

    def end_of(self, start: float, seconds: float) -> float:
        """Returns when a job ends that starts in working time, and pauses for every break."""
        if self.never_stops:
            return start + seconds
        if seconds > self._per_week:
            weeks = float(math.ceil(seconds / self._per_week) - 1)
            start, seconds = start + weeks * WEEK, seconds - weeks * self._per_week
        self._look_up(start)
        while start + seconds > self._end:
            seconds -= self._end - start
            self._look_up(self._end)
            start = self._start
        return start + seconds

    def _look_up(self, time: float) -> None:
        """Finds the first working period that ends after the time."""
        if self._pause <= time < self._end:
            return
        weeks = float(math.floor((time + self.offset) / WEEK))
        monday = weeks * WEEK - self.offset
        index = _first_above(self._ends, time - monday)
        self._pause = monday + self._ends[index - 1] if index else time
        self._start = monday + self._starts[index]
        self._end = monday + self._ends[index]
        self._worked = weeks * self._per_week + self._totals[index]


@final
class Weekly:
    """Moments that recur every week, such as waves or cut-offs. Each leads to a time of its own.

    Args:
        moments: Pairs of a moment and its time, both in seconds from Monday at midnight.
        offset: The seconds from Monday at midnight to time zero.
    """

    def __init__(self, moments: list[tuple[float, float]], offset: float) -> None:
        pairs = sorted([(at + w, then + w) for at, then in moments for w in (-WEEK, 0.0, WEEK)])
        self._moments: Final = vec[float]([pair[0] for pair in pairs])
        self._times: Final = vec[float]([pair[1] for pair in pairs])
        self._offset: Final = offset

    def after(self, time: float) -> float:
        """Returns the time that belongs to the first moment which is not before the given time."""
        monday = float(math.floor((time + self._offset) / WEEK)) * WEEK - self._offset
        return monday + self._times[_first_above(self._moments, time - monday - 1e-6)]
