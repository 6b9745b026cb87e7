"""The network of Azadeh's section 4.4, by its mean times."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from rackwise.systems.picking.layout import Leg

SHORTEST = 1e-6  # stands in for a time of zero, which has no rate


class Zone(NamedTuple):
    pickers: int
    setup: float
    process: float


class Solution(NamedTuple):
    """Tours per second, and the mean robots at the depot and in each zone."""

    rate: float
    robots_at: tuple[float, ...]


@dataclass(frozen=True)
class Means:
    depot: float
    zones: tuple[Zone, ...]
    legs: tuple[Leg, ...]  # by their origin

    @cached_property
    def visits(self) -> list[float]:
        """To each stop, in one tour."""
        visits = [1.0] + [0.0] * len(self.zones)
        for leg in self.legs:
            if leg.target > 0:
                visits[leg.target] += visits[leg.origin] * leg.chance
        return visits

    def flow(self, leg: Leg) -> float:
        return self.visits[leg.origin] * leg.chance

    @property
    def travel(self) -> float:
        return sum(self.flow(leg) * leg.seconds for leg in self.legs)

    @property
    def work(self) -> list[float]:
        """The seconds of each zone's pickers in one tour."""
        pairs = zip(self.visits[1:], self.zones, strict=True)
        return [visits * (zone.setup + zone.process) for visits, zone in pairs]
