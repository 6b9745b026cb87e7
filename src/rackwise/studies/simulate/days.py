"""The days of a long order file that stand for all of it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from rackwise.engine.calendar import DAY, Weekly
from rackwise.scenario.base import Scenario
from rackwise.systems.workloads.replayed import Replayed

_PEAK_SHARE = 0.4  # of the sample's days


@dataclass(frozen=True)
class Stretch:
    """The requests from `start` up to `end`, which stand for `weight` times as many.

    Attributes:
        orders: How many orders it has, before any growth.
        working_time: The seconds in which people work on the days that it covers.
    """

    start: int
    end: int
    weight: float
    orders: int
    working_time: float


def whole_file(workload: Replayed, scenario: Scenario) -> Stretch:
    return _stretch(workload, scenario, 0, len(workload.replay.times), 1.0)


def sample_of_days(workload: Replayed, scenario: Scenario, count: int) -> Sequence[Stretch]:
    """Returns so many days, the busiest first; or the whole file, if that is not much more.

    The peak days stand for themselves. The others are cut into classes by their lines, and a day
    from the upper part of each class stands for all of it.
    """
    starts = _first_requests(workload, scenario)
    if len(starts) < 2 * count:
        return [whole_file(workload, scenario)]
    ends = np.append(starts[1:], len(workload.replay.times))
    ranked = np.argsort(starts - ends, kind="stable")
    peaks = math.ceil(_PEAK_SHARE * count)
    chosen = [(day, 1.0) for day in ranked[:peaks]]
    for days in np.array_split(ranked[peaks:], count - peaks):
        day = days[len(days) // 4]
        chosen.append((day, float((ends - starts)[days].sum() / (ends - starts)[day])))
    return [
        _stretch(workload, scenario, int(starts[day]), int(ends[day]), weight)
        for day, weight in chosen
    ]


def busiest_day(workload: Replayed, scenario: Scenario) -> Replayed:
    """Returns the day with the most requests, or the workload itself if it covers no more."""
    times = workload.replay.times
    if times[-1] - times[0] <= DAY:
        return workload
    starts = _first_requests(workload, scenario)
    ends = np.append(starts[1:], len(times))
    day = (ends - starts).argmax()
    return workload.excerpt(int(starts[day]), int(ends[day]))


def _first_requests(workload: Replayed, scenario: Scenario) -> NDArray[Any]:
    """Returns where each day begins among the requests.

    With cut-offs, a day has the orders that are due on it, so the evening's orders go with the next
    morning's. A day ends in the longest lull of the 24 hours, wherever midnight lies.
    """
    times, shifts = np.asarray(workload.replay.times), scenario.shifts_in_force
    if shifts and shifts.cut_offs:
        cut_offs = Weekly(shifts.deadlines, workload.week_offset(scenario))
        minutes, which = np.unique(np.ceil(times / 60 - 1e-9), return_inverse=True)
        times = np.array([cut_offs.after(60.0 * minute) for minute in minutes.tolist()])[which]
        times = np.maximum.accumulate(times)
    of_day = np.unique(np.round(times % DAY))
    lulls = np.diff(of_day, append=of_day[0] + DAY)
    boundary = of_day[lulls.argmax()] + lulls.max() / 2
    return np.flatnonzero(np.diff((times - boundary) // DAY, prepend=-math.inf))


def _stretch(
    workload: Replayed, scenario: Scenario, start: int, end: int, weight: float
) -> Stretch:
    replay, calendar = workload.replay, workload.calendar(scenario)
    orders = len(np.unique(replay.orders[start:end])) if len(replay.orders) else end - start
    shifts = scenario.shifts_in_force
    daily = sum(until - since for since, until in shifts.daily_spans) if shifts else DAY
    covered = calendar.worked(replay.times[end - 1]) - calendar.worked(replay.times[start])
    return Stretch(start, end, weight, orders, daily * max(1, math.ceil(covered / daily - 1e-6)))
