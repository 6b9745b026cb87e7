"""One order file as rows with a time, a quantity and a direction."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import polars as pl

from rackwise.orders.cells import OpenTable
from rackwise.orders.columns.choice import Choice
from rackwise.orders.columns.header_row import TIME_ROLES
from rackwise.orders.columns.line_columns import candidates
from rackwise.orders.columns.samples import Column
from rackwise.orders.dates import DateOrder
from rackwise.orders.elapsed import counted_days, is_elapsed, read_elapsed
from rackwise.orders.names import MISSING
from rackwise.orders.rows.directions import is_direction
from rackwise.orders.rows.inheriting import inherit, mark_heads
from rackwise.orders.rows.joining import UNGUARDED, join_orders, read_joined
from rackwise.orders.rows.labels import mark_labels
from rackwise.orders.rows.places import place_columns
from rackwise.orders.rows.skipping import Skipped
from rackwise.orders.rows.statuses import is_of_order, is_status
from rackwise.orders.times import ANY_DAY, Instants, read_instants
from rackwise.orders.vocabulary import rank_in
from rackwise.support.errors import InputError, shorten
from rackwise.support.voice import column_option

_NO_LINE = "no order line (a total, a heading)"


@dataclass
class FileRows:
    """The rows of one file on their way to becoming lines.

    `frame` has `file`, `row`, a text column for each role, and each other column that a rule
    reads under its key.
    """

    table: OpenTable
    choice: Choice
    frame: pl.DataFrame
    statuses: Sequence[Column]
    directions: Sequence[Column]
    sites: Sequence[Column]
    received: Column | None
    cancelled: Column | None  # the part of the quantity that was cancelled
    places: Sequence[Column]
    notes: list[str] = field(default_factory=list)

    def texts(self, column: Column) -> pl.Series:
        """Returns the cells of a column, with what they inherited."""
        roles = (role for role, each in self.choice.roles.items() if each is column)
        return self.frame[next(roles, column.key)]

    def instants(self, given: DateOrder | None, otherwise: DateOrder | None) -> Instants:
        """Reads the times. `otherwise` is the order of day and month that other files proved."""
        roles = self.choice.roles
        has_month = any(rank_in("parts.month", column.name) for column in self.choice.others)
        is_paired = "date" in roles and ("time" in roles or "elapsed" in roles)
        if not is_paired or has_month or (days := counted_days(self.frame["date"])) is None:
            return self._instants(self.frame, given, otherwise)
        found = self._instants(self.frame.with_columns(date=days), given, otherwise)
        note = f'"{roles["date"].name}" was read as a count of days, the first being {ANY_DAY}.'
        return replace(found, notes=[*found.notes, note], has_dates=False)

    def _instants(
        self, frame: pl.DataFrame, given: DateOrder | None, otherwise: DateOrder | None
    ) -> Instants:
        roles, source = self.choice.roles, self.table.source
        if "elapsed" in roles:
            dates = read_instants(frame, given, source, otherwise) if "date" in roles else None
            return read_elapsed(frame["elapsed"], roles["elapsed"].name, dates)
        if "time" in roles:
            texts, heading = frame["time"], roles["time"].name
            if "date" in roles and texts.head(1).str.ends_with(" s").any():
                dates = read_instants(frame.drop("time"), given, source, otherwise)
                return read_elapsed(texts, heading, dates)
            if "date" not in roles and texts.head(1000).str.contains(r"^0\d{3}(\d\d)?$").any():
                clocks = texts.str.replace(r"^(\d\d)(\d\d)(\d\d)?$", "${1}:${2}:${3}")
                if not texts.str.contains(r"^\d\d(0[1-9]|1[0-2])\d\d$").all():
                    frame = frame.with_columns(clocks.str.strip_suffix(":"))
            elif "date" not in roles and is_elapsed(texts, heading):
                return read_elapsed(texts, heading, None)
        return read_instants(frame, given, source, otherwise)


def load_rows(
    file: int, table: OpenTable, joined: OpenTable | None, choice: Choice, skipped: Skipped
) -> FileRows:
    """Loads the columns that matter, drops what is no line, and completes each order's rows."""
    roles, decided = choice.roles, [column for _, column in choice.conditions]
    directions = list(filter(is_direction, choice.others))
    if "order" in roles and rank_in("columns.kind", roles["order"].name):
        directions.append(roles["order"])  # Odoo's references, such as WH/OUT/0001
    # Naming the values to keep overrules what rackwise makes of a column.
    overruled = [column for condition, column in choice.conditions if not condition.is_negated]
    statuses = [c for c in choice.others if c not in (*overruled, *directions) and is_status(c)]
    sites = [column for column in candidates("site", choice.others) if column not in decided]
    received = None
    if "quantity" in roles and rank_in("columns.issued", roles["quantity"].name):
        received = next(iter(candidates("received", choice.others)), None)
    free = [column for column in choice.others if column not in overruled]
    cancelled = next(iter(candidates("cancelled_quantity", free)), None)
    places = place_columns(free)
    facts = [c for c in dict.fromkeys([*decided, *statuses, *directions]) if c in choice.others]
    needed = [*roles.values(), *decided, *facts, *sites, *places]
    needed += filter(None, [received, cancelled])
    sources = {source.key: source for column in needed for source in column.sources}
    own = {role: c for role, c in roles.items() if not any(s.is_joined for s in c.sources)}

    first = Column("", 0, [])
    frame = table.read({first.key: 0} | {k: s.at for k, s in sources.items() if not s.is_joined})
    frame = frame.with_columns(file=pl.lit(file, pl.UInt16), **{r: c.text for r, c in own.items()})
    headings = {role: column.sources[0].name for role, column in own.items()}
    frame = skipped.drop(frame, mark_labels(frame, headings, first.key), _NO_LINE)
    notes = [*choice.notes, *table.notes]
    frame = _with_blank_times(frame)
    keys = [column.key for column in facts if is_of_order(column)]
    heads = mark_heads(frame)
    frame = inherit(frame, [*keys, *own.keys() & {"due"}], notes)
    frame = skipped.drop(frame, heads, _NO_LINE)
    if joined and choice.link:
        extra = [source for source in sources.values() if source.is_joined]
        frame = frame.with_columns(pl.col("order").str.replace(*UNGUARDED))
        orders = read_joined(joined, choice.link, extra)
        frame = join_orders(frame, orders, [column.key for column in extra])
        if frame.height and orders.height and not frame["is_joined"].any():
            raise InputError(
                f'{table.source}: no order under "{roles["order"].name}", such as'
                f' "{shorten(frame["order"][0])}", is under "{choice.link.name}" in'
                f' {joined.source}, which has "{shorten(orders["order"][0])}". Check that both'
                f" files cover the same period, or name the column with {column_option('order')}."
            )
        frame = frame.with_columns(**{r: c.text for r, c in roles.items() if r not in own})
        frame = _with_blank_times(frame)
    return FileRows(
        table, choice, frame, statuses, directions, sites, received, cancelled, places, notes
    )


def _with_blank_times(frame: pl.DataFrame) -> pl.DataFrame:
    """Empties the dates that only say that there is none, such as NULL and 00.00.0000."""
    for role in TIME_ROLES:
        if role in frame.columns:
            texts = frame[role]
            # Only short cells and those that start with zeros are worth a closer look.
            odd = texts.filter((texts.str.len_bytes() < 5) | texts.str.starts_with("00")).unique()
            zeros = r"^0{8}$|^0+[-./]0+[-./]0{4}|^0{4}-00-00"
            blank = odd.filter(odd.str.contains(f"{MISSING}|{zeros}|^NaT$") & (odd != ""))
            if len(blank):
                frame = frame.with_columns(texts.replace(blank, ""))
    return frame
