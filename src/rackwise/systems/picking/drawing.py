"""The floor from above; or, for measured times, a sketch of the stops."""

from rackwise.systems.drawing import Drawing, Shape
from rackwise.systems.picking.layout import zone_names
from rackwise.systems.picking.scenario import Floor, PickingScenario

_STOP_PITCH = 18.0
_SHELF_HEIGHT = 2.0  # The model has no heights, so this serves pictures alone.


def draw(scenario: PickingScenario) -> Drawing:
    return _sketch(scenario) if scenario.floor is None else _plan(scenario.floor)


def _plan(floor: Floor) -> Drawing:
    """The shelves of two aisles stand back to back."""
    width, pitch = floor.column_width, floor.aisle_pitch
    depth, shapes = pitch / 4, []
    for block in range(floor.blocks):
        left, length = (block * (floor.columns + 1) + 0.5) * width, floor.columns * width
        for gap in range(floor.aisles + 1):
            rows = 1 + (0 < gap < floor.aisles)
            bottom = (gap - 0.5) * pitch - (depth if gap > 0 else 0)
            shapes.append(Shape("slots", left, bottom, length, rows * depth, floor.columns, rows))
    depot = Shape("station", -1.5 * width, -depth, 2 * width, 2 * depth, label="Depot")
    return Drawing(
        "plan",
        [*shapes, depot],
        (width, pitch),
        pitch=_SHELF_HEIGHT,
        shifts={"picker": width},
        offsets={"picker": (width, 0.0)},
    )


def _sketch(scenario: PickingScenario) -> Drawing:
    robots, rows = scenario.robots.count, scenario.robots.count + scenario.pickers.count + 1
    stops = {
        name: _STOP_PITCH * at for at, name in enumerate(["depot", *zone_names(scenario.zones)])
    }
    shapes = [Shape("rail", 0, row - 0.1, max(stops.values()), 0.2) for row in range(robots)]
    shapes += [
        Shape("station", x - 1, -0.7, 2, rows + 0.4, label=name.capitalize().replace("ne", "ne "))
        for name, x in stops.items()
    ]
    spans = {name: (x, x) for name, x in stops.items()}
    return Drawing(
        "sketch", shapes, (1, 1), spans=spans, first_rows={"robot": 0, "picker": robots + 1}
    )
