"""Applying the rules of one file to its rows: conditions, statuses, directions and quantities."""

import polars as pl

from rackwise.orders.columns.header_row import TIME_ROLES
from rackwise.orders.columns.time_columns import Event, event_of
from rackwise.orders.dates import DateOrder
from rackwise.orders.names import MISSING
from rackwise.orders.rows.directions import Movements, Way, read_direction
from rackwise.orders.rows.file_rows import FileRows
from rackwise.orders.rows.places import ways_by_places
from rackwise.orders.rows.quantities import read_quantities
from rackwise.orders.rows.skipping import Skipped
from rackwise.orders.rows.statuses import by_hand, drop_unpicked, kept_note, meets, shown, tally
from rackwise.orders.times import Instants, read_column
from rackwise.support.errors import shorten
from rackwise.support.voice import for_commands, option

_AFTER_ORDER = (Event.RECORD, Event.PICKING, Event.SHIPPING, Event.DELIVERY)
_ERROR_CELL = r"^#(REF!|N/A|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|CALC!)$"


def sift(
    rows: FileRows,
    instants: Instants,
    order: DateOrder | None,
    skipped: Skipped,
    movements: Movements,
) -> pl.DataFrame:
    """Returns the rows that may be picks or inbound, in the form that all files share.

    The columns are `file`, `row`, `order` (text), `sku`, `seconds`, `quantity` (signed, and null
    if the file has none), `way`, `unread` (the text of a time that could not be read) and, if the
    user names its column, `due`.
    """
    rows.notes += instants.notes
    rows.frame = rows.frame.with_columns(seconds=instants.seconds, way=pl.lit(0, pl.Int8))
    _apply_conditions(rows, skipped)
    rows.frame = drop_unpicked(rows.frame, rows.statuses, skipped, rows.notes)
    _apply_directions(rows, skipped, movements)
    if rows.table.sheet is not None:
        _refuse_error_cells(rows, skipped)
    _note_sites(rows)
    frame = _without_cancelled(_with_quantities(rows, skipped), rows, skipped)
    times = [role for role in ("date", *TIME_ROLES) if role in frame.columns]
    has_text = pl.col("seconds").is_null() & (pl.col(times[0]) != "")
    unread = pl.lit(None, pl.String)
    if frame["seconds"].null_count():
        spelled = pl.concat_str(list(dict.fromkeys(times)), separator=" ").str.strip_chars()
        unread = pl.when(has_text).then(spelled)
    dues = [_dues(frame, instants, order, skipped, rows.notes)] if "due" in frame.columns else []
    return frame.select(
        "file",
        "row",
        pl.col("order") if "order" in frame.columns else pl.lit("").alias("order"),
        "sku",
        "seconds",
        "quantity",
        "way",
        *dues,
        unread=unread,
    )


def _apply_conditions(rows: FileRows, skipped: Skipped) -> None:
    """Drops what the user excludes. Inbound rows stay if it is their direction that is excluded."""
    for condition, column in rows.choice.conditions:
        is_kept = meets(rows.texts(column), condition)
        if column in rows.directions:
            ways = read_direction(column, rows.texts(column)).ways
            if not condition.is_negated:  # the user has said which rows are the picks
                rows.directions = [other for other in rows.directions if other is not column]
                if (ways != Way.UNKNOWN).any():
                    chosen = pl.when(is_kept).then(Way.OUT.value).otherwise(ways)
                    rows.frame = _with_ways(rows.frame, chosen)
            is_kept |= ways == Way.IN
        flag = option("where", str(condition))
        reason = f"a value that {for_commands(flag, f'the condition {condition}')} excludes"
        rows.frame = skipped.drop(rows.frame, ~is_kept, reason)


def _apply_directions(rows: FileRows, skipped: Skipped, movements: Movements) -> None:
    """Sets the way of each row. A move with a row for its pick and one for its put counts once."""
    found = [(column, read_direction(column, rows.texts(column))) for column in rows.directions]
    is_other_end = pl.repeat(False, rows.frame.height, eager=True)
    heading = ""
    for column, direction in sorted(found, key=lambda pair: pair[1].has_steps):
        if direction.has_steps:
            known, own, heading = rows.frame["way"], direction.ways, column.name
            is_other_end |= (known == Way.OUT) & (own == Way.IN)
            is_other_end |= (known == Way.IN) & (own == Way.OUT)
        rows.frame = _with_ways(rows.frame, pl.lit(direction.ways))
        movements.add(column.name, direction.counts)
        if direction.doubtful:
            rows.notes.append(kept_note(column.name, direction.doubtful))
    if rows.places:
        rows.frame = _with_ways(rows.frame, ways_by_places(rows.frame, rows.places, movements))
    reason = f'the put that ends a pick, or the pick that starts a putaway, under "{heading}"'
    rows.frame = skipped.drop(rows.frame, is_other_end, reason, by_hand())


