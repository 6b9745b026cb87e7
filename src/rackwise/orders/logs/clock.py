"""When each row of a log started, and how long it took."""

from collections.abc import Mapping

import polars as pl

from rackwise.orders.dates import DateOrder
from rackwise.orders.task_times import decimal_mark, read_number, unit_in
from rackwise.orders.times import DAY, read_instants
from rackwise.support.errors import InputError

_UNIX = 1e8  # From here on, a number is a moment and no count of seconds.
_SHARE_OF_A_DAY = 0.005  # A command that seems shorter than this is in a spreadsheet's days.
_LONGEST_USUAL = 600  # seconds
_DIGITS = r"^([01]?\d|2[0-3])([0-5]\d)([0-5]\d)$"
_NUMBER = r"^-?[\d.,' ]*\d([eE][-+]?\d+)?( s)?$"


def read_numbers(texts: pl.Series, heading: str, source: str) -> pl.Series:
    """Reads numbers with either decimal mark. A cell that holds none gives null."""
    texts = texts.str.strip_suffix(" s")
    numbers = texts.cast(pl.Float64, strict=False)
    if (texts.str.contains(_NUMBER) & numbers.is_null()).any():
        written = texts.filter(texts.str.contains(_NUMBER)).unique(maintain_order=True).to_list()
        mark = decimal_mark(written, heading, source)
        meant = [read_number(text, mark) for text in written]
        numbers = texts.replace_strict(written, meant, default=None, return_dtype=pl.Float64)
    return pl.select(pl.when(numbers.abs() < 1e19).then(numbers)).to_series()


def read_times(
    frame: pl.DataFrame,
    headings: Mapping[str, str],
    order: DateOrder | None,
    source: str,
    notes: list[str],
) -> tuple[pl.Series, pl.Series]:
    """Returns each row's start and its length in seconds, which are null where unreadable."""
    roles = [role for role in ("start", "end") if role in headings]
    # Both columns are read as one, so that they agree on the order of day and month.
    stacked = pl.concat(
        frame.select("row", *{"date"} & headings.keys(), time=role) for role in roles
    )
    moments = _counted(stacked["time"], frame.height, headings["start"], source)
    is_of_day = moments is None and "date" in headings
    if moments is None:
        moments, has_dates = _on_a_clock(stacked, order, source, notes)
        is_of_day = is_of_day or not has_dates
    start = moments.head(frame.height)
    if "end" in headings:
        seconds = moments.tail(frame.height) - start
        if is_of_day:  # The command ran past midnight.
            seconds += DAY * (seconds < -DAY / 2).cast(pl.Int32)
    else:
        heading = headings["duration"]
        seconds = read_numbers(frame["duration"], heading, source) * unit_in(heading, source)
    if is_of_day and "date" not in headings:
        start = _over_midnights(start)
    _check_lengths(seconds, headings, source)
    return start, seconds.round(6)


def _counted(texts: pl.Series, rows: int, heading: str, source: str) -> pl.Series | None:
    """Returns the seconds if the times are plain counts from some start, and otherwise None."""
    sample = texts.filter(texts != "").gather_every(len(texts) // 1000 + 1)
    is_number = sample.str.contains(_NUMBER) & ~sample.str.contains(r"\d\.\d\d?\.\d")
    if 2 * is_number.sum() <= len(sample) or sample.str.contains(_DIGITS).all():
        return None
    numbers = read_numbers(texts, heading, source)
    if not numbers.count() or _median(numbers) >= _UNIX:
        return None
    is_in_days = _median(numbers) < 1
    if len(numbers) > rows:
        lengths = numbers.tail(rows) - numbers.head(rows)
        is_in_days = 0 < _median(lengths.filter(lengths > 0)) < _SHARE_OF_A_DAY
    unit = unit_in(heading, source)
    return numbers * (DAY if is_in_days and unit == 1 else unit)


def _on_a_clock(
    stacked: pl.DataFrame, order: DateOrder | None, source: str, notes: list[str]
) -> tuple[pl.Series, bool]:
    """Returns the seconds from 1970, and whether the times have dates."""
    texts = stacked["time"].str.replace(_DIGITS, "${1}:${2}:${3}")
    if texts.head(100).str.contains(r"\d{4}.* \d+:").any():  # The times bring their own dates.
        stacked = stacked.drop("date", strict=False)
    found = read_instants(stacked.with_columns(time=texts), order, source)
    # A command with no time of day is skipped, and the calendar has no bearing on the lengths.
    needless = ("no time of day", "no dates", "Unix time")
    notes += [note for note in found.notes if not any(words in note for words in needless)]
    is_bare_date = (found.seconds % DAY == 0) & ~texts.str.contains("0:00")
    return pl.select(pl.when(~is_bare_date).then(found.seconds)).to_series(), found.has_dates


def _over_midnights(start: pl.Series) -> pl.Series:
    """Counts the days of times without dates, if the rows are in order of time."""
    steps = start.forward_fill().diff().fill_null(0)
    days = (steps < -DAY / 2).cast(pl.Int32) - (steps > DAY / 2).cast(pl.Int32)
    return start + DAY * days.cum_sum() if (steps < -600).sum() < len(start) / 20 else start


def _check_lengths(seconds: pl.Series, headings: Mapping[str, str], source: str) -> None:
    names = " and ".join(f'"{headings[r]}"' for r in ("start", "end", "duration") if r in headings)
    known = seconds.drop_nulls()
    if 2 * len(known) < len(seconds):
        raise InputError(
            f"{source}: most cells of {names} hold no time. Write times such as"
            " 2024-01-31 08:15:30.250, or seconds from any start. A time such as 15:30.2 has lost"
            " its hour in a spreadsheet, so give the workbook itself."
        )
    if 2 * (known < 0).sum() > len(known):
        raise InputError(
            f"{source}: by {names}, most commands end before they start. Name the two columns"
            " with --column start=NAME and --column end=NAME."
        )
    if len(known) and (known.round(3) % 60 == 0).all():
        raise InputError(
            f"{source}: {names} give whole minutes, which is too coarse to time a command. Export"
            " the seconds too. A spreadsheet drops them when it saves a CSV file."
        )
    if _median(known) > _LONGEST_USUAL:
        raise InputError(
            f"{source}: by {names}, a usual command takes {_median(known):,.0f} s. If these are"
            " milliseconds, add (ms) to the headings."
        )


def _median(numbers: pl.Series) -> float:
    middle = numbers.median()
    return middle if isinstance(middle, float) else 0.0
