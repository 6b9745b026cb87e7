"""The charts that are read from a trace."""

import re
from collections import defaultdict

import numpy as np
import polars as pl

from rackwise.report.charts import SHADES, Chart, axis, bars, fill, named_axis, plain
from rackwise.report.scene import kind_of
from rackwise.report.words import spoken
from rackwise.support.durations import duration
from rackwise.systems.drawing import Drawing

_MOST_BINS, _MOST_BARS, _MOST_DEVICES = 60, 3000, 40
_WORK = {
    "travel": ("move", "ride", "turn"),
    "handling": ("load", "unload", "board", "alight", "pick"),
    "held up": ("wait", "delay"),
}
_WORK_OF = {action: work for work, actions in _WORK.items() for action in actions}


def time_parts(trace: pl.DataFrame) -> Chart | None:
    """A retrieval passes from one kind of device to the next, and waits for each."""
    asked = trace.filter(pl.col("action") == "request", pl.col("place").str.ends_with(".exit"))
    is_last = (pl.col("action") == "pick") & pl.col("place").str.contains("station")
    is_last |= (pl.col("action") == "unload") & pl.col("place").str.contains(r"exit$|^depot$")
    done = trace.filter(is_last).group_by("task").agg(done=pl.col("end").max())
    tasks = asked.select("task", asked="start").join(done, "task")
    steps = trace.filter(pl.col("action") != "request", ~pl.col("device").str.starts_with("picker"))
    seconds: dict[tuple[str, str], float] = defaultdict(float)
    task, device, until = None, "", 0.0
    for row in steps.join(tasks, "task").sort("task", "start", "end").iter_rows(named=True):
        kind = kind_of(row["device"])
        if kind == "lift":  # it carries a vehicle, whose own steps count
            continue
        if row["task"] != task:
            task, device, until = row["task"], "", row["asked"]
        if row["start"] > until or kind != device:
            seconds[kind, "other work" if kind == device else ""] += max(0.0, row["start"] - until)
        end = min(row["end"], row["done"])
        seconds[kind, _WORK_OF[row["action"]]] += max(0.0, end - max(until, row["start"]))
        device, until = kind, max(until, end)
    if tasks.is_empty():
        return None
    kinds = list(dict.fromkeys(kind for kind, _ in seconds))
    rows = [
        (
            f"{spoken(kind).capitalize()}: {work}" if work else f"Waiting for a {spoken(kind)}",
            mean,
            duration(mean),
        )
        for kind in kinds
        for work in ("", *_WORK, "other work")
        if (mean := seconds.get((kind, work), 0.0) / tasks.height) >= 0.05
    ]
    note = (
        f"Means over {tasks.height:,} retrievals of the short run behind the replay, which took"
        f" {duration(sum(row[1] for row in rows))} each."
    )
    if any("other" in row[0] for row in rows):
        note += " Other work is for other loads, on the way."
    return bars("Where the time goes", rows, "Seconds", note) if rows else None


def slot_visits(drawing: Drawing, trace: pl.DataFrame) -> Chart | None:
    racks = [shape for shape in drawing.shapes if shape.kind == "slots"]
    visits = trace.filter(
        pl.col("action").is_in(["load", "unload"]), pl.col("place").str.contains(r"\.C\d")
    )
    if not racks or visits.is_empty():
        return None
    is_side = drawing.view == "side"
    along, up = visits["x0"].to_numpy(), visits["z0" if is_side else "y0"].to_numpy()
    if is_side:
        up = up + drawing.cell[1] / 2
    spans = [
        (min(s.left for s in racks), max(s.left + s.width for s in racks)),
        (min(s.bottom for s in racks), max(s.bottom + s.height for s in racks)),
    ]
    cells = drawing.cell if is_side else (drawing.cell[0], _least_step(up, drawing.cell[1]))
    if not is_side:  # visits are counted where the vehicle stands
        spans[1] = up.min() - cells[1] / 2, up.max() + cells[1] / 2
    edges = [_edges(*span, cell) for span, cell in zip(spans, cells, strict=True)]
    counts = np.histogram2d(up, along, edges[::-1])[0]
    series = {
        "type": "heatmap",
        "x": edges[0].round(3).tolist(),
        "y": edges[1].round(3).tolist(),
        "z": counts.astype(int).tolist(),
        "zmin": 0,
        "colorscale": SHADES,
        "colorbar": {"title": {"text": "Visits"}, "thickness": 12},
        "hovertemplate": "%{z} visits<extra></extra>",
    }
    x = axis("Along the aisles (m)", showgrid=False, zeroline=False)
    y = axis("Height (m)" if is_side else "Across the aisles (m)", showgrid=False, zeroline=False)
    layers = f", all {'aisles' if is_side else 'tiers'} together" if len(drawing.layers) > 1 else ""
    note = f"{visits.height:,} visits in the short run behind the replay{layers}."
    return Chart("Visits to the slots", [series], x, y, note)


def _least_step(values: np.ndarray, default: float) -> float:
    return float(min(np.diff(np.unique(values.round(3))), default=default))


def _edges(low: float, high: float, cell: float) -> np.ndarray:
    """Each bin holds the same number of whole cells."""
    cells = max(1, round((high - low) / cell))
    width = -(-cells // _MOST_BINS)
    return low + cell * width * np.arange(-(-cells // width) + 1)


def gantt(steps: pl.DataFrame) -> Chart:
    def natural(name: str) -> list[str]:
        return [part.zfill(6) for part in re.split(r"(\d+)", name)]

    devices = sorted(steps["device"].unique(), key=natural)[:_MOST_DEVICES]
    shown = steps.filter(pl.col("device").is_in(devices), pl.col("end") > pl.col("start"))
    is_cut = shown.height > _MOST_BARS or steps["device"].n_unique() > len(devices)
    shown, series = shown.sort("start").head(_MOST_BARS), []
    for at, (work, actions) in enumerate(_WORK.items()):
        own = shown.filter(pl.col("action").is_in(actions))
        texts = own.select("action", "name", "place").rows()
        series.append(
            {
                "type": "bar",
                "orientation": "h",
                "name": work.capitalize(),
                "base": own["start"].round(2).to_list(),
                "x": (own["end"] - own["start"]).round(2).to_list(),
                "y": [devices.index(device) for device in own["device"]],
                "width": (0.4, 0.8, 0.15)[at],
                "marker": fill(at),
                "hovertext": [" ".join(plain(part) for part in text if part) for text in texts],
                "hoverinfo": "text",
            }
        )
    note = f"The first {shown.height:,} steps of {len(devices)} devices." if is_cut else ""
    height, y = 90 + 24 * len(devices), named_axis(devices)
    return Chart("Who does what", series, axis("Seconds"), y, note, height, {"barmode": "overlay"})
