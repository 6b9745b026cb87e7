"""The headings of an order file whose lines cannot be read."""

from contextlib import suppress
from pathlib import Path

from rackwise.orders.columns.header_row import order_roles
from rackwise.orders.formats.archives import unpacked
from rackwise.orders.tables import open_table
from rackwise.support.errors import InputError


def read_headings(path: Path, sheet: str | None, encoding: str | None) -> list[str]:
    """Returns the headings, the columns' numbers if it has none, or nothing if it is no table."""
    with suppress(InputError), unpacked([path]) as members:
        return list(open_table(members[0], order_roles({}, ["sku"]), sheet, encoding).header.names)
    return []
