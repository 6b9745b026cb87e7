"""Travel along one axis."""

from __future__ import annotations

import math
from typing import final


@final
class Motion:
    """A move from rest to rest at constant acceleration and braking (Li, section 3.2.1).

    An infinite acceleration or deceleration takes no time.
    """

    def __init__(self, speed: float, acceleration: float, deceleration: float) -> None:
        self._speed = speed
        self._inertia = 1.0 / acceleration + 1.0 / deceleration
        self._ramp_distance = 0.5 * speed * speed * self._inertia

    def time(self, distance: float) -> float:
        """The seconds that a move over the distance takes, in either direction."""
        distance = abs(distance)
        if distance < self._ramp_distance:
            return math.sqrt(2.0 * distance * self._inertia)
        return (distance + self._ramp_distance) / self._speed
