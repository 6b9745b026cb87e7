"""Measured against modelled times, with a panel for each device."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from rackwise.report.charts import COLOURS, INK, Chart, Series, axis, plain
from rackwise.report.words import capital, spoken
from rackwise.results.calibration import Calibration, signed_share

_MOST_PANELS = 120  # of one kind of device
_MOST_POINTS, _MOST_IN_A_PANEL = 12_000, 1_200
_BANDS = 8
_GAP = 70  # pixels between two rows of panels


def device_charts(found: Calibration) -> dict[str, Chart]:
    """Returns a chart for each kind of device, by the name of its section."""
    regular = found._commands.filter(pl.col("part").is_in(["fitted", "checked"]))
    return {
        str(kind): _chart(str(kind), [row for row in found.devices if row["kind"] == kind], own)
        for (kind,), own in regular.group_by("kind", maintain_order=True)
    }


def _chart(kind: str, devices: Sequence[Mapping[str, Any]], commands: pl.DataFrame) -> Chart:
    note = (
        "A point is one command, and one above the diagonal took longer than modelled. The means"
        " should lie on the diagonal. Stoppages and the longest few commands are not shown, and a"
        " long log is sampled."
    )
    if len(devices) > _MOST_PANELS:
        note += f" These are the {_MOST_PANELS} of {len(devices):,} devices that fit worst."
        devices = sorted(devices, key=lambda row: -abs(row["mean_error"]))[:_MOST_PANELS]
    across = 1 if len(devices) == 1 else 2 if len(devices) <= 6 else 3
    down = math.ceil(len(devices) / across)
    height = down * (340 if across < 3 else 250)
    longest = commands.select(pl.max_horizontal(pl.col("measured", "modelled").quantile(0.999)))
    span = [0, 1.05 * longest.item() or 1]
    points = min(_MOST_IN_A_PANEL, _MOST_POINTS // len(devices))
    by_device = commands.partition_by("device", as_dict=True)
    series: list[Series] = []
    layout: dict[str, Any] = {"annotations": [], "margin": {"l": 56, "r": 16, "t": 8, "b": 48}}
    for at, device in enumerate(devices):
        number, (row, column) = str(at + 1) if at else "", divmod(at, across)
        left, top = column / across, 1 - row / down - 30 / height
        bottom = 1 - (row + 1) / down + (_GAP - 30) / height
        layout[f"xaxis{number}"] = axis(
            "Modelled (s)" if at + across >= len(devices) else "",
            range=span,
            domain=[left, left + 1 / across - 0.05 * (across > 1)],
            anchor=f"y{number}",
        )
        layout[f"yaxis{number}"] = axis(
            "" if column else "Measured (s)", range=span, domain=[bottom, top], anchor=f"x{number}"
        )
        layout["annotations"].append(_heading(device, left, top))
        shared = {"xaxis": f"x{number}", "yaxis": f"y{number}", "showlegend": at == 0}
        series += [each | shared for each in _panel(by_device[device["device"],], points, span)]
    layout["legend"] = {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom"}
    title = f"{capital(spoken(kind))}: measured against modelled times"
    return Chart(title, series, layout["xaxis"], layout["yaxis"], note, height + 56, layout)


def _heading(device: Mapping[str, Any], left: float, top: float) -> dict[str, Any]:
    text = f"<b>{plain(device['device'])}</b>: model {signed_share(device['mean_error'])}"
    place = {"x": left, "y": top, "xref": "paper", "yref": "paper"}
    return {"text": text, "showarrow": False, "xanchor": "left", "yanchor": "bottom"} | place


def _panel(commands: pl.DataFrame, points: int, span: Sequence[float]) -> list[Series]:
    shown = commands.sample(min(points, commands.height), seed=1)
    band = (pl.col("modelled").rank("min") - 1) * _BANDS // pl.len()
    means = commands.group_by(band.alias("band")).agg(pl.mean("modelled", "measured")).sort("band")
    fitted, checked = (shown.filter(pl.col("part") == part) for part in ("fitted", "checked"))
    return [
        _points("Fitted", fitted, color="#8db8dc", size=4, opacity=0.6),
        _points("Not fitted", checked, color=COLOURS[0], size=5, opacity=0.7, symbol="x-thin"),
        {
            "type": "scatter",
            "mode": "lines",
            "name": "Measured = modelled",
            "legendgroup": "diagonal",
            "x": list(span),
            "y": list(span),
            "line": {"color": INK, "width": 1, "dash": "dot"},
            "hoverinfo": "skip",
        },
        _points("Means of like commands", means, color=COLOURS[1], size=9, symbol="diamond"),
    ]


def _points(name: str, commands: pl.DataFrame, **marker: Any) -> Series:
    edge = {"color": marker["color"], "width": 1}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "legendgroup": name,
        "x": commands["modelled"].round(2).to_list(),
        "y": commands["measured"].round(2).to_list(),
        "marker": marker | {"line": edge},
        "hovertemplate": "%{y} s measured, %{x} s modelled<extra></extra>",
    }
