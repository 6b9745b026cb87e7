"""The release and due times of a task list: durations from time zero, or times on a clock."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

import polars as pl

from rackwise.orders.dates import DateOrder
from rackwise.orders.times import DAY, Instants, read_column
from rackwise.support.errors import InputError, shorten

Times = list[float | None]

_UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sek", "sekunden"), 1.0),
    **dict.fromkeys(("min", "mins", "minute", "minutes", "minuten"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "std", "stunden"), 3600.0),
    "ms": 0.001,
}
_DURATION = re.compile(rf"(-?(?:\d[\d.,' ]*|[.,]\d+)(?:e[-+]?\d+)?)\s*({'|'.join(_UNITS)})?\.?")
_LONGEST = 1e7  # seconds; a larger number is a date such as 20240131, or Unix time


def read_task_times(
    frame: pl.DataFrame,
    names: Mapping[str, str],
    order: DateOrder | None,
    source: str,
    notes: list[str],
) -> tuple[list[float], Times, str | None]:
    """The releases and dues in seconds, and what time zero is on the list's clock."""
    roles = [r for r in ("release", "due") if r in names and (frame[r] != "").any()]
    durations = {role: _durations(frame, role, names[role], source) for role in roles}
    times = {role: found for role, found in durations.items() if found is not None}
    start = None
    if len(times) < len(roles):
        if times or "release" not in roles:
            raise InputError(
                f"{source}: the release and due columns must both hold seconds from the start, or"
                " both times of day. The earliest release is time zero."
            )
        times, start = _from_clocks(frame, roles, order, source, notes)
    blank: Times = [None] * frame.height
    return [time or 0.0 for time in times.get("release", blank)], times.get("due", blank), start


def _durations(frame: pl.DataFrame, role: str, name: str, source: str) -> Times | None:
    """None if most cells hold something else."""
    texts = frame[role].str.normalize("NFKC").str.to_lowercase().to_list()
    matches = [
        None if re.fullmatch(r"(\d+\.){2}(\d\d|\d{4})", t) else _DURATION.fullmatch(t)
        for t in texts
    ]
    if 2 * sum(map(bool, matches)) < sum(map(bool, texts)):
        return None
    in_name = re.search(r"[(\[_ ]\s*([a-z]+)\.?\s*[)\]]?$", name.lower())
    unit = _UNITS.get(in_name[1], 1.0) if in_name else 1.0
    mark = _decimal_mark([match[1] for match in matches if match], name, source)
    times: Times = []
    for row, text, match in zip(frame["row"], texts, matches, strict=True):
        number = _number(match[1], mark) if match else None
        if text and (number is None or number < 0):
            raise InputError(
                f'{source}, row {row}: the {role} time "{shorten(text)}" is not a number of seconds'
                " from 0 up, as the others are."
            )
        times.append(number * _UNITS.get(match[2], unit) if match and number is not None else None)
    known = [time for time in times if time is not None]
    if max(known) > _LONGEST >= min(known):
        raise InputError(
            f'{source}: "{name}" reaches {max(known):,.0f} s. The limit is 10 million.'
        )
    return None if max(known) > _LONGEST else times


def _decimal_mark(numbers: Sequence[str], name: str, source: str) -> str:
    """The point, unless a number shows otherwise. Commas that may group thousands are refused."""
    if any(re.search(r"\.\d+,\d|,(\d{1,2}|\d{4,})\s*$|^-?0?,|\..*\.", text) for text in numbers):
        return ","
    commas = [text for text in numbers if "," in text]
    if commas and not any(re.search(r"\.|,.*,", text) for text in numbers):
        raise InputError(
            f'{source}: in "{name}", the comma of "{commas[0]}" may mark decimals or thousands.'
            " Use a decimal point, and no mark for thousands."
        )
    return "."


def _number(text: str, mark: str) -> float | None:
    grouping = "[.' ]" if mark == "," else "[,' ]"
    try:
        return float(re.sub(rf"{grouping}(?=\d{{3}}(\D|$))", "", text.strip()).replace(mark, "."))
    except ValueError:
        return None


def _from_clocks(
    frame: pl.DataFrame,
    roles: Sequence[str],
    order: DateOrder | None,
    source: str,
    notes: list[str],
) -> tuple[dict[str, Times], str]:
    found = {role: _instants(frame, role, order, source) for role in roles}
    releases = found["release"]
    zero = releases.seconds.drop_nulls().sort()[0]
    times = {"release": (releases.seconds - zero).to_list()}
    if "due" in found:
        if found["due"].has_dates and not releases.has_dates:
            raise InputError(f"{source}: the due times have dates, so the release times need them.")
        dues = found["due"].as_dues(releases.seconds.fill_null(zero), releases.utc_offset, notes)
        times["due"] = (dues - zero).to_list()
    if releases.has_dates:
        notes += [note for note in releases.notes if "no time of day" not in note]
    elif max(filter(None, times["release"]), default=0) > DAY / 2:
        notes.append("The release times span over 12 hours of one day. Across midnight, add dates.")
    start = datetime(1970, 1, 1) + timedelta(seconds=round(zero, 3))
    return times, (start if releases.has_dates else start.time()).isoformat()


def _instants(frame: pl.DataFrame, role: str, order: DateOrder | None, source: str) -> Instants:
    found = read_column(frame[role], frame["row"], order, source)
    if (bad := frame.filter(found.seconds.is_null() & (frame[role] != ""))).height:
        raise InputError(
            f'{source}, row {bad["row"][0]}: the {role} time "{shorten(bad[role][0])}" is not a'
            " time such as 08:15:30 or 2024-01-31 08:15. A column holds those, or only seconds."
        )
    return found
