"""The fixed parts of a storage system in three dimensions, raised from its flat drawing."""

from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from rackwise.systems.drawing import Drawing, Shape

Kind = Literal["slots", "rail", "lift", "station", "conveyor", "workstation"]
Size = tuple[float, float, float]
_RAIL, _TABLE = 0.04, 0.8  # metres high


class Box(NamedTuple):
    """`x`, `y` and `z` are its lowest corner, and `cells` says into how many it is ruled."""

    kind: Kind
    x: float
    y: float
    z: float
    length: float
    width: float
    height: float
    cells: tuple[int, int, int] = (1, 1, 1)

    def turned(self) -> "Box":
        along, across, up = self.cells
        sizes = self.width, self.length, self.height
        return Box(self.kind, self.y, self.x, self.z, *sizes, (across, along, up))


def boxes_of(drawing: Drawing) -> list[Box]:
    """Returns the boxes of all aisles and tiers, in the coordinates of the trace."""
    if drawing.view == "plan":
        return [_raised(shape, drawing) for shape in drawing.shapes]
    one_aisle = [box for shape in _stacked(drawing.shapes) for box in _across(shape, drawing)]
    return [box._replace(y=box.y + y) for y in drawing.layers for box in one_aisle]


def vehicle_size(drawing: Drawing) -> Size:
    """Returns the room that a vehicle with its load takes."""
    if drawing.view == "side":
        return max(drawing.cell[0], 0.9 * _lane(drawing)), 0.9 * _lane(drawing), drawing.cell[1]
    side = min(drawing.cell)
    return side, side, min(side, drawing.pitch)


def _lane(drawing: Drawing) -> float:
    """Returns the width of an aisle's way, which is taken to be the depth of one slot."""
    return drawing.pitch / (2 * drawing.deep + 1)


def _stacked(shapes: Iterable[Shape]) -> list[Shape]:
    """Returns the shapes with each run of equal tiers as one."""
    merged: list[Shape] = []
    for shape in shapes:
        below = merged[-1] if merged else None
        if below and shape.kind == below.kind == "slots" and _continues(below, shape):
            height, rows = below.height + shape.height, below.rows + shape.rows
            merged[-1] = below._replace(height=height, rows=rows)
        else:
            merged.append(shape)
    return merged


def _continues(below: Shape, shape: Shape) -> bool:
    gaps = (
        shape.left - below.left,
        shape.width - below.width,
        shape.bottom - below.bottom - below.height,
        shape.height / shape.rows - below.height / below.rows,
    )
    return all(abs(gap) < 1e-6 for gap in gaps)


def _across(shape: Shape, drawing: Drawing) -> Iterator[Box]:
    """Yields a shape of a side view with its depth. Slots stand on both sides of the way."""
    lane, deep = _lane(drawing), drawing.deep
    if shape.kind == "slots":
        cells = shape.columns, deep, shape.rows
        for y in (-lane / 2 - deep * lane, lane / 2):
            yield Box(
                "slots", shape.left, y, shape.bottom, shape.width, deep * lane, shape.height, cells
            )
        return
    ahead, aside = drawing.offsets.get(shape.device, (0.0, 0.0))
    x = shape.left - drawing.shifts.get(shape.device, 0.0) + ahead
    yield Box(shape.kind, x, aside - lane / 2, shape.bottom, shape.width, lane, shape.height)


def _raised(shape: Shape, drawing: Drawing) -> Box:
    """Returns a shape of a plan with its height. Slots and lifts reach through all tiers."""
    bottom = drawing.layers[0]
    whole = drawing.layers[-1] + drawing.pitch - bottom
    height = {"rail": _RAIL, "station": _TABLE}.get(shape.kind, whole)
    tiers = len(drawing.layers) if shape.kind == "slots" else 1
    cells = shape.columns, shape.rows, tiers
    return Box(
        shape.kind, shape.left, shape.bottom, bottom, shape.width, shape.height, height, cells
    )
