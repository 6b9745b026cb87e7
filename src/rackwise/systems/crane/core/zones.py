"""The slots of each class of SKUs in one aisle."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.engine.assortment import Assortment

Span = tuple[i64, i64]  # the first slot, and one past the last


@final
class Zones:
    """The fastest class lies nearest to the I/O point. Each has the share of the slots that it
    has of the aisle's loads. `ends` holds the rank at which each class but the last ends.
    No lane of `stack` slots is split."""

    def __init__(
        self, slots: i64, stack: i64, assortment: Assortment, aisle: i64, ends: list[int]
    ) -> None:
        self.count: Final[i64] = len(ends) + 1
        self._zone_of: Final = vec[i32]([0] * (assortment.count + 1))
        zone: i64 = 0
        for sku in range(assortment.count):
            while zone < len(ends) and sku >= ends[zone]:
                zone += 1
            self._zone_of[sku] = i32(zone)
        loads = assortment.loads_per_aisle
        self._starts: Final = vec[i64]([0] * (self.count + 1))
        for load in range(loads):
            self._starts[self.zone_of(assortment.sku(aisle, load)) + 1] += 1
        before: i64 = 0
        for index in range(1, self.count):
            before += self._starts[index]
            self._starts[index] = before * slots // max(i64(1), loads) // stack * stack
        self._starts[self.count] = slots

    def zone_of(self, sku: i64) -> i64:
        return i64(self._zone_of[sku]) if self.count > 1 else i64(0)

    def span(self, zone: i64) -> Span:
        return self._starts[zone], self._starts[zone + 1]

    def zone_at(self, slot: i64) -> i64:
        low, high = i64(0), self.count
        while high - low > 1:
            middle = (low + high) >> 1
            if self._starts[middle] <= slot:
                low = middle
            else:
                high = middle
        return low
