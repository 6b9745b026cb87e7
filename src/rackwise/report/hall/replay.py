"""A hall and a recorded run, as the player takes them. Nothing here knows any one system."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import polars as pl

from rackwise.engine.calendar import DAY
from rackwise.report.hall import movements
from rackwise.report.hall.boxes import vehicle_size
from rackwise.report.hall.clock import Clock, breaks, cut_offs
from rackwise.report.hall.conveyor import stops_of
from rackwise.report.hall.drafts import plan
from rackwise.report.hall.model import Hall
from rackwise.report.hall.packing import CENTIMETRES, TICKS, Packer
from rackwise.report.scene import kind_of
from rackwise.report.words import spoken
from rackwise.studies.simulate.recording import Course, Recording

_MOST_ROWS, _MOST_LETTERS = 1_200_000, 4_500_000  # of the trace, and of its packed numbers
_CURVE = 240  # points


def still_of(hall: Hall) -> dict[str, Any]:
    """Returns what never moves."""
    boxes = [box.turned() if hall.turned else box for box in hall.boxes]
    front = [z for z in hall.layout.zones if z.x >= hall.rack.x + hall.rack.length - 1e-6]
    corners = (front[0].x, 0), hall.taken[:2]
    return {
        "size": _in_hall(hall, hall.size),
        "taken": _in_hall(hall, hall.taken),
        "floor": [list(each[1:5]) for each in plan(hall).rectangles if each.layer == "layout"],
        "front": [_in_hall(hall, corner) for corner in corners],
        "hasWalls": all(hall.room[:2]),
        "turned": hall.turned,
        "fill": hall.fill,
        "load": _in_hall(hall, hall.load_size),
        "boxes": [[box.kind, *_rounded(box[1:7]), *box.cells] for box in boxes],
        "places": [
            {
                "name": zone.name.capitalize(),
                "corner": _in_hall(hall, (zone.x, zone.y)),
                "size": _in_hall(hall, (zone.length, zone.width)),
            }
            for zone in stops_of(hall.layout)
        ],
    }


def replay_of(hall: Hall, recording: Recording) -> dict[str, Any]:
    """Returns the hall with its run, or with as much about its worst moment as a page can hold."""
    course, rows = recording.course, _MOST_ROWS
    while True:
        start, end = course.stretch_around(course.worst_moment, rows)
        run = _run(hall, recording, start, end)
        if len(run["numbers"]) <= _MOST_LETTERS or rows < 1000:
            return still_of(hall) | {"run": run}
        rows = int(0.9 * rows * _MOST_LETTERS / len(run["numbers"]))


def _run(hall: Hall, recording: Recording, start: float, end: float) -> dict[str, Any]:
    course, steps, packer = recording.course, recording.steps(start, end), Packer(start)
    clock, points = Clock.of(recording), movements.waypoints(steps, hall)
    x, y = ("y", "x") if hall.turned else ("x", "y")
    busiest = course.busiest_moment if start <= course.busiest_moment <= end else (start + end) / 2
    run = {
        "ticks": TICKS,
        "seconds": round(end - start, 2),
        "clock": _clock(clock, start),
        "isPart": (start, end) != (course.start, course.end),
        "opensAt": round(busiest - start, 2),
        "worst": {"time": round(course.worst_moment - start, 2), "what": _worst(recording)},
        "cutOffs": [time - start for time in cut_offs(course) if start <= time <= end],
        "breaks": [[one - start, other - start] for one, other in breaks(course, start, end)],
        "waiting": course.waiting_at(np.linspace(start, end, _CURVE)).tolist(),
        "counters": list(_counters(recording, start, end, packer)),
        "vehicle": _in_hall(hall, vehicle_size(hall.drawing)),
        "mast": [hall.origin[2], round(max(box.z + box.height for box in hall.boxes), 3)],
        "devices": list(_devices(hall, points["device"])),
        "waypoints": {
            "times": packer.add_times(points["time"]),
            "loaded": packer.add(points["loaded"]),
            **{
                a: packer.add(points[b], CENTIMETRES)
                for a, b in zip("xyz", (x, y, "z"), strict=True)
            },
        },
        "flow": hall.conveyors and _flow(hall, steps, packer),
    }
    return run | {"numbers": packer.packed()}


def _clock(clock: Clock, start: float) -> dict[str, Any]:
    """Returns the seconds from the first day's midnight, and the names of several days."""
    days = [clock.day_name(day) for day in range(clock.first_day, clock.last_day + 1)]
    return {
        "start": round(start + clock.offset - DAY * clock.first_day, 2),
        "isTimeOfDay": clock.is_time_of_day,
        "days": days if days[1:] else [],
    }


