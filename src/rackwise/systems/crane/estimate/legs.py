"""The legs of a crane's cycles, on the actual rack and by the usual shortcuts."""

from dataclasses import dataclass

import numpy as np

from rackwise.engine.motion import Motion
from rackwise.queueing.moments import Moments
from rackwise.systems.crane.estimate.copies import with_copies
from rackwise.systems.crane.estimate.visits import Array, visits_of
from rackwise.systems.crane.scenario import CraneScenario


@dataclass(frozen=True)
class Legs:
    """Seconds of travel between the I/O point and a slot, and between two slots.

    `rest` is from a slot to the dwell point, and `call` from there to the I/O point.
    """

    out: Moments
    between: Moments
    rest: float
    call: float

    def scaled(self, out: float, between: float) -> "Legs":
        return Legs(self.out.scaled(out), self.between.scaled(between), self.rest, self.call)


def actual_legs(scenario: CraneScenario, away: float) -> list[Legs]:
    """With no dual cycles, with half of all and with nothing else; see `with_copies`."""
    rack, drive, hoist = scenario.rack, scenario.cranes.drive, scenario.cranes.hoist
    x, z = np.array(rack.column_positions), np.array(rack.tier_levels)
    from_io = np.maximum.outer(_times(drive, x), _times(hoist, z))
    visits = visits_of(scenario, from_io, away)
    drives, hoists = _times(drive, x - x[0]), _times(hoist, np.subtract.outer(z, z))
    middle = len(x) // 2, len(z) // 2
    to_middle = np.maximum.outer(drives[abs(np.arange(len(x)) - middle[0])], hoists[middle[1]])
    out = _moments(from_io, visits.shares)
    legs = Legs(
        out,
        _between(visits.shares, drives, hoists),
        _moments(to_middle, visits.shares).mean,
        float(from_io[middle]),
    )
    if scenario.control.zones != 1 or max(visits.copies, default=1) < 1.05:
        return [legs] * 3
    return [legs.scaled(*factors) for factors in with_copies(visits, from_io, drives, hoists)]


def _times(motion: Motion, distances: Array) -> Array:
    distinct, index = np.unique(np.abs(distances), return_inverse=True)
    return np.array([motion.time(d) for d in distinct.tolist()])[index].reshape(distances.shape)


def _moments(times: Array, shares: Array) -> Moments:
    mean = max(0.0, float((times * shares).sum()))
    return Moments(mean, max(0.0, float((times * times * shares).sum()) - mean * mean))


def _between(shares: Array, drives: Array, hoists: Array) -> Moments:
    """The autocorrelation of the visits is the law of the offset between two of them.

    Where tiers differ in height, an offset takes the mean time of its pairs of tiers.
    """
    columns, tiers = shares.shape
    size = (2 * columns, 2 * tiers)
    offsets = np.fft.irfft2(abs(np.fft.rfft2(shares, size)) ** 2, size)
    ups = np.array([hoists.diagonal(gap).mean() for gap in range(tiers)])
    along, up = (np.concatenate([times, [0], times[:0:-1]]) for times in (drives, ups))
    return _moments(np.maximum.outer(along, up), offsets)


def bozer_white_legs(scenario: CraneScenario) -> Legs:
    """A continuous rack face with random storage, at top speed (Bozer and White, 1984)."""
    rack, cranes = scenario.rack, scenario.cranes
    sides = (
        rack.columns * rack.column_width / cranes.speed,
        sum(rack.tier_heights) / cranes.hoist_speed,
    )
    longer, b = max(sides), min(sides) / max(sides)
    out, out_square = 1 / 2 + b**2 / 6, 1 / 3 + b**3 / 6
    between, between_square = 1 / 3 + b**2 / 6 - b**3 / 30, 1 / 6 + 2 * b**3 / 15 - b**4 / 30
    return Legs(
        Moments(out, out_square - out**2).scaled(longer),
        Moments(between, between_square - between**2).scaled(longer),
        longer * out / 2,
        longer / 2,
    )


def test_point_travel(scenario: CraneScenario) -> tuple[float, float]:
    """Of a single and of a dual cycle through (L/5, 2H/3) and (2L/3, H/5)."""
    rack, drive, hoist = scenario.rack, scenario.cranes.drive, scenario.cranes.hoist
    length, height = rack.columns * rack.column_width, sum(rack.tier_heights)

    def leg(along: float, up: float) -> float:
        return max(drive.time(along * length), hoist.time(up * height))

    to_both = leg(1 / 5, 2 / 3) + leg(2 / 3, 1 / 5)
    return to_both, to_both + leg(2 / 3 - 1 / 5, 2 / 3 - 1 / 5)
