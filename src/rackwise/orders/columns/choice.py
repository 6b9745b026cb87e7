"""Everything that is read from one order file: the columns of its roles and of its rules."""

from collections.abc import Sequence
from dataclasses import dataclass

from rackwise.orders.cells import OpenTable
from rackwise.orders.columns.advice import listing, missing_roles
from rackwise.orders.columns.header_row import ROLES, TIME_ROLES, has_header
from rackwise.orders.columns.line_columns import (
    candidates,
    choose_order,
    choose_quantity,
    choose_sku,
    first_of,
    ledger_warnings,
    record_keys,
    variant_warnings,
)
from rackwise.orders.columns.samples import Column, columns_of, combined, places_named
from rackwise.orders.columns.time_columns import choose_times, with_own_times
from rackwise.orders.options import Condition, Reading
from rackwise.support.errors import InputError, did_you_mean
from rackwise.support.voice import column_option, opening, option

_WITHOUT = {"quantity": "no row is skipped as a return", "order": "each line is an order"}


class MissingColumnsError(InputError):
    """A table lacks a needed column. In a folder, it may be a table of something else."""


@dataclass(frozen=True)
class Choice:
    """`others` are the columns without a role. `link` is the order's column in the joined file."""

    roles: dict[str, Column]
    conditions: list[tuple[Condition, Column]]
    others: list[Column]
    link: Column | None
    notes: list[str]
    column_warnings: list[str]


def choose_columns(
    table: OpenTable, joined: OpenTable | None, reading: Reading, command: Sequence[str]
) -> Choice:
    """Gives each role its column. `command` starts the command that an error suggests."""
    own = columns_of(table.header)
    extra = columns_of(joined.header, is_joined=True) if joined else []
    roles = {
        role: _named(
            name, role, [*extra, *own] if role in TIME_ROLES else [*own, *extra], table.source
        )
        for role, name in reading.columns.items()
    }
    notes: list[str] = []
    times = {role: roles.pop(role) for role in TIME_ROLES if role in roles}
    for columns in (extra, own):
        is_theirs = all(time.is_joined == (columns is extra) for time in times.values())
        if is_theirs and (found := choose_times(_free(columns, roles), times, notes)):
            is_open = columns is extra and not times
            times = with_own_times(found, _free(own, roles), notes) if is_open else found
            break
    roles |= times
    dated = next(iter(times.values()), None)
    _add_line_columns(roles, own, dated, table.source, notes)
    missing = [r for r, found in (("sku", "sku" in roles), ("time", times)) if not found]
    if missing:
        reasons = [note for note in (*notes, *table.notes) if not _is_on_a_choice(note)]
        advice = missing_roles(
            missing, [*own, *extra], roles, reasons, command, has_header=has_header(table.header)
        )
        raise MissingColumnsError(f"{table.source}: {advice}")
    link = _link(roles, own, extra, table.source, joined.source) if joined else None
    conditions = [(c, _subject(c, roles, [*own, *extra], table.source)) for c in reading.conditions]
    others = [column for column in _free([*own, *extra], roles) if column is not link]
    column_warnings = (
        [] if "sku" in reading.columns else variant_warnings(roles["sku"], _free(own, roles))
    )
    if any(table.header.names[column.at] for column in _free(own, roles)):
        column_warnings += [
            f"No {role} column was recognised, so {effect}. Try {column_option(role)}."
            for role, effect in _WITHOUT.items()
            if role not in roles
        ]
    if "quantity" not in roles:
        column_warnings += ledger_warnings(_free(own, roles))
    in_order = {role: roles[role] for role in ROLES if role in roles}
    return Choice(in_order, conditions, others, link, notes, column_warnings)


def _is_on_a_choice(note: str) -> bool:
    """Returns whether a note is on the choice among columns, and so explains no missing one."""
    return any(column_option(role).lower() in note.lower() for role in ROLES)


def _free(columns: Sequence[Column], roles: dict[str, Column]) -> list[Column]:
    taken = {source.key for column in roles.values() for source in column.sources}
    return [column for column in columns if column.key not in taken]


