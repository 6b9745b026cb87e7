"""The hours of one replay: its worst 60 minutes, and its counts by the clock."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from librt.vecs import vec
from numpy.typing import NDArray

from rackwise.demand.timeline import Timeline
from rackwise.engine.ledger import highest_of_rivals

Array = NDArray[Any]

_HOUR = 3600.0
_MARGIN = 1e-4  # Rounding must not decide about two lines that are exactly an hour apart.


def worst_window(requested: Array, seconds: Array) -> slice:
    """Returns the lines of the 60 minutes of requests in which `seconds` has the highest mean.

    The window may start at any time. Its lines change only when one enters or leaves, so it is
    enough to try each request time as its first instant and as its last, and the times just after.
    """
    instants = np.unique(requested)
    sums = np.concatenate([[0.0], np.cumsum(seconds)])
    worst, found = -1.0, slice(0, 0)
    for offset in (-_MARGIN, _MARGIN, -_HOUR - _MARGIN, -_HOUR + _MARGIN):
        firsts = np.searchsorted(requested, instants + offset)
        ends = np.searchsorted(requested, instants + offset + _HOUR)
        means = (sums[ends] - sums[firsts]) / np.maximum(1, ends - firsts)
        means[ends == firsts] = -1.0
        if means[at := means.argmax()] > worst:
            worst, found = means[at], slice(int(firsts[at]), int(ends[at]))
    return found


def worst_mean(requested: vec[float], seconds: vec[float]) -> float:
    """Returns the mean of `seconds` over their worst 60 minutes of requests."""
    return float(_view(seconds)[worst_window(_view(requested), _view(seconds))].mean())


@dataclass(frozen=True)
class Hours:
    """Reads the timeline of a replay that has ended. Its times are seconds on the run's clock."""

    timeline: Timeline

    def worst_hour(self) -> dict[str, Any]:
        """Returns the times of the worst hour's lines, and what the meters showed meanwhile.

        Its `time` leaves out breaks and the wait for a wave, and all shares are of working time.
        `shares` cover the 60 minutes from the release of its first line. If its lines are done
        sooner, they cover the 60 minutes until then, but no time before the system was last idle.
        `shares_until_done` cover all the time in which any of its lines was open, too.
        """
        timeline = self.timeline
        requested, cleared, called, finished = map(
            _view, (timeline.requested, timeline.cleared, timeline.called, timeline.finished)
        )
        seconds = self._worked(timeline.finished) - self._worked(timeline.released)
        lines = worst_window(requested, seconds)
        start, done = float(requested[lines][0]), float(finished[lines].max())
        latest = np.maximum.accumulate(finished[: lines.start])
        released = _view(timeline.released)
        after_idle = np.flatnonzero(latest < released[1 : lines.start + 1]) + 1
        busy_since = released[after_idle[-1] if len(after_idle) else 0]
        moments = float(released[lines.start]), done, float(busy_since)
        first, last, idle_until = map(timeline.calendar.worked, moments)
        since = min(first, max(last - _HOUR, idle_until))
        return {
            "start": start,
            "end": float(requested[lines][-1]),
            "requests": lines.stop - lines.start,
            "open_before": int((finished[: lines.start] > start).sum()),
            "time": float(np.mean(seconds[lines])),
            "precedence_wait": float(np.mean(cleared[lines] - requested[lines])),
            "stock_wait": float(np.mean(called[lines] - cleared[lines])),
            "shares": self._shares(since, min(since + _HOUR, last)),
            "shares_until_done": self._shares(since, last),
        }

    def worst_times(self, worst_hour: dict[str, Any]) -> dict[str, float]:
        """Returns the metrics that are means over the worst 60 minutes, each over its own."""
        timeline, requested = self.timeline, _view(self.timeline.requested)

        def worst(seconds: Array) -> float:
            return float(seconds[worst_window(requested, seconds)].mean())

        times = {"worst_hour_time": worst_hour["time"]}
        if not timeline.calendar.never_stops or (_view(timeline.released) != requested).any():
            times["worst_hour_working_time"] = worst_hour["time"]
            times["worst_hour_time"] = worst(_view(timeline.finished) - requested)
        if len(timeline.storage_times):
            times["worst_hour_storage_time"] = worst_mean(
                timeline.requested, timeline.storage_times
            )
        return times

    def by_clock_hour(self) -> tuple[dict[int, int], dict[int, int], dict[int, float]]:
        """Returns the requests and the completions of each hour, and its requests' total time."""
        requested, finished = _view(self.timeline.requested), _view(self.timeline.finished)
        return (
            _totals(requested, None),
            _totals(finished, None),
            _totals(requested, finished - requested),
        )

    def _worked(self, times: vec[float]) -> Array:
        calendar = self.timeline.calendar
        return _view(times if calendar.never_stops else calendar.all_worked(times))

    def _shares(self, start: float, end: float) -> dict[str, float]:
        """Returns each meter's share between the readings nearest to those working times."""
        names = self.timeline.meter_names
        readings = _view(self.timeline.readings).reshape(-1, 1 + len(names)).copy()
        readings[:, 0] = self._worked(vec[float](readings[:, 0].tolist()))
        first, last = np.searchsorted(readings[:, 0], [start + _MARGIN, end + _MARGIN]) - 1
        first = min(first, len(readings) - 2)
        seconds, *elapsed = (readings[max(last, first + 1)] - readings[first]).tolist()
        shares = (min(1.0, each / max(seconds, _MARGIN)) for each in elapsed)
        return highest_of_rivals(dict(zip(names, shares, strict=True)))


def _view(values: Any) -> Array:
    return np.frombuffer(values) if len(values) else np.empty(0)


def _totals(times: Array, weights: Array | None) -> dict[int, Any]:
    hours, positions = np.unique((times // _HOUR).astype(np.int64), return_inverse=True)
    return dict(zip(hours.tolist(), np.bincount(positions, weights).tolist(), strict=True))
