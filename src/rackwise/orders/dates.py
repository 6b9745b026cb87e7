"""Calendar dates as people spell them."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Literal, get_args

from rackwise.support.errors import InputError
from rackwise.support.voice import for_commands, opening, option

DateOrder = Literal["day-first", "month-first", "year-first"]

_MONTH_NAMES = (
    "january januar jänner janvier enero janeiro gennaio januari",
    "february februar février fevrier febrero fevereiro febbraio februari",
    "march märz maerz mrz mars marzo março marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maio maggio mei",
    "june juni juin junio junho giugno",
    "july juli juillet julio julho luglio",
    "august août aout agosto augustus",
    "september septembre septiembre setiembre setembro settembre",
    "october oktober octobre octubre outubro ottobre",
    "november novembre noviembre novembro",
    "december dezember décembre decembre diciembre dezembro dicembre",
)
_WEEKDAY = re.compile(
    r"^(mon|tue|wed|thu|fri|sat|sun|die|mit|don|fre|sam|son|(mo|di|mi|do|fr|sa|so)\b"
    r"|lun|mardi|marte|mer|mi[eé]|jeu|jue|gio|ven|vie|s[aá]b|dim|dom|maan|din|woe|vri|zat|zon"
    r"|(segunda|terça|quarta|quinta|sexta)(-feira)?)[a-zì]*\W+|\W*(星期|周).\W*$"
)
_FIELDS = re.compile(
    r"(\d{1,4}|[a-zäéûç]{3,10})(\W{1,3})(\d{1,2}|[a-zäéûç]{3,10})\W{1,3}(\d{1,4})\.?"
)


class AmbiguousDatesError(InputError):
    """No date of a file shows whether the day or the month is first. Another file may."""


@dataclass(frozen=True)
class _Spelling:
    """A date's readings. Both are the same where the spelling leaves no doubt."""

    day_first: date | None
    month_first: date | None
    is_dotted: bool = False
    has_short_year: bool = False


@dataclass(frozen=True)
class Dates:
    """The texts that are dates, the order of fields that they prove, and what was assumed."""

    days: dict[str, date]
    proven_order: DateOrder | None
    notes: list[str]


def check_date_order(order: str | None) -> None:
    if order not in (None, *get_args(DateOrder)):
        raise InputError(f'"{order}" is no date order. Use {", ".join(get_args(DateOrder))}.')


def read_dates(
    texts: Iterable[tuple[str, int]],
    given: DateOrder | None,
    source: str,
    otherwise: DateOrder | None = None,
) -> Dates:
    """Reads a file's distinct dates, each given with its first row.

    `otherwise` is the order of fields if none is given and the dates do not show it.
    """
    rows = dict(texts)
    spellings = {text: found for text in rows if (found := _spelling(text, given))}
    notes: list[str] = []
    if not given and (year_first := _closer_with_year_first(spellings)):
        note = (
            f'In dates such as "{next(iter(year_first))}" the first number was read as the year,'
            f" since the dates would otherwise lie years apart. {opening(option('date-order'))}"
            " overrules this."
        )
        return Dates(year_first, None, [note])
    # Dates with dots and dates with slashes come from different systems, so each kind is settled
    # by itself.
    dotted = {text: found for text, found in spellings.items() if found.is_dotted}
    others = {text: found for text, found in spellings.items() if not found.is_dotted}
    dotted_order = given or _proven_order(dotted, rows, source)
    proven = given or _proven_order(others, rows, source)
    if not (proven or otherwise) and (text := _first_ambiguous(others)):
        mend = for_commands(
            "Add --date-order day-first or --date-order month-first (in a scenario,"
            " demand.date_order).",
            f"Choose which in {option('date-order')}.",
        )
        raise AmbiguousDatesError(
            f'{source}, row {rows[text]}: "{text}" is ambiguous, and no date in the file shows'
            f" whether the day or the month comes first. {mend}"
        )
    if not dotted_order and (text := _first_ambiguous(dotted)):
        notes.append(
            f'Dates with dots such as "{text}" were read day first.'
            f" {opening(option('date-order', 'month-first'))} reads them the other way."
        )
    if not given and (short := [t for t, found in spellings.items() if found.has_short_year]):
        notes.append(
            f'In dates such as "{short[0]}" the last number was read as the year.'
            f" {opening(option('date-order', 'year-first'))} reads the first."
        )
    days = {}
    for text, found in spellings.items():
        order = dotted_order if found.is_dotted else proven or otherwise
        if day := found.month_first if order == "month-first" else found.day_first:
            days[text] = day
    if swapped := _swapped_by_spreadsheet(days, spellings):
        notes.append(_report_swap(swapped, days, rows, source, is_order_given=bool(given)))
    return Dates(days | swapped, proven, notes)