def _add_line_columns(
    roles: dict[str, Column],
    columns: Sequence[Column],
    dated: Column | None,
    source: str,
    notes: list[str],
) -> None:
    def add(role: str, found: Sequence[Column]) -> None:
        if found:
            roles[role] = first_of(role, found, source, notes)

    if "order" not in roles:
        add("order", choose_order(_free(columns, roles), dated))
    if "sku" not in roles:
        add("sku", choose_sku(_free(columns, roles), roles.get("order"), notes))
    if "quantity" not in roles:
        add("quantity", choose_quantity(_free(columns, roles)))
    if "order" not in roles and "sku" in roles:
        add("order", record_keys(roles["sku"], _free(columns, roles))[:1])
    if "order" not in roles and "sku" in roles:
        skus = roles["sku"].values
        for column in candidates("order_fallback", _free(columns, roles))[:1]:
            # A reference that names documents does not go with the SKU, and is not a category.
            is_varied = len(set(column.values)) > min(8, len(skus) / 4)
            pairs = set(zip(skus, column.values, strict=False))
            if is_varied and len(pairs) > len(set(column.values)):
                roles["order"] = column
                notes.append(
                    f'"{column.name}" stands for the order. {opening(column_option("order"))}'
                    " chooses."
                )


def _find(wanted: str, columns: Sequence[Column]) -> list[Column]:
    """Finds a column by its heading, or else by its number from 1."""
    places = places_named(wanted, [column.name for column in columns])
    if not places and wanted.strip().isdecimal() and len(wanted) < 9:
        return [c for c in columns if c.at + 1 == int(wanted) and not c.is_joined]
    found = [columns[at] for at in places]
    return [column for column in found if column.is_joined == found[0].is_joined]


def _one(wanted: str, columns: Sequence[Column], source: str, option: str) -> Column:
    found = _find(wanted, columns)
    if not found:
        hint = did_you_mean(wanted, [column.name for column in columns])
        raise MissingColumnsError(
            f'{source} has no column "{wanted}" ({option}).{hint}{listing(columns)}'
        )
    if any(other.name == found[0].name and other.values != found[0].values for other in found):
        raise InputError(
            f'{source} has two columns "{found[0].name}". Rename one of them, or give the number'
            f" of one, such as {found[0].at + 1}."
        )
    return found[0]


def _named(name: str, role: str, columns: Sequence[Column], source: str) -> Column:
    """A plus sign joins columns, unless it is part of a heading."""
    is_heading = bool(places_named(name, [c.name for c in columns if "+" in c.name]))
    parts = [name] if is_heading or role in ("quantity", "elapsed") else name.split("+")
    found = [_one(part.strip(), columns, source, column_option(role, name)) for part in parts]
    if role == "order" and any(column.is_joined for column in found):
        raise InputError(f'{source} has no column "{name}". Name its own order column.')
    return combined(found, role)


def _subject(
    condition: Condition, roles: dict[str, Column], columns: Sequence[Column], source: str
) -> Column:
    """A condition names a heading, or else a role."""
    if not _find(condition.column, columns) and condition.column.lower() in roles:
        return roles[condition.column.lower()]
    return _one(condition.column, columns, source, option("where", str(condition)))


def _link(
    roles: dict[str, Column],
    own: Sequence[Column],
    extra: Sequence[Column],
    source: str,
    joined_source: str,
) -> Column:
    """Returns the column of the joined file that holds the order numbers of the lines."""
    if "order" not in roles:
        raise InputError(
            f"{source}: a join needs the order column, and none was recognised."
            f" Name it with {column_option('order')}.{listing(own)}"
        )
    order, names = roles["order"], [column.name for column in extra]
    alike = [places_named(part.name, names) for part in order.sources]
    if all(alike):
        return combined([extra[places[0]] for places in alike], "order")
    known = set(order.filled)
    usual = [*candidates("order", extra), *candidates("order_key", extra)]
    if not usual:
        raise InputError(
            f'{joined_source} has no column with the orders of "{order.name}". Give it the same'
            f" heading in both files.{listing(extra)}"
        )
    return max(usual, key=lambda column: len(known.intersection(column.filled)))
