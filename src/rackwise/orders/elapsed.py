"""Times that count from the start of a log or a simulation, and have no calendar date."""

import re
from datetime import date

import polars as pl

from rackwise.orders.dates import possible_days
from rackwise.orders.task_times import UNITS
from rackwise.orders.times import ANY_DAY, DAY, Instants
from rackwise.support.voice import column_option

_START = (date.fromisoformat(ANY_DAY) - date(1970, 1, 1)).days * DAY
_LONGEST = 1e8  # seconds, or about three years; a larger number is Unix time
_RECENT_SERIALS = (36_526, 51_136)  # a spreadsheet's numbers for the years 2000 to 2039


def is_elapsed(texts: pl.Series, heading: str) -> bool:
    """Tells whether the numbers in a column of times are no dates of any kind."""
    if not texts.head(1000).str.contains(r"^\d+([.,]\d+)?( s)?$").any():
        return False
    written = texts.filter(texts != "")
    numbers = _numbers(written).drop_nulls()
    if 2 * len(numbers) <= len(written) or (least := numbers.sort()[0]) >= _LONGEST:
        return False
    if _unit_in(heading) or written.str.ends_with(" s").any():
        return True
    if all(map(possible_days, written.unique(maintain_order=True).head(200))):
        return False
    # Serial numbers of a few years would be a log of some minutes that starts at about noon.
    is_recent = numbers.is_between(*_RECENT_SERIALS).all()
    return not (is_recent and (numbers - least < 1500).all())


def read_elapsed(texts: pl.Series, heading: str, dates: Instants | None) -> Instants:
    """Reads lengths of time from the `dates`, or else from the start of an arbitrary day."""
    numbers, unit = _numbers(texts), _unit_in(heading)
    if unit is None and not texts.str.ends_with(" s").any() and _is_share_of_day(numbers):
        unit = "days"
    scale = 1.0 if unit is None or texts.str.ends_with(" s").any() else UNITS[unit]
    lengths = numbers * scale
    lengths = pl.select(pl.when(lengths.is_between(0, _LONGEST)).then(lengths)).to_series()
    words = "seconds" if scale == 1 else f"time in {unit}"
    if dates is not None:
        note = f'"{heading}" was read as elapsed {words} from the date of each row.'
        return Instants(dates.seconds + lengths, dates.utc_offset, [*dates.notes, note], True)
    note = (
        f'"{heading}" was read as elapsed {words}, counted from {ANY_DAY} 00:00.'
        f" If it holds dates, name it with {column_option('date')}."
    )
    return Instants(lengths + _START, None, [note], has_dates=False)


def counted_days(texts: pl.Series) -> pl.Series | None:
    """Returns a date for each number of a day, such as 1, 2, 3, or None for other texts."""
    is_count = r"^[0-9]{0,3}$"
    if not all(part.str.contains(is_count).all() for part in (texts.head(100), texts)):
        return None
    days = texts.cast(pl.Int32, strict=False)
    if not days.count():
        return None
    from_1970: pl.Series = days - days.drop_nulls().sort()[0] + _START // DAY
    return from_1970.cast(pl.Date).cast(pl.String).fill_null("")


def _numbers(texts: pl.Series) -> pl.Series:
    plain = texts.str.strip_suffix(" s").str.replace(",", ".", literal=True)
    return plain.cast(pl.Float64, strict=False).fill_nan(None)


def _is_share_of_day(numbers: pl.Series) -> bool:
    """A spreadsheet stores a time without a date as a number below 1."""
    return bool((numbers < 1).all() and (numbers > 0).any())


def _unit_in(heading: str) -> str | None:
    words = re.findall("[a-z]+", heading.lower())
    return next((word for word in words if word in UNITS and word not in ("d", "day")), None)
