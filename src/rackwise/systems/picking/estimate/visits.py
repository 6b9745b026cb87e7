"""The visits of robots to pickers, sampled from the floor, and their mean times."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rackwise.engine.assortment import Sizes
from rackwise.queueing.moments import Moments
from rackwise.systems.picking import layout
from rackwise.systems.picking.estimate.core.sampling import sample_floor
from rackwise.systems.picking.estimate.means import Means, Zone
from rackwise.systems.picking.layout import Leg
from rackwise.systems.picking.scenario import Floor, Pickers, Robots

Shares = tuple[tuple[int, float], ...]
Seconds = NDArray[np.float64]
_MOST_ORDERS, _LEAST_ORDERS, _MOST_LINES = 10_000, 20, 150_000


@dataclass(frozen=True)
class Setting:
    """All that the visits depend on. The robots' count plays no part."""

    floor: Floor
    pickers: Pickers
    robots: Robots
    routing: str
    shares: Shares
    zones: int
    zoned_up_to: int


@dataclass(frozen=True, eq=False)
class Visits:
    """The arrays go by visit, but `tours` by order."""

    tours: NDArray[np.int64]
    tour: NDArray[np.int64]
    zone: NDArray[np.int64]
    is_zoned: NDArray[np.bool_]
    drive: Seconds
    walk: Seconds
    process: Seconds
    process_variance: Seconds  # that the pick times add
    home: Seconds

    @property
    def tour_count(self) -> int:
        return int(self.tour[-1]) + 1

    @property
    def tours_per_order(self) -> Moments:
        return Moments(float(self.tours.mean()), float(self.tours.var()))

    @property
    def is_last(self) -> NDArray[np.bool_]:
        """Of its tour."""
        return np.diff(self.tour, append=self.tour_count) > 0


def visits_of(setting: Setting, published: bool) -> Visits:
    pickers, robots = setting.pickers, setting.robots
    mean_lines = sum(lines * share for lines, share in setting.shares)
    orders = max(_LEAST_ORDERS, min(_MOST_ORDERS, int(_MOST_LINES / mean_lines)))
    sample = sample_floor(
        layout.floor_of(setting.floor, setting.routing),
        layout.zones_of(setting.floor.aisles, pickers.count, setting.zones),
        Sizes(list(setting.shares)),
        robots.capacity,
        setting.zoned_up_to,
        orders,
        published,
    )
    lines, pace = np.array(sample.lines), min(pickers.speed, robots.speed)
    return Visits(
        tours=np.array(sample.tours),
        tour=np.array(sample.tour),
        zone=np.array(sample.zone),
        is_zoned=np.array(sample.is_zoned),
        drive=np.array(sample.drive) / robots.speed,
        walk=np.array(sample.walk) / pickers.speed,
        process=np.maximum(np.array(sample.route) / pace + lines * pickers.pick_time, 0.001),
        process_variance=lines * (pickers.pick_time * pickers.variability) ** 2,
        home=np.array(sample.home) / robots.speed,
    )


def means_of(visits: Visits, crews: list[int], depot: float) -> Means:
    """Returns the mean times of the zones and of the ways between them.

    Each mean is over the orders that take that way. All visits are zoned, or there is one crew.
    """
    stop = visits.zone + 1 if len(crews) > 1 else np.ones_like(visits.zone)
    is_last = visits.is_last
    before = np.roll(np.where(is_last, 0, stop), 1)
    zones, legs = [], []
    for origin in range(len(crews) + 1):
        leaving = int((stop == origin).sum()) if origin else visits.tour_count
        ways = [
            (target, visits.drive[(before == origin) & (stop == target)])
            for target in range(origin + 1, len(crews) + 1)
        ]
        ways.append((0, visits.home[is_last & (stop == origin)]))
        legs += [
            Leg(origin, to, len(way) / leaving, float(way.mean())) for to, way in ways if len(way)
        ]
    for number, crew in enumerate(crews, 1):
        inside = (stop == number) | ~(stop == number).any()
        zones.append(
            Zone(crew, float(visits.walk[inside].mean()), float(visits.process[inside].mean()))
        )
    return Means(depot, tuple(zones), tuple(legs))
