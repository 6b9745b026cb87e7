"""The travel times on the face of a rack, and their moments for given shares of the visits."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rackwise.engine.motion import Motion
from rackwise.queueing.moments import Moments
from rackwise.systems.crane.estimate.ages import Array
from rackwise.systems.crane.scenario import CraneScenario

Indices = NDArray[np.intp]
_GOLDEN = (5**0.5 - 1) / 2


@dataclass(frozen=True)
class Sample:
    """A few places on the face, with the seconds to each from the I/O point and from each other."""

    out: Array
    between: Array


class Face:
    """A place is a column and a tier, and has a lane on each side of the aisle.

    Attributes:
        from_io: The seconds to each place, with a row for each column.
        ranks: How many places come before each, in the order of these seconds.
    """

    def __init__(self, scenario: CraneScenario) -> None:
        rack, drive, hoist = scenario.rack, scenario.cranes.drive, scenario.cranes.hoist
        along, up = np.array(rack.column_positions), np.array(rack.tier_levels)
        self.from_io = np.maximum.outer(_times(drive, along), _times(hoist, up))
        self._drives = _times(drive, along - along[0])
        self._hoists = _times(hoist, np.subtract.outer(up, up))
        self._middle = len(along) // 2, len(up) // 2
        ranks = np.empty(self.from_io.size, dtype=np.intp)
        ranks[np.argsort(self.from_io, axis=None, kind="stable")] = np.arange(len(ranks))
        self.ranks = ranks.reshape(self.from_io.shape)

    @property
    def from_middle(self) -> Array:
        """The seconds to each place from the middle of the face."""
        column, tier = self._middle
        columns = abs(np.arange(len(self._drives)) - column)
        return np.asarray(np.maximum.outer(self._drives[columns], self._hoists[tier]))

    @property
    def to_middle(self) -> float:
        return float(self.from_io[self._middle])

    def between(self, shares: Array) -> Moments:
        """Returns the moments of the time between two independent visits.

        The autocorrelation of the shares is the law of the offset between the two. Where tiers
        differ in height, an offset takes the mean time of its pairs of tiers.
        """
        columns, tiers = shares.shape
        size = 32 * -(-columns // 16), 8 * -(-tiers // 4)  # Round sizes transform faster.
        offsets = np.fft.irfft2(abs(np.fft.rfft2(shares, size)) ** 2, size)
        gaps = abs(np.subtract.outer(np.arange(tiers), np.arange(tiers))).ravel()
        ups = np.bincount(gaps, self._hoists.ravel()) / np.bincount(gaps)
        along, up = (
            np.concatenate([times, np.zeros(count - 2 * len(times) + 1), times[:0:-1]])
            for times, count in zip((self._drives, ups), size, strict=True)
        )
        return moments_of(np.maximum.outer(along, up), offsets)

    def sample(self, columns: Indices, tiers: Indices) -> Sample:
        along = self._drives[np.abs(columns[:, None] - columns)]
        between = np.maximum(along, self._hoists[np.ix_(tiers, tiers)])
        return Sample(self.from_io[columns, tiers], between)


def spread_evenly(shares: Array, count: int) -> tuple[Indices, Indices]:
    """Returns the columns and tiers of places that stand for equal parts of the shares.

    They form a lattice, which is most even if the count is a Fibonacci number.
    """
    steps, reached = np.arange(count), shares.sum(axis=1).cumsum()
    columns = np.searchsorted(reached, (steps + 0.5) / count * reached[-1])
    below = shares[columns].cumsum(axis=1)
    heights = (steps * round(_GOLDEN * count) % count + 0.5) / count * below[:, -1]
    return columns, (below < heights[:, None]).sum(axis=1)


def moments_of(times: Array, shares: Array) -> Moments:
    mean = max(0.0, float((times * shares).sum()))
    return Moments(mean, max(0.0, float((times * times * shares).sum()) - mean * mean))


def _times(motion: Motion, distances: Array) -> Array:
    distinct, index = np.unique(np.abs(distances), return_inverse=True)
    return np.array([motion.time(d) for d in distinct.tolist()])[index].reshape(distances.shape)
