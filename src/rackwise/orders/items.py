"""An item file: for each SKU, the units in a full load and the loads to hold."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import polars as pl

from rackwise.orders.cells import OpenTable
from rackwise.orders.completing import plain_skus
from rackwise.orders.headers import Roles
from rackwise.orders.names import MISSING, ORDER_COLUMNS, TOTAL
from rackwise.orders.rows.quantities import read_quantities
from rackwise.orders.tables import only_table
from rackwise.support.errors import InputError, shorten

_MOST = 1_000_000_000
_UNITS = "units unit pieces pcs quantity qty menge stueck stk".split()
_LOADS = "load tote bin box pallet carton behaelter palette lhm".split()
_PLURALS = "loads totes bins boxes pallets cartons behaelter paletten lhm".split()
_COLUMNS = {
    "sku": ORDER_COLUMNS["sku"],
    "units": [
        *(u + per + load for u in _UNITS for per in ("per", "", "je", "pro") for load in _LOADS),
        *(f"{load}capacity" for load in _LOADS),
        *("units", "capacity", "fuellmenge", *_UNITS[2:]),
    ],
    "loads": [
        *(name + end for name in _PLURALS for end in ("tohold", "held", "instock", "")),
        *(start + name for name in _PLURALS for start in ("stock", "numberof", "anzahl")),
        *("stocktohold", "stock"),
    ],
}
_NO_SKU = rf"(?:{TOTAL})\W*$|^```"  # a row of totals, or the fence around a pasted table
_WANTED = 'It needs the columns "sku" and at least one of "units" (in a full load) and "loads".'


class Item(NamedTuple):
    """A value is None where the file gives none."""

    units: int | None
    loads: int | None


@dataclass(frozen=True)
class Items:
    source: str
    by_sku: Mapping[str, Item]
    notes: Sequence[str]

    @property
    def name(self) -> str:
        return Path(self.source).name

    def find(self, sku: str) -> Item | None:
        """Returns a SKU's item. A spreadsheet may have changed the spelling of its number."""
        return self.by_sku.get(sku) or self._by_loose_name.get(_loose(sku))

    @cached_property
    def _by_loose_name(self) -> dict[str, Item | None]:
        found: dict[str, Item | None] = {}
        for sku, item in self.by_sku.items():
            found[_loose(sku)] = None if _loose(sku) in found else item
        return found


def _loose(sku: str) -> str:
    return sku.removesuffix(".0").lstrip("0").casefold()


def read_items(path: Path) -> Items:
    """Reads an item file of any kind that an order file can be."""
    roles = Roles(_COLUMNS, [["sku"], ["units", "loads"]])
    with only_table(path, roles, None, None) as table:
        return _items(table)


def items_from_text(text: str, name: str) -> Items:
    """Reads the rows of an item file that were pasted in. Messages call them by that name."""
    with TemporaryDirectory() as folder:
        (path := Path(folder, name)).write_text(text, "utf-8", "replace")
        try:
            return replace(read_items(path), source=name)
        except InputError as error:
            raise InputError(str(error).replace(str(path), name)) from None


def _items(table: OpenTable) -> Items:
    header, notes = table.header, list(table.notes)
    names = {role: header.names[at] for role, at in header.positions.items()}
    if not header.is_complete:
        found = shorten(", ".join(filter(None, header.names)), 300) or "none"
        raise InputError(f"{table.source} is no item file. {_WANTED} Its columns are: {found}.")
    for role, (_, *others) in header.matches.items():
        if any(header.names[other] == names[role] for other in others):
            raise InputError(f'{table.source} has two columns "{names[role]}". Rename one of them.')
        notes += [f'"{names[role]}" was read, and not "{header.names[at]}".' for at in others[:1]]
    if len(names) < len(_COLUMNS) and sum(map(bool, header.names)) > len(names):
        [lacking] = _COLUMNS.keys() - names.keys()
        notes.append(f'No column gives the {lacking}. If one should, call it "{lacking}".')
    frame = table.read(header.positions)
    frame = frame.with_columns(plain_skus(frame)).filter(
        pl.col("sku") != names["sku"], ~pl.col("sku").str.contains(_NO_SKU)
    )
    if unnamed := int((frame["sku"] == "").sum()):
        notes.append(f"Rows without a SKU were left out: {unnamed:,}.")
        frame = frame.filter(pl.col("sku") != "")
    if frame.is_empty():
        raise InputError(f"{table.source} lists no SKU. {_WANTED}")
    units, loads = (_numbers(table, frame, role, names, notes) for role in ("units", "loads"))
    by_sku: dict[str, Item] = {}
    for row, sku, item in zip(frame["row"], frame["sku"], map(Item, units, loads), strict=True):
        if by_sku.setdefault(sku, item) != item:
            raise InputError(
                f'{table.source}, row {row}: SKU "{shorten(sku)}" is listed again, with other'
                " figures. Keep one row for each SKU."
            )
    name = Path(table.source).name
    return Items(table.source, by_sku, [f"{name}: {note}" for note in notes])


def _numbers(
    table: OpenTable, frame: pl.DataFrame, role: str, names: Mapping[str, str], notes: list[str]
) -> list[int | None]:
    """Returns a column as whole numbers. Part of a load takes a slot, and part of a unit none."""
    if role not in names:
        return [None] * frame.height
    texts, on_marks = frame[role], list[str]()
    comma = table.suggests_decimal_comma
    values = read_quantities(texts, suggests_decimal_comma=comma, notes=on_marks)
    notes += [f"{note.partition('. This')[0]}." for note in on_marks]
    is_empty = texts.str.contains(MISSING)
    least = 1 if role == "units" else 0
    is_wrong = ~is_empty & ~values.is_between(least, _MOST).fill_null(False)
    if is_wrong.any():
        at = is_wrong.arg_true()[0]
        raise InputError(
            f'{table.source}, row {frame["row"][at]}: "{shorten(texts[at])}" under "{names[role]}"'
            f" is not allowed. Give a number from {least} to {_MOST:,}, or leave it empty."
        )
    whole = math.floor if role == "units" else math.ceil
    return [None if empty else whole(value) for value, empty in zip(values, is_empty, strict=True)]
