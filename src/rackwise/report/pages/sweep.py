"""The report on a sweep."""

import math
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

import polars as pl

from rackwise.report.charts import Chart, axis, intervals, line, plain
from rackwise.report.labels import key_label
from rackwise.report.page import INTERVALS, Page, assumptions_of, source_of
from rackwise.report.words import capital, device_label, figure, is_share, label, spoken, unit_label
from rackwise.results.sweep import Point, Sweep, headline
from rackwise.scenario.settings import as_toml, settings_of
from rackwise.support.tables import Table
from rackwise.systems.registry import find_system

_MOST_CURVES, _MOST_POINTS, _MOST_ROWS, _MOST_LISTED = 8, 300, 200, 100
Values = Mapping[str, Mapping[str, Any]]  # for each varied key, its values by their text

_BEST = {
    "on_time_ratio": "highest share of orders on time",
    "order_time": "shortest mean order time",
    "retrieval_time": "shortest mean retrieval time",
    "line_throughput": "most lines picked",
    "throughput": "highest throughput",
}


def page(sweep: Sweep) -> Page:
    frame, values = sweep.to_frame().with_row_index("at"), _values(sweep)
    names = headline(frame.columns, values)
    is_simulated = sweep.method == "simulation"
    command = f"rackwise sweep site.toml {_options(sweep, values)}"
    if not is_simulated:
        command += " --method estimate"
    if sweep.published:
        command += " --published"
    return Page(
        title=f"{find_system(sweep.scenario.system).title}: sweep by {sweep.method}",
        verdict="plain",
        answer=_answer(sweep, frame),
        source=source_of(command, sweep.scenario, values),
        warnings=sweep.warnings,
        charts=_charts(sweep, values, names),
        tables=[_table(sweep, list(values), names)],
        assumptions=[
            *([f"{INTERVALS} All points meet the same random numbers."] if is_simulated else []),
            *assumptions_of(sweep.scenario),
        ],
    )


def _text(key: str, value: Any) -> str:
    if key == "demand.orders":
        return PurePath(str(value)).name
    return value if isinstance(value, str) else as_toml(value)


def _named(settings: Mapping[str, Any]) -> str:
    named = (f"{_label(key)} = {_text(key, value)}" for key, value in settings.items())
    return ", ".join(named) or "the scenario as it is"


def _label(key: str) -> str:
    """What a rate counts depends on the system, so it is plainly the demand here."""
    return "demand" if key == "demand.rate" else key_label(key)


def _values(sweep: Sweep) -> Values:
    values: dict[str, dict[str, Any]] = {}
    for settings in sweep.points.varied:
        for key, value in settings.items():
            values.setdefault(key, {})[_text(key, value)] = value
    return values


def _options(sweep: Sweep, values: Values) -> str:
    counts = list(map(len, values.values()))
    if math.prod(counts) != len(sweep.points) or sum(counts) > _MOST_LISTED:
        return "--table POINTS"
    words = [("--vary", f"{key}={','.join(texts)}") for key, texts in values.items()]
    baseline = sweep.points.varied[sweep.baseline] if sweep.baseline else {}
    words += [("--baseline", f"{key}={_text(key, value)}") for key, value in baseline.items()]
    return shlex.join(word for pair in words for word in pair)


def _size_of_difference(point: Point, name: str) -> tuple[str, str, str]:
    difference = point.differences[name]
    return figure(name, replace(difference, value=abs(difference.value)), point.metrics[name])


def _deciding_metric(sweep: Sweep, coping: pl.DataFrame) -> str:
    """Returns the share on time, else a time if any point meets its demand, else the throughput."""
    measured = sweep.points.units
    has_workstations = "utilization.workstations" in measured
    time = "order_time" if has_workstations else "retrieval_time"
    if sweep.scenario.demand.kind != "max":
        if "on_time_ratio" in measured:
            return "on_time_ratio"
        if time in measured and coping[time].count():
            return time
    return "line_throughput" if has_workstations else "throughput"


def _answer(sweep: Sweep, frame: pl.DataFrame) -> list[str]:
    """Names the best point, at the highest demand that was tried or, for a time, that is met."""
    working = frame.filter(pl.col("error").is_null())
    coping = working.filter(~pl.col("overloaded"))
    name = _deciding_metric(sweep, coping)
    is_time = name.endswith("_time")
    pool, demands = coping if is_time else working, []
    for key in ("demand.rate", "demand.growth"):
        if key in pool.columns and pool[key].dtype.is_numeric() and frame[key].n_unique() > 1:
            pool = pool.filter(pl.col(key) == pl.col(key).max())
            demands.append(key)
    ranked = pool.sort(name, descending=not is_time, nulls_last=True, maintain_order=True)
    at = ranked["at"][0]
    best, varied = sweep.points[at], sweep.points.varied
    value, _, unit = figure(name, best.metrics[name])
    word = _BEST[name]
    demand = _named({key: varied[at][key] for key in demands if key in varied[at]})
    others = _named({key: value for key, value in varied[at].items() if key not in demands})
    highest = f"The highest demand {'that is met' if is_time else 'tried'}"
    if not demands:
        answer = [f"The {word}, {value} {unit}, is at {others}."]
    elif pool.height == 1:
        answer = [f"{highest} is at {_named(varied[at])}. {label(name)}: {value} {unit}."]
    else:
        answer = [f"{highest} is {demand}. There the {word}, {value} {unit}, is at {others}."]
    is_alike = all(varied[at].get(key) == varied[sweep.baseline].get(key) for key in demands)
    if at != sweep.baseline and is_alike and (difference := best.differences.get(name)):
        size, spread, _ = _size_of_difference(best, name)
        is_chance = abs(difference.value) <= (difference.half_width or 0)
        chance = ", which chance could explain" if is_chance else ""
        answer.append(
            f"That is {' '.join(filter(None, (size, spread, unit)))}"
            f" {'less' if difference.value < 0 else 'more'} than at the baseline, with"
            f" {_named(varied[sweep.baseline])}{chance}."
        )
    answer.append(f"What limits it there: {device_label(best.bottleneck)}.")
    if working.height < frame.height or coping.height < working.height:
        answer.append(
            f"Of {frame.height:,} points, the system is overloaded at"
            f" {working.height - coping.height:,}, and {frame.height - working.height:,} failed."
        )
    return answer


