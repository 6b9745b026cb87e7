"""Opening the tables in a file of any kind, and reading their wanted columns."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rackwise.orders.cells import MOST_BYTES, Cells, OpenTable
from rackwise.orders.delimited import open_delimited
from rackwise.orders.formats.archives import OLD_EXCEL, ZIP, Member, unpacked
from rackwise.orders.formats.json_records import open_json
from rackwise.orders.formats.markup import open_markup
from rackwise.orders.formats.parquet import open_parquet
from rackwise.orders.formats.workbooks import open_workbook
from rackwise.orders.headers import Roles
from rackwise.support.encodings import find_encoding
from rackwise.support.errors import InputError, shorten
from rackwise.support.files import check_readable

_JSON = re.compile(r'\s*((//|```).*\s+)*(\{\s*["}]|\[\s*(\{|\[|\]\s*$))')
_MARKUP = re.compile(
    r"(?i)\s*(<(\?xml|!doctype|!--|html|head|body|table|meta|style|div|h\d|p\b)|mime-version:)"
)


def read_table(path: Path, roles: Roles, sheet: str | None, encoding: str | None) -> Cells:
    """Reads the column of each role. Cells come trimmed, and never null."""
    with only_table(path, roles, sheet, encoding) as table:
        notes = [*roles.check(table.header, table.source), *table.notes]
        return Cells(table.source, table.header, table.read(table.header.positions), notes)


@contextmanager
def only_table(
    path: Path, roles: Roles, sheet: str | None, encoding: str | None
) -> Iterator[OpenTable]:
    """Opens a file that holds one table, packed or not."""
    check_readable(path, "table", MOST_BYTES, "2 GB")
    with unpacked([path]) as members:
        if len(members) > 1:
            names = shorten(", ".join(member.name for member in members), 200)
            raise InputError(f"{path} holds several files: {names}. Unpack the one that you mean.")
        yield open_table(members[0], roles, sheet, encoding)


def open_table(member: Member, roles: Roles, sheet: str | None, encoding: str | None) -> OpenTable:
    """Opens a file by what it holds, not by its name."""
    path, source = member.path, member.source
    with path.open("rb") as file:
        magic = file.read(4)
    if magic in (ZIP, OLD_EXCEL):
        return open_workbook(path, source, roles, sheet)
    if magic == b"PAR1":
        _refuse_sheet(source, sheet)
        return open_parquet(path, source, roles)
    found = find_encoding(path, encoding)
    with found.reading(path, source) as text:
        start = text.read(1000)
    if _MARKUP.match(start):
        return open_markup(path, source, roles, sheet, found)
    _refuse_sheet(source, sheet)
    return (open_json if _JSON.match(start) else open_delimited)(path, source, roles, found)


def _refuse_sheet(source: str, sheet: str | None) -> None:
    if sheet is not None:
        raise InputError(f'{source} is not a workbook, so it has no sheet "{sheet}". Leave it out.')
