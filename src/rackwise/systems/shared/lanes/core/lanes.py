"""The work in a lane: a column of the rack for a climber, and a tier for a shuttle."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.runs import Runs
from rackwise.queueing.moments import Moments

NOWHERE: Final = -1


@final
class LaneTimes:
    """For each position, `way_in` and `way_out` hold the cells from the entry and to the exit."""

    def __init__(
        self, runs: Runs, way_in: list[int], way_out: list[int], handling_time: float
    ) -> None:
        self.positions: Final[i64] = len(way_in)
        self.handling_time: Final = handling_time
        self.between: Final = runs.time
        self.way_in: Final = vec[float]([runs.time[cells] for cells in way_in])
        self.way_out: Final = vec[float]([runs.time[cells] for cells in way_out])

    def dual_cycle(self) -> Moments:
        """Averages a dual cycle over all pairs of a storage and a retrieval."""
        total, squares = 0.0, 0.0
        for storage in range(self.positions):
            for retrieval in range(self.positions):
                apart = storage - retrieval if storage > retrieval else retrieval - storage
                seconds = self.way_in[storage] + self.between[apart] + self.way_out[retrieval]
                total, squares = total + seconds, squares + seconds * seconds
        pairs = float(self.positions * self.positions)
        mean = total / pairs
        return Moments(mean + 2.0 * self.handling_time, max(0.0, squares / pairs - mean * mean))
