"""The times of a recorded run, as a clock on the wall would show them."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from rackwise.engine.calendar import DAY
from rackwise.orders.patterns import WEEKDAYS
from rackwise.scenario.shifts import DAYS
from rackwise.studies.simulate.recording import Course, Recording

_MOST_CUT_OFFS = 12


@dataclass(frozen=True)
class Clock:
    """A run that follows no clock counts from its start.

    Attributes:
        offset: The time of day at the trace's zero.
        first_day, last_day: The days that the run touches, counted from that of the trace's zero.
        weekday: That of the trace's zero, where Monday is 0, if the run knows its weekdays.
        epoch: The seconds from 1970 to the trace's zero, if the orders have dates.
    """

    offset: float
    is_time_of_day: bool
    first_day: int = 0
    last_day: int = 0
    weekday: int | None = None
    epoch: float | None = None

    @staticmethod
    def of(recording: Recording) -> "Clock":
        if not recording.follows_the_clock:
            return Clock(0.0, False)
        course, shifts = recording.course, recording.model.scenario.shifts_in_force
        weekday, offset = divmod(recording.week_offset, DAY)
        has_free_days = shifts is not None and len(shifts.day_numbers) < len(DAYS)
        knows_days = recording.epoch is not None or (has_free_days and not recording.is_of_a_file)
        first, last = (int((time + offset) // DAY) for time in (course.start, course.end - 1e-3))
        return Clock(
            offset, True, first, last, int(weekday) if knows_days else None, recording.epoch
        )

    def hours(self, time: float) -> float:
        """Returns the hours from the midnight before the trace's zero."""
        return (time + self.offset) / 3600

    def day_name(self, day: int) -> str:
        if self.weekday is None:
            return f"Day {day - self.first_day + 1}"
        return DAYS[(self.weekday + day) % len(DAYS)].capitalize()

    def label(self, time: float) -> str:
        """Returns the time of day, after the day's name unless all happens on that one day."""
        hours, minute = divmod(round(60 * self.hours(time)), 60)
        if not self.is_time_of_day:
            return f"{hours:02}:{minute:02}"
        day, hour = divmod(hours, 24)
        name = "" if self.first_day == self.last_day == day else f"{self.day_name(day)} "
        return f"{name}{hour:02}:{minute:02}"

    def date(self, time: float) -> str:
        """Returns the weekday and the date, or nothing if the orders have no dates."""
        if self.epoch is None:
            return ""
        date = (datetime(1970, 1, 1) + timedelta(seconds=self.epoch + time)).date()
        return f"{WEEKDAYS[date.weekday()]} {date.isoformat()}"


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
