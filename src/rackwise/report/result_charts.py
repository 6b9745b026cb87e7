"""The charts of one scenario's figures."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from rackwise.report.charts import (
    COLOURS,
    Chart,
    axis,
    bars,
    intervals,
    line,
    mark_at,
)
from rackwise.report.words import label, spoken
from rackwise.results.metrics import Role, with_role
from rackwise.results.result import Metric, Result, worst_hours
from rackwise.support.durations import duration
from rackwise.support.tables import hour_label

_MOST_HOURS = 2000
_ZONINGS = {"none": "\u2013", "keep": "=", "progressive": "Z"}


def utilization(shares: Mapping[str, float], limit: float | None, note: str) -> Chart:
    rows = [(spoken(kind).capitalize(), 100 * busy, f"{busy:.0%}") for kind, busy in shares.items()]
    chart = bars("Utilization by device", rows, "Busy share of the time (%)", note, most=112)
    chart = replace(chart, x={**chart.x, "tickvals": list(range(0, 101, 20))})
    if limit is None:
        return chart
    note = f"The dotted line is the planned limit of {limit:.0%}."
    return replace(chart, layout={"shapes": mark_at(100 * limit, "")["shapes"]}, note=note)


def distribution(percentiles: Mapping[str, float], mean: float) -> Chart:
    shares = [float(share) for share in percentiles]
    series = line(0, "Simulated", [round(v, 2) for v in percentiles.values()], shares)
    series["hovertemplate"] = "%{y}% within %{x:,.0f} s<extra></extra>"
    x, y = axis("Retrieval time (s)", rangemode="tozero"), axis("Done by then (%)", range=[0, 101])
    note = (
        f"Half take less than {duration(percentiles['50'])}, and 95% less than"
        f" {duration(percentiles['95'])}."
    )
    return Chart("How retrieval times spread", [series], x, y, note, layout=mark_at(mean, "mean"))


def cycle_parts(metrics: Mapping[str, Metric]) -> Chart | None:
    names = with_role(metrics, Role.CYCLE_PART)
    rows = [(label(name), metrics[name].value, duration(metrics[name].value)) for name in names]
    return bars("The parts of a cycle", rows, "Seconds") if len(rows) > 1 else None


def load_curve(
    curve: Iterable[tuple[float, float]], points: Sequence[tuple[float, Metric]], rate: float
) -> Chart | None:
    if not (estimated := list(curve)):
        return None
    series = [line(0, "Estimate", [x for x, _ in estimated], [y for _, y in estimated])]
    if points:
        rates, times = zip(*points, strict=True)
        dots = line(1, "Simulated", rates, [time.value for time in times], "markers")
        series.append(dots | {"error_y": intervals([time.half_width for time in times])})
    x = axis("Steady demand (per hour)", rangemode="tozero")
    y = axis("Mean retrieval time (s)", rangemode="tozero")
    note = "Points beside the demand are from short runs; bars are 95% intervals." if points else ""
    marks = mark_at(rate, "demand") if rate else {}
    return Chart("Retrieval time against load", series, x, y, note, layout=marks)


def hours(result: Result) -> Chart:
    """An hour that is not listed had nothing requested or finished."""
    rows = result.hourly
    worst = rows.index(worst_hours(result, 1)[0])
    start = max(0, min(worst - _MOST_HOURS // 2, len(rows) - _MOST_HOURS))
    shown = rows[start : start + _MOST_HOURS]
    x = [hour_label(row["hour"]) for row in shown]
    requested, finished, backlog = (
        [round(row[name], 1) for row in shown] for name in ("requested", "finished", "backlog")
    )
    box = {"type": "bar", "x": x, "width": 3_300_000}  # milliseconds
    series = [
        box | {"name": "Requested", "y": requested, "marker": {"color": "#a9c7e2"}},
        line(0, "Finished", x, finished, "markers"),
        line(1, "Backlog at the hour's end", x, backlog),
    ]
    note = f"{len(shown):,} hours around the worst one." if len(shown) < len(rows) else ""
    y = axis("Requests", rangemode="tozero")
    return Chart("Requests by hour", series, axis("Hour from", type="date"), y, note)


def policy_map(table: Sequence[Sequence[str]]) -> Chart:
    names, size = list(_ZONINGS), len(table)
    series = {
        "type": "heatmap",
        "z": [
            [names.index(choice) for choice in row] + [None] * (size - len(row)) for row in table
        ],
        "zmin": 0,
        "zmax": 2,
        "colorscale": [[0, "#e8edf2"], [0.5, "#9cc0de"], [1, COLOURS[0]]],
        "showscale": False,
        "hovertemplate": "%{y} small, %{x} large<extra></extra>",
        "hoverongaps": False,
    }
    if size <= 40:
        marks = [[_ZONINGS[choice] for choice in row] + [""] * (size - len(row)) for row in table]
        series |= {"text": marks, "texttemplate": "%{text}", "xgap": 1, "ygap": 1}
    x, y = (
        axis(f"{kind} orders open", showgrid=False, zeroline=False) for kind in ("Large", "Small")
    )
    note = "Z, dark: pick in zones. \u2013, light: without zones. =: keep the present choice."
    return Chart("When to pick in zones", [series], x, y, note, 440)