def _heading(sweep: Sweep, name: str) -> str:
    unit = "%" if is_share(name) else unit_label(sweep.points.units[name])
    return f"{label(name)} ({unit})" if unit else label(name)


def _charts(sweep: Sweep, values: Values, names: Sequence[str]) -> dict[str, Chart]:
    """The key with the most numbers runs along x, and the others make the curves."""

    def is_numeric(key: str) -> bool:
        return all(isinstance(value, int | float) for value in values[key].values())

    if not values:
        return {}
    key = max(values, key=lambda key: (len(values[key]) > 1, is_numeric(key), len(values[key])))
    curves: dict[str, list[int]] = {}
    for at, settings in enumerate(sweep.points.varied):
        if key in settings:
            others = {k: v for k, v in settings.items() if k != key and len(values[k]) > 1}
            curves.setdefault(_named(others), []).append(at)
    shown: dict[str, list[Point]] = {}
    for title, rows in list(curves.items())[:_MOST_CURVES]:
        points = [sweep.points[at] for at in rows[:: -(-len(rows) // _MOST_POINTS)]]
        shown[title] = sorted(points, key=lambda p: p.settings[key]) if is_numeric(key) else points
    found = settings_of(type(sweep.scenario)).get(key)
    unit = f" ({unit_label(found.unit)})" if found and found.unit and is_numeric(key) else ""
    x = axis(plain(capital(_label(key))) + unit, type="linear" if is_numeric(key) else "category")
    if len(values[key]) <= 12 and is_numeric(key):
        x["tickvals"] = list(values[key].values())
    note = f"The first {len(shown)} of {len(curves):,} curves. " if len(shown) < len(curves) else ""
    charts = {}
    for name in names:
        series, scale = [], 100 if is_share(name) else 1
        for at, (title, points) in enumerate(shown.items()):
            places = [
                p.settings[key] if is_numeric(key) else plain(_text(key, p.settings[key]))
                for p in points
            ]
            metrics = [point.metrics.get(name) for point in points]
            mode = (
                "markers"
                if not is_numeric(key)
                else "lines+markers"
                if len(points) < 40
                else "lines"
            )
            curve = line(at, title, places, [scale * m.value if m else None for m in metrics], mode)
            if sweep.method == "simulation":
                curve["error_y"] = intervals(
                    [scale * (m.half_width or 0) if m else None for m in metrics]
                )
            series.append(curve)
        y = axis(_heading(sweep, name), rangemode="tozero")
        has_gaps = any(None in each["y"] for each in series)
        gaps = "A missing point is overloaded or failed." if has_gaps else ""
        charts[name] = Chart(label(name), series, x, y, note + gaps)
    return charts


def _table(sweep: Sweep, keys: Sequence[str], names: Sequence[str]) -> Table:
    rows = []
    for at, point in enumerate(sweep.points[:_MOST_ROWS]):
        row = [_text(key, point.settings[key]) if key in point.settings else "" for key in keys]
        for name in names:
            cell = " ".join(figure(name, point.metrics[name])[:2]) if name in point.metrics else ""
            if at != sweep.baseline and (difference := point.differences.get(name)):
                size, spread, _ = _size_of_difference(point, name)
                cell += f"\n({'-' if difference.value < 0 else '+'}{size} {spread}".rstrip() + ")"
            row.append(cell)
        limit = spoken(point.bottleneck) + ", overloaded" * point.overloaded
        rows.append(
            [
                f"{at + 1}",
                *row,
                "failed"
                if point.error
                else limit + (" (baseline)" if at == sweep.baseline else ""),
            ]
        )
    header = [_heading(sweep, name) for name in names]
    title = "The points" if len(rows) == len(sweep.points) else f"The first {len(rows)} points"
    title += ", with their differences from the baseline in brackets"
    return Table(
        title,
        ["Point", *(capital(_label(key)) for key in keys), *header, "Limit"],
        "l" * (1 + len(keys)) + "r" * len(names) + "l",
        rows,
    )
