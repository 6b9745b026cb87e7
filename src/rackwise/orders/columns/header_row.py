"""Finding the header of an order file, or finding that it has none."""

import re
from collections.abc import Sequence
from dataclasses import replace

from rackwise.orders.columns.samples import LOOKS_LIKE_TIME, NUMBER, places_named, roles_in_export
from rackwise.orders.columns.time_columns import Event, event_of, is_time_heading
from rackwise.orders.headers import HEAD_ROWS, Header, Roles
from rackwise.orders.vocabulary import entry, key_of, mentions, rank_in

ROLES = ("order", "sku", "time", "date", "elapsed", "quantity", "due")
TIME_ROLES = ("time", "date", "elapsed")


def order_roles(named: dict[str, str], *needed: Sequence[str]) -> Roles:
    """Returns what finds the header of a table that needs one role of each group."""
    return _OrderRoles(dict.fromkeys(ROLES, ()), needed, named)


class _OrderRoles(Roles):
    """Its `matches` only rank the rows. The columns are chosen later, by their values too."""

    def find_header(self, rows: Sequence[Sequence[str]]) -> Header:
        head = [[cell.strip() for cell in row] for row in rows[:HEAD_ROWS]] or [[]]
        widths = [sum(map(bool, row)) for row in head]
        # A title is narrower than the table below it.
        least = max(min(2, max(widths)), sorted(widths)[len(widths) * 3 // 4] / 2)
        top = next(at for at, width in enumerate(widths) if width >= least)
        headers = [self._judge(at, row) for at, row in enumerate(head) if not _is_data(row)]
        if not any(header.is_complete for header in headers):
            odd = (self._judge(at, row) for at, row in enumerate(head[:20]) if _is_data(row))
            headers += [h for h in odd if h.is_complete and len(h.matches) > (h.row != top) + 1]
        fitting = [h for h in headers if h.is_complete or (h.matches and widths[h.row] >= least)]
        best = max(fitting, key=lambda header: header.rank, default=None)
        if best is None or (len(best.matches) == 1 and not best.is_complete):
            best = self._judge(top, head[top])
            if _is_data(head[top]):
                numbers = [str(at + 1) for at in range(max(map(len, head)))]
                best = self._judge(top - 1, numbers)
        return replace(best, body=rows[best.row + 1 :])

    def _judge(self, index: int, names: Sequence[str]) -> Header:
        matches: dict[str, list[int]] = {}
        special = roles_in_export(names)
        for at, name in enumerate(names):
            for role in [special[at]] if at in special else _roles_of(name):
                matches.setdefault(role, []).append(at)
        for role, wanted in self.named.items():
            whole = places_named(wanted, names)
            matches[role] = whole or places_named(wanted.partition("+")[0], names)
        matches = {role: places for role, places in matches.items() if places}
        groups = [*self.needed, *([role] for role in self.named)]
        is_complete = all(any(role in matches for role in group) for group in groups)
        return Header(index, names, matches, is_complete)


def has_header(header: Header) -> bool:
    return (
        list(header.names) != [str(at + 1) for at in range(len(header.names))] or not header.names
    )


def _roles_of(name: str) -> list[str]:
    """Returns the roles that a cell may head. A value such as SKU-17 or 9:05 AM heads none."""
    if not name or LOOKS_LIKE_TIME.search(name):
        return []
    roles = [
        role
        for role in ("order", "sku", "quantity")
        if rank_in(f"columns.{role}", name)
        or (re.search(entry("hints")[role], key_of(name)) and not name[-1].isdigit())
    ]
    # A guess helps to find the header, but does not make a sheet one of order lines.
    if not roles and is_time_heading(name):
        is_sure = event_of(name) < Event.UNKNOWN and not mentions("times.duration", name)
        return ["time" if is_sure else "guessed time"]
    return roles or (["guessed sku"] if rank_in("columns.sku_fallback", name) else [])


def _is_data(row: Sequence[str]) -> bool:
    """A header holds no date or time, and hardly a number."""
    if list(row) == [str(at) for at in range(len(row))]:  # as pandas heads unnamed columns
        return False
    filled = [cell for cell in row if cell]
    numbers = sum(bool(NUMBER.fullmatch(cell)) for cell in filled)
    has_time = any(LOOKS_LIKE_TIME.search(cell) for cell in filled if len(cell) < 40)
    return has_time or 3 * numbers >= max(1, len(filled))
