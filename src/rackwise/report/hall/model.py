"""A warehouse in its hall, in three dimensions. The drawings and the replay are made from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from rackwise.report.hall.boxes import Box, Size, boxes_of, vehicle_size
from rackwise.report.hall.conveyor import Conveyors, Doors, conveyors_of
from rackwise.scenario.base import Scenario
from rackwise.scenario.site import Clearances, Site
from rackwise.scenario.storage import StorageScenario
from rackwise.systems.drawing import Drawing
from rackwise.systems.equipment import Equipment
from rackwise.systems.layout import Layout, Zone, layout_of
from rackwise.systems.registry import system_of
from rackwise.systems.warehouse.layout import FrontZone

_MOST_BELOW = 0.6  # metres of the clearance that lie below the lowest tier


@dataclass(frozen=True)
class Hall:
    """Its aisles run along x, with their fronts towards larger x, even if the layout is turned.

    Attributes:
        turned: Whether x and y change places in the hall as the site gives it.
        room: The hall's measures, as far as the site gives them. The others are None.
        has_clearances: Whether the scenario lays out a whole hall. If it does not, the layout has
            the default clearances, and the site is no hall but a limit on the rack.
        origin: Where the trace's origin lies. The trace's x and y run against the hall's.
        fill: The share of the slots that hold a load.
    """

    layout: Layout
    turned: bool
    room: tuple[float | None, float | None, float | None]
    has_clearances: bool
    drawing: Drawing
    equipment: Equipment
    origin: Size
    boxes: Sequence[Box]
    conveyors: Conveyors | None
    load_size: Size
    fill: float

    @property
    def rack(self) -> Zone:
        return self.layout.zones[0]

    @property
    def taken(self) -> Size:
        return self.layout.length, self.layout.width, self.layout.height

    @property
    def size(self) -> Size:
        """The hall's measures, with the layout's in place of any that the site leaves open."""
        length, width, height = (r or t for r, t in zip(self.room, self.taken, strict=True))
        return length, width, height


def hall_of(scenario: Scenario) -> Hall | None:
    """Returns the scenario's warehouse, or None if its model has no distances."""
    system = system_of(scenario)
    drawing, equipment = system.drawing(scenario), system.equipment(scenario)
    if drawing.view == "sketch":
        return None
    site, has_clearances = scenario.site or Site(), scenario.clearances is not None
    laid_out = scenario
    if not has_clearances:
        site = Site()
        laid_out = scenario.model_copy(update={"clearances": Clearances(), "site": None})
    own = boxes_of(drawing)
    top = max(box.z + box.height for box in own)
    layout = layout_of(laid_out, replace(equipment, height=equipment.height or top))
    turned, layout = layout.turned, layout.straight()
    origin = _origin(own, drawing, layout)
    boxes = [_placed(box, origin) for box in own]
    load_size, conveyors = _load_size(drawing), None
    if isinstance(scenario, StorageScenario) and scenario.has_workstations:
        boxes = [box for box in boxes if box.kind != "station"]  # The spurs take their place.
        circuit = FrontZone(scenario, system.storage_system.equipment(scenario)).circuit()
        doors, deck = _doors(boxes, layout.zones[0], equipment), max(0.15, origin[2])
        conveyors = conveyors_of(scenario, layout, circuit, doors, deck, load_size[2])
        boxes += conveyors.boxes
    floor = (site.width, site.length) if turned else (site.length, site.width)
    return Hall(
        layout=layout,
        turned=turned,
        room=(*floor, site.height),
        has_clearances=has_clearances,
        drawing=drawing,
        equipment=equipment,
        origin=origin,
        boxes=boxes,
        conveyors=conveyors,
        load_size=load_size,
        fill=scenario.demand.fill,
    )


def _origin(boxes: Sequence[Box], drawing: Drawing, layout: Layout) -> Size:
    """Returns the origin with which the rack's far end and its sides meet those of its zone."""
    body = [box for box in boxes if box.kind == "slots" or drawing.view == "plan"]
    rack, low = layout.zones[0], min(0.0, *(box.z for box in boxes))
    spare = layout.height - (max(box.z + box.height for box in boxes) - low)
    return (
        rack.x + max(box.x + box.length for box in body),
        rack.y + max(box.y + box.width for box in body),
        min(_MOST_BELOW, max(0.0, spare / 2)) - low,
    )


def _placed(box: Box, origin: Size) -> Box:
    x, y, z = origin
    return box._replace(x=x - box.x - box.length, y=y - box.y - box.width, z=z + box.z)


def _load_size(drawing: Drawing) -> Size:
    length, width, height = vehicle_size(drawing)
    side = min(length, width)
    return 0.85 * side, 0.62 * side, 0.7 * height


def _doors(boxes: Sequence[Box], rack: Zone, equipment: Equipment) -> Doors:
    """Returns the doors. They are at the lifts if each has one, and otherwise evenly spaced."""
    count = equipment.doors
    spacing, front = rack.width / count, rack.x + rack.length
    lifts = [box for box in boxes if box.kind == "lift"]
    ys = sorted({round(box.y + box.width / 2, 3) for box in lifts}, reverse=True)
    if len(ys) != count:
        ys = [rack.y + rack.width - (at + 0.5) * spacing for at in range(count)]
    x = max([front, *(box.x + box.length for box in lifts)])
    return Doors(x, ys, spacing, equipment.stores)
