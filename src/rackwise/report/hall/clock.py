"""The times of a recorded run, as a clock on the wall would show them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from rackwise.engine.calendar import DAY
from rackwise.studies.simulate.recording import Course, Recording

_MOST_CUT_OFFS = 12


@dataclass(frozen=True)
class Clock:
    """`offset` is the time of day at the trace's zero. A run that follows no clock has none."""

    offset: float
    is_time_of_day: bool
    day: str

    @staticmethod
    def of(recording: Recording) -> "Clock":
        if not recording.follows_the_clock:
            return Clock(0.0, False, "")
        offset, day = recording.week_offset % DAY, ""
        if recording.epoch is not None:
            moment = recording.epoch + recording.course.halfway
            date = datetime(1970, 1, 1) + timedelta(seconds=moment)
            day = date.date().isoformat()
        return Clock(offset, True, day)

    def hours(self, time: float) -> float:
        """Returns the hours from the midnight before the trace's zero."""
        return (time + self.offset) / 3600

    def label(self, time: float) -> str:
        hour, minute = divmod(round(60 * self.hours(time)), 60)
        return f"{hour % 24:02}:{minute:02}"


def cut_offs(course: Course) -> list[float]:
    """Returns the times at which orders are due, or none if they are too many to be cut-offs."""
    times = np.unique(course.due[np.isfinite(course.due) & (course.due > course.start)].round(3))
    return times.tolist() if len(times) <= _MOST_CUT_OFFS else []


def breaks(course: Course, start: float, end: float) -> Iterator[tuple[float, float]]:
    """Yields the parts of a stretch in which nobody works."""
    calendar, time = course.calendar, start
    while time < end:
        resumes = min(end, max(time, calendar.time_of(calendar.worked(time) + 1e-3) - 1e-3))
        if resumes - time > 1:
            yield time, resumes
        time = calendar.next_break(resumes + 1e-3)
