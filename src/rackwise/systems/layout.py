"""Where the parts of a warehouse stand in its hall, and whether they fit."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from rackwise.scenario.base import Scenario
from rackwise.scenario.site import Clearances, Site
from rackwise.scenario.storage import StorageScenario
from rackwise.systems.equipment import Equipment

_TOLERANCE = 1e-9


class Zone(NamedTuple):
    """A rectangle on the floor. `x` runs along the hall's length, and `y` along its width."""

    name: str
    x: float
    y: float
    length: float
    width: float

    def turned(self) -> "Zone":
        return Zone(self.name, self.y, self.x, self.width, self.length)


class Excess(NamedTuple):
    """A measure of the hall that is too small. `name` is its key under `[site]`."""

    name: str
    needed: float
    available: float

    def __str__(self) -> str:
        needed, available = (f"{round(each, 3):,.10g}" for each in (self.needed, self.available))
        return f"its {self.name} is {needed} m, and the site's {available} m"


@dataclass(frozen=True)
class Layout:
    """A warehouse on the floor, from one corner of its hall. The measures are the hall's way round.

    Attributes:
        area: The floor that it takes, with its clearances. It is less than length times width
            where the rack and the front zone differ in width.
        turned: Whether the aisles run along the hall's width.
        loop: The metres once round the conveyor loop, or 0 if the layout has none.
    """

    length: float
    width: float
    height: float
    area: float
    zones: tuple[Zone, ...]
    turned: bool = False
    loop: float = 0.0

    def excesses(self, site: Site | None) -> list[Excess]:
        """Returns each measure of the site that the layout exceeds."""
        found = []
        for name in Site.model_fields if site else ():
            needed, available = getattr(self, name), getattr(site, name)
            if available is not None and needed > available * (1 + _TOLERANCE):
                found.append(Excess(name, needed, available))
        return found

    def straight(self) -> "Layout":
        """Returns it with the aisles along x."""
        return _turned(self) if self.turned else self

    def to_dict(self) -> dict[str, Any]:
        def rounded(values: dict[str, Any]) -> dict[str, Any]:
            return {k: round(v, 3) if isinstance(v, float) else v for k, v in values.items()}

        return rounded(vars(self)) | {"zones": [rounded(zone._asdict()) for zone in self.zones]}


def layout_of(scenario: Scenario, rack: Equipment) -> Layout:
    """Returns the scenario's layout. It is turned only if that fits its site, or comes nearer."""
    site, gaps = scenario.site or Site(), scenario.clearances
    if gaps is None:
        zones = (Zone("rack", 0.0, 0.0, rack.length, rack.width),)
        return Layout(rack.length, rack.width, rack.height, rack.length * rack.width, zones)

    def misfit(layout: Layout) -> float:
        floor = (each for each in layout.excesses(site) if each.name != "height")
        return math.prod(each.needed / each.available for each in floor)

    straight = _laid_out(scenario, rack, gaps, site.width)
    if misfit(straight) == 1:
        return straight
    return min(straight, _turned(_laid_out(scenario, rack, gaps, site.length)), key=misfit)


def _turned(layout: Layout) -> Layout:
    zones = tuple(zone.turned() for zone in layout.zones)
    turned = not layout.turned
    return replace(layout, length=layout.width, width=layout.length, zones=zones, turned=turned)


def _laid_out(scenario: Scenario, rack: Equipment, gaps: Clearances, room: float | None) -> Layout:
    """Returns the layout with its aisles along x, in a hall that is `room` wide."""
    lifts_at = gaps.back + rack.length
    zones = [
        Zone("rack", gaps.back, gaps.side, rack.length, rack.width),
        Zone("lifts and transfers", lifts_at, gaps.side, gaps.front, rack.width),
    ]
    length, width = lifts_at + gaps.front, rack.width + 2 * gaps.side
    layout = Layout(length, width, rack.height + gaps.height, length * width, tuple(zones))
    if isinstance(scenario, StorageScenario) and scenario.has_workstations:
        return _with_front_zone(layout, scenario, rack, gaps, room)
    return layout


def _with_front_zone(
    layout: Layout, scenario: StorageScenario, rack: Equipment, gaps: Clearances, room: float | None
) -> Layout:
    """Adds the spurs, the loop and the workstations. These take several rows in a narrow hall."""
    count = scenario.picking.count
    names = [*(f"workstation {at}" for at in range(1, count + 1)), "goods-in"]
    across = ((room or math.inf) - 2 * gaps.side) / gaps.workstation_width + _TOLERANCE
    rows = math.ceil(len(names) / max(1, math.floor(min(across, len(names)))))
    in_a_row = math.ceil(len(names) / rows)
    span = max(rack.width, in_a_row * gaps.workstation_width)
    spurs = scenario.conveyor.lane * scenario.conveyor.pitch
    zones = [*layout.zones, Zone("spurs", layout.length, gaps.side, spurs, rack.width)]
    x = layout.length + spurs
    for row in range(rows):
        zones.append(Zone("conveyor loop", x, gaps.side, gaps.loop, span))
        x += gaps.loop
        for place, name in enumerate(names[row * in_a_row : (row + 1) * in_a_row]):
            y = gaps.side + place * gaps.workstation_width
            zones.append(Zone(name, x, y, gaps.workstation_depth, gaps.workstation_width))
        x += gaps.workstation_depth
    length, width = x + gaps.side, span + 2 * gaps.side
    # The loop runs out and back before each row, and passes the rows between on both ways.
    loop = 2 * (rows * (span + gaps.loop) + (rows - 1) * gaps.workstation_depth)
    area = layout.area + (length - layout.length) * width
    return Layout(length, width, layout.height, area, tuple(zones), loop=loop)


def site_warnings(scenario: Scenario, equipment: Equipment) -> list[str]:
    """Returns a warning for each way in which a design misses its `[site]` or its `[needs]`."""
    warnings = []
    if scenario.site is not None:
        excesses = layout_of(scenario, equipment).excesses(scenario.site)
        warnings += [f"The design does not fit its site: {excess}." for excess in excesses]
    if (needs := scenario.needs) is None or not equipment.has_rack:
        return warnings
    held = {"loads": equipment.loads(scenario.demand.fill), "slots": equipment.slots}
    return warnings + [
        f"The design has {count:,} {name}, and needs.{name} is {wanted:,}."
        for name, count in held.items()
        if count < (wanted := getattr(needs, name) or 0)
    ]


def leaves_its_site(changed: Scenario, equipment: Equipment) -> bool:
    """Returns whether a changed design is no advice to give, since it would not fit the hall."""
    return changed.site is not None and bool(layout_of(changed, equipment).excesses(changed.site))
