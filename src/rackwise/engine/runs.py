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

    def __init__(self, pitch: float, speed: float, acceleration: float, longest: int) -> None:
        self.pitch: Final = pitch
        self._ramp_time: Final = in_ticks(speed / acceleration)
        start = Motion(speed, acceleration, math.inf)
        ramp = math.ceil(min(float(longest), speed * speed / (2.0 * acceleration * pitch)))
        self.ramp: Final[i64] = ramp  # the cells that it takes to reach full speed, or to stop
        # Each cell at full speed takes the same ticks, so all long runs agree until they brake.
        rise = [in_ticks(start.time(pitch * cells)) for cells in range(ramp + 1)]
        rise += [rise[ramp] + in_ticks(pitch / speed) * n for n in range(1, longest - ramp + 1)]
        self.rise: Final = vec[float](rise)
        # Two halves, so that a run and its reverse agree to the tick.
        self.time: Final = vec[float](
            [
                rise[ramp] + rise[cells - ramp]
                if cells > 2 * ramp
                else 2.0 * in_ticks(start.time(pitch * cells / 2.0))
                for cells in range(longest + 1)
            ]
        )

    def passing(self, cell: i64, cells: i64) -> float:
        """Returns the seconds into a run at which the shuttle is wholly on that cell.

        It starts on 0.
        """
        if 2 * cell <= cells:
            return self.rise[cell]
        return self.time[cells] - self.rise[cells - cell]

    def braking(self, cells: i64) -> float:
        """Returns the seconds into a run until which it could still become a longer one."""
        return max(0.5 * self.time[cells], self.time[cells] - self._ramp_time)
