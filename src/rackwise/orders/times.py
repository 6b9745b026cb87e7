"""From the text of a time column, a date column or both to instants."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import polars as pl

from rackwise.orders.dates import DateOrder, read_dates

DAY = 86_400
_CLOCK = r"\d{1,2}:\d\d.*"
_ZONE_HOURS = {
    **{"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2},
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
}
_CLOCK_FIELDS = (
    r"(?i)^(?<hour>\d{1,2}):(?<minute>[0-5]\d)(?::(?<second>[0-5]\d(?:[.,]\d+)?))?"
    rf"\s*(?:(?<half>[ap])\.?m\.?|uhr|h)?\s*(?<zone>{'|'.join(_ZONE_HOURS)})?"
    r"\s*(?:(?<sign>[+-])(?<hours>\d\d?):?(?<minutes>\d\d)?)?$"
)
_BEFORE_CLOCK = r"^(\S*\d[ ,]+|\d{4}-\d\d-\d\d[-T])"
# Spellings that are rewritten so that a date comes first, and then a time with colons.
_REWRITINGS = (
    (r"^((?:19|20)\d{6})[T ]?(\d\d)(\d\d)(\d\d)(Z|[+-]\d{4})?$", "${1} ${2}:${3}:${4}${5}"),
    (r"^((?:19|20)\d{6})[T ]?(\d\d)(\d\d)$", "${1} ${2}:${3}"),
    (r" (at|um) ", " "),
    (_BEFORE_CLOCK + r"(\d\d?)\.(\d\d)\.(\d\d)\b", "${1}${2}:${3}:${4}"),  # Oracle, DB2
    (_BEFORE_CLOCK + r"(\d\d?)\.(\d\d)( |$)", "${1}${2}:${3}${4}"),
    (r"^(\d\d?[A-Za-z]{3}\d{2,4}):", "${1} "),  # SAS
    (r"(\d:\d\d:\d\d):(\d{3})", "${1}.${2}"),  # SQL Server
    (r"^(.*) (\d+:\d\d:\d\d(?: [A-Z]+)?) (\d{4})$", "${1} ${3} ${2}"),  # Unix's date command
    (r"(?i) (\d\d?) ?([ap]m|uhr)$", " ${1}:00 ${2}"),
)
_SPREADSHEET_EPOCH = 25_569  # the serial number of 1970-01-01
_EPOCH = date(1970, 1, 1)
_ANY_DAY = "2000-01-01"


@dataclass(frozen=True)
class Instants:
    """`seconds` count from 1970 on the file's own clock, and are null where unreadable."""

    seconds: pl.Series
    utc_offset: int | None
    roles: list[str]  # those of date and time that were read
    notes: list[str]
    has_dates: bool

    def as_dues(self, earliest: pl.Series, utc_offset: int | None, notes: list[str]) -> pl.Series:
        """At that offset. A bare time is the first such from `earliest`, a bare date its end."""
        dues = self.seconds
        if self.has_dates and (dues % DAY == 0).all() and dues.count():
            notes.append("The due dates have no time of day. Each was taken as the end of its day.")
            dues += DAY
        if self.utc_offset is not None and utc_offset is not None:
            dues += utc_offset - self.utc_offset
        return dues if self.has_dates else earliest + (dues - earliest) % DAY


def read_column(
    texts: pl.Series, rows: pl.Series, order: DateOrder | None, source: str
) -> Instants:
    """A column that stands by itself. An empty cell gives null."""
    return read_instants(pl.DataFrame({"time": texts, "row": rows}), order, source, {})


def read_instants(
    frame: pl.DataFrame, order: DateOrder | None, source: str, ranks: Mapping[str, int]
) -> Instants:
    """Joins a date and a time column, or reads the better one alone.

    `ranks` are those of `event_rank`, and -1 for a column that the user named.
    """
    parts: dict[str, pl.DataFrame] = {
        role: _split(frame[role]) for role in ("date", "time") if role in frame.columns
    }
    notes: list[str] = []
    has_dates = True
    if len(parts) == 2 and (spare := _spare_role(parts["date"], parts["time"], ranks)):
        del parts[spare]
    if len(parts) == 2:
        clock = _bare_clock(parts["time"], notes)
        table = pl.DataFrame({"day": parts["date"]["day"], "clock": clock})
    else:
        [table] = parts.values()
        if (table["day"] == "").all() and (table["clock"] != "").any():
            table = table.with_columns(day=pl.when(pl.col("clock") != "").then(pl.lit(_ANY_DAY)))
            has_dates = False
            notes.append(
                f"The file has times but no dates, so it was read as one day, {_ANY_DAY}."
                " --column date=NAME names a date column."
            )
    table = table.with_columns(pl.col("day").fill_null(""), row=frame["row"])
    if 0 < (timeless := (table["clock"] == "").sum()) < table["clock"].len():
        notes.append(f"{timeless:,} rows have a date but no time of day. They fall at midnight.")
    days = _days(table, order, source, notes)
    clocks = table.select("clock").join(
        _clocks(table["clock"].unique()), on="clock", how="left", maintain_order="left"
    )
    seconds = days + clocks["seconds"]
    offsets = clocks["offset"].filter(seconds.is_not_null())
    if offsets.null_count() == len(offsets):
        return Instants(seconds, None, list(parts), notes, has_dates)
    offset = int(offsets.gather(seconds.drop_nulls().arg_sort()).drop_nulls()[0])
    if offsets.n_unique() > 1:
        notes.append(
            f"The times differ in their UTC offset. All are shown at {offset / 3600:+g} h, that of"
            " the earliest, which also stands in where a time has none."
        )
    seconds += offset - clocks["offset"].fill_null(offset)
    return Instants(seconds, offset, list(parts), notes, has_dates)


