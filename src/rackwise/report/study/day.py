"""The peak day by the clock, from the run that the replay shows."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from rackwise.report.charts import COLOURS, INK, Chart, axis, line
from rackwise.report.hall.clock import Clock, breaks, cut_offs
from rackwise.report.study.grids import Cell, Grid, number
from rackwise.report.study.subject import Subject
from rackwise.studies.simulate.recording import Course, Recording

_POINTS, _MOST_TICKS = 600, 13


def title(recording: Recording) -> str:
    if recording.is_of_a_file:
        return "The peak day"
    return "A working day" if recording.follows_the_clock else "At the design rate"


def on_the_run(study: Subject, recording: Recording) -> Iterator[str]:
    """Yields sentences on which run this is, and on how it went."""
    course, clock = recording.course, Clock.of(recording)
    design = f"the design with {study.name(study.best.option)}"
    if recording.is_whole_run:
        day = clock.date(course.halfway)
        yield (
            f"This is one run of {design} on the file's day{day and f', {day}'}. It is the middle"
            f" one, by its result, of the {study.best.runs} runs that confirmed the design."
        )
    elif recording.is_of_a_file:
        yield f"This is one run of {design} on the file's busiest day."
        yield from _which_orders(course, clock)
        yield "No other work is left over. The verdict on page one is for all days together."
    else:
        start = "" if recording.follows_the_clock else ", from an idle start"
        yield f"This is one run of {design} at the given rate{start}."
    if not recording.model.logs_orders:
        yield f"In it, {int((course.done >= course.start).sum()):,} loads leave the rack."
        return
    if recording.is_of_a_file:
        yield f"It has {len(course.lines):,} orders with {int(course.lines.sum()):,} lines."
    else:
        picked = np.diff(course.done_by(np.array([course.start, course.end])))[0]
        yield f"In it, {picked:,} lines are picked."
    if np.isfinite(course.due).any():
        late = int((course.is_late & (course.due >= course.start)).sum())
        yield {0: "No order is late.", 1: "One order is late."}.get(
            late, f"{late:,} orders are late."
        )


def _which_orders(course: Course, clock: Clock) -> Iterator[str]:
    if clock.epoch is None:
        return
    if not (dues := cut_offs(course)):
        yield f"That is {clock.date(course.halfway)}."
        return
    yield f"It takes the orders that are due on {clock.date(dues[0] - 1)}."
    if clock.date(course.start) != clock.date(dues[0] - 1):
        yield f"They came in from {clock.date(course.start)} on."


def _words(recording: Recording) -> tuple[str, str, str]:
    """Returns what is counted, and the words for its coming and for its being done."""
    return (
        ("Lines", "Ordered", "Picked")
        if recording.model.logs_orders
        else ("Loads", "Asked for", "Out")
    )


def progress(recording: Recording) -> Chart:
    """Returns the work that has come, that is done and that is due, added up through the day."""
    course, clock = recording.course, Clock.of(recording)
    what, comes, is_done = _words(recording)
    dues = [time for time in cut_offs(course) if time <= course.end + 6 * 3600]
    end = max([course.end, *dues])
    times = np.unique([*np.linspace(course.start, end, _POINTS), *dues])
    before = int(course.done_by(times[:1])[0])
    hours = [round(clock.hours(time), 4) for time in times.tolist()]
    series = [
        line(4, comes, hours, (course.requested_by(times) - before).tolist()),
        line(0, is_done, hours, (course.done_by(times) - before).tolist()),
    ]
    series[0]["line"] |= {"dash": "dot", "color": INK, "width": 1.5}
    note = "The gap between the dotted and the solid line is the work that waits."
    if np.isfinite(course.due).any():
        due = line(1, "Due", hours, np.maximum(0, course.due_by(times) - before).tolist())
        due["line"] |= {"shape": "hv", "color": COLOURS[1]}
        series.append(due)
        note += " Each step of the dashed line is a time at which orders must be ready."
    pauses = list(breaks(course, course.start, end))
    shapes = [_shade(clock.hours(one), clock.hours(other)) for one, other in pauses]
    note += " Nobody works in the grey stretches." if pauses else ""
    y = axis(f"{what} so far", rangemode="tozero")
    x = _time_axis(clock, hours[0], hours[-1])
    return Chart(
        f"{what} by the clock", series, x, y, note, 300, {"shapes": shapes, "hovermode": False}
    )


def _shade(start: float, end: float) -> dict[str, Any]:
    span = {"x0": start, "x1": end, "y0": 0, "y1": 1, "yref": "paper"}
    return span | {"type": "rect", "fillcolor": "#e9edf1", "line": {"width": 0}, "layer": "below"}


def _time_axis(clock: Clock, first: float, last: float) -> dict[str, Any]:
    steps = (1 / 12, 0.25, 0.5, 1, 2, 3, 6, 12, 24)
    step = next((each for each in steps if (last - first) / each < _MOST_TICKS), last - first)
    ticks = [step * at for at in range(math.floor(first / step), math.ceil(last / step) + 1)]
    labels = [
        "<br>".join(reversed(clock.label(3600 * t - clock.offset).rsplit(" ", 1))) for t in ticks
    ]
    name = "Time of day" if clock.is_time_of_day else "Hours from the start"
    return axis(name, tickvals=ticks, ticktext=labels, range=[ticks[0], ticks[-1]])


def deadlines(recording: Recording) -> Grid | None:
    """Returns how each cut-off went."""
    course, clock = recording.course, Clock.of(recording)
    rows: list[list[Cell]] = []
    for due in cut_offs(course):
        own = np.abs(course.due - due) < 1e-2
        last, late = float(course.finished[own].max()), int((course.finished[own] > due).sum())
        if not recording.is_of_a_file and due > course.end:
            continue
        margin = "Not finished"
        if math.isfinite(last):
            margin = f"{_span(abs(due - last))} {'late' if late else 'early'}"
        counts = (int(own.sum()), int(course.lines[own].sum()), late)
        rows.append([clock.label(due), *map(number, counts), margin])
    header = ["Ready by", "Orders", "Lines", "Late orders", "The last order is ready"]
    return Grid("The cut-offs in this run", header, rows) if rows else None


def _span(seconds: float) -> str:
    if seconds < 90:
        return "about a minute" if seconds > 45 else "under a minute"
    return f"{seconds / 60:.0f} minutes" if seconds < 7200 else f"{seconds / 3600:,.1f} hours"


def hours(recording: Recording) -> Grid:
    """Returns the work of each hour of the clock."""
    course, clock = recording.course, Clock.of(recording)
    what, comes, is_done = _words(recording)
    first, last = math.floor(clock.hours(course.start)), math.ceil(clock.hours(course.end))
    edges = 3600.0 * np.arange(first, last + 1) - clock.offset - 1e-6
    edges[-1] += 2e-6
    columns = np.diff(course.requested_by(edges)), np.diff(course.done_by(edges))
    counts = zip(*columns, course.waiting_at(edges[1:]), strict=True)
    rows: list[list[Cell]] = [
        [clock.label(start), *(number(int(count)) for count in each)]
        for start, each in zip(edges[:-1].tolist(), counts, strict=True)
    ]
    return Grid(f"{what} in each hour", ["Hour from", comes, is_done, "Waiting at its end"], rows)