def _devices(hall: Hall, names: pl.Series) -> Iterator[dict[str, Any]]:
    for name, first, last in movements.runs_of(names):
        kind = kind_of(name)
        role = "person" if kind == "picker" else "lift" if kind.endswith("lift") else "vehicle"
        has_mast = kind in hall.drawing.masts
        yield {"kind": spoken(kind), "role": role, "hasMast": has_mast, "rows": [first, last]}


def _flow(hall: Hall, steps: pl.DataFrame, packer: Packer) -> dict[str, Any]:
    built, stays = hall.conveyors, movements.stays_of(steps)
    assert built is not None
    rides = movements.rides(stays, steps, hall)
    in_line = movements.counts_by(stays, "place")
    at_work = movements.counts_by(movements.picker_steps(steps), "device")

    def count(found: pl.DataFrame | None) -> dict[str, Any]:
        if found is None:
            return packer.add_steps([], [])
        return packer.add_steps(found["time"], found["count"])

    return {
        "deck": built.deck,
        "levelHeight": built.level_height,
        "places": built.places,
        "course": [[round(at, 3), *_in_hall(hall, spot)] for at, *spot in built.course],
        "junctions": [
            [*_rounded(each), name.startswith("workstation")]
            for name, each in built.junctions.items()
        ],
        "rides": {
            "start": packer.add_times(rides["start"]),
            "length": packer.add(rides["end"] - rides["start"], TICKS),
            **{name: packer.add(rides[name]) for name in ("origin", "target", "laps", "level")},
        },
        "queues": [
            {"spots": [_in_hall(hall, spot) for spot in spots], "isWanted": _is_wanted(name)}
            | count(in_line.get(name))
            for name, spots in built.queues.items()
        ],
        "pickers": [
            {"spot": _in_hall(hall, spot)} | count(at_work.get(name))
            for name, spot in built.pickers.items()
        ],
    }


def _is_wanted(place: str) -> bool:
    """Returns whether the loads at a place are still to be picked from."""
    if place.startswith("workstation"):
        return not place.endswith(".out")
    return place.startswith("spur") and place.endswith(".out")


def _counters(
    recording: Recording, start: float, end: float, packer: Packer
) -> Iterator[dict[str, Any]]:
    course, has_orders = recording.course, recording.model.logs_orders

    def counter(label: str, count_at: Any, *changes: Any) -> dict[str, Any]:
        times = np.unique(np.concatenate([[start], *changes]))
        times = times[(times >= start) & (times <= end)]
        return {"label": label} | packer.add_steps(times, count_at(times))

    waiting, done = (
        ("Lines waiting", "Lines picked") if has_orders else ("Loads asked for", "Loads out")
    )
    before = course.done_by(np.array([course.start]))
    yield counter(waiting, course.waiting_at, course.requested, course.done)
    yield counter(done, lambda times: course.done_by(times) - before, course.done)
    if np.isfinite(course.due).any():
        yield counter("Orders overdue", course.overdue_at, course.due, course.finished)


def _worst(recording: Recording) -> str:
    course: Course = recording.course
    moment = np.array([course.worst_moment])
    if overdue := int(course.overdue_at(moment)[0]):
        return (
            f"{overdue:,} {'order is' if overdue == 1 else 'orders are'} overdue, the most at once."
        )
    what = "lines" if recording.model.logs_orders else "requests"
    return f"It ends the five working minutes in which most {what} wait."


def _rounded(values: Sequence[Any]) -> list[float]:
    return [round(float(value), 3) for value in values]


def _in_hall(hall: Hall, values: Sequence[float]) -> list[float]:
    """Returns a point or a size the hall's way round."""
    x, y, *rest = values
    return _rounded((y, x, *rest) if hall.turned else values)
