"""What a user can say about how an order file is read."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, get_args

from rackwise.orders.dates import DateOrder, check_date_order
from rackwise.support.command_line import option_words
from rackwise.support.errors import InputError, shorten
from rackwise.support.voice import option

Picks = Literal["positive", "negative"]
Where = str | Sequence[str] | Mapping[str, str | Sequence[str]]


@dataclass(frozen=True)
class Condition:
    """Keeps the rows whose `column` holds one of the values in `text`, or those that hold none."""

    column: str
    text: str
    is_negated: bool

    @classmethod
    def parse(cls, written: str) -> "Condition":
        match = re.fullmatch(r"(?s)\s*([^=]*?[^=!\s])\s*(!=|==?)(.*)", written)
        if not match:
            raise InputError(
                f'"{shorten(written)}" is no condition for {option("where")} (demand.where). Write'
                " COLUMN=A,B to keep the rows with these values, or COLUMN!=A to leave them out."
            )
        return cls(match[1], match[3].strip(), match[2] == "!=")

    @property
    def values(self) -> list[str]:
        return [value.strip() for value in self.text.split(",")]

    def __str__(self) -> str:
        return f"{self.column}{'!=' if self.is_negated else '='}{self.text}"


def conditions_from(where: Where | None) -> tuple[Condition, ...]:
    """Reads conditions in lines or in a list, or a mapping from columns to the values to keep."""
    if isinstance(where, Mapping):
        where = [f"{column}={','.join(_texts(values))}" for column, values in where.items()]
    if isinstance(where, str):
        where = [line for line in where.splitlines() if line.strip()]
    return tuple(map(Condition.parse, _texts(where or [])))


def _texts(given: object) -> list[str]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(map(str, given))
    return [str(given)]


@dataclass(frozen=True)
class Reading:
    """The options have the meaning of the `demand` keys of the same names."""

    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: DateOrder | None = None
    sheet: str | None = None
    encoding: str | None = None
    conditions: Sequence[Condition] = ()
    picks: Picks | None = None
    join: Path | None = None

    def __post_init__(self) -> None:
        check_date_order(self.date_order)
        if self.picks not in (None, *get_args(Picks)):
            raise InputError(
                f'"{self.picks}" is no sign for {option("picks")} (demand.picks). Use positive or'
                " negative."
            )

    def words(self) -> Iterator[str]:
        """Yields the options as they are written on the command line."""
        yield from option_words(
            self.columns,
            date_order=self.date_order,
            sheet=self.sheet,
            encoding=self.encoding,
            picks=self.picks,
            join=self.join,
        )
        for condition in self.conditions:
            yield from ("--where", str(condition))