def _without_cancelled(frame: pl.DataFrame, rows: FileRows, skipped: Skipped) -> pl.DataFrame:
    """Leaves out the lines whose whole quantity was cancelled.

    A quantity that has been picked or shipped is already without the cancelled part.
    """
    column, quantity = rows.cancelled, rows.choice.roles.get("quantity")
    if column is None or quantity is None or event_of(quantity.name) in _AFTER_ORDER:
        return frame
    comma = rows.table.suggests_decimal_comma
    amounts = read_quantities(frame[column.key], suggests_decimal_comma=comma, notes=[])
    is_whole = ((amounts > 0) & (amounts == frame["quantity"])).fill_null(False)
    return skipped.drop(frame, is_whole, f'the whole quantity under "{column.name}"', by_hand())


def _with_ways(frame: pl.DataFrame, ways: pl.Expr) -> pl.DataFrame:
    return frame.with_columns(way=pl.max_horizontal("way", ways).cast(pl.Int8))


def _refuse_error_cells(rows: FileRows, skipped: Skipped) -> None:
    for role, column in rows.choice.roles.items():
        if (bad := rows.frame.filter(pl.col(role).str.contains(_ERROR_CELL))).height:
            problem = f'the cell under "{column.name}" holds the error {bad[role][0]}'
            raise skipped.error(bad, problem, role)


def _note_sites(rows: FileRows) -> None:
    for column in rows.sites:
        counts = {value: count for value, count in tally(rows.texts(column)).items() if value}
        if len(counts) > 1:
            largest = shorten(next(iter(counts)), 40)
            rows.notes.append(
                f'The rows have several values of "{column.name}", and all were read:'
                f" {shown(counts)}. For one site, add"
                f" {option('where', f'{column.name}={largest}')}."
            )


def _with_quantities(rows: FileRows, skipped: Skipped) -> pl.DataFrame:
    frame, comma = rows.frame, rows.table.suggests_decimal_comma
    if "quantity" not in frame.columns:
        return frame.with_columns(quantity=pl.lit(None, pl.Float64))
    amounts = read_quantities(frame["quantity"], suggests_decimal_comma=comma, notes=rows.notes)
    if amounts.null_count():
        bad = frame.filter(amounts.is_null())
        problem = f'the quantity "{shorten(bad["quantity"][0])}" is not a number'
        raise skipped.error(bad, problem, "quantity")
    if rows.received is None:
        return frame.with_columns(quantity=amounts)
    arriving = read_quantities(frame[rows.received.key], suggests_decimal_comma=comma, notes=[])
    is_inbound = (amounts == 0) & (arriving.fill_null(0) > 0)
    frame = frame.with_columns(quantity=pl.when(is_inbound).then(arriving).otherwise(amounts))
    return _with_ways(frame, pl.when(is_inbound).then(Way.IN.value))


def _dues(
    frame: pl.DataFrame,
    requests: Instants,
    order: DateOrder | None,
    skipped: Skipped,
    notes: list[str],
) -> pl.Series:
    """Returns the due times, which are null where a line has none."""
    if frame.is_empty():
        return pl.Series("due", [], pl.Float64)
    texts = frame["due"].str.replace(MISSING, "")
    found = read_column(texts, frame["row"], order, skipped.sources[frame["file"][0]])
    is_line = frame["quantity"].fill_null(1) > 0
    if (bad := frame.filter(found.seconds.is_null() & (texts != "") & is_line)).height:
        raise skipped.error(bad, f'"{shorten(bad["due"][0])}" is not a due time', "due")
    dues = found.as_dues(frame["seconds"], requests.utc_offset, notes)
    if early := ((dues < frame["seconds"]) & is_line).sum():
        notes.append(f"{early:,} lines are due before they are requested.")
    return dues.alias("due")
