"""The rows of one or more order files, put together as one period."""

import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path, PurePath

import polars as pl

from rackwise.orders.cells import OpenTable, check_length
from rackwise.orders.columns.choice import Choice, MissingColumnsError, choose_columns
from rackwise.orders.columns.header_row import TIME_ROLES, has_header, order_roles
from rackwise.orders.dates import AmbiguousDatesError, DateOrder
from rackwise.orders.formats.archives import Member, unpacked
from rackwise.orders.headers import Roles
from rackwise.orders.options import Reading
from rackwise.orders.parts import FirstPart, open_later_part
from rackwise.orders.rows.directions import Movements, Way
from rackwise.orders.rows.file_rows import FileRows, load_rows
from rackwise.orders.rows.ledgers import Layout
from rackwise.orders.rows.sifting import sift
from rackwise.orders.rows.skipping import Skipped, counted
from rackwise.orders.rows.statuses import absent_values, shown, tally
from rackwise.orders.tables import only_table, open_table
from rackwise.orders.times import Instants
from rackwise.orders.vocabulary import is_listed, mentions
from rackwise.support.errors import InputError, shorten
from rackwise.support.voice import column_option


@dataclass
class Period:
    """The sifted rows of all files. The columns and the headings are those of the first file.

    `hints` may explain why no row is left. `of_join` names the joined file if the times are its.
    """

    source: str
    files: list[str]
    sheet: str | None
    columns: dict[str, str]
    headings: Sequence[str]
    skipped: Skipped
    column_warnings: list[str]
    of_join: str
    movements: Movements = field(default_factory=Movements)
    hints: list[str] = field(default_factory=list)
    utc_offset: int | None = None
    has_dates: bool = True
    layouts: list[Layout] = field(default_factory=list)
    frames: list[pl.DataFrame] = field(default_factory=list)
    notes: dict[str, list[str]] = field(
        default_factory=dict
    )  # each with the files that it is about

    def take_rows(self) -> pl.DataFrame:
        """Hands over the rows, so that their memory is freed as they are filtered."""
        frames, self.frames = self.frames, []
        return pl.concat(frames, how="diagonal")

    def warnings(self, later: Sequence[str]) -> tuple[str, ...]:
        """Returns all notes, each with the name of its file or of the whole."""
        whole = PurePath(self.source).name
        own = [f"{on[0] if len(on) == 1 else whole}: {note}" for note, on in self.notes.items()]
        if len(own) > 20:
            own[20:] = [f"{whole}: {len(own) - 20:,} more warnings are about single files."]
        shared = [*self.hints, *self.skipped.notes(), *later]
        return (*own, *(f"{whole}: {note}" for note in shared))


def read_period(paths: Sequence[Path], reading: Reading) -> Period:
    if not paths:
        raise InputError("No order file was given. Give the path of one.")
    source = str(paths[0])
    if len(paths) > 1:
        source += f" and {counted(len(paths) - 1, 'more file')}"
    with ExitStack() as stack:
        members, joined = stack.enter_context(unpacked(paths)), None
        if reading.join is not None:
            roles = order_roles({}, ["order"], TIME_ROLES)
            joined = stack.enter_context(only_table(reading.join, roles, None, reading.encoding))
            others = [m for m in members if not m.path.samefile(reading.join)]
            members = others or members
        passed: list[str] = []
        command = ["rackwise", "profile", *map(str, paths), *reading.words()]
        files: list[FileRows] = []
        skipped = Skipped([], [])
        for member, table, choice in _tables(members, joined, reading, command, passed):
            skipped.sources.append(table.source)
            skipped.names.append(member.name)
            files.append(load_rows(len(files), table, joined, choice, skipped))
            check_length(source, sum(rows.frame.height for rows in files))
    period = _start(source, files[0], skipped, reading)
    if passed:
        names = shorten(", ".join(passed), 300)
        period.hints.append(f"These files lack a needed column and were not read: {names}.")
    period.hints += _mistyped_values(files)
    _add_rows(period, files, reading.date_order)
    return period


def _tables(
    members: Sequence[Member],
    joined: OpenTable | None,
    reading: Reading,
    command: Sequence[str],
    passed: list[str],
) -> Iterator[tuple[Member, OpenTable, Choice]]:
    """Yields the tables of order lines. Other tables of a folder are added to `passed`."""
    order_roles(dict(reading.columns))  # refuses an unknown role
    if joined:
        roles = order_roles({r: n for r, n in reading.columns.items() if r == "sku"}, ["sku"])
    else:
        roles = order_roles(dict(reading.columns), ["sku"], TIME_ROLES)
    refusals = []
    firsts: list[FirstPart] = []
    for member, table in _opened(members, roles, reading, firsts):
        try:
            choice = choose_columns(table, joined, reading, command)
            if member.is_among_others and _lists_products(member, choice):
                raise MissingColumnsError(f"{table.source} lists products, and has no orders.")
            if has_header(table.header) and table.header.row >= 0:
                firsts.append(FirstPart(member.name, tuple(table.header.names), choice))
            yield member, table, choice
        except MissingColumnsError as error:
            if not member.is_among_others:
                raise
            passed.append(member.name)
            refusals.append((len(table.header.matches), error))
    if len(refusals) == len(members):
        raise max(refusals, key=lambda refusal: refusal[0])[1]


