"""The headings of an order file whose lines cannot be read."""

from contextlib import suppress
from pathlib import Path

from rackwise.orders.headers import Header, Roles
from rackwise.orders.names import ORDER_COLUMNS
from rackwise.orders.tables import read_table
from rackwise.support.errors import InputError


def read_headings(path: Path, sheet: str | None, encoding: str | None) -> list[str]:
    """Empty, if it is no table at all."""
    names: list[str] = []

    class Peeking(Roles):
        def check(self, header: Header, source: str) -> list[str]:
            names.extend(header.names)
            raise InputError("The rest is not needed.")

    with suppress(InputError):
        read_table(path, Peeking(ORDER_COLUMNS, [["sku"]]), sheet, encoding)
    return names
