"""The error for a file whose needed columns were not found, with a command to try."""

import re
import shlex
from collections.abc import Mapping, Sequence
from itertools import pairwise

from rackwise.orders.columns.line_columns import holds_positions
from rackwise.orders.columns.samples import Column
from rackwise.orders.columns.time_columns import Event, event_of
from rackwise.orders.vocabulary import mentions
from rackwise.support.errors import shorten
from rackwise.support.voice import column_option, for_commands

_LONGEST_LISTING = 3000
_AMOUNT = re.compile(r"-?\d+[.,]\d+|-?\d\d?")


def listing(columns: Sequence[Column]) -> str:
    names = ", ".join(shorten(column.name) for column in columns)
    return f" Its columns are: {shorten(names, _LONGEST_LISTING) or 'none'}."


def missing_roles(
    missing: Sequence[str],
    columns: Sequence[Column],
    found: Mapping[str, Column],
    reasons: Sequence[str],
    command: Sequence[str],
    *,
    has_header: bool,
) -> str:
    """Names every missing role with its likely columns.

    `reasons` are sentences that help to explain it, and `command` is what the user asked so far.
    """
    likely = {role: _likely(role, columns, found) for role in missing}
    word = "NAME" if has_header else "NUMBER"
    text = " and ".join(f"no {role} column" for role in missing) + " was recognised."
    if not has_header:
        text = f"the file has no header row, so {text}"
    options = " and ".join(column_option(role, word) for role in reversed(missing))
    text += f" Name {'them' if len(missing) > 1 else 'it'} with {options}."
    text += listing(columns) if has_header else f" Its columns are numbered 1 to {len(columns)}."
    for role, guesses in likely.items():
        if guesses:
            shown = ", ".join(
                f'"{c.name}" (such as {shorten(c.filled[0], 30)})' for c in guesses[:3]
            )
            text += f" Likely for the {'SKU' if role == 'sku' else role}: {shown}."
    text = " ".join([text, *reasons])
    times = likely.get("time")
    if times is not None and "order" in found and all(_is_unrelated(c) for c in times):
        text += " If the orders' times are in a second file," + for_commands(
            " add --join FILE.", " choose the file to join."
        )
    if all(likely.values()):
        text += for_commands(f" Try: {shlex.join([*command, *_options(likely)])}")
    return text


def _is_unrelated(column: Column) -> bool:
    return event_of(column.name) == Event.UNRELATED


def _options(likely: Mapping[str, Sequence[Column]]) -> list[str]:
    words = []
    for role, (best, *others) in likely.items():
        clocks = [column for column in others if column.shape == "clock"]
        if role == "time" and best.shape == "date":
            words += ["--column", f"date={best.name}"]
            words += ["--column", f"time={clocks[0].name}"] if clocks else []
        else:
            words += ["--column", f"{role}={best.name}"]
    return words


def _likely(role: str, columns: Sequence[Column], found: Mapping[str, Column]) -> list[Column]:
    taken = {source.key for column in found.values() for source in column.sources}
    free = [column for column in columns if column.key not in taken and column.filled]
    shapes = ("instant", "date", "clock")
    if role == "time":
        times = [column for column in free if column.shape in shapes]
        return sorted(times, key=lambda c: (_is_unrelated(c), shapes.index(c.shape)))
    codes = [
        c for c in free if c.shape not in shapes and not holds_positions(c, found.get("order"))
    ]
    return sorted(codes, key=_unlikeness_to_sku)


def _unlikeness_to_sku(column: Column) -> tuple[bool, bool, bool, bool, bool, float]:
    """SKUs are no amounts. They vary, recur, and seldom follow themselves as order numbers do."""
    values = column.filled
    runs = 1 + sum(a != b for a, b in pairwise(values))
    distinct = len(set(values))
    is_flat = distinct == 1 < len(values) or (distinct < 6 and len(values) > 50)
    comes_in_runs = runs == distinct and (distinct < len(values) or distinct > 50)
    has_spaces = sum(" " in value for value in values) / len(values)
    is_against, is_for = (
        mentions(f"guesses.{side}_sku", column.name) for side in ("against", "for")
    )
    return is_against, not is_for, column.share(_AMOUNT) > 0.8, is_flat, comes_in_runs, has_spaces
