"""From the text of a time column, a date column or both to instants."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import polars as pl

from rackwise.orders.dates import DateOrder, read_dates
from rackwise.support.voice import column_option, opening

DAY = 86_400
_CLOCK = r"\d{1,2}:\d\d.*"
_ZONE_HOURS = {
    **{"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2},
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"wet": 0, "west": 1, "eet": 2, "eest": 3, "brt": -3, "jst": 9, "hkt": 8, "sgt": 8},
    **{"awst": 8, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
}
_CLOCK_FIELDS = (
    r"(?i)^(?<hour>\d{1,2}):(?<minute>[0-5]\d)(?::(?<second>[0-5]\d(?:[.,]\d+)?))?"
    rf"\s*(?:(?<half>[ap])\.?m\.?|uhr|uur|hr?s?\.?)?\s*(?<zone>{'|'.join(_ZONE_HOURS)})?"
    r"\s*(?:(?<sign>[+-])(?<hours>\d\d?):?(?<minutes>\d\d)?)?$"
)
_BEFORE_CLOCK = r"^(\S*\d[ ,]+|\d{4}-\d\d-\d\d[-T])"
# Spellings that are rewritten so that a date comes first, and then a time with colons.
_REWRITINGS = (
    # The name of a zone adds nothing to an offset. Without one, the time is on the file's clock.
    (r"([+-]\d\d:?\d\d) ?(\([^()]*\)|\[[\w/]+\])$", "${1}"),
    (r"(:\d\d(\.\d+)?) ([A-Z][a-z]+/[A-Z][\w/]+|IST)$", "${1}"),
    (r"^((?:19|20))[.,](\d{3})[.,](\d{3})[.,](\d{3})[.,](\d{3})$", "${1}${2}${3}${4}${5}"),  # SAP
    (r"(\d\d?)[时時点](\d\d)分(\d\d)秒$", " ${1}:${2}:${3}"),
    (r"(\d\d?)[时時点](\d\d)分?$", " ${1}:${2}"),
    (r"^((?:19|20)\d{6})[T ]?(\d\d)(\d\d)(\d\d)(Z|[+-]\d{4})?$", "${1} ${2}:${3}:${4}${5}"),
    (r"^((?:19|20)\d{6})[T ]?(\d\d)(\d\d)$", "${1} ${2}:${3}"),
    (r" (at|um|à|às|a las|alle|om) ", " "),
    (r"(^| )(\d\d?) ?h ?(\d\d)$", "${1}${2}:${3}"),  # French
    (r"(?i)(\d) ?([ap])\.\s?m\.", "${1} ${2}m"),  # Spanish
    (r"上午 ?(\d+:[\d:]+)", " ${1} am"),
    (r"下午 ?(\d+:[\d:]+)", " ${1} pm"),
    (r"^/Date\((\d+)([+-]\d+)?\)/$", "${1}"),  # OData
    (r"^PT(\d\d?)H(\d\d)M(\d\d)S$", "${1}:${2}:${3}"),
    (_BEFORE_CLOCK + r"(\d\d?)\.(\d\d)\.(\d\d)\b", "${1}${2}:${3}:${4}"),  # Oracle, DB2
    (_BEFORE_CLOCK + r"(\d\d?)\.(\d\d)( |$)", "${1}${2}:${3}${4}"),
    (r"^(\d\d?[A-Za-z]{3}\d{2,4}):", "${1} "),  # SAS
    (r"(\d:\d\d:\d\d):(\d{3})", "${1}.${2}"),  # SQL Server
    (r"^(.*) (\d+:\d\d:\d\d(?: [A-Z]+)?) (\d{4})$", "${1} ${3} ${2}"),  # Unix's date command
    (r"(?i)(^| )(\d\d?) ?([ap]m|uhr)$", "${1}${2}:00 ${3}"),
)
_SPREADSHEET_EPOCH = 25_569  # the serial number of 1970-01-01
_EPOCH = date(1970, 1, 1)
# A spreadsheet puts a time without a date on its day zero.
_DAY_ZERO = ["1899-12-30", "1899-12-31", "1904-01-01"]
# Databases do the same with other days, which are real dates in a column that stands alone.
DUMMY_DAYS = ("1900-01-01", "1970-01-01", "0001-01-01")
_MANY = 10_000  # texts, from which on it pays to try a cut at the first space
ANY_DAY = "2000-01-01"
_PLAIN = r"^(19|20)\d\d-\d\d-\d\d[ T]\d\d:\d\d(:[0-5]\d(\.\d+)?)?$"
_PLAIN_YEARS = (0, 7e9)  # in seconds from 1970; a date outside may stand for a missing one


@dataclass(frozen=True)
class Instants:
    """`seconds` count from 1970 on the file's own clock, and are null where unreadable."""

    seconds: pl.Series
    utc_offset: int | None
    notes: list[str]
    has_dates: bool
    proven_order: DateOrder | None = None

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
    return read_instants(pl.DataFrame({"time": texts, "row": rows}), order, source)


