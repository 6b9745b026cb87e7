"""A system's drawing, and a stretch of its trace, as the player takes them.

A device's `steps` are lists of start, end, from (u, v), to (u, v), the layers at both ends, and
whether it starts loaded. They are in order of time, and it stands still between them.
"""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl

from rackwise.systems.drawing import Drawing

SECONDS, _MOST_STEPS, _MOST_AISLES = 900.0, 15_000, 6
_TAKES, _DROPS = ("load",), ("unload", "pick")
Row = dict[str, Any]


def still(drawing: Drawing) -> dict[str, Any]:
    shapes = [[round(v, 3) if isinstance(v, float) else v for v in s] for s in drawing.shapes]
    fixed = {"view": drawing.view, "cell": drawing.cell, "masts": drawing.masts}
    return fixed | {"shapes": [shape[:-1] for shape in shapes], "devices": []}


def kind_of(device: str) -> str:
    return re.sub(r"^A\d+\.|\d+$", "", device)


def scene(drawing: Drawing, trace: pl.DataFrame, start: float, caption: str) -> dict[str, Any]:
    """From `start`, for a quarter of an hour or for as many steps as a page can bear."""
    steps = trace.filter(~pl.col("action").is_in(["request", "deliver"])).sort("start", "end")
    layers = drawing.layers[:_MOST_AISLES] if drawing.view == "side" else drawing.layers
    if drawing.view == "side":
        steps = steps.filter(pl.col("y0") <= layers[-1] + 0.005)
    later = steps.filter(pl.col("start") >= start)["start"]
    end = min(start + SECONDS, float(steps["end"].sort()[-1]))
    end = max(start + 1, min(end, later[_MOST_STEPS]) if len(later) > _MOST_STEPS else end)
    devices = []
    for (name,), own in sorted(with_loads(steps).partition_by("device", as_dict=True).items()):
        first = max(0, int((own["start"] <= start).sum()) - 1)
        rows = own[first : max(first + 1, int((own["start"] < end).sum()) + 1)].to_dicts()
        ways = _ways(drawing, layers, name, rows)
        track = [
            [round(value, 2) for value in (r["start"] - start, r["end"] - start, *way)]
            + [r["loaded"]]
            for r, way in zip(rows, ways, strict=True)
        ]
        devices.append({"name": name, "kind": kind_of(name), "steps": track})
    word = "Aisle" if drawing.view == "side" else "Tier"
    return still(drawing) | {
        "layers": [f"{word} {at + 1}" for at in range(len(layers))],
        "devices": devices,
        "seconds": round(end - start, 2),
        "caption": caption,
    }


def with_loads(steps: pl.DataFrame) -> pl.DataFrame:
    """Adds the column `loaded`, which holds at the start of each step.

    A device carries what it has last taken, or is next to set down.
    """
    action = pl.col("action")
    is_take = pl.when(action.is_in(_TAKES)).then(True).when(action.is_in(_DROPS)).then(False)
    has_taken = is_take.forward_fill().shift(1).fill_null(False)
    loaded = has_taken | ~is_take.backward_fill().fill_null(True)
    return steps.with_columns(loaded=loaded.over("device").cast(int))


def _ways(
    drawing: Drawing, layers: Sequence[float], name: str, rows: Sequence[Row]
) -> Iterator[tuple[float, ...]]:
    if drawing.view == "sketch":
        row = drawing.first_rows[kind_of(name)] + int(name.removeprefix(kind_of(name))) - 1
        yield from ((u0, row, u1, row, 0, 0) for u0, u1 in _spans(drawing, rows))
        return
    shift = drawing.shifts.get(kind_of(name), 0.0)
    upward, away, rise = (
        ("z", "y", drawing.cell[1] / 2) if drawing.view == "side" else ("y", "z", 0)
    )
    for step in rows:
        ends = [(step[f"x{end}"] + shift, step[f"{upward}{end}"] + rise) for end in "01"]
        depths = [
            min(bisect_left(layers, step[f"{away}{end}"] - 0.005), len(layers) - 1) for end in "01"
        ]
        yield *ends[0], *ends[1], *depths


def _spans(drawing: Drawing, rows: Sequence[Row]) -> Iterator[tuple[float, float]]:
    """A step that has no span of its own leads to the next that has, or waits there."""
    own = [drawing.spans.get(row["place"]) or drawing.spans.get(row["action"]) for row in rows]
    here = 0.0
    for at, row in enumerate(rows):
        target = next((span for span in own[at : at + 4] if span), (here, here))[0]
        span = own[at] or (here if row["action"] == "move" else target, target)
        here = span[1]
        yield span
