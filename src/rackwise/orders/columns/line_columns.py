"""Choosing the columns for the SKU, the order and the quantity."""

import re
from collections import defaultdict
from collections.abc import Sequence

from rackwise.orders.columns.samples import Column
from rackwise.orders.names import QUANTITY
from rackwise.orders.vocabulary import entry, key_of, mentions, phrases, rank_in
from rackwise.support.errors import InputError
from rackwise.support.voice import column_option, for_commands, opening, option

_FIRST_POSITIONS = (1, 10, 100, 1000, 10_000)
_ENOUGH_ROWS = 20
_NEGATIVE_COUNT = re.compile(r"-\d+([.,]0+)?|\d+([.,]0+)?-")
_ZERO = re.compile(r"0+([.,]0*)?")


def candidates(role: str, columns: Sequence[Column]) -> list[Column]:
    """Returns the columns whose headings fit a role, likeliest first."""
    ranks = {column: rank_in(f"columns.{role}", column.name) for column in columns}
    # A heading that fits only in part, such as "customer.order_id", comes after all that fit.
    listed = sorted(
        (rank[1] > 0 and bool(re.search(r"\w[./]\w", column.name)), rank, turn)
        for turn, (column, rank) in enumerate(ranks.items())
        if rank
    )
    names = [column.name for column in columns]
    special = [at for at, column in enumerate(columns) if column.role_in_export == role]
    # A bare "No." is the SKU only where no heading says so more plainly.
    usual = [turn for *_, turn in listed]
    places = [*usual, *special] if role == "sku" else [*special, *usual]
    if not places and (hint := entry("hints").get(role)):
        places = [at for at, name in enumerate(names) if re.search(hint, key_of(name))]
    return [columns[at] for at in dict.fromkeys(places)]


def choose_order(columns: Sequence[Column], dated: Column | None) -> list[Column]:
    """Returns the possible order columns, best first.

    One that is mostly empty, like the production order in a ledger, comes last. Rows without a
    value in `dated` may continue an order, so they do not count.
    """
    found = [c for c in candidates("order", columns) if c.shape not in ("instant", "clock")]
    found = [column for column in found if column.shape != "date" or column.filled[0].isdigit()]

    def is_sparse(column: Column) -> bool:
        marks = dated.values if dated and not dated.is_joined else ["x"] * len(column.values)
        cells = [value for value, mark in zip(column.values, marks, strict=True) if mark]
        return sum(map(bool, cells)) < 0.8 * len(cells)

    return sorted(found, key=is_sparse)


def choose_sku(columns: Sequence[Column], order: Column | None, notes: list[str]) -> list[Column]:
    """Returns the possible SKU columns, best first. Positions and empty columns are passed over."""
    found, passed = [], []
    for column in candidates("sku", columns):
        if holds_positions(column, order):
            passed.append(f'"{column.name}" holds the positions of lines in their orders')
        elif _numbers_lines(column, columns):
            passed.append(f'"{column.name}" has another number on every line')
        elif column.filled or not column.values:
            found.append(column)
        elif not found:
            passed.append(f'"{column.name}" is empty in the first rows')
    if found:
        if passed and candidates("sku", columns)[0] is not found[0]:
            notes.append(f'{passed[0]}, so "{found[0].name}" was taken as the sku column.')
        return found
    others = [column for column in candidates("sku_fallback", columns) if column.filled]
    if order is None:  # a bare "Reference" may then be the order's
        others = [c for c in others if not rank_in("columns.order_fallback", c.name)]
    if others:
        reason = passed[0] if passed else "No column of SKU codes was recognised"
        notes.append(
            f'{reason}, so "{others[0].name}" stands for the SKU. {opening(column_option("sku"))}'
            " chooses."
        )
        return others[:1]
    notes += [f"{reason}." for reason in passed]
    return [c for c in candidates("sku", columns) if not holds_positions(c, order)][:1]


def _numbers_lines(column: Column, columns: Sequence[Column]) -> bool:
    """Tells whether a column such as "item_id" never repeats, though the products do."""
    rows = len(column.filled)
    if not rank_in("columns.position", column.name) or column.share(re.compile(r"\d+")) < 1:
        return False
    names = [
        c
        for c in candidates("sku_fallback", columns)
        if not rank_in("columns.order_fallback", c.name)
    ]
    do_repeat = any(1 < len(set(name.filled)) <= len(name.filled) / 2 for name in names)
    return do_repeat and rows >= _ENOUGH_ROWS and len(set(column.filled)) == rows


