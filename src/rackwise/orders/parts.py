"""The later parts of a split export, which have no header of their own."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rackwise.orders.cells import OpenTable
from rackwise.orders.columns.choice import Choice
from rackwise.orders.columns.header_row import TIME_ROLES
from rackwise.orders.columns.samples import Column, columns_of
from rackwise.orders.formats.archives import Member
from rackwise.orders.headers import Header, Roles
from rackwise.orders.names import QUANTITY
from rackwise.orders.options import Reading
from rackwise.orders.tables import open_table


@dataclass(frozen=True)
class FirstPart:
    """A file with a header, which other files may continue."""

    name: str
    headings: tuple[str, ...]
    choice: Choice


@dataclass(frozen=True)
class _Borrowed(Roles):
    """Puts these headings above the first row. The header is complete if it is as wide."""

    headings: Sequence[str] = ()

    def find_header(self, rows: Sequence[Sequence[str]]) -> Header:
        is_as_wide = max(map(len, rows), default=0) == len(self.headings)
        return Header(-1, self.headings, {}, is_as_wide, rows)


def open_later_part(
    member: Member, width: int, firsts: Sequence[FirstPart], reading: Reading
) -> OpenTable | None:
    """Opens a file under the header that fits its values, or returns None if there is none.

    Of several that fit, the one from the file with the most similar name is taken.
    """
    by_likeness = sorted(firsts, key=lambda first: -_shared_start(first.name, member.name))
    tried = set()
    for first in by_likeness:
        if len(first.headings) != width or first.headings in tried:
            continue
        tried.add(first.headings)
        roles = _Borrowed({}, (), headings=first.headings)
        table = open_table(member, roles, reading.sheet, reading.encoding)
        columns = columns_of(table.header)
        if table.header.is_complete and all(
            _is_alike(role, source, columns[source.at])
            for role, column in first.choice.roles.items()
            for source in column.sources
            if not source.is_joined
        ):
            note = f"A file without a header was read under the headings of {first.name}."
            return replace(table, notes=[*table.notes, note])
    return None


def _shared_start(one: str, other: str) -> int:
    """Returns the number of characters with which both names begin."""
    differences = (at for at, (a, b) in enumerate(zip(one, other, strict=False)) if a != b)
    return next(differences, min(len(one), len(other)))


def _is_alike(role: str, known: Column, column: Column) -> bool:
    if not known.filled:
        return True
    if role == "quantity":
        return not column.filled or column.share(re.compile(QUANTITY)) >= 0.5
    shapes = {known.shape, column.shape}
    if role in TIME_ROLES:
        return len(shapes) == 1 or shapes == {"date", "instant"}
    return len(shapes) == 1 or not shapes & {"instant", "clock"}
