"""The plan and the sections of a warehouse, as lines and words for a page or for CAD."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from rackwise.report.hall.boxes import Box
from rackwise.report.hall.conveyor import stops_of
from rackwise.report.hall.model import Hall

X, Y, Z = range(3)
# What each layer shows, in the order in which they are drawn.
LAYERS = {
    "hall": "Hall",
    "layout": "Room taken, with clearances",
    "zone": "Workplace",
    "rail": "Rail",
    "slots": "Rack",
    "conveyor": "Conveyor",
    "station": "Handover",
    "workstation": "Order tables",
    "lift": "Lift",
}


class Rectangle(NamedTuple):
    layer: str
    left: float
    bottom: float
    width: float
    height: float
    columns: int = 1
    rows: int = 1
    label: str = ""

    def turned(self) -> "Rectangle":
        corner, sizes = (self.bottom, self.left), (self.height, self.width)
        return Rectangle(self.layer, *corner, *sizes, self.rows, self.columns, self.label)


class Dimension(NamedTuple):
    """A measure below a draft or, if it is upright, to its left. Rank 0 is the nearest to it."""

    start: float
    end: float
    rank: int
    is_upright: bool
    name: str = ""


@dataclass(frozen=True)
class Draft:
    """One view, in metres from the hall's corner."""

    title: str
    rectangles: Sequence[Rectangle]
    dimensions: Sequence[Dimension] = field(default=())

    @property
    def extent(self) -> tuple[float, float]:
        return (
            max(each.left + each.width for each in self.rectangles),
            max(each.bottom + each.height for each in self.rectangles),
        )


def plan(hall: Hall) -> Draft:
    """Returns the view from above, with the hall's length from left to right."""
    places = [
        Rectangle("zone", zone.x, zone.y, zone.length, zone.width, label=_short(zone.name))
        for zone in stops_of(hall.layout)
    ]
    rectangles = [*_outlines(hall, X, Y), *places, *_seen(hall.boxes, X, Y)]
    dimensions = [*_measures(hall, X, False), *_measures(hall, Y, True)]
    if hall.turned:
        rectangles = [each.turned() for each in rectangles]
        dimensions = [each._replace(is_upright=not each.is_upright) for each in dimensions]
    return Draft("Plan", _in_order(rectangles), dimensions)


def sections(hall: Hall) -> list[Draft]:
    """Returns the section along the aisles, and the one across them."""
    rack = [box for box in hall.boxes if box.kind == "slots"]
    return [
        Draft(
            title,
            _in_order([*_outlines(hall, axis, Z), *_seen(boxes, axis, Z)]),
            [*_measures(hall, axis, False), *_measures(hall, Z, True)],
        )
        for title, axis, boxes in (
            ("Section along the aisles", X, hall.boxes),
            ("Section across the aisles", Y, rack),
        )
    ]


def _short(name: str) -> str:
    return name.replace("workstation ", "W").replace("goods-in", "IN")


def _in_order(rectangles: Iterable[Rectangle]) -> list[Rectangle]:
    return sorted(rectangles, key=lambda each: list(LAYERS).index(each.layer))


def _outlines(hall: Hall, across: int, up: int) -> Iterator[Rectangle]:
    if hall.room[across] and hall.room[up]:
        yield Rectangle("hall", 0, 0, hall.size[across], hall.size[up])
    spurs = next((zone for zone in hall.layout.zones if zone.name == "spurs"), None)
    beside_the_rack = hall.rack.width + 2 * hall.rack.y
    if up == Y and spurs and beside_the_rack < hall.layout.width - 1e-6:
        yield Rectangle("layout", 0, 0, spurs.x, beside_the_rack)
        yield Rectangle("layout", spurs.x, 0, hall.layout.length - spurs.x, hall.layout.width)
    else:
        yield Rectangle("layout", 0, 0, hall.taken[across], hall.taken[up])


def _seen(boxes: Iterable[Box], across: int, up: int) -> Iterator[Rectangle]:
    """Yields the outline of each box along two axes. Of those that coincide, one is kept."""
    found = (
        (box.kind, *(round(v, 3) for v in (c[across], c[up], s[across], s[up])), n[across], n[up])
        for box in boxes
        for c, s, n in [(box[1:4], box[4:7], box.cells)]
    )
    return (Rectangle(*each) for each in dict.fromkeys(found))  # type: ignore[arg-type]


def _measures(hall: Hall, axis: int, is_upright: bool) -> Iterator[Dimension]:
    """Yields a chain of the parts, the whole that is taken, and the hall."""
    rack, taken = hall.rack, hall.taken[axis]
    if axis == Z:
        slots = [box for box in hall.boxes if box.kind == "slots"]
        start = min(box.z for box in slots)
        end = max(box.z + box.height for box in slots)
    else:
        start = (rack.x, rack.y)[axis]
        end = start + (rack.length, rack.width)[axis]
    if not hall.has_clearances:  # Only the rack's measures are the design's own.
        yield Dimension(start, end, 0, is_upright, "rack")
        return
    marks = {0.0, start, end, taken}
    if axis == X:
        marks |= {zone.x for zone in hall.layout.zones}
    for one, other in pairwise(sorted({round(mark, 6) for mark in marks})):
        is_rack = abs(one - start) < 1e-5
        yield Dimension(one, other, 0, is_upright, "rack" if is_rack else "")
    yield Dimension(0, taken, 1, is_upright, "taken")
    if room := hall.room[axis]:
        yield Dimension(0, room, 2, is_upright, "hall")
