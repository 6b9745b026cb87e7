"""A column with its first values, and what these values look like."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Literal

import polars as pl

from rackwise.orders.cells import SAMPLE_ROWS
from rackwise.orders.dates import possible_days
from rackwise.orders.headers import Header, plain_name
from rackwise.orders.names import MISSING
from rackwise.orders.times import DUMMY_DAYS, split_instants
from rackwise.orders.vocabulary import entry, key_of, mentions, rank_in

# An instant is a date with a time of day; a clock is a time of day alone.
Shape = Literal["instant", "date", "clock", "number", "other"]

NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?( s)?")
# Whether a cell may hold a date or a time of day. It is quick, and errs towards yes.
LOOKS_LIKE_TIME = re.compile(
    r"\d[:h]\d\d|\d[-/.年]\d\d?[-/.月]\d|\d\W{0,2}(de )?[^\W\d]{3,10}\W{0,2}(de )?\d\d"
    r"|^[^\W\d]{3,10}\W{1,2}\d\d?\w{0,2}\W{1,2}\d\d|^(19|20)\d\d[01]\d[0-3]\d|^/Date|^PT\d"
    r"|^\d\d? ?([AaPp][Mm]|Uhr)$"
)
_MISSING = re.compile(MISSING)
_JUDGED = 60  # values of a column that are parsed as dates


@dataclass(frozen=True, eq=False)
class Column:
    """A column of the order file or, if `is_joined`, of the file that is joined to it.

    A column that is put together from others has these as its `parts`.
    """

    name: str
    at: int
    values: Sequence[str]
    is_joined: bool = False
    parts: tuple["Column", ...] = ()
    separator: str = ""
    role_in_export: str | None = None

    @property
    def key(self) -> str:
        """The name under which the column is loaded."""
        return f"{'joined' if self.is_joined else 'column'} {self.at}"

    @property
    def sources(self) -> tuple["Column", ...]:
        return self.parts or (self,)

    @property
    def text(self) -> pl.Expr:
        """The column's cells. Put together from parts, a cell is empty if its first part is."""
        if not self.parts:
            return pl.col(self.key)
        pieces = [pl.col(part.key) for part in self.parts]
        if self.separator == ":":
            pieces = [piece.str.zfill(2) for piece in pieces]
        whole = pl.concat_str(pieces, separator=self.separator).str.strip_chars_end(" /")
        return pl.when(pl.col(self.parts[0].key) == "").then(pl.lit("")).otherwise(whole)

    @property
    def is_cut_short(self) -> bool:
        """Tells whether the file probably goes on below the sample."""
        return len(self.values) > SAMPLE_ROWS / 3

    @cached_property
    def filled(self) -> list[str]:
        return [value for value in self.values if not _MISSING.match(value)]

    def share(self, pattern: re.Pattern[str]) -> float:
        """Returns the share of the filled values that match the pattern as a whole."""
        return sum(bool(pattern.fullmatch(v)) for v in self.filled) / max(1, len(self.filled))

    @cached_property
    def shape(self) -> Shape:
        judged = [v for v in self.filled[:: len(self.filled) // _JUDGED + 1] if re.search(r"\d", v)]
        if 2 * len(judged) < min(len(self.filled), _JUDGED / 2) or not judged:
            return "other"
        if self.share(NUMBER) > 0.5:
            return self._shape_of_numbers([value for value in judged if NUMBER.fullmatch(value)])
        if 2 * sum(bool(LOOKS_LIKE_TIME.search(value)) for value in judged) < len(judged):
            return "other"
        if mentions("times.clock", self.name) and self.share(_DOTTED_CLOCK) > 0.9:
            return "clock"
        halves = split_instants(pl.Series(judged)).rows()
        if 2 * sum(not day and bool(clock) for day, clock in halves) > len(halves):
            return "clock"
        if len({day for day, _ in halves}) == 1 and halves[0][0] in DUMMY_DAYS:
            return "clock"
        dated = [(day, clock) for day, clock in halves if possible_days(day) or len(day) == 13]
        if 2 * len(dated) < len(halves):
            return "other"
        days, clocks = map(set, zip(*dated, strict=True))
        is_midnight = all(_MIDNIGHT.match(clock) for clock in clocks)
        return "date" if is_midnight or (len(clocks) == 1 and len(days) > 2) else "instant"

    def _shape_of_numbers(self, judged: list[str]) -> Shape:
        """A number is a date only if it is spelled like one, or if the heading says so."""
        if all(
            re.match(r"(19|20)\d{6}(\d{4}|\d{6})?$", v) and possible_days(v[:8]) for v in judged
        ):
            return "date" if all(len(value) == 8 for value in judged) else "instant"
        is_time, is_date = (mentions(f"times.{kind}", self.name) for kind in ("clock", "day"))
        typical = sorted(judged, key=len)[len(judged) // 2]
        number = float(typical.removesuffix(" s").replace(",", "."))
        is_date |= mentions("events.request", self.name) and key_of(self.name).endswith("edat")
        if number >= 1e8 and (is_time or is_date or rank_in("parts.event", self.name)):
            return "instant"
        if 20_000 <= number <= 100_000 and (is_date or (is_time and number % 1)):
            has_fractions = any(re.search(r"[.,]\d*[1-9]", value) for value in judged)
            return "instant" if has_fractions else "date"
        return "date" if is_date and possible_days(typical) else "number"

    @cached_property
    def days(self) -> list[set[date]]:
        """For each of the first values, the days that it may stand for."""
        halves = split_instants(pl.Series(self.values[:: len(self.values) // _JUDGED + 1]))
        return [possible_days(day) for day in halves["day"]]


_DOTTED_CLOCK = re.compile(r"([01]?\d|2[0-3])\.[0-5]\d(\.[0-5]\d| Uhr)")
_MIDNIGHT = re.compile(r"(?i)$|0?0:00(:00([.,]0+)?)?(?![:\d.,])|12:00(:00([.,]0+)?)?\s*a")


def columns_of(header: Header, *, is_joined: bool = False) -> list[Column]:
    """Returns the table's columns. Empty rows and repeated headers are no part of the samples."""
    width = len(header.names)
    rows = [
        [cell.strip() for cell in row[:width]] + [""] * (width - len(row)) for row in header.body
    ]
    rows = [row for row in rows if any(row) and row != list(header.names)]
    special = roles_in_export(header.names)
    return [
        Column(
            name or str(at + 1),
            at,
            [row[at] for row in rows],
            is_joined,
            role_in_export=special.get(at),
        )
        for at, name in enumerate(header.names)
    ]


def roles_in_export(names: Sequence[str]) -> dict[int, str]:
    """Returns the places of the columns that have a role only in one system's exports."""
    found: dict[int, str] = {}
    for export, lists in entry("exports").items():
        if any(rank_in(f"exports.{export}.beside", name) for name in names):
            for role in lists.keys() - {"beside"}:
                ranks = (rank_in(f"exports.{export}.{role}", name) for name in names)
                found |= {at: role for at, rank in enumerate(ranks) if rank and rank[1] == 0}
    return found


def combined(parts: Sequence[Column], role: str) -> Column:
    """Returns one column for several, such as a reference and a size, or an hour and a minute."""
    if len(parts) == 1:
        return parts[0]
    separator = " / "
    if role in ("date", "time", "due"):
        are_fields = all(part.shape in ("number", "other") for part in parts)
        separator = " " if not are_fields else "-" if role == "date" else ":"
    name, first = "+".join(part.name for part in parts), parts[0]
    column = Column(name, first.at, [], first.is_joined, tuple(parts), separator)
    height = min(len(part.values) for part in parts)
    sample = pl.DataFrame(
        {part.key: pl.Series(part.values[:height], dtype=pl.String) for part in parts}
    )
    values = sample.select(column.text).to_series().to_list()
    return Column(name, first.at, values, first.is_joined, tuple(parts), separator)


def places_named(wanted: str, names: Sequence[str]) -> list[int]:
    """Returns where a heading that the user gave is, as written or but for case and punctuation."""
    wanted = wanted.strip()
    for spelled in (str, key_of, plain_name):
        if places := [
            at for at, n in enumerate(names) if spelled(n) and spelled(n) == spelled(wanted)
        ]:
            return places
    return []
