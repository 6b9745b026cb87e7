"""Working days, working periods and cut-offs."""

import re
from collections.abc import Mapping
from datetime import time
from functools import lru_cache
from itertools import combinations
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, WithJsonSchema, model_validator

from rackwise.engine.calendar import DAY, WEEK
from rackwise.scenario.settings import Section, as_toml, setting
from rackwise.support.errors import did_you_mean, shorten

DAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY_NAMES = "monday tuesday wednesday thursday friday saturday sunday".split()
_TIME = r"\s*(\d?\d)[:.]([0-5]\d)(?::00)?\s*"
_DASH = "[-\u2013\u2014]"
_MOST_ENTRIES = 96
_ALL_DAY = ("00:00-24:00",)
_CUT_OFF = '{ ordered_by = "12:00", ready_by = "15:00" }'

Span = tuple[float, float]


def seconds_of(time_of_day: str) -> float:
    """Returns the seconds from midnight of a time that has been checked, such as "06:30"."""
    hour, minute = time_of_day.split(":")
    return 3600.0 * int(hour) + 60.0 * int(minute)


def _time(value: object) -> str:
    text = value.isoformat() if isinstance(value, time) else value
    found = re.fullmatch(_TIME, text) if isinstance(text, str) else None
    if found is None or (int(found[1]), int(found[2])) > (24, 0):
        raise ValueError(f'has {shorten(as_toml(value))}, which is no time such as "06:30".')
    return f"{int(found[1]):02}:{found[2]}"


def _entries(value: object, example: str) -> list[Any]:
    """Returns the entries of a list, or of a text in which commas separate them."""
    entries = re.split("[,;]", value) if isinstance(value, str) else value
    entries = list(entries) if isinstance(entries, list | tuple) else [entries]
    if not 0 < len(entries) <= _MOST_ENTRIES:
        raise ValueError(
            f"has {len(entries)} entries. Give 1 to {_MOST_ENTRIES}, as in [{example}], or leave"
            " it out."
        )
    return entries


def _times(value: object) -> tuple[str, ...]:
    return tuple(sorted({_time(entry) for entry in _entries(value, '"08:00", "14:00"')}))


def _day(name: str) -> int:
    plain = name.strip().lower()
    found = [at for at, day in enumerate(_DAY_NAMES) if len(plain) > 1 and day.startswith(plain)]
    if not found:
        hint = did_you_mean(plain, DAYS) or f" The days are {', '.join(DAYS)}."
        raise ValueError(f'has "{shorten(name.strip())}", which is no day.{hint}')
    return found[0]


def _days(value: object) -> tuple[str, ...]:
    days: set[int] = set()
    for entry in _entries(value, '"mon", "tue"'):
        first, last = (_day(re.split(_DASH, str(entry), maxsplit=1)[at]) for at in (0, -1))
        days |= {(first + step) % 7 for step in range((last - first) % 7 + 1)}
    return tuple(DAYS[day] for day in sorted(days))


def _span(period: str) -> Span:
    """Returns a period in seconds from midnight. One that passes midnight ends on the next day."""
    start, end = map(seconds_of, period.split("-"))
    return start, end if end > start else end + DAY


@lru_cache(maxsize=64)
def _working_share(periods: tuple[str, ...], days: int) -> float:
    return days * sum(end - start for start, end in map(_span, periods)) / WEEK


def _periods(value: object) -> tuple[str, ...]:
    periods = []
    for entry in _entries(value, '"08:00-12:00", "12:30-17:00"'):
        if len(ends := re.split(_DASH, str(entry))) != 2:
            raise ValueError(
                f'has {shorten(as_toml(entry))}, which is no period such as "08:00-12:00".'
            )
        start, end = map(_time, ends)
        if start in (end, "24:00"):
            raise ValueError(
                f'has "{start}-{end}", which is empty or unclear. A whole day is "00:00-24:00".'
            )
        periods.append(f"{start}-{end}")
    for pair in combinations(periods, 2):
        one, other = map(_span, pair)
        if any(one[0] < other[1] + day and other[0] + day < one[1] for day in (-DAY, 0, DAY)):
            raise ValueError(
                f'has "{pair[0]}" and "{pair[1]}", which overlap. Merge them into one period, or'
                " end the one where the other starts."
            )
    return tuple(sorted(periods))


class CutOff(Section):
    """An order placed by the one time must be ready by the other, so many working days on."""

    ordered_by: str
    ready_by: str
    days_later: int | None = None


