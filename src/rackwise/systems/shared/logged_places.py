"""Holding the places of a log against the rack of a scenario, and turning them into metres."""

from collections.abc import Sequence

import polars as pl

from rackwise.orders.logs.reading import DeviceLog
from rackwise.scenario.rack import Shelving
from rackwise.systems.mechanisms import Handling

HANDLES = pl.col("action") != "move"
AT_A_SLOT = HANDLES & (pl.col("place") == "slot").fill_null(False)
_STRAY = 0.01  # A larger share of rows outside the rack means that it is another rack.
_MOSTLY = 0.75  # of the columns or tiers
_TOLERANCE = 0.005  # metres


def in_the_rack(log: DeviceLog, rack: Shelving) -> DeviceLog:
    """Returns the log with places that count from 1, and without those that the rack lacks."""
    log = log.with_rows(log.rows.with_columns(_only_where_they_count()))
    sizes = {"column": rack.columns, "tier": rack.tiers, "depth": rack.slots_per_lane}
    for part, size in sizes.items():
        key = "rack.depth" if part == "depth" else f"rack.{part}s"
        names = [part] if part == "depth" else [part, f"from_{part}"]
        if (numbers := log.rows[part].drop_nulls()).is_empty():
            continue
        if _counts_from_zero(numbers, size):
            log = log.with_rows(log.rows.with_columns(pl.col(names) + 1))
            log = log.with_note(f"The log's {part}s start at 0, so its {part} 0 is our {part} 1.")
            numbers += 1
        least, most = numbers.sort()[0], numbers.sort()[-1]
        log = log.without(
            pl.any_horizontal(~pl.col(names).is_between(1, size)),
            f"the {part} lies outside the rack, which has {key} = {size}",
            f"The log's {part}s run from {least} to {most}. Enter the rack that wrote it.",
            _STRAY,
        )
        if most < _MOSTLY * size and part != "depth":
            log = log.with_note(
                f"The log reaches only {part} {most}, but {key} = {size}. Check that this is the"
                " rack that wrote it. The times of longer moves are extrapolated."
            )
    return _against_the_coordinates(log, rack) if log.is_trace else log


def _only_where_they_count() -> list[pl.Expr]:
    """Controllers fill in numbers, often zeros, at places that have no column or tier."""
    kept = [pl.when(AT_A_SLOT).then("depth").alias("depth")]
    for prefix in ("", "from_"):
        place = pl.col(f"{prefix}place")
        kept.append(pl.when(place == "slot").then(f"{prefix}column"))
        kept.append(pl.when(place != "io").then(f"{prefix}tier"))
    return kept


def _counts_from_zero(numbers: pl.Series, size: int) -> bool:
    """A few zeros among many ones are placeholders, and so are zeros beside the last number."""
    zeros, ones, lasts = (int((numbers == each).sum()) for each in (0, 1, size))
    return zeros > 0.1 * ones and zeros > 10 * lasts


def _against_the_coordinates(log: DeviceLog, rack: Shelving) -> DeviceLog:
    """Notes where a trace has its slots elsewhere than the scenario."""
    for part, axis, metres, keys in (
        ("column", "x1", rack.column_positions, "rack.first_column and rack.column_width"),
        ("tier", "z1", rack.tier_levels, "rack.first_tier and rack.tier_height"),
    ):
        rows = log.rows.filter(HANDLES).with_columns(ours=metres_of(part, metres))
        off = rows.filter((pl.col(axis) - pl.col("ours")).abs() > _TOLERANCE).sort(part)
        if off.height > _STRAY * rows.height:
            log = log.with_note(
                f"The trace is of another rack: it has {part} {off[part][-1]} at"
                f" {off[axis][-1]:g} m, and the scenario at {off['ours'][-1]:g} m. The values were"
                f" fitted to the trace's metres, so the scenario will not repeat its times until"
                f" you correct {keys}."
            )
    return log


def metres_of(name: str, positions: Sequence[float]) -> pl.Expr:
    """Returns where the column or tier lies whose number is in that column of the log."""
    numbers = list(range(1, len(positions) + 1))
    return pl.col(name).replace_strict(numbers, positions, default=None, return_dtype=pl.Float64)


def along(coordinate: str, origin: pl.Expr, target: pl.Expr) -> list[pl.Expr]:
    """Returns a controller's commands on one axis, from metres that are null at the axis's zero.

    The metres of a place that is not known are NaN.
    """
    door = origin.is_null().cast(pl.Float64) - target.is_null().cast(pl.Float64)
    return [
        origin.fill_null(0.0).fill_nan(None).alias(f"{coordinate}0"),
        target.fill_null(0.0).fill_nan(None).alias(f"{coordinate}1"),
        door.alias(f"{coordinate}_door"),
    ]


def unless_at(prefix: str, zeros: Sequence[str], metres: pl.Expr) -> pl.Expr:
    """Returns the metres as `along` takes them. `zeros` are the places at the axis's zero."""
    is_zero = pl.col(f"{prefix}place").is_in(zeros).fill_null(False)
    return pl.when(~is_zero).then(metres.fill_null(float("nan")))


def as_traced(log: DeviceLog) -> DeviceLog:
    """A trace has its own metres, which do not depend on where the rack starts."""
    return log.with_rows(log.rows.with_columns(x_door=pl.lit(0.0), z_door=pl.lit(0.0)))


def without_unknown_places(log: DeviceLog) -> DeviceLog:
    return log.without(
        pl.any_horizontal(pl.col("x0", "x1", "z0", "z1").is_null())
        | (HANDLES & pl.col("place").is_null()),
        "it is not known where the command starts or ends",
        "A slot needs its column and its tier. --column ROLE=NAME names the column for place,"
        " column, tier, from_place, from_column or from_tier.",
    )


def slot_handling(
    log: DeviceLog, key: str, seconds: Sequence[float]
) -> tuple[DeviceLog, list[Handling]]:
    """Returns a handling time for each of the depths whose `seconds` are given.

    If the log has no depths, it returns one time for all of them.
    """
    if len(seconds) > 1 and log.rows["depth"].count():
        log = log.without(AT_A_SLOT & pl.col("depth").is_null(), "the slot's depth is missing")
        return log, [
            Handling(
                key,
                time,
                AT_A_SLOT & (pl.col("depth") == depth),
                f"stops at a slot of depth {depth}",
                depth,
            )
            for depth, time in enumerate(seconds, 1)
        ]
    if len(seconds) > 1 and not log.rows.filter(AT_A_SLOT).is_empty():
        log = log.with_note(
            f"The log gives no depths, so {key} is one mean for the front and the rear slots."
            " --column depth=NAME names their column."
        )
    return log, [Handling(key, seconds[0], AT_A_SLOT, "stops at a slot")]