def _opened(
    members: Sequence[Member], roles: Roles, reading: Reading, firsts: Sequence[FirstPart]
) -> Iterator[tuple[Member, OpenTable]]:
    """Yields the tables without a header last, when the caller has filled `firsts`."""
    later = []
    for member in members:
        table = open_table(member, roles, reading.sheet, reading.encoding)
        if has_header(table.header) or len(members) == 1:
            yield member, table
        else:
            later.append((member, len(table.header.names)))
    for member, width in later:
        part = open_later_part(member, width, firsts, reading)
        yield member, part or open_table(member, roles, reading.sheet, reading.encoding)


def _lists_products(member: Member, choice: Choice) -> bool:
    """Tells whether a table is a list of products, whose dates are not those of any demand."""
    stem, skus = re.sub(r"\d|\..*", "", member.name), choice.roles["sku"].filled
    is_named = is_listed("files.masters", stem)
    return is_named and "order" not in choice.roles and len(set(skus)) == len(skus)


def _inbound_files(names: Sequence[str]) -> set[str]:
    """Returns the names that announce inbound goods, unless all do."""
    found = {
        name
        for name in names
        if mentions("files.inbound", name) and not mentions("files.not_only_inbound", name)
    }
    return found if found != set(names) else set()


def _start(source: str, first: FileRows, skipped: Skipped, reading: Reading) -> Period:
    roles = first.choice.roles
    is_time_joined = any(roles[role].is_joined for role in TIME_ROLES if role in roles)
    return Period(
        source=source,
        files=list(skipped.names),
        sheet=first.table.sheet,
        columns={role: column.name for role, column in roles.items()},
        headings=first.table.header.names,
        skipped=skipped,
        column_warnings=first.choice.column_warnings,
        of_join=f" in {reading.join.name}" if reading.join and is_time_joined else "",
    )


def _mistyped_values(files: Sequence[FileRows]) -> Iterator[str]:
    for at, (condition, column) in enumerate(files[0].choice.conditions):
        cells = pl.concat(rows.texts(rows.choice.conditions[at][1]) for rows in files)
        for value in sorted(absent_values(cells, condition)):
            values = shown(tally(cells))
            yield f'No row has "{value}" under "{column.name}". Its values are {values}.'


def _add_rows(period: Period, files: Sequence[FileRows], given: DateOrder | None) -> None:
    instants = _instants(files, given)
    zoned = [found for found in instants if found.utc_offset is not None]
    if zoned:
        period.utc_offset = min(zoned, key=lambda f: f.seconds.drop_nulls().sort()[0]).utc_offset
    period.has_dates = all(found.has_dates for found in instants)
    if not period.has_dates and len(files) > 1:
        name = next(
            n for n, found in zip(period.files, instants, strict=True) if not found.has_dates
        )
        raise InputError(
            f"{period.source}: the times in {name} have no dates, so the files cannot be put in"
            f" order. Name a date column with {column_option('date')}, or give one file."
        )
    inbound_files = _inbound_files(period.files)
    for name, rows, found in zip(period.files, files, instants, strict=True):
        frame = sift(rows, found, given, period.skipped, period.movements)
        rows.frame = frame.clear()
        if name in inbound_files and not (frame["way"] == Way.OUT).any():
            frame = frame.with_columns(way=pl.lit(Way.IN.value, pl.Int8))
            rows.notes.append(
                "By the file's name, its rows are inbound. If they are picks, rename the file."
            )
        if found.utc_offset is not None and period.utc_offset not in (None, found.utc_offset):
            frame = _at_offset(frame, (period.utc_offset or 0) - found.utc_offset, rows.notes)
        period.frames.append(frame)
        headings = tuple(rows.table.header.names)
        period.layouts.append(Layout(name, headings, "order" in rows.choice.roles))
        for role in ("order", "quantity"):
            if role in rows.choice.roles:
                period.columns.setdefault(role, rows.choice.roles[role].name)
        column_warnings = [
            text for text in rows.choice.column_warnings if text not in period.column_warnings
        ]
        for note in (*rows.notes, *column_warnings):
            period.notes.setdefault(note, []).append(name)


def _at_offset(frame: pl.DataFrame, change: int, notes: list[str]) -> pl.DataFrame:
    """Moves a file's times to the clock of the earliest file. Bare dates stay as they are."""
    if (frame["seconds"] % 86_400 == 0).all():
        return frame
    notes.append("The files differ in their UTC offset. All are shown at that of the earliest.")
    return frame.with_columns(pl.col(c) + change for c in ("seconds", "due") if c in frame.columns)


def _instants(files: Sequence[FileRows], given: DateOrder | None) -> list[Instants]:
    """A file whose dates do not show the order of day and month follows the others."""
    found: list[Instants | AmbiguousDatesError] = []
    for rows in files:
        try:
            found.append(rows.instants(given, None))
        except AmbiguousDatesError as error:
            found.append(error)
    proven = {each.proven_order for each in found if isinstance(each, Instants)} - {None}
    for each in found:
        if isinstance(each, AmbiguousDatesError) and len(proven) != 1:
            raise each
    return [
        each if isinstance(each, Instants) else rows.instants(given, next(iter(proven)))
        for rows, each in zip(files, found, strict=True)
    ]