def possible_days(text: str) -> set[date]:
    """Returns the days that a text may stand for, which are none if it is no date."""
    found = _spelling(text, None)
    return {day for day in (found.day_first, found.month_first) if day} if found else set()


def _closer_with_year_first(spellings: dict[str, _Spelling]) -> dict[str, date]:
    """Returns dates such as 24-03-14 with the year first, if only that keeps them together."""
    if len(spellings) < 2 or not all(found.has_short_year for found in spellings.values()):
        return {}
    readings = {text: _spelling(text, "year-first") for text in spellings}
    days = {text: found.day_first for text, found in readings.items() if found and found.day_first}
    usual = [day for found in spellings.values() if (day := found.day_first or found.month_first)]
    if len(days) < len(spellings) or not usual:
        return {}
    first, last = min(days.values()), max(days.values())
    is_closer = 10 * (last - first) < max(usual) - min(usual)
    has_many_years = len({day.year for day in usual}) > max(1, min(len(days) / 2, 5))
    return days if is_closer and has_many_years and first.year >= 2010 else {}


def _proven_order(
    spellings: dict[str, _Spelling], rows: dict[str, int], source: str
) -> DateOrder | None:
    day_first = [t for t, found in spellings.items() if found.day_first and not found.month_first]
    month_first = [t for t, found in spellings.items() if found.month_first and not found.day_first]
    if day_first and month_first:
        raise InputError(
            f'{source}: "{day_first[0]}" in row {rows[day_first[0]]} has the day first, but'
            f' "{month_first[0]}" in row {rows[month_first[0]]} has the month first. Write all'
            f" dates one way; {option('date-order')} then says which."
        )
    return "month-first" if month_first else "day-first" if day_first else None


def _first_ambiguous(spellings: dict[str, _Spelling]) -> str | None:
    return next((t for t, found in spellings.items() if found.day_first != found.month_first), None)


def _swapped_by_spreadsheet(
    days: dict[str, date], spellings: dict[str, _Spelling]
) -> dict[str, date]:
    """Returns the true day of each date cell whose day and month a spreadsheet has swapped.

    A spreadsheet that expects the other order of fields turns 10/03 into a date cell for 3 October,
    and leaves 13/03 as text. So all date cells have a day up to 12, and all texts one above.
    """
    cells = {text: day for text, day in days.items() if re.fullmatch(r"\d{4}-\d\d-\d\d", text)}
    texts = [text for text in days if text not in cells]
    is_split_at_12 = all(day.day <= 12 for day in cells.values()) and all(
        not (spellings[text].day_first and spellings[text].month_first) for text in texts
    )
    if not (cells and texts and is_split_at_12):
        return {}
    swapped = {text: date(day.year, day.day, day.month) for text, day in cells.items()}
    before, after = list(days.values()), list((days | swapped).values())
    is_closer = max(after) - min(after) <= max(before) - min(before)
    return {text: day for text, day in swapped.items() if is_closer and day != cells[text]}


def _report_swap(
    swapped: dict[str, date],
    days: dict[str, date],
    rows: dict[str, int],
    source: str,
    *,
    is_order_given: bool,
) -> str:
    """Refuses swapped dates. Once the user has stated the order, returns a warning instead."""
    cell = next(iter(swapped))
    text = next(text for text, day in days.items() if day.day > 12)
    finding = (
        f"The dates are a mix of date cells, such as {cell} in row {rows[cell]}, and text cells,"
        f' such as "{text}" in row {rows[text]}. A spreadsheet seems to have swapped day and month'
        f" in the date cells, so that {cell} stands for {swapped[cell]}."
    )
    if is_order_given:
        return f"{finding} They were swapped back."
    order = "month-first" if (found := _spelling(text, None)) and found.month_first else "day-first"
    raise InputError(
        f"{source}: {finding} Export it again, or swap them back with"
        f" {option('date-order', order)}."
    )


def _spelling(text: str, given: DateOrder | None) -> _Spelling | None:
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b| de\b|日$", "", _WEEKDAY.sub("", text.lower()))
    text = re.sub("[年月]", "-", text)
    if (match := re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)) and _date(*match.groups()):
        return _certain(*match.groups())
    if match := re.fullmatch(r"1([0-3]\d)(\d\d)(\d\d)", text):  # IBM i puts the century first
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
    for number, names in enumerate(() if month.isdecimal() else _MONTH_NAMES, 1):
        if any(name.startswith(month) for name in names.split()):
            month = str(number)
    try:
        century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
        found = date(century + int(year), int(month), int(day))
    except ValueError:
        return None
    # Databases write 0001-01-01, 1900-01-01 and 9999-12-31 for a date that is missing.
    return found if 1901 <= found.year <= 2200 else None