def read_instants(
    frame: pl.DataFrame, order: DateOrder | None, source: str, otherwise: DateOrder | None = None
) -> Instants:
    """Reads the column `date`, the column `time`, or both as the halves of one instant.

    `otherwise` is the order of day and month if none is given and the dates do not show it.
    """
    roles = [role for role in ("date", "time") if role in frame.columns]
    if len(roles) == 1 and (plain := _plain_seconds(frame[roles[0]])) is not None:
        return Instants(plain, None, [], has_dates=True)
    notes: list[str] = []
    has_dates = True
    if len(roles) == 2:
        table = pl.DataFrame(
            {
                "day": _by_distinct(frame["date"], lambda texts: split_instants(texts)["day"]),
                "clock": _by_distinct(
                    frame["time"], lambda t: _bare_clock(split_instants(t), notes)
                ),
            }
        )
    else:
        table = split_instants(frame[roles[0]])
        if (table["day"] == "").all() and (table["clock"] != "").any():
            table = table.with_columns(day=pl.when(pl.col("clock") != "").then(pl.lit(ANY_DAY)))
            has_dates = False
            notes.append(
                f"The file has times but no dates, so it was read as one day, {ANY_DAY}."
                f" {opening(column_option('date'))} names a date column."
            )
    table = table.with_columns(pl.col("day").fill_null(""), row=frame["row"])
    is_dated = table["day"] != ""
    if 0 < (timeless := (is_dated & (table["clock"] == "")).sum()) < is_dated.sum():
        notes.append(f"{timeless:,} rows have a date but no time of day. They fall at midnight.")
    days, proven = _days(table, order, otherwise, source, notes)
    clocks = table.select("clock").join(
        _clocks(table["clock"].unique()), on="clock", how="left", maintain_order="left"
    )
    seconds = days + clocks["seconds"]
    offsets = clocks["offset"].filter(seconds.is_not_null())
    if offsets.null_count() == len(offsets):
        return Instants(seconds, None, notes, has_dates, proven)
    offset = int(offsets.gather(seconds.drop_nulls().arg_sort()).drop_nulls()[0])
    # Midnights stand for whole days, which a change of the clocks does not move.
    if offsets.n_unique() > 1 and (seconds % DAY != 0).any():
        notes.append(
            f"The times differ in their UTC offset. All are shown at {offset / 3600:+g} h, that of"
            " the earliest, which also stands in where a time has none."
        )
        seconds += offset - clocks["offset"].fill_null(offset)
    return Instants(seconds, offset, notes, has_dates, proven)


def _by_distinct(texts: pl.Series, convert: Callable[[pl.Series], pl.Series]) -> pl.Series:
    """Converts each distinct text once. Dates and times of day repeat a great deal."""
    written = texts.unique(maintain_order=True)
    meant = convert(written)
    return texts if meant.equals(written) else texts.replace_strict(written, meant)


def _plain_seconds(texts: pl.Series) -> pl.Series | None:
    """Reads a column quickly if every cell is spelled like 2024-01-31 08:15:00."""
    if texts.is_empty() or not texts.head(100).str.contains(_PLAIN).all():
        return None
    seconds = {16: "", 19: ":%S"}.get(len(texts[0]), ":%S%.f")
    form = f"%Y-%m-%d{texts[0][10]}%H:%M{seconds}"
    moments = texts.str.to_datetime(form, time_unit="us", strict=False, cache=False)
    found = moments.dt.epoch("us") / 1e6
    return found if not found.null_count() and found.is_between(*_PLAIN_YEARS).all() else None


