"""Charts as plain data in Plotly's form, all in one style. No series differs by colour alone."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rackwise.support.errors import shorten
from rackwise.support.tables import printable

Series = dict[str, Any]
INK, GRID = "#1c2733", "#e3e7eb"
COLOURS = ("#1f5f99", "#c4610a", "#1c7c5c", "#9b4a8c", "#5c6670", "#8a7500", "#3a9bd0", "#b03434")
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "x", "star", "triangle-down")
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
PATTERNS = ("", "/", ".", "\\", "x")
SHADES = [[0, "#f4f7fa"], [0.35, "#8db8dc"], [1, "#0d3b66"]]


def plain(text: object) -> str:
    """Plotly reads tags in any text, and formulas between dollar signs."""
    return html.escape(shorten(printable(str(text))), quote=False).replace("$", "&#36;")


@dataclass(frozen=True)
class Chart:
    title: str
    series: Sequence[Series]
    x: Mapping[str, Any]
    y: Mapping[str, Any]
    note: str = ""
    height: int = 320
    layout: Mapping[str, Any] = field(default_factory=dict)

    def figure(self) -> dict[str, Any]:
        has_legend = sum(series.get("showlegend", True) for series in self.series) > 1
        layout = {
            "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "margin": {"l": 8, "r": 16, "t": 16, "b": 8},
            "height": self.height + 30 if has_legend else self.height,
            "showlegend": has_legend,
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "xaxis": self.x,
            "yaxis": self.y,
        }
        return {"data": list(self.series), "layout": layout | dict(self.layout)}

    def titled(self) -> dict[str, Any]:
        """For a notebook, where no page gives it a heading."""
        figure = self.figure()
        layout = figure["layout"]
        title = {"text": self.title, "x": 0.01, "y": 0.98, "yanchor": "top"}
        layout |= {"title": title, "height": layout["height"] + 70, "margin": {"t": 90}}
        return figure


def axis(title: str = "", **options: Any) -> dict[str, Any]:
    style = {"automargin": True, "gridcolor": GRID, "zerolinecolor": "#aab3bc"}
    numbers = {"exponentformat": "none", "separatethousands": True}
    return (
        {"title": {"text": title, "standoff": 8, "font": {"size": 13}}} | style | numbers | options
    )


def named_axis(names: Sequence[str]) -> dict[str, Any]:
    """From the top down. Its series count from zero, since two names may look alike."""
    places = list(range(len(names)))
    ticks: dict[str, Any] = {"tickvals": places, "ticktext": [f"{plain(name)} " for name in names]}
    return axis(range=[len(names) - 0.4, -0.6], showgrid=False, zeroline=False, **ticks)


def line(at: int, name: str, x: Sequence[Any], y: Sequence[Any], mode: str = "lines") -> Series:
    colour = COLOURS[at % len(COLOURS)]
    return {
        "type": "scatter",
        "name": plain(name),
        "x": list(x),
        "y": list(y),
        "mode": mode,
        "line": {"color": colour, "dash": _DASHES[at % len(_DASHES)], "width": 2},
        "marker": {"color": colour, "symbol": _SYMBOLS[at % len(_SYMBOLS)], "size": 8},
    }


def intervals(half_widths: Sequence[float | None]) -> dict[str, Any]:
    return {"type": "data", "array": [width or 0 for width in half_widths], "thickness": 1}


def fill(at: int) -> dict[str, Any]:
    pattern = {"shape": PATTERNS[at % len(PATTERNS)], "fillmode": "overlay", "fgcolor": "white"}
    return {"color": COLOURS[at % len(COLOURS)], "pattern": pattern | {"size": 6, "solidity": 0.2}}


def bars(
    title: str, rows: Sequence[tuple[str, float, str]], scale: str, note: str = "", most: float = 0
) -> Chart:
    """Each row has a name, a value, and that value in words."""
    names, values, texts = zip(*rows, strict=True)
    series = {
        "type": "bar",
        "orientation": "h",
        "x": values,
        "y": list(range(len(rows))),
        "text": texts,
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "text",
        "marker": {"color": COLOURS[0]},
    }
    x = axis(scale, range=[0, most or 1.4 * max(values) or 1])
    return Chart(title, [series], x, named_axis(names), note, 80 + 30 * len(rows))


def mark_at(x: float, text: str) -> dict[str, Any]:
    """Layout for an upright line with a label."""
    span = {"x0": x, "x1": x, "y0": 0, "y1": 1, "yref": "paper"}
    place = {"x": x, "y": 1, "yref": "paper", "xanchor": "right", "yanchor": "top"}
    return {
        "shapes": [{"type": "line", "line": {"color": INK, "width": 1, "dash": "dot"}} | span],
        "annotations": [{"text": text, "showarrow": False} | place],
    }
