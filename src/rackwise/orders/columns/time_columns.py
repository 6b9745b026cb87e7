"""Choosing the column, or the two columns, that say when a line was requested."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum

from rackwise.orders.columns.samples import Column, combined
from rackwise.orders.vocabulary import (
    entry,
    first_mention,
    key_of,
    mentions,
    phrases,
    rank_in,
    without,
    words_of,
)
from rackwise.support.voice import column_option, opening, option

_HALF_OF_DAY = re.compile(r"(?i)[ap]\.?m\.?")
_BARE_CLOCK = re.compile(r"(.*\s)?\d\d?:\d\d(:\d\d)?")


class Event(IntEnum):
    """What a date is the date of. The demand is best known from the first of these."""

    REQUEST = 0
    UNSTATED = 1
    RECORD = 2
    PICKING = 3
    SHIPPING = 4
    DELIVERY = 5
    UNKNOWN = 6
    UNRELATED = 7


@dataclass(frozen=True)
class _Option:
    """A column with dates, and the column with the times of day that goes with it."""

    date: Column
    clock: Column | None = None

    @property
    def has_times(self) -> bool:
        return self.clock is not None or self.date.shape == "instant"

    @property
    def roles(self) -> dict[str, Column]:
        if self.clock is not None:
            return {"date": self.date, "time": self.clock}
        name = self.date.name
        is_time = mentions("times.clock", name) or words_of(name)[-1:] in (("at",), ("created",))
        return {"time" if is_time else "date": self.date}


def is_time_heading(name: str) -> bool:
    """Tells whether a heading announces a date or a time that may be that of the request."""
    is_worded = mentions("times.clock", name) or mentions("times.day", name)
    key, event = key_of(name), event_of(name)
    runs_on = key.endswith(tuple(phrases("parts.ending"))) and not key.endswith("ion")
    is_listed = rank_in("parts.event", name) or rank_in("parts.elapsed", name)
    is_named = is_worded or bool(is_listed) or (runs_on and event < Event.UNKNOWN)
    return is_named and event != Event.UNRELATED


def event_of(name: str) -> Event:
    for event in entry("events"):
        if mentions(f"events.{event}", name):
            return Event[event.upper()]
    return Event.UNKNOWN if _subject(name) else Event.UNSTATED


def _subject(name: str) -> str:
    """Returns what is left of a heading without its words for date and time."""
    for kind in ("clock", "day", "filler"):
        name = without(f"times.{kind}", name)
    return key_of(name)


def _rank(column: Column) -> tuple[Event, int, int, int]:
    event = event_of(column.name)
    place = first_mention("events.request", column.name) if event == Event.REQUEST else 0
    return event, place or 0, len(words_of(column.name)), column.at


def choose_times(
    columns: Sequence[Column], named: Mapping[str, Column], notes: list[str]
) -> dict[str, Column]:
    """Returns the columns for the roles date, time and elapsed, or nothing if none is sure.

    `named` holds those that the user chose.
    """
    columns = _with_fields_joined(columns)
    dates = sorted((c for c in columns if c.shape in ("date", "instant")), key=_rank)
    clocks = sorted(filter(_may_be_clock, columns), key=_rank)
    chosen = _complete(named, dates, clocks) if named else _find(columns, dates, clocks)
    used = {source.key for column in chosen.values() for source in column.sources}
    unreadable = [c for c in columns if c.shape == "other" and _promises_clock(c)]
    others = [c for c in (*dates, *clocks, *unreadable) if c.key not in used]
    if chosen and "elapsed" not in chosen:
        notes += _warnings(chosen, named, others)
    return {role: _with_half_of_day(column, columns) for role, column in chosen.items()}


def with_own_times(
    joined: dict[str, Column], own: Sequence[Column], notes: list[str]
) -> dict[str, Column]:
    """Returns the time columns of a joined file, unless only the lines have times of day."""
    if {column.shape for column in joined.values()} != {"date"}:
        return joined
    (day,) = joined.values()
    found = choose_times(own, {}, [])
    timed = [column for column in found.values() if column.shape != "date"]
    if not timed or "elapsed" in found or timed[0].shape == "other":
        return joined
    if event_of(timed[0].name) > Event.PICKING:
        notes.append(
            f'The times were taken from "{day.name}", not "{timed[0].name}".'
            f" {opening(column_option('time'))} chooses."
        )
        return joined
    notes.append(
        f'"{day.name}" in the joined file has no time of day, so "{timed[0].name}" was taken.'
        f" {opening(column_option('time'))} chooses."
    )
    is_dated = any(column.shape in ("date", "instant") for column in found.values())
    return found if is_dated else {"date": day, "time": timed[0]}


def _with_half_of_day(clock: Column, columns: Sequence[Column]) -> Column:
    """Adds the AM or PM that stands in the next column."""
    halves = [c for c in columns if c.at == clock.at + 1 and c.share(_HALF_OF_DAY) == 1]
    is_bare = not clock.parts and clock.share(_BARE_CLOCK) > 0.9
    return combined([clock, halves[0]], "time") if halves and is_bare else clock


def _with_fields_joined(columns: Sequence[Column]) -> list[Column]:
    """Puts a year, a month and a day together, and an hour and a minute."""
    result = list(columns)
    for role, fields in (("date", ("year", "month", "day")), ("time", ("hour", "minute"))):
        parts = [
            next((c for c in result if rank_in(f"parts.{field}", c.name) and c.filled), None)
            for field in fields
        ]
        found = [part for part in parts if part and part.shape in ("number", "other")]
        if len(found) == len(fields) and (whole := combined(found, role)).shape != "other":
            result = [column for column in result if column not in found] + [whole]
    return result


def _may_be_clock(column: Column) -> bool:
    if mentions("times.duration", column.name) or event_of(column.name) == Event.UNRELATED:
        return False
    is_worded = mentions("times.clock", column.name) or rank_in("parts.hour", column.name)
    return column.shape == "clock" or (column.shape == "number" and bool(is_worded))


def _promises_clock(column: Column) -> bool:
    """Tells whether a heading announces times, which rows below the sample may well hold."""
    is_worded = mentions("times.clock", column.name) and not mentions("times.duration", column.name)
    return is_worded and (bool(column.filled) or column.is_cut_short)


def _fit(date: Column, clock: Column) -> int | None:
    """Returns how well a time of day goes with a date, 0 being best, or None if it does not."""
    of_date, of_clock = event_of(date.name), event_of(clock.name)
    partner = entry("pairs").get(key_of(clock.name)[-5:])
    if (partner and key_of(date.name).endswith(partner)) or (
        _subject(date.name) == _subject(clock.name)
    ):
        return 0
    if of_clock == Event.UNSTATED or of_clock == of_date != Event.UNKNOWN:
        return 1
    if clock.shape == "number" and of_clock not in (Event.REQUEST, Event.RECORD):
        return None  # such as a pick time in seconds
    is_same_day = of_date in (Event.UNSTATED, Event.RECORD, Event.UNKNOWN)
    return 2 if is_same_day or of_clock in (Event.UNKNOWN, Event.RECORD) else None


def _date_for(clock: Column, dates: Sequence[Column]) -> Column | None:
    """Of dates that fit equally well, the one just before the time of day is meant."""
    fits = [
        (fit, date.at != clock.at - 1, turn)
        for turn, date in enumerate(dates)
        if (fit := _fit(date, clock)) is not None
    ]
    return dates[min(fits)[2]] if fits else None


def _option(date: Column, dates: Sequence[Column], clocks: Sequence[Column]) -> _Option:
    if date.shape == "instant":
        return _Option(date)
    own = [clock for clock in clocks if _date_for(clock, dates) is date]
    return _Option(date, min(own, key=lambda c: (c.shape != "clock", _fit(date, c)), default=None))


def _complete(
    named: Mapping[str, Column], dates: Sequence[Column], clocks: Sequence[Column]
) -> dict[str, Column]:
    """Adds the other half to a date or a time of day that the user named."""
    if "elapsed" in named:
        return {role: named[role] for role in ("date", "elapsed") if role in named}
    if "time" in named and named["time"].shape not in ("date", "instant"):
        usable = [date for date in dates if event_of(date.name) != Event.UNRELATED]
        date = named.get("date") or _date_for(named["time"], usable) or next(iter(usable), None)
        is_date_spelled_oddly = named["time"].shape == "other" and "date" not in named
        return {"date": date, **named} if date and not is_date_spelled_oddly else dict(named)
    role = "time" if "time" in named else "date"
    rivals = [named[role], *(date for date in dates if date.key != named[role].key)]
    own = {source.key for source in named[role].sources}
    option = _option(named[role], rivals, [clock for clock in clocks if clock.key not in own])
    return option.roles if option.clock else {role: named[role]}


def _find(
    columns: Sequence[Column], dates: Sequence[Column], clocks: Sequence[Column]
) -> dict[str, Column]:
    usable = [date for date in dates if event_of(date.name) != Event.UNRELATED]
    options = [_option(date, usable, clocks) for date in sorted(usable, key=_is_constant)]
    if headed := [option for option in options if is_time_heading(option.date.name)]:
        first = headed[0]
        if first.has_times:
            return first.roles
        return next((o for o in options if _can_replace(o, first.date)), first).roles
    timed = [clock for clock in clocks if is_time_heading(clock.name)]
    if usable:  # under headings that say nothing, so only a headed time of day vouches for one
        return {"date": usable[0], "time": timed[0]} if timed and len(usable) == 1 else {}
    return _without_dates(columns, timed)


def _is_constant(column: Column) -> bool:
    """Tells whether very many rows share one instant, such as that of an import."""
    return column.shape == "instant" and column.is_cut_short and len(set(column.filled)) == 1


def _can_replace(option: _Option, date: Column) -> bool:
    """Tells whether real times of another event are better than a date without a time."""
    other = option.date
    if not option.has_times or _is_constant(other) or len(other.filled) < 0.9 * len(date.filled):
        return False
    pairs = [(own, its) for own, its in zip(date.days, other.days, strict=True) if own and its]
    if pairs and sum(bool(own & its) for own, its in pairs) >= 0.9 * len(pairs):
        return True
    is_time_of_export = (
        len({frozenset(its) for _, its in pairs}) == 1 < len({frozenset(own) for own, _ in pairs})
    )
    latest = Event.SHIPPING if mentions("times.clock", other.name) else Event.PICKING
    return is_time_heading(other.name) and event_of(other.name) <= latest and not is_time_of_export


def _without_dates(columns: Sequence[Column], clocks: Sequence[Column]) -> dict[str, Column]:
    """Finds times of day, elapsed times, or a column whose heading promises what it lacks."""
    headed = sorted((c for c in columns if is_time_heading(c.name)), key=_rank)
    headed = [c for c in headed if event_of(c.name) <= Event.DELIVERY]
    days = [c for c in headed if "date" in _Option(c).roles and mentions("times.day", c.name)]
    for clock in clocks:
        is_count = clock.shape == "number"
        if is_count and (event_of(clock.name) > Event.RECORD or rank_in("parts.hour", clock.name)):
            continue
        # A column of days that cannot be read must be refused, or all days would become one.
        unread = [day for day in days if len(set(day.filled)) > 1]
        return {"date": unread[0], "time": clock} if unread else {"time": clock}
    for column in columns:
        if column.shape == "number" and rank_in("parts.elapsed", column.name):
            counts = [day for day in days if day is not column and len(set(day.filled)) > 1]
            is_within_day = column.share(re.compile(r"[0-8]?\d{1,4}([.,]\d+)?")) == 1
            return {"elapsed": column} | ({"date": counts[0]} if counts and is_within_day else {})
    promising = [c for c in headed if c.shape != "number" or c in days]
    return _Option(promising[0]).roles if promising else {}


def _warnings(
    chosen: Mapping[str, Column], named: Mapping[str, Column], others: Sequence[Column]
) -> list[str]:
    """Names a doubtful choice, and every column that could have given other peaks."""
    taken = " and ".join(f'"{column.name}"' for column in chosen.values())
    shapes = {column.shape for column in chosen.values()}
    if shapes == {"date"}:
        rivals = [c for c in others if c.shape != "date" or not named]
    elif shapes <= {"clock", "number"}:
        rivals = list(others)
    else:
        rivals = [] if named else [c for c in others if c.shape not in ("number", "other")]
    if shapes != {"clock"}:
        rivals = [c for c in rivals if event_of(c.name) != Event.UNRELATED]
    if rivals:
        listing = " or ".join(f'"{column.name}"' for column in rivals[:4])
        return [
            f"The times were taken from {taken}, not {listing}. {opening(column_option('time'))}"
            " chooses."
        ]
    found = [column for column in chosen.values() if column not in named.values()]
    if any(event_of(column.name) >= Event.DELIVERY and not column.parts for column in found):
        return [
            f"The times were taken from {taken}. If that is not when the lines were ordered,"
            f" choose with {column_option('time')}, or add the orders' file with {option('join')}."
        ]
    return []
