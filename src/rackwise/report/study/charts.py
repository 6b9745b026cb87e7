"""The study's charts. Each shows the rounded figures of one of its tables."""

from collections.abc import Sequence

from rackwise.report.charts import COLOURS, INK, Chart, axis, bars, fill, named_axis, plain
from rackwise.report.study.comparison import cost_label
from rackwise.report.study.costs import TOTAL
from rackwise.report.study.grids import Cell, Grid, cash, value_of
from rackwise.report.study.subject import Subject

# Without a height of its own, a legend of several lines would scroll.
_LEGEND = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "maxheight": 110}
_LEGEND |= {"traceorder": "normal"}


def cost_ranges(study: Subject) -> Chart | None:
    candidates = study.design.candidates
    if len(candidates) < 2:
        return None
    costs = [study.cost(each, study.objective) for each in candidates]
    lows, highs = ([cash(c.cost_range[at], False).value for c in candidates] for at in (0, 1))
    places = list(range(len(candidates)))
    ranges = {
        "type": "bar",
        "orientation": "h",
        "name": "8 cases in 10, as prices vary",
        "base": lows,
        "x": [high - low for low, high in zip(lows, highs, strict=True)],
        "y": places,
        "width": 0.3,
        "marker": {"color": "#a9c7e2"},
        "hoverinfo": "skip",
    }
    usual = {
        "type": "scatter",
        "mode": "markers+text",
        "name": "At the usual prices",
        "x": [cost.value for cost in costs],
        "y": places,
        "text": list(map(str, costs)),
        "textposition": "top center",
        "cliponaxis": False,
        "marker": {"color": INK, "size": 9, "symbol": "diamond"},
        "hoverinfo": "skip",
    }
    most = max(*highs, *(cost.value for cost in costs))
    x = axis(plain(cost_label(study, study.objective)), range=[0, 1.08 * most])
    y = named_axis([study.heading(each.option) for each in candidates])
    note = "Where the ranges overlap, an offer can change the order."
    return Chart("What each would cost", [ranges, usual], x, y, note, 70 + 38 * len(costs))


def parts(grid: Grid, unit: str) -> Chart:
    """Returns a bar for each technology, which is made up of the rows of a table of costs."""
    series = [
        {
            "type": "bar",
            "orientation": "h",
            "name": plain(name),
            "x": list(map(value_of, cells)),
            "y": list(range(len(cells))),
            "marker": fill(at),
        }
        for at, (name, *cells) in enumerate(grid.rows)
        if name != TOTAL
    ]
    layout = {"barmode": "stack", "legend": _LEGEND}
    height = 110 + 30 * (len(grid.header) - 1)
    return Chart(
        "Costs by part", series, axis(plain(unit)), named_axis(grid.header[1:]), "", height, layout
    )


def columns(title: str, grid: Grid, shown: Sequence[str], unit: str, along: str = "") -> Chart:
    """Returns a column for each row of a table, which is made up of the cells that are `shown`."""

    def cells(name: str) -> list[Cell]:
        return [row[grid.header.index(name)] for row in grid.rows]

    series = [
        {
            "type": "bar",
            "name": name,
            "x": [plain(row[0]) for row in grid.rows],
            "y": list(map(value_of, cells(name))),
            "marker": fill(at) if shown[1:] else {"color": COLOURS[0]},
        }
        for at, name in enumerate(shown)
    ]
    x, layout = axis(along, type="category"), {"barmode": "stack", "legend": _LEGEND}
    return Chart(title, series, x, axis(plain(unit)), "", 210, layout)


def counts(grid: Grid) -> Chart:
    """Returns a bar for each row of a table of names, counts and shares."""
    rows = [(str(name), value_of(n) or 0, f"{n} ({part})") for name, n, part in grid.rows]
    return bars(grid.title, rows, grid.header[1])
