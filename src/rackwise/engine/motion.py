"""Travel along one axis."""

from __future__ import annotations

import math
from typing import Final, final


@final
class Motion:
    """A move from rest to rest at constant acceleration and braking (Li, section 3.2.1).

    An infinite acceleration or deceleration takes no time.
    """

    def __init__(self, speed: float, acceleration: float, deceleration: float) -> None:
        self._speed: Final = speed
        self._inertia: Final = 1.0 / acceleration + 1.0 / deceleration
        self._ramp_distance: Final = 0.5 * speed * speed * self._inertia

    def time(self, distance: float) -> float:
        """Returns the seconds that a move over the distance takes, in either direction."""
        distance = abs(distance)
        ramps = min(distance, self._ramp_distance)
        return math.sqrt(2.0 * ramps * self._inertia) + (distance - ramps) / self._speed
