"""The closed forms for a continuous rack face with random storage, at top speed."""

from statistics import fmean

import numpy as np

from rackwise.queueing.moments import Moments
from rackwise.systems.crane.estimate.cycles import Routing, cycles_of, dwell_of
from rackwise.systems.crane.estimate.handling import Handling
from rackwise.systems.crane.estimate.legs import Legs
from rackwise.systems.crane.estimate.queues import Level
from rackwise.systems.crane.scenario import CraneScenario


def published_level(scenario: CraneScenario) -> Level:
    """Returns the cycles of Bozer and White (1984), with the stops in random order.

    A slot takes the mean handling time of all depths, and nothing is relocated. A conveying lane
    sets out with the crane, after De Koster, Le-Duc and Yu (2008), and can delay the first stop.
    """
    rack, cranes = scenario.rack, scenario.cranes
    sides = (
        rack.columns * rack.column_width / cranes.speed,
        sum(rack.tier_heights) / cranes.hoist_speed,
    )
    lane = rack.depth * rack.slot_pitch / rack.lane_speed if rack.lane_speed else 0.0
    waits = np.full((cranes.loads + 1, 2 * cranes.loads + 1), _longest(*sides, lane))
    waits -= _longest(*sides, 0.0)
    waits[:, 0] = 0
    at_io, at_slot = cranes.seconds_at_io, Moments(fmean(scenario.slot_times))
    further = at_io if cranes.extra_load_time is None else cranes.extra_load_time
    handling = Handling(at_io, further, at_slot, at_slot.mean, 0.0, at_slot, 0.0)
    legs = _legs(max(sides), min(sides) / max(sides))
    cycles = cycles_of(legs, handling, Routing(cranes.loads, lane_waits=waits))
    return Level(cycles.bound, cycles, dwell_of(legs, scenario.control.dwell))


def _legs(longer: float, shape: float) -> Legs:
    """`longer` is the time of the slower axis, and `shape` that of the other as a share of it."""
    out, out_square = 1 / 2 + shape**2 / 6, 1 / 3 + shape**3 / 6
    between = 1 / 3 + shape**2 / 6 - shape**3 / 30
    between_square = 1 / 6 + 2 * shape**3 / 15 - shape**4 / 30
    way = Moments(out, out_square - out**2).scaled(longer)
    leg = Moments(between, between_square - between**2).scaled(longer)
    return Legs(way, leg, leg, way, way, 0.0, 0.0, way.mean / 2, longer / 2)


def _longest(*sides: float) -> float:
    """Returns the mean of the longest of three times, each uniform from zero to its side."""
    least, middle, most = sorted(sides)
    return most / 2 + middle**2 / (6 * most) + least**3 / (12 * most * middle)