def record_keys(sku: Column, columns: Sequence[Column]) -> list[Column]:
    """Returns the keys of the record that holds the list of lines, as `id` for `items.sku`."""
    steps = sku.name.split(".")
    if len(steps) < 2 or " " in sku.name or not mentions("json.lines", steps[-2]):
        return []
    parent = "".join(f"{step}." for step in steps[:-2])
    keys = [
        c for c in columns if key_of(c.name.removeprefix(parent)) in phrases("columns.order_key")
    ]
    return candidates("order_key", keys)


def holds_positions(column: Column, order: Column | None) -> bool:
    """Tells whether a column such as "Item" counts 1, 2, 3 or 10, 20, 30 within each order."""
    is_whole = re.compile(r"[0-9]{1,7}")
    if not rank_in("columns.position", column.name) or column.share(is_whole) < 0.9:
        return False
    numbers = [int(value) for value in column.filled if is_whole.fullmatch(value)]
    least = min(numbers)
    if least not in _FIRST_POSITIONS:
        return False
    if least > 1 and sum(number % least == 0 for number in numbers) >= 0.9 * len(numbers):
        return numbers.count(least) > 1 or len(numbers) < 5
    if order is None or len(order.values) != len(column.values):
        return False
    by_order, current = defaultdict(list), ""
    for name, value in zip(order.values, column.values, strict=True):
        current = name or current
        if is_whole.fullmatch(value):
            by_order[current].append(int(value))
    counting = [each for each in by_order.values() if min(each) == 1 and max(each) <= 2 * len(each)]
    return len(by_order) > 1 and len(counting) >= 0.8 * len(by_order)


def choose_quantity(columns: Sequence[Column]) -> list[Column]:
    """Returns the possible quantity columns, best first. One without any amount comes last."""
    found = [c for c in candidates("quantity", columns) if c.shape not in ("instant", "clock")]
    if candidates("received", columns):
        found = list(dict.fromkeys([*found, *candidates("issued", columns)]))
    numeric = [column for column in found if column.share(re.compile(QUANTITY)) >= 0.5]
    # Under the plain word, cells that are no numbers are faults to report.
    plain = [column for column in found if rank_in("words.quantity", column.name)]
    return sorted(numeric, key=lambda column: column.share(_ZERO) == 1) or plain


def first_of(role: str, found: Sequence[Column], source: str, notes: list[str]) -> Column:
    """Returns the best of a role's columns, and warns that there was a choice."""
    first, *others = found
    if any(other.name == first.name and other.values != first.values for other in others):
        raise InputError(
            f'{source} has two columns "{first.name}". Rename one of them, or give the number of'
            f" one, as in {column_option(role, str(first.at + 1))}."
        )
    numbered = [c for c in others if re.sub(r"\d+", "", c.name) == re.sub(r"\d+", "", first.name)]
    if role == "sku" and (later := [c for c in numbered if c.name != first.name and c.filled]):
        raise InputError(
            f'{source} seems to hold a whole order in each row, with SKUs under "{first.name}",'
            f' "{later[0].name}" and so on. Export one row for each line, or name the only column'
            f" to read with {column_option('sku')}."
        )
    if rivals := [other for other in others if other.name != first.name]:
        notes.append(
            f'"{first.name}" was taken as the {role} column, not "{rivals[0].name}".'
            f" {opening(column_option(role))} chooses."
        )
    return first


def variant_warnings(sku: Column, columns: Sequence[Column]) -> list[str]:
    """Warns if one SKU comes in several sizes or colours, which are stored apart."""
    varying = [
        column.name
        for column in candidates("variant", columns)
        if len(set(zip(sku.values, column.values, strict=True))) > 1.1 * len(set(sku.values))
    ]
    if not varying:
        return []
    whole = "+".join([sku.name, *varying])
    in_a_form = f"choose it in {option('size-or-colour')}"
    mend = for_commands(f"add {column_option('sku', whole)}", in_a_form)
    return [
        f'One "{sku.name}" comes with several values of "{varying[0]}". If these are stored apart,'
        f" {mend}."
    ]


def ledger_warnings(columns: Sequence[Column]) -> list[str]:
    """Warns of a column that may hold the signed quantities of a ledger."""
    signed = [column for column in columns if column.share(_NEGATIVE_COUNT) > 0.25]
    return [
        f'"{column.name}" has many negative numbers. If it is the quantity of a ledger, add'
        f" {column_option('quantity', column.name)}, or the receipts count as picks."
        for column in signed[:1]
    ]
