"""The times of an estimate, sampled from the floor (Azadeh, section 4.4.4)."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.assortment import Sizes
from rackwise.engine.streams import named_stream
from rackwise.systems.picking.core.floor import DEPOT, SHORTEST, Floor, Route
from rackwise.systems.picking.core.orders import Orders, Zones

_GOLDEN: Final = 0.6180339887498949


@final
class Sample:
    """One entry for each visit of a robot to a picker. The lengths are in metres."""

    def __init__(self) -> None:
        self.tours: Final[list[int]] = []  # of each order
        self.tour: Final[list[int]] = []
        self.zone: Final[list[int]] = []
        self.is_zoned: Final[list[bool]] = []
        self.drive: Final[list[float]] = []  # the robot's way there
        self.walk: Final[list[float]] = []  # the picker's
        self.route: Final[list[float]] = []
        self.lines: Final[list[int]] = []
        self.home: Final[list[float]] = []  # the robot's way to the depot, after a tour's last


def sample_floor(
    floor: Floor,
    zones: Zones,
    sizes: Sizes,
    capacity: i64,
    zoned_up_to: i64,
    orders: i64,
    through_shelves: bool,
) -> Sample:
    """Orders of up to so many lines are zoned. The sizes are spread evenly, not drawn.

    The thesis lets a picker walk to the next tour `through_shelves`.
    """
    stream, sample, route, tours = named_stream(0, 0, "floor"), Sample(), Route(), i64(0)
    source = Orders(floor, capacity, None, stream)
    spots = vec[i64]([zones.corner(floor, picker) for picker in range(zones.pickers)])
    for order in range(orders):
        lines = sizes.at((float(order) * _GOLDEN + 0.5) % 1.0)
        cut, is_zoned = source.tours(lines, 0), lines <= zoned_up_to
        sample.tours.append(len(cut))
        for picks in cut:
            robot: i64 = DEPOT
            while len(picks):
                count = zones.first_part(floor, picks) if is_zoned else len(picks)
                zone = zones.of_aisle[floor.aisle(picks[0])]
                first = zones.first_picker[zone] if is_zoned else i64(0)
                end = zones.first_picker[zone + 1] if is_zoned else zones.pickers
                picker = first + stream.below(end - first)
                floor.plan(route, picks[:count], spots[picker])
                for lengths, origin in [(sample.drive, robot), (sample.walk, spots[picker])]:
                    if through_shelves:
                        lengths.append(floor.straight(origin, route.first()))
                    else:
                        lengths.append(floor.distance(origin, route.first(), SHORTEST))
                robot = spots[picker] = route.last()
                picks = picks[count:]
                sample.tour.append(tours)
                sample.zone.append(zone)
                sample.is_zoned.append(is_zoned)
                sample.route.append(route.length)
                sample.lines.append(count)
                sample.home.append(0.0 if len(picks) else floor.straight(robot, DEPOT))
            tours += 1
    return sample
