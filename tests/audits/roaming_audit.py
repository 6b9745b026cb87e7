"""Checks a trace of roaming shuttles. It shares no code with the simulator.

The motion is read from the `occupy` rows alone: a shuttle is wholly on a place from the end of its
stay on the one before until the start of its stay on the one after.
"""

import polars as pl

SLACK = 1e-5  # times are rounded to microseconds


def least_seconds(metres, speed, acceleration):
    """From rest to rest."""
    cruising = metres / speed + speed / acceleration
    return (
        pl.when(metres < speed * speed / acceleration)
        .then(2 * (metres / acceleration).sqrt())
        .otherwise(cruising)
    )


def refuse(rows, fault):
    assert rows.is_empty(), f"{fault}: {rows.height} times, first {rows.row(0, named=True)}"


def read(path):
    if str(path).endswith(".parquet"):
        return pl.read_parquet(path)
    kinds = dict.fromkeys(("start", "end", "x0", "y0", "z0", "x1", "y1", "z1"), pl.Float64)
    return pl.read_csv(path, schema_overrides=kinds | {"task": pl.Int64})


def audit(trace, scenario):
    """Returns the number of deliveries."""
    trace = trace if isinstance(trace, pl.DataFrame) else read(trace)
    stays = trace.filter(action="occupy").sort("device", "start", "end")
    steps = crossings(stays)
    no_head_on_swap(steps)
    one_shuttle_on_a_place(stays)
    possible_motion(steps, scenario)
    possible_lifts(trace, scenario.lifts)
    sound_slots(trace)
    return deliveries(trace, scenario.control.delivery_order != "none")


def one_shuttle_on_a_place(stays):
    before = pl.col("end").cum_max().shift().over("place")
    refuse(stays.sort("start", "end").filter(pl.col("start") < before), "two shuttles on one place")
    cells = stays.filter(~pl.col("place").str.starts_with("lift"))
    names = cells.group_by("x0", "y0", "z0").agg(pl.col("place").n_unique())
    refuse(names.filter(pl.col("place") > 1), "two names for one place")


def crossings(stays):
    """One row for each change of place, from `start` to `end`."""

    def following(name):
        return pl.col(name).shift(-1).over("device")

    steps = stays.select(
        "device",
        "end",
        origin="place",
        target=following("place"),
        start=following("start"),
        dx=(following("x0") - pl.col("x1")).round(5),
        dy=(following("y0") - pl.col("y1")).round(5),
        dz=following("z0") - pl.col("z1"),
    )
    return steps.filter(pl.col("target").is_not_null(), pl.col("origin") != pl.col("target"))


def no_head_on_swap(steps):
    ends = pl.col("origin"), pl.col("target")
    edge = pl.min_horizontal(*ends), pl.max_horizontal(*ends)
    ordered = steps.sort("start")
    is_opposite = pl.col("origin") != pl.col("origin").shift().over(*edge)
    refuse(
        ordered.filter(is_opposite, pl.col("start") < pl.col("end").shift().over(*edge)),
        "a head-on swap",
    )


def possible_motion(steps, scenario):
    shuttles, rack = scenario.shuttles, scenario.rack
    dx, dy = pl.col("dx").abs(), pl.col("dy").abs()
    is_along = ((dx - rack.column_width).abs() < 1e-4) & (dy == 0)
    is_across = ((dy - rack.aisle_pitch / 3).abs() < 1e-4) & (dx == 0)
    refuse(steps.filter(~(is_along | is_across) | (pl.col("dz") != 0)), "a jump")
    seconds = pl.col("end") - pl.col("start")
    refuse(steps.filter(seconds < (dx + dy) / shuttles.speed - SLACK), "too fast a crossing")

    def previous(value):
        return value.shift().over("device")

    pause = pl.col("start") - previous(pl.col("end"))
    refuse(steps.filter(pause < -SLACK), "a shuttle on three places")
    turns = is_along != previous(is_along)
    refuse(steps.filter(turns, pause < shuttles.turn_time - SLACK), "too fast a turn")
    bends = (pl.col("dx") != previous(pl.col("dx"))) | (pl.col("dy") != previous(pl.col("dy")))
    runs = (
        steps.with_columns(run=(bends | (pause > SLACK)).fill_null(True).cum_sum())
        .group_by("run")
        .agg(
            pl.col("device").first(),
            start=pl.col("start").min(),
            end=pl.col("end").max(),
            metres=(dx + dy).sum(),
            step=(dx + dy).first(),
            slowest_end=pl.min_horizontal(seconds.first(), seconds.last()),
        )
    )
    # The stay that ends a shuttle's last run is not in the trace yet.
    runs = runs.filter(pl.col("end") < pl.col("end").max().over("device"))
    least = least_seconds(pl.col("metres"), shuttles.speed, shuttles.acceleration)
    refuse(runs.filter(seconds < least - SLACK), "too fast a run")
    from_rest = (2 * pl.col("step") / shuttles.acceleration).sqrt()
    refuse(runs.filter(pl.col("slowest_end") < from_rest - SLACK), "too sudden a start or stop")


def possible_lifts(trace, lifts):
    moves = trace.filter(pl.col("device").str.starts_with("lift")).sort("start", "end")
    least = least_seconds((pl.col("z1") - pl.col("z0")).abs(), lifts.speed, lifts.acceleration)
    refuse(moves.filter(pl.col("end") - pl.col("start") < least - SLACK), "too fast a lift")
    refuse(moves.filter(pl.col("z0") != pl.col("z1").shift().over("device")), "a lift that jumps")
    doors = trace.filter(pl.col("action").is_in(["board", "alight"]))
    both = pl.concat([moves, doors.with_columns(device=pl.col("place"))]).sort("start", "end")
    too_soon = pl.col("start") < pl.col("end").shift().over("device") - SLACK
    refuse(both.filter(too_soon), "a lift that does two things at once")
    refuse(both.filter(pl.col("z0") != pl.col("z1").shift().over("device")), "no lift at the door")


def sound_slots(trace):
    """Each slot is filled and emptied in turn, by a shuttle next to it."""
    rows = trace.filter(
        pl.col("action").is_in(["stock", "load", "unload"]), pl.col("place").str.starts_with("T")
    ).sort("end", "start", maintain_order=True)
    held = pl.when(action="load").then(-1).otherwise(1).cum_sum().over("place")
    refuse(rows.filter(~held.is_between(0, 1)), "a load from an empty slot, or into a full one")


def deliveries(trace, in_sequence):
    rows = trace.filter(action="deliver").sort("start", maintain_order=True)
    refuse(rows.filter(pl.struct("place", "task").is_duplicated()), "delivered twice")
    if in_sequence:
        turn = pl.int_range(1, pl.len() + 1).over("place")
        refuse(rows.filter(pl.col("task") != turn), "a delivery out of sequence")
    return rows.height
