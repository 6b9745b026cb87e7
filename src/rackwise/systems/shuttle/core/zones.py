"""Classes of SKUs, and the lanes that each class has (Li, section 5.5.2)."""

from __future__ import annotations

import math
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.assortment import class_ends
from rackwise.systems.shuttle.core.layout import Layout

Lanes = tuple[i64, i64]  # the first, and one past the last


@final
class TierZones:
    """The zones of one tier. They follow one another from the buffers, and some may be empty."""

    def __init__(self, starts: list[int], depth: int) -> None:
        self.count: Final[i64] = len(starts) - 1
        self._starts: Final = vec[i64](starts)
        # The free slots, less those kept for totes on their way.
        self.room: Final = vec[i64](
            [depth * (starts[zone + 1] - starts[zone]) for zone in range(len(starts) - 1)]
        )

    def zone_of(self, lane: i64) -> i64:
        zone: i64 = 0
        while lane >= self._starts[zone + 1]:
            zone += 1
        return zone

    def around(self, zone: i64, reach: i64) -> Lanes:
        """Returns the lanes of the zone and of so many more on each side."""
        first, end = max(i64(0), zone - reach), min(self.count, zone + reach + 1)
        return self._starts[first], self._starts[end]


@final
class Zoning:
    """Each class gets the share of the lanes that it has of the loads, the fastest first."""

    def __init__(self, layout: Layout, zones: int, shape: str, loads_by_sku: list[int]) -> None:
        ends = class_ends(zones, len(loads_by_sku))
        self.count: Final[i64] = len(ends) + 1
        self._ends: Final = vec[i64](ends)
        self._depth: Final = layout.depth
        self._lanes: Final = 2 * layout.columns
        shares = [sum(loads_by_sku[:end]) / sum(loads_by_sku) for end in ends]
        self._borders: Final = [_border(layout, shape, share) for share in shares]

    def zone_of(self, sku: i64) -> i64:
        zone: i64 = 0
        while zone < len(self._ends) and sku >= self._ends[zone]:
            zone += 1
        return zone

    def of_tier(self, tier: int) -> TierZones:
        return TierZones([0, *[border[tier] for border in self._borders], self._lanes], self._depth)


def _border(layout: Layout, shape: str, share: float) -> list[int]:
    """Returns how many lanes of each tier lie within the best share of the aisle."""
    lanes, levels = 2 * int(layout.columns), layout.tier_levels
    wanted = round(share * lanes * len(levels))
    if shape == "columns":
        return [round(share * lanes)] * len(levels)
    ranks = [0] * len(levels)  # by distance from the I/O floor
    for rank, (_, tier) in enumerate(sorted([(abs(z), at) for at, z in enumerate(levels)])):
        ranks[tier] = rank
    if shape == "tiers":
        return [min(lanes, max(0, wanted - rank * lanes)) for rank in ranks]
    heights = [(rank + 0.5) / len(levels) for rank in ranks]
    low, high = 0.0, 2.0
    for _halving in range(50):
        middle = (low + high) / 2
        if sum(_within(middle, heights, lanes)) < wanted:
            low = middle
        else:
            high = middle
    return _within(high, heights, lanes)


def _within(radius: float, heights: list[float], lanes: int) -> list[int]:
    """On a rack face that is scaled to a unit square."""
    reaches = [math.sqrt(max(0.0, radius * radius - height * height)) for height in heights]
    return [min(lanes, round(reach * lanes)) for reach in reaches]