def _spare_role(dates: pl.DataFrame, times: pl.DataFrame, ranks: Mapping[str, int]) -> str | None:
    """The column to leave unread, if the two are not the halves of one instant."""
    date_has_times = dates["clock"].str.contains(r"^[\d:]*[1-9]").any()
    if times["day"].str.contains(r"\d{8}|\d{5}[.,]\d|\w\W+\w+\W+\d{4}|\w[-/ ]\w+[-/ ]\d").any():
        prefers_date = ranks["date"] < ranks["time"] and (date_has_times or ranks["date"] < 0)
        return "time" if prefers_date else "date"
    is_another_event = {ranks["date"], ranks["time"]} == {0, 2}
    return "time" if ranks["time"] >= 0 and (date_has_times or is_another_event) else None


def _split(texts: pl.Series) -> pl.DataFrame:
    """Cuts each text into its date and its time of day. Either may be empty."""
    sample = texts.gather_every(len(texts) // 1000 + 1)
    for pattern, replacement in _REWRITINGS:
        if sample.str.contains(pattern).any():
            texts = texts.str.replace(pattern, replacement)
            sample = sample.str.replace(pattern, replacement)
    day = texts.str.replace(_CLOCK, "").str.strip_chars_end(" T,_-@\u00a0\u202f")
    # A spreadsheet puts a time without a date on its day zero.
    is_day_zero = day.is_in(["1899-12-30", "1899-12-31", "1904-01-01"])
    clock = texts.str.extract(_CLOCK, 0).fill_null("")
    return pl.select(day=pl.when(is_day_zero).then(pl.lit("")).otherwise(day), clock=clock)


def _bare_clock(parts: pl.DataFrame, notes: list[str]) -> pl.Series:
    """The times of a column beside a date column. 8.25 stays unreadable: it may mean 8:15."""
    text = parts["day"]
    if text.str.contains(r"^0([.,]\d+)?$").all():  # a spreadsheet's share of the day
        seconds = (text.str.replace(",", ".").cast(pl.Float64) * DAY).round() % DAY
        return (seconds.cast(pl.Int64) * 10**9).cast(pl.Time).cast(pl.String)
    if text.str.contains(r"^\d{1,6}$").all():
        digits = text.str.len_bytes()
        form = "HHMMSS" if (digits > 4).any() else "HHMM" if (digits > 2).any() else "HH"
        notes.append(f'Times such as "{text[0]}" were read as {form}.')
        text = text.str.zfill(len(form)).str.pad_end(6, "0")
    clock = text.str.replace(r"^(\d\d)(\d\d)(\d\d)$", "${1}:${2}:${3}")
    clock = clock.str.replace(r"^(\d?\d)\.(\d\d)\.(\d\d)$", "${1}:${2}:${3}")
    return clock.str.replace(r"^(\d?\d)\.(\d\d) Uhr$", "${1}:${2}") + parts["clock"]


def _days(table: pl.DataFrame, order: DateOrder | None, source: str, notes: list[str]) -> pl.Series:
    """The seconds from 1970 that each date stands for: spelled, serial or Unix time."""
    number = pl.col("day").str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    distinct = table.unique("day", keep="first", maintain_order=True).with_columns(
        unix=pl.when(number.is_between(1e8, 8e9))
        .then(number)
        .when(number.is_between(1e11, 8e12))
        .then(number / 1000),
        serial=pl.when(number.is_between(20_000, 100_000)).then(
            ((number - _SPREADSHEET_EPOCH) * DAY).round()
        ),
    )
    if distinct["unix"].count():
        notes.append("The times were read as Unix time, so the hours are those of UTC.")
    if distinct["serial"].count():
        notes.append("The dates were read as spreadsheet serial numbers, counted from 1900.")
    spelled = distinct.filter(pl.col("unix").is_null(), pl.col("serial").is_null())
    dates, date_notes = read_dates(spelled.select("day", "row").head(100_000).rows(), order, source)
    notes += date_notes
    known = {text: float((day - _EPOCH).days * DAY) for text, day in dates.items()}
    from_text = pl.col("day").replace_strict(known, default=None, return_dtype=pl.Float64)
    lookup = distinct.select("day", seconds=pl.coalesce("unix", "serial", from_text))
    return table.select("day").join(lookup, on="day", how="left", maintain_order="left")["seconds"]


def _clocks(texts: pl.Series) -> pl.DataFrame:
    """Each time of day in seconds, with its UTC offset. No time at all is midnight."""
    hour, half = pl.col("hour").cast(pl.Int32, strict=False), pl.col("half").str.to_lowercase()
    hours = (
        pl.when(half.is_null())
        .then(hour)
        .when(hour <= 12)
        .then(hour % 12 + 12 * (half == "p").cast(pl.Int32))
    )
    second = pl.col("second").str.replace(",", ".").cast(pl.Float64, strict=False).fill_null(0)
    seconds = hours * 3600 + pl.col("minute").cast(pl.Int32, strict=False) * 60 + second
    written = (pl.col("sign") + "1").cast(pl.Int32) * (
        pl.col("hours").cast(pl.Int32, strict=False) * 3600
        + pl.col("minutes").cast(pl.Int32, strict=False).fill_null(0) * 60
    )
    named = pl.col("zone").str.to_lowercase().replace_strict(_ZONE_HOURS, default=None) * 3600
    fields = texts.str.extract_groups(_CLOCK_FIELDS).struct.unnest().with_columns(clock=texts)
    is_sound = (seconds <= DAY) & (written.abs().fill_null(0) <= 14 * 3600)
    return fields.select(
        "clock",
        seconds=pl.when(pl.col("clock") == "").then(0.0).when(is_sound).then(seconds),
        offset=pl.coalesce(written, named),
    )
