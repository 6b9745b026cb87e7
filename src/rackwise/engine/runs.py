"""Travel over a row of equal cells."""

from __future__ import annotations

import math
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.motion import Motion

TICK: Final = 1.0 / 1048576.0


def in_ticks(seconds: float) -> float:
    """Rounds up to a power of two near a microsecond.

    Sums of such times are exact, so two stays that touch never overlap by a rounding error.
    """
    return float(math.ceil(seconds / TICK)) * TICK


@final
class Runs:
    """Straight moves from rest to rest along one axis, by their number of cells."""

    def __init__(self, pitch: float, speed: float, acceleration: float, longest: i64) -> None:
        self.pitch: Final = pitch
        self._ramp_time: Final = in_ticks(speed / acceleration)
        start = Motion(speed, acceleration, math.inf)
        ways = [pitch * cells for cells in range(int(longest) + 1)]
        self.rise: Final = vec[float]([in_ticks(start.time(way)) for way in ways])
        # Two halves, so that a run and its reverse agree to the tick.
        self.time: Final = vec[float]([2.0 * in_ticks(start.time(way / 2.0)) for way in ways])

    def passing(self, cell: i64, cells: i64) -> float:
        """The seconds into a run at which the shuttle is wholly on that cell. It starts on 0."""
        if 2 * cell <= cells:
            return self.rise[cell]
        return self.time[cells] - self.rise[cells - cell]

    def braking(self, cells: i64) -> float:
        """The seconds into a run until which it could still become a longer one."""
        return max(0.5 * self.time[cells], self.time[cells] - self._ramp_time)
