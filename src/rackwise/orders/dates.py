"""Calendar dates as people spell them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Literal, get_args

from rackwise.support.errors import InputError

DateOrder = Literal["day-first", "month-first", "year-first"]

_MONTH_NAMES = (
    "january januar jänner",
    "february februar",
    "march märz maerz mrz",
    "april",
    "may mai",
    "june juni",
    "july juli",
    "august",
    "september",
    "october oktober",
    "november",
    "december dezember",
)
_WEEKDAY = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun|die|mit|don|fre|sam|son|(mo|di|mi|do|fr|sa|so)\b)[a-z]*\W+"
)
_FIELDS = re.compile(r"(\d{1,4}|[a-zä]{3,9})(\W{1,3})(\d{1,2}|[a-zä]{3,9})\W{1,3}(\d{1,4})\.?")


@dataclass(frozen=True)
class _Spelling:
    """A date's readings. Both are the same where the spelling leaves no doubt."""

    day_first: date | None
    month_first: date | None
    is_dotted: bool = False
    has_short_year: bool = False


def check_date_order(order: str | None) -> None:
    if order not in (None, *get_args(DateOrder)):
        raise InputError(f'"{order}" is no date order. Use {", ".join(get_args(DateOrder))}.')


def read_dates(
    texts: Iterable[tuple[str, int]], given: DateOrder | None, source: str
) -> tuple[dict[str, date], list[str]]:
    """Reads a file's distinct dates, each given with its first row, in one order of fields.

    Returns the ones that are dates, and a note for each assumption.
    """
    rows = dict(texts)
    spellings = {text: found for text in rows if (found := _spelling(text, given))}
    notes: list[str] = []
    order = given or _settle_order(spellings, rows, source, notes)
    if not given and (short := [t for t, found in spellings.items() if found.has_short_year]):
        notes.append(
            f'In dates such as "{short[0]}" the last number was read as the year.'
            " --date-order year-first reads the first."
        )
    readings = {
        text: found.month_first if order == "month-first" else found.day_first
        for text, found in spellings.items()
    }
    return {text: day for text, day in readings.items() if day}, notes


def _settle_order(
    spellings: dict[str, _Spelling], rows: dict[str, int], source: str, notes: list[str]
) -> DateOrder:
    doubtful = {t: found for t, found in spellings.items() if found.day_first != found.month_first}
    day_first = [text for text, found in doubtful.items() if not found.month_first]
    month_first = [text for text, found in doubtful.items() if not found.day_first]
    if day_first and month_first:
        raise InputError(
            f'{source}: "{day_first[0]}" in row {rows[day_first[0]]} has the day first, but'
            f' "{month_first[0]}" in row {rows[month_first[0]]} has the month first. Write all'
            " dates one way; --date-order then says which."
        )
    if month_first:
        return "month-first"
    if doubtful and not day_first:
        text = next(iter(doubtful))
        if not all(found.is_dotted for found in doubtful.values()):
            raise InputError(
                f'{source}, row {rows[text]}: "{text}" is ambiguous, and no date in the file shows'
                " whether the day or the month comes first. Add --date-order day-first or"
                " --date-order month-first (in a scenario, demand.date_order)."
            )
        notes.append(
            f'Dates with dots such as "{text}" were read day first.'
            " --date-order month-first reads them the other way."
        )
    return "day-first"


def _spelling(text: str, given: DateOrder | None) -> _Spelling | None:
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", _WEEKDAY.sub("", text.lower()))
    if (match := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)) and _date(*match.groups()):
        return _certain(*match.groups())
    if match := re.fullmatch(r"(\d\d?)([a-z]{3})(\d\d|\d{4})|(\d\d)(\d\d)(\d\d|\d{4})", text):
        text = "-".join(filter(None, match.groups()))
    if not (match := _FIELDS.fullmatch(text)):
        return None
    first, separator, second, last = match.groups()
    if first.isalpha():
        return _certain(last, first, second)
    if len(first) == 4 or (given == "year-first" and len(last) <= 2):
        return _certain(first, second, last)
    if second.isalpha():
        day = _date(last, second, first)
        return _Spelling(day, day, has_short_year=len(last) == 2)
    return _Spelling(
        _date(last, second, first), _date(last, first, second), "." in separator, len(last) == 2
    )


def _certain(year: str, month: str, day: str) -> _Spelling:
    return _Spelling(_date(year, month, day), _date(year, month, day))


def _date(year: str, month: str, day: str) -> date | None:
    if len(year) not in (2, 4):
        return None
    for number, names in enumerate(_MONTH_NAMES, 1):
        if any(name.startswith(month) for name in names.split()):
            month = str(number)
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        found = date(century + int(year), int(month), int(day))
    except ValueError:
        return None
    # Databases write 0001-01-01, 1900-01-01 and 9999-12-31 for a date that is missing.
    return found if 1901 <= found.year <= 2200 else None
