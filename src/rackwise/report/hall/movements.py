"""What moves in a replay, read from the rows of a trace: devices, loads and pickers."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from rackwise.report.hall.conveyor import Conveyors
from rackwise.report.hall.model import Hall
from rackwise.report.scene import kind_of, with_loads

_OF_THE_FLOW = r"^(load|workstation)\d+$"
_RIDES = ("loop", "conveyor")
_POINT = ("x", "y", "z")


def waypoints(steps: pl.DataFrame, hall: Hall) -> pl.DataFrame:
    """Returns where each device is at the ends of its moves, and whether it is then loaded.

    Between two of these it moves in a straight line. Its place is in the hall's coordinates.
    """
    own = with_loads(steps.filter(~pl.col("device").str.contains(_OF_THE_FLOW))).with_row_index()
    afterwards = pl.col("loaded").shift(-1).over("device").fill_null(pl.col("loaded"))
    both_ends = pl.concat(
        own.select(
            "device", "index", time=time, loaded=loaded, **{a: f"{a}{end}" for a in _POINT}
        ).with_columns(end=end)
        for end, time, loaded in ((0, "start", pl.col("loaded")), (1, "end", afterwards))
    ).sort("device", "index", "end")

    def is_like(rows_on: int, *names: str) -> pl.Expr:
        same = (pl.col(name) == pl.col(name).shift(-rows_on) for name in ("device", *names))
        return pl.all_horizontal(same).fill_null(False)

    points = both_ends.filter(~is_like(1, "time", *_POINT))
    points = points.filter(~(is_like(-1, "loaded", *_POINT) & is_like(1, *_POINT)))
    offsets = {
        name: hall.drawing.offsets.get(kind_of(name), (0.0, 0.0)) for name in own["device"].unique()
    }

    def placed(axis: int) -> pl.Expr:
        shifts = {name: offset[axis] for name, offset in offsets.items()}
        shift = pl.col("device").replace_strict(shifts, default=0.0, return_dtype=pl.Float64)
        return hall.origin[axis] - pl.col(_POINT[axis]) - shift

    return points.select(
        "device",
        pl.col("time").cum_max().over("device"),
        "loaded",
        x=placed(0),
        y=placed(1),
        z=hall.origin[2] + pl.col("z"),
    )


def stays_of(steps: pl.DataFrame) -> pl.DataFrame:
    """Returns each stay of a load outside the rack, with the places that it comes from and goes to.

    These are null where the load comes out of the rack, or goes into it, without a spur.
    """

    def neighbour(rows_on: int, its_time: str, own_time: str) -> pl.Expr:
        joins = (pl.col(its_time).shift(-rows_on) - pl.col(own_time)).abs() < 1e-3
        return pl.when(joins).then(pl.col("place").shift(-rows_on)).over("device")

    return steps.filter(pl.col("action") == "stay").select(
        "start",
        "end",
        "place",
        "task",
        origin=neighbour(-1, "end", "start"),
        target=neighbour(1, "start", "end"),
    )


def rides(stays: pl.DataFrame, steps: pl.DataFrame, hall: Hall) -> pl.DataFrame:
    """Returns each ride on the loop: its times, its two junctions by number, its laps and level."""
    built = hall.conveyors
    assert built is not None
    numbers = {name: at for at, name in enumerate(built.junctions)}
    positions = pl.Series([each.position for each in built.junctions.values()])

    def junction(place: str) -> pl.Expr:
        named = pl.col(place).str.split(".").list.first().replace_strict(numbers, default=None)
        return pl.coalesce(named.cast(pl.Int64), "door", 0)

    found = (
        stays.filter(pl.col("place").is_in(_RIDES))
        .join(_doors_by_task(steps, hall, built), on="task", how="left", maintain_order="left")
        .with_columns(origin=junction("origin"), target=junction("target"))
    )
    first, last = (pl.lit(positions).gather(pl.col(end)) for end in ("origin", "target"))
    in_places = built.places / built.lap_time
    spare = (pl.col("end") - pl.col("start")) * in_places - (last - first) % built.places
    laps = (spare / built.places).round().clip(0) * (pl.col("place") == "loop")
    level = (pl.col("start") * in_places - first).round() % built.levels
    return found.select("start", "end", "origin", "target", laps=laps, level=level)


def _doors_by_task(steps: pl.DataFrame, hall: Hall, built: Conveyors) -> pl.DataFrame:
    """Returns the door at which each retrieval ends, for a conveyor whose rows name no spurs."""
    ends = (
        steps.filter(~pl.col("device").str.contains(_OF_THE_FLOW))
        .drop_nulls("task")
        .group_by("task")
        .agg(pl.col("y1").last())
    )
    ys = np.array([built.queues[f"spur{at + 1}.out"][0][1] for at in range(hall.equipment.doors)])
    between = (ys[1:] + ys[:-1]) / 2
    doors = np.searchsorted(-between, ends["y1"].to_numpy() - hall.origin[1])
    return ends.select("task", door=pl.Series(doors, dtype=pl.Int64))


def counts_by(rows: pl.DataFrame, name: str) -> Mapping[str, pl.DataFrame]:
    """Returns how many rows are under way over time, for each value of a column."""
    return {str(key): count_of(own) for (key,), own in rows.group_by(name)}


def count_of(rows: pl.DataFrame) -> pl.DataFrame:
    """Returns each time at which the number of rows under way changes, with the new number."""
    changes = pl.concat(
        rows.select(time=pl.col(end).round(2), change=pl.lit(change))
        for end, change in (("start", 1), ("end", -1))
    )
    net = changes.group_by("time").agg(pl.col("change").sum()).filter(pl.col("change") != 0)
    return net.sort("time").select("time", count=pl.col("change").cum_sum())


def picker_steps(steps: pl.DataFrame) -> pl.DataFrame:
    return steps.filter(pl.col("device").str.contains(r"^workstation\d+$"))


def runs_of(names: pl.Series) -> Iterator[tuple[str, int, int]]:
    """Yields each name of a sorted column, with where its rows start and end."""
    runs = names.rle().struct.unnest()
    ends: NDArray[Any] = runs["len"].cum_sum().to_numpy()
    for (count, name), end in zip(runs.select("len", "value").rows(), ends.tolist(), strict=True):
        yield name, end - count, end
