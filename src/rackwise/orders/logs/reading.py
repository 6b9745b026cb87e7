"""A controller's log or a trace as clean rows. What its places mean is left to each system."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import polars as pl

from rackwise.orders.cells import Cells
from rackwise.orders.dates import check_date_order
from rackwise.orders.formats.parquet import open_frame
from rackwise.orders.headers import Roles
from rackwise.orders.logs import words
from rackwise.orders.logs.clock import read_numbers, read_times
from rackwise.orders.names import MISSING
from rackwise.orders.task_list import TaskSource, read_cells, unread_columns
from rackwise.support.errors import InputError, shorten

_STEPS = ("move", "load", "unload", "board", "alight")
_SAME_SYSTEM = "A trace must come from the same kind of system as the scenario."
_PARTS = ("column", "tier", "depth")
_PLACE_TYPES = {"kind": pl.String, **dict.fromkeys(_PARTS, pl.Int64)}


@dataclass(frozen=True)
class DeviceLog:
    """What the devices did, sorted by device and time.

    Attributes:
        rows: It has `row`, `device`, `kind`, `start`, `seconds`, `action` and `loads`; and `place`,
            `column`, `tier` and `depth`, of which all but the last come with `from_` too. A place
            is "slot", "io", "buffer" or "transfer". What is not known is null. A trace also has
            its coordinates.
        headings: The name in the file of each role that it has.
        size: The rows in the file.
        skipped: How many of them cannot be used. `notes` say why.
    """

    source: str
    rows: pl.DataFrame
    headings: Mapping[str, str]
    size: int
    skipped: int = 0
    notes: tuple[str, ...] = ()

    @property
    def is_trace(self) -> bool:
        """Whether it has coordinates, and separate rows for moves and for handling."""
        return self.headings.keys() >= {*words.COORDINATES, "action"}

    def with_rows(self, rows: pl.DataFrame) -> Self:
        return replace(self, rows=rows)

    def with_note(self, note: str) -> Self:
        return replace(self, notes=(*self.notes, note))

    def without(self, is_bad: pl.Expr, reason: str, mend: str = "", most: float = 0.5) -> Self:
        """Skips some rows with a note. `reason` follows "because".

        With a `mend`, the log is refused if more than the share `most` of its rows are bad.
        """
        is_bad = is_bad.fill_null(False)
        if (bad := self.rows.filter(is_bad)).is_empty():
            return self
        first = bad["row"].sort()[0]
        if mend and bad.height > most * self.rows.height:
            raise InputError(
                f"{self.source}: {bad.height:,} of {self.rows.height:,} rows cannot be used, from"
                f" row {first} on, because {reason}. {mend}"
            )
        which = f"Row {first} was" if bad.height == 1 else f"{bad.height:,} rows were"
        where = "" if bad.height == 1 else f" The first is row {first}."
        kept = replace(self, rows=self.rows.filter(~is_bad), skipped=self.skipped + bad.height)
        return kept.with_note(f"{which} skipped because {reason}.{where}")


def read_log(source: TaskSource) -> DeviceLog:
    check_date_order(source.date_order)
    cells = _cells(source, Roles(words.COLUMNS, words.NEEDED, source.columns))
    headings = {role: cells.header.names[at] for role, at in cells.header.positions.items()}
    frame = cells.frame.with_columns(_plain(role) for role in headings)
    if frame.is_empty():
        raise InputError(f"{cells.source} has no rows below its header. Export the log again.")
    notes = [*cells.notes, *unread_columns(cells, "")]
    # A column with nothing in it says no more than one that is missing.
    needed = ("device", "start", "end" if "duration" not in headings else "duration", "place")
    headings = {r: name for r, name in headings.items() if r in needed or (frame[r] != "").any()}
    frame = frame.with_columns(pl.lit("").alias(r) for r in words.COLUMNS if r not in headings)
    log = DeviceLog(cells.source, frame, headings, frame.height, notes=tuple(notes))
    if log.is_trace:  # Its other rows are about stock, requests, orders and pickers.
        is_step = pl.col("action").str.to_lowercase().is_in(_STEPS)
        log = log.with_rows(frame.filter(is_step.any().over("device")))
    elif "column" not in headings and headings.keys() & words.COORDINATES:
        lacking = [role for role in ("action", *words.COORDINATES) if role not in headings]
        raise InputError(
            f"{cells.source} looks like a trace, but has nothing under {', '.join(lacking)}. Give"
            " the whole trace of a crane or a shuttle system."
        )
    log = _with_actions(_with_times(log, source))
    log = log.without(pl.col("device") == "", "the device is missing", "Name each row's device.")
    log = _with_places(_in_order(log))
    return _with_coordinates(log) if log.is_trace else _with_loads(_with_origins(log))


def _cells(source: TaskSource, roles: Roles) -> Cells:
    if not isinstance(source.table, pl.DataFrame):
        return read_cells(source, roles, "log")
    table = open_frame(source.table.lazy(), "log", roles)  # It may have millions of rows.
    notes = roles.check(table.header, "log")
    return Cells("log", table.header, table.read(table.header.positions), notes)


def _plain(role: str) -> pl.Expr:
    """Empties the cells that only say "none", and unwraps those that Excel exports as ="007"."""
    text = pl.col(role).str.normalize("NFKC").str.replace(r'^="(.*)"$', "${1}")
    return pl.when(text.str.contains(MISSING)).then(pl.lit("")).otherwise(text).alias(role)


def _with_times(log: DeviceLog, source: TaskSource) -> DeviceLog:
    log = log.without(pl.col("start") == log.headings["start"], "the header is repeated")
    notes: list[str] = []
    start, seconds = read_times(log.rows, log.headings, source.date_order, log.source, notes)
    log = replace(log, notes=(*log.notes, *notes))
    log = log.with_rows(log.rows.with_columns(start=start, seconds=seconds))
    is_unread = pl.col("start").is_null() | pl.col("seconds").is_null()
    log = log.without(is_unread, "a time is missing or cannot be read")
    # Two clocks that jitter can turn a trace's very short step round. Its mean is still right.
    return log.without(pl.col("seconds") < -int(log.is_trace), "the end lies before the start")


def _with_actions(log: DeviceLog) -> DeviceLog:
    if "action" not in log.headings:
        note = "The log has no action column, so each row was taken to end in a load or an unload."
        return log.with_rows(log.rows.with_columns(action=pl.lit("handle"))).with_note(note)
    actions = {text: words.read_action(text) for text in log.rows["action"].unique().sort()}
    unknown = [text for text, action in actions.items() if action is None]
    log = log.without(
        pl.col("action").is_in(unknown),
        f"the action is not known ({_listed(unknown)})",
        f"Write load, unload or move. {_SAME_SYSTEM}",
    )
    rows = log.rows.with_columns(pl.col("action").replace(actions))
    return log.with_rows(rows.filter(pl.col("action") != "wait"))


def _in_order(log: DeviceLog) -> DeviceLog:
    """Names each device in full, drops the rows that are there twice, and sorts the others."""
    name = pl.col("device").str.replace(r"^(\d+)[.,]0+$", "${1}")
    word = log.headings["device"].lower().replace("_", " ").split()
    if word and word[0] in ("crane", "shuttle", "lift", "device"):
        name = name.str.replace(r"^(\d+)$", f"{word[0]} ${{1}}")
    if log.rows["kind"].n_unique() > 1:  # Shuttle 1 and lift 1 may both be "1".
        name = pl.col("kind") + " " + pl.col("device")
    if log.rows["aisle"].n_unique() > 1:
        name = "aisle " + pl.col("aisle") + ", " + name
    # One device may be spelled in upper case in some rows.
    rows = log.rows.with_columns(device=name)
    rows = rows.with_columns(pl.col("device").first().over(pl.col("device").str.to_lowercase()))
    same = pl.struct("device", "start", "seconds", "action", "place", "column", "tier", "task")
    log = log.with_rows(rows).without(~same.is_first_distinct(), "the same command is listed twice")
    return log.with_rows(log.rows.sort("device", "start", "row"))


def _with_places(log: DeviceLog) -> DeviceLog:
    for prefix in ("", "from_"):
        role = f"{prefix}place"
        places = {text: words.read_place(text) for text in log.rows[role].unique().sort()}
        unknown = [text for text, place in places.items() if text and place.kind is None]
        log = log.without(
            pl.col(role).is_in(unknown),
            f"the place is not known ({_listed(unknown)})",
            f"Write slot or io, or for shuttles also buffer or transfer. {_SAME_SYSTEM}",
        )
        table = pl.DataFrame(list(places.values()), _PLACE_TYPES, orient="row")
        table = table.with_columns(text=pl.Series(list(places), dtype=pl.String))
        named = log.rows.select(text=role).join(table, "text", "left", maintain_order="left")
        rows = log.rows.with_columns(
            _whole(prefix + part).fill_null(named[part]).alias(prefix + part)
            for part in _PARTS
            if prefix + part in words.COLUMNS
        )
        has_address = pl.all_horizontal(pl.col(f"{prefix}column", f"{prefix}tier") > 0)
        kind = pl.lit(named["kind"]).fill_null(pl.when(has_address).then(pl.lit("slot")))
        log = log.with_rows(rows.with_columns(kind.alias(role)))
    return log


def _whole(role: str) -> pl.Expr:
    text = pl.col(role).str.to_lowercase()
    text = text.replace(words.DEPTH_OF) if role == "depth" else text
    return text.str.extract(r"^[a-z]?(-?[0-9]{1,9})(?:[.,]0+)?$").cast(pl.Int64)


def _with_origins(log: DeviceLog) -> DeviceLog:
    """Lets each command start where the one before it ended, unless the log says where."""
    if any(role.startswith("from_") for role in log.headings):
        return log
    before = [
        pl.col(part).shift().over("device").alias(f"from_{part}")
        for part in ("place", "column", "tier")
    ]
    return log.with_rows(log.rows.with_columns(before)).with_note(
        "The log does not say where a command starts, so each was taken to start where the"
        " device's last one ended. That is wrong if a device also moves while it is idle."
    )


def _with_loads(log: DeviceLog) -> DeviceLog:
    is_counted = pl.lit("loads" in log.headings) & pl.col("action").is_in(
        ["load", "unload", "handle"]
    )
    loads = pl.when(is_counted).then(_whole("loads")).otherwise(1)
    return log.with_rows(log.rows.with_columns(loads=loads)).without(
        pl.col("loads").is_null() | (pl.col("loads") < 1),
        "the number of loads is not a whole number from 1 up",
        "Name the column that counts them with --column loads=NAME.",
    )


def _with_coordinates(log: DeviceLog) -> DeviceLog:
    rows = log.rows.with_columns(
        **{r: read_numbers(log.rows[r], log.headings[r], log.source) for r in words.COORDINATES},
        loads=pl.lit(1, pl.Int64),
    )
    mend = "Give the trace of a crane or a shuttle system."
    is_missing = pl.any_horizontal(pl.col(words.COORDINATES).is_null())
    log = log.with_rows(rows).without(is_missing, "a coordinate is missing", mend)
    y0, y1 = (read_numbers(log.rows[name], name, log.source) for name in ("y0", "y1"))
    return log.without(pl.lit((y1 - y0).abs() > 0.5), "the device leaves its aisle", mend, 0.01)


def _listed(texts: list[str]) -> str:
    return shorten(", ".join(f'"{text}"' for text in texts[:20]))
