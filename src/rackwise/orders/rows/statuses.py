"""Leaving out the rows that the user excludes, and those of orders that were never picked."""

import re
from collections.abc import Sequence

import polars as pl

from rackwise.orders.columns.samples import Column
from rackwise.orders.options import Condition
from rackwise.orders.rows.skipping import Skipped
from rackwise.orders.vocabulary import is_listed, mentions, rank_in
from rackwise.support.errors import shorten
from rackwise.support.voice import opening, option

MOST_VALUES = 2000  # of a column that are judged, the most frequent first
_OF_LINE = ("rejected", "returned", "product_kind")


def tally(texts: pl.Series) -> dict[str, int]:
    """Returns the most frequent values of a column, each with its number of rows."""
    counts = texts.alias("value").value_counts().sort("count", "value", descending=[True, False])
    return dict(counts.head(MOST_VALUES).iter_rows())


def shown(counts: dict[str, int]) -> str:
    """Lists the first values with their numbers of rows."""
    first = [f'"{shorten(value, 40)}" ({count:,})' for value, count in list(counts.items())[:6]]
    return ", ".join(first) + (", ..." if len(counts) > 6 else "")


def meets(texts: pl.Series, condition: Condition) -> pl.Series:
    """Marks the rows that a condition keeps. Case does not matter, and a value may hold commas."""
    wanted = [text.lower() for text in (*condition.values, condition.text)]
    written = texts.unique()
    matching = written.filter(written.str.to_lowercase().str.normalize("NFC").is_in(wanted))
    return texts.is_in(matching.implode()) != condition.is_negated


def absent_values(texts: pl.Series, condition: Condition) -> set[str]:
    """Returns the values of a condition that no row has, which may be mistyped."""
    written = texts.unique().str.to_lowercase().str.normalize("NFC")
    if condition.text.lower() in written:
        return set()
    return {value for value in condition.values if value and value.lower() not in written}


def is_status(column: Column) -> bool:
    """Tells whether a column may show that a row was never picked."""
    if _flag_kind(column):
        return True
    values = set(column.filled)
    if len(values) > 60 or mentions("status.of_others", column.name):
        return False
    if mentions("status.heading", column.name):
        return True
    known = [v for v in values if mentions("status.cancelled", v) or mentions("status.ordinary", v)]
    is_worded = len(known) >= 0.8 * len(values) and all(2 < len(value) < 25 for value in values)
    if mentions("status.heading_or_place", column.name):
        return any(len(value) > 2 and not value.startswith("New ") for value in known)
    has_both = 0 < sum(map(_is_cancelled, known)) < len(known)
    return bool(known) and is_worded and (has_both or column.is_cut_short)


def is_of_order(column: Column) -> bool:
    """Tells whether a column may be stated once for a whole order."""
    is_of_line = mentions("status.of_line", column.name) or _flag_kind(column) in _OF_LINE
    return not is_of_line and not column.is_joined


def _flag_kind(column: Column) -> str | None:
    """A field of something else, such as "customer.deleted", is no flag of the line."""
    if column.role_in_export == "product_kind":
        return "product_kind"
    for kind in ("cancelled", "rejected", "shipped", "returned", "test"):
        if rank_in(f"columns.{kind}", column.name) and (
            kind == "shipped" or not re.search(r"(?i)(customer|partner|product)\W", column.name)
        ):
            return kind
    return None


def _is_cancelled(value: str) -> bool:
    return mentions("status.cancelled", value) and not mentions("status.despite", value)


def _is_no(value: str) -> bool:
    return is_listed("answers.no", value) or not value.strip("0.-/: ")


def _is_unpicked(value: str, flag_kind: str | None) -> bool:
    if flag_kind == "product_kind":
        return mentions("status.unpicked_products", value)
    return bool(value) and _is_no(value) if flag_kind else _is_cancelled(value)


def drop_unpicked(
    frame: pl.DataFrame, columns: Sequence[Column], skipped: Skipped, notes: list[str]
) -> pl.DataFrame:
    """Leaves out what the columns of status call cancelled, and warns of unknown statuses."""
    for column in columns:
        texts, kind = frame[column.key], _flag_kind(column)
        if kind == "returned":
            if odd := {value: rows for value, rows in tally(texts).items() if not _is_no(value)}:
                notes.append(kept_note(column.name, odd))
            continue
        if kind == "test":
            marks = texts.is_in(_marks_of_tests(column.name, tally(texts), notes))
            reason = f'the mark of a test order under "{column.name}"'
        elif kind in ("cancelled", "rejected"):
            kept = [value for value in tally(texts) if _is_no(value)]
            marks, reason = ~texts.is_in(kept), f'an entry under "{column.name}"'
        else:
            values = sorted(value for value in tally(texts) if _is_unpicked(value, kind))
            listing = shorten(" or ".join(f'"{value}"' for value in values), 100)
            marks, reason = texts.is_in(values), f'{listing} under "{column.name}"'
        frame = skipped.drop(frame, marks, reason, by_hand())
    for column in columns:
        is_headed = any(
            mentions(f"status.{h}", column.name) for h in ("heading", "heading_or_place")
        )
        counts = tally(frame[column.key]) if is_headed and not _flag_kind(column) else {}
        odd = {value: count for value, count in counts.items() if value and _is_doubtful(value)}
        if odd and (len(counts) > 1 or any(mentions("status.doubtful", value) for value in odd)):
            notes.append(kept_note(column.name, odd))
    return frame


def _marks_of_tests(heading: str, counts: dict[str, int], notes: list[str]) -> list[str]:
    """Returns the values that say yes. A column with other values may name a kind of test."""
    yes = {v: rows for v, rows in counts.items() if is_listed("answers.yes", v.removesuffix(".0"))}
    if all(value in yes or _is_no(value) for value in counts):
        return list(yes)
    if yes:
        notes.append(kept_note(heading, yes))
    return []


def _is_doubtful(value: str) -> bool:
    is_listed_as_odd = mentions("status.doubtful", value) or mentions("status.cancelled", value)
    return is_listed_as_odd or not mentions("status.ordinary", value)


def kept_note(heading: str, counts: dict[str, int]) -> str:
    """Returns the warning for values that were kept though they may not be picks."""
    example = shorten(next(iter(counts)), 40)
    return (
        f'Rows with these values of "{heading}" count as picks: {shown(counts)}. To leave some'
        f" out, add {option('where', f'{heading}!={example}')}."
    )


def by_hand() -> str:
    """Returns the sentence that tells how to overrule what was left out."""
    return f"{opening(option('where'))} chooses the rows by hand."
