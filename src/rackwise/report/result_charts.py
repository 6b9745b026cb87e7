"""The charts of one scenario's figures."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from rackwise.report.charts import (
    COLOURS,
    Chart,
    Series,
    axis,
    bars,
    intervals,
    line,
    mark_at,
)
from rackwise.report.words import label, spoken
from rackwise.results.course_tables import worst_hours
from rackwise.results.metrics import Role, with_role
from rackwise.results.result import Metric, Result
from rackwise.support.durations import duration
from rackwise.support.tables import hour_label

_MOST_HOURS = 2000
_WAITS = {
    "off_shift": "Nobody works",
    "wave": "Waiting for a wave",
    "slot": "Waiting for an order slot",
    "stock": "Waiting for stock",
    "call": "Waiting to call the load",
    "storage": "Retrieval",
    "conveyor": "On the conveyor",
    "workstation": "Queuing and picking",
}
_ZONINGS = {"none": "\u2013", "keep": "=", "progressive": "Z"}


def utilization(shares: Mapping[str, float], limit: float | None, note: str) -> Chart:
    rows = [(spoken(kind).capitalize(), 100 * busy, f"{busy:.0%}") for kind, busy in shares.items()]
    chart = bars("Utilization by device", rows, "Busy share of the time (%)", note, most=112)
    chart = replace(chart, x={**chart.x, "tickvals": list(range(0, 101, 20))})
    if limit is None:
        return chart
    note = f"The dotted line is the planned limit of {limit:.0%}."
    return replace(chart, layout={"shapes": mark_at(100 * limit, "")["shapes"]}, note=note)


def distribution(percentiles: Mapping[str, float], mean: float, time: str) -> Chart:
    """`time` is the name of the metric whose percentiles these are."""
    shares = [float(share) for share in percentiles]
    series = line(0, "Simulated", [round(v, 2) for v in percentiles.values()], shares)
    series["hovertemplate"] = "%{y}% within %{x:,.0f} s<extra></extra>"
    x, y = (
        axis(f"{spoken(time).capitalize()} (s)", rangemode="tozero"),
        axis("Done by then (%)", range=[0, 101]),
    )
    note = (
        f"Half take less than {duration(percentiles['50'])}, and 95% less than"
        f" {duration(percentiles['95'])}."
    )
    return Chart(f"How {spoken(time)}s spread", [series], x, y, note, layout=mark_at(mean, "mean"))


def cycle_parts(metrics: Mapping[str, Metric]) -> Chart | None:
    names = with_role(metrics, Role.CYCLE_PART)
    rows = [(label(name), metrics[name].value, duration(metrics[name].value)) for name in names]
    return bars("The parts of a cycle", rows, "Seconds") if len(rows) > 1 else None


def load_curve(
    estimated: Sequence[tuple[float, float]],
    points: Sequence[tuple[float, Metric]],
    rate: float,
    time: str,
) -> Chart:
    series = [line(0, "Estimate", [x for x, _ in estimated], [y for _, y in estimated])]
    if points:
        rates, times = zip(*points, strict=True)
        dots = line(1, "Simulated", rates, [each.value for each in times], "markers")
        series.append(dots | {"error_y": intervals([each.half_width for each in times])})
    x = axis("Steady demand (per hour)", rangemode="tozero")
    y = axis(f"Mean {spoken(time)} (s)", rangemode="tozero")
    note = "Points beside the demand are from short runs; bars are 95% intervals." if points else ""
    marks = mark_at(rate, "demand") if rate else {}
    return Chart(f"{spoken(time).capitalize()} against load", series, x, y, note, layout=marks)


def order_waits(metrics: Mapping[str, Metric]) -> Chart | None:
    rows = [
        (words, metric.value, duration(metric.value))
        for part, words in _WAITS.items()
        if (metric := metrics.get(f"order_wait.{part}"))
    ]
    note = "These are the waits of the line that is picked last. They add up to the order's time."
    return bars("Where an order's time goes", rows, "Seconds", note) if rows else None


def hours(result: Result) -> Chart:
    """Returns the requests and the backlog by the clock."""
    rows, x, along, note = _course(result)
    requested, finished, backlog = (
        [round(row[name], 1) for row in rows] for name in ("requested", "finished", "backlog")
    )
    series = [
        _hour_bars(result, "Requested", x, requested),
        line(0, "Finished", x, finished, "markers"),
        line(1, "Backlog at the hour's end", x, backlog),
    ]
    kind = "Lines" if result.scenario.has_workstations else "Requests"
    return Chart(f"{kind} by hour", series, along, axis(kind, rangemode="tozero"), note)


def staffing(result: Result) -> Chart | None:
    rows, x, along, note = _course(result)
    if "staff" not in rows[0]:
        return None
    staff, at_work = ([round(row[name], 2) for row in rows] for name in ("staff", "at_work"))
    series = [_hour_bars(result, "On shift", x, staff), line(0, "At work", x, at_work, "markers")]
    return Chart("Pickers by hour", series, along, axis("Pickers", rangemode="tozero"), note)


def _course(result: Result) -> tuple[Sequence[Mapping[str, Any]], list[str], dict[str, Any], str]:
    """Returns the hours to show, their labels, their axis and a note.

    In a replay, an hour that is not listed had nothing requested or finished.
    """
    if rows := result.daily:
        along = axis("Hour from", type="category", dtick=len(rows) // 7 if len(rows) > 24 else 3)
        return rows, [row["hour"] for row in rows], along, "Means over all measured days."
    rows = result.hourly
    worst = rows.index(worst_hours(rows, result.worst_hour, 1)[0])
    start = max(0, min(worst - _MOST_HOURS // 2, len(rows) - _MOST_HOURS))
    shown = rows[start : start + _MOST_HOURS]
    note = f"{len(shown):,} hours around the worst one." if len(shown) < len(rows) else ""
    return shown, [hour_label(row["hour"]) for row in shown], axis("Hour from", type="date"), note


def _hour_bars(result: Result, name: str, x: Sequence[str], y: Sequence[float]) -> Series:
    width = 0.92 if result.daily else 3_300_000  # A date axis counts milliseconds.
    colour = {"color": "#a9c7e2"}
    return {"type": "bar", "name": name, "x": x, "y": y, "width": width, "marker": colour}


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
