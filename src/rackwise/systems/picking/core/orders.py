"""Where an order's picks are, and how it is cut into tours and zones."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64

from rackwise.engine.assortment import Baskets
from rackwise.engine.streams import Stream
from rackwise.systems.picking.core.floor import Floor


@final
class Orders:
    """A made-up line is at a random place. The SKUs of a file get random slots, once."""

    def __init__(
        self, floor: Floor, capacity: i64, baskets: Baskets | None, stream: Stream
    ) -> None:
        self._floor: Final = floor
        self._capacity: Final = capacity
        self._baskets: Final = baskets
        self._stream: Final = stream
        self._slots: Final = vec[i32]() if baskets is None else stream.permutation(2 * floor.places)

    def tours(self, lines: i64, basket: i64) -> list[vec[i64]]:
        """As few as will do, of about equal size, each in its own part of the floor."""
        floor, baskets, spots = self._floor, self._baskets, vec[i64]([0] * lines)
        for line in range(lines):
            if baskets is None:
                place = self._stream.below(floor.places)
            else:
                place = i64(self._slots[baskets.sku(basket, line) % len(self._slots)]) >> 1
            spots[line] = floor.spot_of(place)
        spots, count = _in_order(spots), (lines - 1) // self._capacity + 1
        return [spots[lines * tour // count : lines * (tour + 1) // count] for tour in range(count)]


def _in_order(spots: vec[i64]) -> vec[i64]:
    if len(spots) > 100:
        return vec[i64](sorted([int(spot) for spot in spots]))
    for done in range(1, len(spots)):
        spot, hole = spots[done], done
        while hole and spots[hole - 1] > spot:
            spots[hole] = spots[hole - 1]
            hole -= 1
        spots[hole] = spot
    return spots


@final
class Zones:
    """Runs of aisles from the depot's side, each with its own pickers, who are numbered through."""

    def __init__(self, aisles: list[int], pickers: list[int]) -> None:
        self.count: Final[i64] = len(aisles)
        self.of_aisle: Final = vec[i64]([zone for zone, n in enumerate(aisles) for _ in range(n)])
        self.first_picker: Final = vec[i64]([sum(pickers[:z]) for z in range(len(pickers) + 1)])
        self.pickers: Final[i64] = sum(pickers)

    def first_part(self, floor: Floor, picks: vec[i64]) -> i64:
        """Returns how many of the picks are in the same zone as the first."""
        zone, count = self.of_aisle[floor.aisle(picks[0])], i64(1)
        while count < len(picks) and self.of_aisle[floor.aisle(picks[count])] == zone:
            count += 1
        return count

    def corner(self, floor: Floor, picker: i64) -> i64:
        """Where a picker starts: in the zone's corner nearest to the depot.

        With two blocks, a large order ends on the side on which it began, so pickers stay there.
        """
        zone, aisle = i64(0), i64(0)
        while self.first_picker[zone + 1] <= picker:
            zone += 1
        while self.of_aisle[aisle] < zone:
            aisle += 1
        return aisle * floor.rows