def split_instants(texts: pl.Series) -> pl.DataFrame:
    """Cuts each text into its date and its time of day. Either may be empty."""
    sample = texts.gather_every(len(texts) // 1000 + 1)
    for pattern, replacement in _REWRITINGS:
        if sample.str.contains(pattern).any():
            texts = texts.str.replace(pattern, replacement)
            sample = sample.str.replace(pattern, replacement)
    if len(texts) > _MANY and sample.str.contains(r"^[^\s:]*\d \d\d?:\d\d").all():
        day, clock = texts.str.splitn(" ", 2).struct.unnest().get_columns()
        days, clocks = day.unique(), clock.unique()
        is_clean = days.str.contains(r"^[^:]*\d$").all() and not days.is_in(_DAY_ZERO).any()
        if is_clean and clocks.str.contains(f"^{_CLOCK}").all():
            return pl.DataFrame({"day": day, "clock": clock.fill_null("")})
    day = texts.str.replace(_CLOCK, "").str.strip_chars_end(" T,_-@\u00a0\u202f")
    is_day_zero = day.is_in(_DAY_ZERO)
    clock = texts.str.extract(_CLOCK, 0).fill_null("")
    return pl.select(day=pl.when(is_day_zero).then(pl.lit("")).otherwise(day), clock=clock)


def _bare_clock(parts: pl.DataFrame, notes: list[str]) -> pl.Series:
    """The times of a column beside a date column. 8.25 stays unreadable: it may mean 8:15."""
    text = parts["day"].replace(DUMMY_DAYS, "")
    written = text.filter(text != "").unique(maintain_order=True)
    if written.is_empty():
        return parts["clock"]
    number = text.str.replace(",", ".").cast(pl.Float64, strict=False)
    if written.str.contains(r"^0([.,][0-9]+)?$").all():  # a spreadsheet's share of the day
        return _spelled_clock(number * DAY) + parts["clock"]
    if written.str.contains(r"^[0-9]{1,6}$").all():
        digits = written.str.len_bytes()
        form = "HHMMSS" if (digits > 4).any() else "HHMM" if (digits > 2).any() else "HH"
        padded = written.str.zfill(len(form))
        impossible = ~padded.str.contains(r"^([01]\d|2[0-4])([0-5]\d)*$")
        if form == "HHMMSS" and impossible.sum() > 0.1 * len(written) and (number < DAY).all():
            notes.append(f'Times such as "{written[0]}" were read as seconds from midnight.')
            return _spelled_clock(number) + parts["clock"]
        notes.append(f'Times such as "{written[0]}" were read as {form}.')
        text = text.replace(written, padded.str.pad_end(6, "0"))
    clock = text.str.replace(r"^(\d\d)(\d\d)(\d\d)$", "${1}:${2}:${3}")
    clock = clock.str.replace(r"^(\d?\d)\.(\d\d)\.(\d\d)$", "${1}:${2}:${3}")
    return clock.str.replace(r"^(\d?\d)\.(\d\d) Uhr$", "${1}:${2}") + parts["clock"]


def _spelled_clock(seconds: pl.Series) -> pl.Series:
    nanoseconds = (seconds.round() % DAY).cast(pl.Int64) * 10**9
    return nanoseconds.cast(pl.Time).cast(pl.String).fill_null("")


def _days(
    table: pl.DataFrame,
    order: DateOrder | None,
    otherwise: DateOrder | None,
    source: str,
    notes: list[str],
) -> tuple[pl.Series, DateOrder | None]:
    """Returns the seconds from 1970 of each date, and the order of fields that the dates prove.

    A date may be spelled, a spreadsheet's serial number or Unix time.
    """
    number = pl.col("day").str.replace(",", ".", literal=True).cast(pl.Float64, strict=False)
    distinct = table.unique("day", keep="first", maintain_order=True).with_columns(
        unix=pl.when(number.is_between(1e8, 8e9))
        .then(number)
        .when(number.is_between(1e11, 8e12))
        .then(number / 1e3)
        .when(number.is_between(1e14, 8e15))
        .then(number / 1e6)
        .when(number.is_between(1e17, 8e18))
        .then(number / 1e9),
        serial=pl.when(number.is_between(20_000, 100_000)).then(
            ((number - _SPREADSHEET_EPOCH) * DAY).round()
        ),
    )
    if distinct["unix"].count():
        notes.append("The times were read as Unix time, so the hours are those of UTC.")
    if distinct["serial"].count():
        notes.append("The dates were read as spreadsheet serial numbers, counted from 1900.")
    spelled = distinct.filter(pl.col("unix").is_null(), pl.col("serial").is_null())
    dates = read_dates(spelled.select("day", "row").head(100_000).rows(), order, source, otherwise)
    notes += dates.notes
    known = {text: float((day - _EPOCH).days * DAY) for text, day in dates.days.items()}
    from_text = pl.col("day").replace_strict(known, default=None, return_dtype=pl.Float64)
    lookup = distinct.select("day", seconds=pl.coalesce("unix", "serial", from_text))
    found = table.select("day").join(lookup, on="day", how="left", maintain_order="left")
    return found["seconds"], dates.proven_order


def _clocks(texts: pl.Series) -> pl.DataFrame:
    """Each time of day in seconds, with its UTC offset. No time at all is midnight."""
    hour, half = pl.col("hour").cast(pl.Int32, strict=False), pl.col("half").str.to_lowercase()
    hours = (
        pl.when(half.is_null())
        .then(hour)
        .when((hour > 12) & (half == "p"))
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
