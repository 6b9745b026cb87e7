"""A table of tasks as a clean list. What its places mean is left to each system."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import timedelta
from functools import cache
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush
from os import PathLike
from pathlib import Path
from typing import Any
from unicodedata import normalize

import polars as pl

from rackwise.orders.cells import Cells
from rackwise.orders.dates import DateOrder, check_date_order
from rackwise.orders.headers import Roles, plain_name
from rackwise.orders.names import MISSING, TASK_COLUMNS, TASK_KINDS, TOTAL
from rackwise.orders.tables import read_table
from rackwise.orders.task_times import read_task_times
from rackwise.support.errors import InputError, did_you_mean, shorten

MOST_TASKS, MOST_ROWS = 20_000, 200_000
# A unit other than seconds must stand in the header.
_UNIT_OR_EMPTY = re.compile(r"^([\[(]\s*(s|sec|-)?\s*[\])]|-*)$")


@dataclass(frozen=True)
class TaskSource:
    """A file or a table in memory, and what the user says on how to read it."""

    table: Any
    columns: Mapping[str, str] = field(default_factory=dict)
    date_order: DateOrder | None = None
    sheet: str | None = None
    encoding: str | None = None


@dataclass(frozen=True)
class Row:
    """`release` and `due` are seconds from time zero; `after` holds indices of `TaskList.tasks`."""

    number: int
    name: str
    kind: str
    release: float
    due: float | None
    after: tuple[int, ...]
    cells: Mapping[str, str]

    @property
    def label(self) -> str:
        return self.name or f"row {self.number}"


@dataclass(frozen=True)
class TaskList:
    """`others` are rows of a system's own kinds. `start` is time zero on the list's clock."""

    source: str
    tasks: Sequence[Row]
    others: Sequence[Row]
    start: str | None
    notes: Sequence[str]

    def in_order(self) -> list[int]:
        """The tasks by release and then by row, but none before its predecessors."""
        graph = TopologicalSorter({index: row.after for index, row in enumerate(self.tasks)})
        graph.prepare()
        order: list[int] = []
        ready: list[tuple[float, int]] = []
        while graph.is_active():
            for index in graph.get_ready():
                heappush(ready, (self.tasks[index].release, index))
            order.append(heappop(ready)[1])
            graph.done(order[-1])
        return order

    def error(self, row: Row, problem: str) -> InputError:
        return InputError(f"{self.source}, row {row.number}: {problem}")


def read_tasks(
    source: TaskSource,
    columns: Mapping[str, Sequence[str]],
    needed: Sequence[Sequence[str]],
    kinds: Mapping[str, Sequence[str]],
    only_kind: str | None = None,
) -> TaskList:
    """The other arguments add a system's own column roles and kinds of row.

    With `only_kind`, all rows are of that kind, and only the system's columns are read.
    """
    check_date_order(source.date_order)
    if only_kind:
        roles = Roles(columns, needed, source.columns)
    else:
        roles = Roles({**TASK_COLUMNS, **columns}, [["kind"], *needed], source.columns)
    cells = read_cells(source, roles, "tasks")
    notes = [*cells.notes, *unread_columns(cells, f"{only_kind}." if only_kind else "")]
    if cells.frame.height > MOST_ROWS:
        raise InputError(f"{cells.source} has {cells.frame.height:,} rows. The limit is 200,000.")
    records = _records(cells, notes)
    frame = pl.DataFrame(
        {name: [r[name] for r in records] for name in cells.frame.columns}, cells.frame.schema
    )
    names = {role: cells.header.names[at] for role, at in cells.header.positions.items()}
    releases, dues, start = read_task_times(frame, names, source.date_order, cells.source, notes)
    words = {word: kind for kind, usual in {**TASK_KINDS, **kinds}.items() for word in usual}
    found = [only_kind or _kind(record, words, cells.source) for record in records]
    listed = [record for record, kind in zip(records, found, strict=True) if kind in TASK_KINDS]
    if len(listed) > MOST_TASKS:
        raise InputError(f"{cells.source} has {len(listed):,} tasks. The limit is 20,000.")
    if not (listed or only_kind):
        raise InputError(f"{cells.source} holds no storage and no retrieval.")
    indices = _index_names(listed, cells.source)
    rows = [
        Row(r["row"], r.get("task", ""), kind, release, due, _after(r, indices, cells.source), r)
        for r, kind, release, due in zip(records, found, releases, dues, strict=True)
    ]
    if early := [row.number for row in rows if row.due is not None and row.due < row.release]:
        notes.append(f"Due before its release: row {shorten(', '.join(map(str, early)))}.")
    tasks = TaskList(
        cells.source,
        [row for row in rows if row.kind in TASK_KINDS],
        [row for row in rows if row.kind not in TASK_KINDS],
        start,
        [f"{Path(cells.source).name}: {note}" for note in notes],
    )
    refuse_cycle(tasks, [row.after for row in tasks.tasks])
    return tasks


def find_cycle(before: Sequence[Sequence[int]], arcs: Iterable[tuple[int, int]]) -> list[int]:
    graph = TopologicalSorter({task: tasks for task, tasks in enumerate(before) if tasks})
    for first, second in arcs:
        graph.add(second, first)
    try:
        graph.prepare()
    except CycleError as error:
        return list(error.args[1][1:])
    return []


def refuse_cycle(listed: TaskList, before: Sequence[Sequence[int]]) -> None:
    if rows := [listed.tasks[task] for task in find_cycle(before, ())]:
        raise listed.error(
            rows[-1],
            f"it waits for itself, by way of row {row_numbers(rows)}. Each follows the one"
            " before it, as its predecessor or for its slot.",
        )


def row_numbers(rows: Iterable[Row]) -> str:
    return shorten(", ".join(str(row.number) for row in rows))


def read_cells(source: TaskSource, roles: Roles, name: str) -> Cells:
    """Reads a file, or a table in memory, which messages then call by `name`."""
    table = source.table
    if isinstance(table, str | PathLike):
        return read_table(Path(table), roles, source.sheet, source.encoding)
    if isinstance(table, pl.DataFrame):
        table = table.to_dicts()
    elif hasattr(table, "iterrows"):  # pandas
        table = table.to_dict("records")
    rows = list(table) if isinstance(table, Iterable) else [table]
    if not all(isinstance(row, Mapping) for row in rows):
        raise InputError(f"{name} takes a file, a data frame or a list of dicts.")
    keys = list(dict.fromkeys(key for row in rows for key in row))
    header = roles.find_header([list(map(str, keys))])
    notes = roles.check(header, name)
    texts = {r: [_text(row.get(keys[at])) for row in rows] for r, at in header.positions.items()}
    return Cells(
        name,
        header,
        pl.DataFrame(texts, dict.fromkeys(texts, pl.String)).with_row_index("row", offset=1),
        notes,
    )


def _text(value: object) -> str:
    if isinstance(value, list | tuple):
        return ";".join(map(_text, value))
    value = value.total_seconds() if isinstance(value, timedelta) else value
    text = "" if value is None else str(value).strip()
    return text.removesuffix(".0") if isinstance(value, float) else text


def unread_columns(cells: Cells, prefix: str) -> list[str]:
    read = cells.header.positions.values()
    unread = [name for at, name in enumerate(cells.header.names) if name and at not in read]
    listing = shorten(", ".join(unread), 200)
    if not unread:
        return []
    return [f"These columns were not read: {listing}. --column {prefix}ROLE=NAME names one."]


def _records(cells: Cells, notes: list[str]) -> list[dict[str, Any]]:
    """Drops totals and repeated headers, and empties the cells that only say "none"."""
    roles = cells.header.positions
    lead = "kind" if "kind" in roles else next(iter(roles))

    @cache
    def plain(text: str) -> str:
        guarded = re.fullmatch(r'="(.+)"', text)  # as Excel exports keep leading zeros
        return "" if re.match(MISSING, text) else normalize("NFC", guarded[1] if guarded else text)

    @cache
    def is_total(text: str) -> bool:
        return bool(re.search(TOTAL, text))

    records, labels = [], []
    for record in cells.frame.to_dicts():
        record |= {role: plain(record[role]) for role in roles}
        texts = [record[role] for role in roles]
        if (
            record[lead] == cells.header.names[roles[lead]]
            or (is_total(record[lead]) if record[lead] else any(map(is_total, texts)))
            or all(map(_UNIT_OR_EMPTY.match, texts))
        ):
            labels.append(str(record["row"]))
        else:
            records.append(record)
    if labels:
        notes.append(
            f"Skipped what is no task (a total, a heading): row {shorten(', '.join(labels))}."
        )
    return records


def _kind(record: Mapping[str, Any], words: Mapping[str, str], source: str) -> str:
    if (word := plain_name(record["kind"])) in words:
        return words[word]
    kinds = list(dict.fromkeys(words.values()))
    raise InputError(
        f'{source}, row {record["row"]}: "{shorten(record["kind"])}" is no kind of row.'
        f"{did_you_mean(word, kinds)} The kinds are {', '.join(kinds)}."
    )


def _index_names(records: Sequence[Mapping[str, Any]], source: str) -> dict[str, int]:
    indices: dict[str, int] = {}
    for index, record in enumerate(records):
        if (name := record.get("task")) and indices.setdefault(name, index) != index:
            raise InputError(
                f'{source}, row {record["row"]}: the task "{shorten(name)}" is in row'
                f" {records[indices[name]]['row']} too. Give each task a name of its own."
            )
    return indices


def _after(record: Mapping[str, Any], indices: Mapping[str, int], source: str) -> tuple[int, ...]:
    text = record.get("after", "")
    names: list[str] = []
    for part in [text] if text in indices else re.split(r"\s*[;,|]\s*", text):
        names += [part] if part in indices else part.split()
    for name in names:
        if name not in indices:
            raise InputError(
                f'{source}, row {record["row"]}: it is to follow "{shorten(name)}", but no task has'
                f" that name in the task column.{did_you_mean(name, indices)}"
            )
    return tuple(dict.fromkeys(indices[name] for name in names))