def _cut_off(entry: object) -> CutOff:
    if isinstance(entry, CutOff):
        return entry
    if not isinstance(entry, Mapping):
        raise ValueError(f"is no list of cut-offs. Write each as {_CUT_OFF}.")
    for key in entry.keys() - CutOff.model_fields.keys():
        hint = did_you_mean(str(key), CutOff.model_fields) or f" Write each as {_CUT_OFF}."
        raise ValueError(f"has the unknown key {shorten(str(key))}.{hint}")
    for key in {"ordered_by", "ready_by"} - entry.keys():
        raise ValueError(f"has a cut-off without {key}. Write each as {_CUT_OFF}.")
    days = entry.get("days_later")
    if days is not None and (type(days) is not int or not 0 <= days <= 30):
        raise ValueError("has a days_later that is not allowed. Give a whole number from 0 to 30.")
    ordered, ready = _time(entry["ordered_by"]), _time(entry["ready_by"])
    return CutOff(ordered_by=ordered, ready_by=ready, days_later=days)


def _cut_offs(value: object) -> tuple[CutOff, ...]:
    cut_offs = sorted(map(_cut_off, _entries(value, _CUT_OFF)), key=lambda each: each.ordered_by)
    for one, other in combinations(cut_offs, 2):
        if one.ordered_by == other.ordered_by:
            raise ValueError(f'has two cut-offs with ordered_by = "{one.ordered_by}". Keep one.')
    return tuple(cut_offs)


def _such_as(example: str) -> WithJsonSchema:
    return WithJsonSchema({"type": "array", "description": f"a list such as [{example}]"})


Times = Annotated[tuple[str, ...], BeforeValidator(_times), _such_as('"08:00", "14:00"')]
Days = Annotated[tuple[str, ...], BeforeValidator(_days), _such_as('"mon", "tue"')]
Periods = Annotated[tuple[str, ...], BeforeValidator(_periods), _such_as('"08:00-12:00"')]
CutOffs = Annotated[tuple[CutOff, ...], BeforeValidator(_cut_offs), _such_as(_CUT_OFF)]


class Shifts(Section):
    """A period that passes midnight belongs to the day on which it starts."""

    days: Days | None = setting("The working days", left_out="every day")
    working: Periods | None = setting(
        "The periods of a working day in which people work; the gaps are breaks", left_out="all day"
    )
    cut_offs: CutOffs | None = setting(
        "An order is due at the ready_by of the first cut-off that it meets; days_later moves that"
        " to a later working day",
        left_out="none",
    )
    arrivals: Literal["any-time", "working-time"] | None = setting(
        "With a rate: whether a week's orders come round the clock, or only while people work",
        left_out="any-time; in a brief, working-time",
    )

    @property
    def day_numbers(self) -> list[int]:
        """The working days, where Monday is 0."""
        return [DAYS.index(day) for day in self.days or DAYS]

    @property
    def daily_spans(self) -> list[Span]:
        return [_span(period) for period in self.working or _ALL_DAY]

    @property
    def spans(self) -> list[Span]:
        """Every working period of a week, in seconds from Monday at midnight."""
        return [
            (day * DAY + start, day * DAY + end)
            for day in self.day_numbers
            for start, end in self.daily_spans
        ]

    @property
    def working_share(self) -> float:
        """The share of all time in which people work."""
        return _working_share(self.working or _ALL_DAY, len(self.days or DAYS))

    @property
    def deadlines(self) -> list[Span]:
        """Each cut-off of a week with its due time, in seconds from Monday at midnight."""
        days, found = self.day_numbers, []
        for cut_off in self.cut_offs or ():
            ordered, ready = self._times_of(cut_off)
            for at, day in enumerate(days):
                weeks, later = divmod(at + (cut_off.days_later or 0), len(days))
                found.append((day * DAY + ordered, weeks * WEEK + days[later] * DAY + ready))
        return found

    def within_its_day(self, time_of_day: str) -> float:
        """Returns the seconds from a working day's start. A night shift takes them past 24 h."""
        seconds, end = seconds_of(time_of_day), max(end for _, end in self.daily_spans)
        return seconds + DAY if seconds + DAY <= end else seconds

    def _times_of(self, cut_off: CutOff) -> Span:
        ordered, ready = map(self.within_its_day, (cut_off.ordered_by, cut_off.ready_by))
        if ordered > ready and ordered >= DAY and not cut_off.days_later:
            ordered -= DAY
        return ordered, ready

    @model_validator(mode="after")
    def _has_feasible_cut_offs(self) -> Self:
        for cut_off in self.cut_offs or ():
            ordered, ready = self._times_of(cut_off)
            if not any(start <= ready <= end for start, end in self.daily_spans):
                raise ValueError(
                    f'shifts.cut_offs has ready_by = "{cut_off.ready_by}", which is outside'
                    f" shifts.working = {as_toml(self.working)}. Move it into a working period, or"
                    " lengthen one."
                )
            if ordered > ready and not cut_off.days_later:
                raise ValueError(
                    f'shifts.cut_offs has ready_by = "{cut_off.ready_by}", which is before its'
                    f' ordered_by = "{cut_off.ordered_by}". Swap the two, or add days_later = 1 for'
                    " the next working day."
                )
        return self
