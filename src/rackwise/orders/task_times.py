"""The release and due times of a task list: durations from time zero, or times on a clock."""

import re
from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta

import polars as pl

from rackwise.orders.dates import DateOrder
from rackwise.orders.times import DAY, Instants, read_column
from rackwise.support.errors import InputError, shorten

Times = list[float | None]

UNITS = {
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds", "sek", "sekunden"), 1.0),
    **dict.fromkeys(("min", "mins", "minute", "minutes", "minuten"), 60.0),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "std", "stunden"), 3600.0),
    **dict.fromkeys(("d", "day", "days", "tage"), 86_400.0),
    "ms": 0.001,
}
_DURATION = re.compile(rf"(-?(?:\d[\d.,' ]*|[.,]\d+)(?:e[-+]?\d+)?)\s*({'|'.join(UNITS)})?\.?")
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
    frame = frame.with_columns(_spelled_plainly(frame[role], names[role]) for role in roles)
    durations = {role: _durations(frame, role, names[role], source, notes) for role in roles}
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


def _spelled_plainly(texts: pl.Series, name: str) -> pl.Series:
    """Minutes with seconds become seconds, and digits such as 0815 a time of day."""
    if re.search(r"(?i)(?<![:\w])m+(in)?:s", name):
        fields = texts.str.replace(",", ".").str.extract_groups(r"^(\d+):(\d\d(?:\.\d+)?)$")
        minutes, seconds = (fields.struct[at].cast(pl.Float64) for at in (0, 1))
        in_seconds = (60 * minutes + seconds).cast(pl.String) + " s"
        return in_seconds.fill_null(texts).alias(texts.name)
    is_digits = texts.str.contains(r"^(|[0-2]\d([0-5]\d){1,2})$").all()
    if is_digits and (texts.str.starts_with("0").any() or "hhmm" in name.lower()):
        return texts.str.replace(r"^(..)(..)", "${1}:${2}:").str.strip_suffix(":")
    return texts


def unit_in(name: str, source: str) -> float:
    """The seconds that a bare number in this column stands for."""
    words = re.findall("[a-z]+", re.sub("(?i)^(due|release[d]?|deadline|ready)", "", name).lower())
    if units := [UNITS[word] for word in words if word in UNITS]:
        return units[0]
    if re.search(r"[(\[]", name) and not re.search(r"(?i)m+(in)?:s", name):
        raise InputError(f'{source}: the unit of "{name}" is not known. Write (s), (min) or (h).')
    return 1.0


def _durations(
    frame: pl.DataFrame, role: str, name: str, source: str, notes: list[str]
) -> Times | None:
    """None if most cells hold something else."""
    texts = frame[role].str.normalize("NFKC").str.to_lowercase().to_list()
    matches = [
        None if re.fullmatch(r"(\d+\.){2}(\d\d|\d{4})", t) else _DURATION.fullmatch(t)
        for t in texts
    ]
    if 2 * sum(map(bool, matches)) < sum(map(bool, texts)):
        return None
    numbers = [match[1].strip() for match in matches if match]
    unit, mark = unit_in(name, source), decimal_mark(numbers, name, source)
    dotted = [text for text in numbers if "." in text]
    if mark == "." and dotted and all(re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", t) for t in dotted):
        notes.append(f'In "{name}", the point of "{dotted[0]}" was read as a decimal point.')
    times: Times = []
    for row, text, match in zip(frame["row"], texts, matches, strict=True):
        number = read_number(match[1], mark) if match else None
        if text and (number is None or number < 0):
            raise InputError(
                f'{source}, row {row}: the {role} time "{shorten(text)}" is not a number of seconds'
                " from 0 up, as the others are."
            )
        times.append(number * UNITS.get(match[2], unit) if match and number is not None else None)
    known = [time for time in times if time is not None]
    if max(known) > _LONGEST >= min(known):
        raise InputError(
            f'{source}: "{name}" reaches {max(known):,.0f} s. The limit is 10 million.'
        )
    if role == "release" and _LONGEST >= min(known) > DAY / 12:
        notes.append(
            f'"{name}" was read as seconds, from {min(known):,.0f}. A time of day needs a colon.'
        )
    return None if max(known) > _LONGEST else times


def decimal_mark(numbers: Sequence[str], name: str, source: str) -> str:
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


def read_number(text: str, mark: str) -> float | None:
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
        # A due time a little before its release is overdue, and not that of the next day.
        earliest = releases.seconds.fill_null(zero) - DAY / 2
        dues = found["due"].as_dues(earliest, releases.utc_offset, notes)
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
