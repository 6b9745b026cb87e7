"""The floor, and the routes through it (Azadeh, sections 4.3 and 4.4).

A spot is a row of an aisle, numbered aisle by aisle. Row 0 is the front cross-aisle, each block has
a row for each column and then another cross-aisle, and the depot is spot 0.
"""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from rackwise.engine.trace import Point, to_millionths

DEPOT: Final = 0
SHORTEST: Final = -1


@final
class Route:
    """The picks in order, each with the cross-aisle by which it is reached from the last."""

    def __init__(self) -> None:
        self.size: i64 = 0
        self.spots = vec[i64]()
        self.vias = vec[i64]()
        self.length = 0.0

    def add(self, spot: i64, via: i64) -> None:
        if self.size == len(self.spots):
            self.spots, self.vias = append(self.spots, spot), append(self.vias, via)
        self.spots[self.size], self.vias[self.size] = spot, via
        self.size += 1

    def first(self) -> i64:
        return self.spots[0]

    def last(self) -> i64:
        return self.spots[self.size - 1]


@final
class Floor:
    def __init__(
        self, aisles: i64, blocks: i64, columns: i64, pitches: tuple[float, float], routing: str
    ) -> None:
        self.blocks: Final = blocks
        self.columns: Final = columns
        self.span: Final = columns + 1
        self.rows: Final = blocks * self.span + 1
        self.places: Final = aisles * blocks * columns  # each has a slot on either side
        self._row_pitch: Final = pitches[0]
        self._aisle_pitch: Final = pitches[1]
        self._is_nearest: Final = routing == "nearest"
        self._is_return: Final = routing == "return"
        self._starts = vec[i64]([0] * (aisles + 1))  # of one block's aisles among the picks

    def spot_of(self, place: i64) -> i64:
        stretch = place // self.columns
        aisle, block = stretch // self.blocks, stretch % self.blocks
        return aisle * self.rows + block * self.span + place % self.columns + 1

    def aisle(self, spot: i64) -> i64:
        return spot // self.rows

    def point(self, spot: i64) -> Point:
        x, y = (
            float(spot % self.rows) * self._row_pitch,
            float(self.aisle(spot)) * self._aisle_pitch,
        )
        return to_millionths(x), to_millionths(y), 0.0

    def name(self, spot: i64) -> str:
        row = spot % self.rows
        return f"A{self.aisle(spot) + 1}.B{row // self.span + 1}.C{row % self.span}"

    def crossing(self, origin: i64, target: i64, via: i64) -> i64:
        """Returns the row in which the way changes aisle."""
        one, other = origin % self.rows, target % self.rows
        if self.aisle(origin) == self.aisle(target):
            return one
        if via != SHORTEST:
            return via
        low, high = min(one, other), max(one, other)
        front = high - high % self.span
        if front >= low or low + high <= 2 * front + self.span:
            return front
        return front + self.span

    def distance(self, origin: i64, target: i64, via: i64) -> float:
        row = self.crossing(origin, target, via)
        corner, beyond = origin - origin % self.rows + row, target - target % self.rows + row
        return (
            self.straight(origin, corner)
            + self.straight(corner, beyond)
            + self.straight(beyond, target)
        )

    def straight(self, origin: i64, target: i64) -> float:
        """Along and across, as if there were no shelves."""
        along = abs(float(origin % self.rows - target % self.rows)) * self._row_pitch
        return along + abs(float(self.aisle(origin) - self.aisle(target))) * self._aisle_pitch

    def plan(self, route: Route, picks: vec[i64], picker: i64) -> None:
        """The picks are in order of their spots. The route starts on the picker's side."""
        route.size, route.length = 0, 0.0
        if self._is_nearest:
            self._nearest_next(route, picks, picker)
        else:
            self._block_by_block(route, picks, picker)
        for stop in range(1, route.size):
            route.length += self.distance(
                route.spots[stop - 1], route.spots[stop], route.vias[stop]
            )

    def _nearest_next(self, route: Route, picks: vec[i64], here: i64) -> None:
        left = picks[:]
        for count in range(len(picks), 0, -1):
            nearest, least = i64(0), 1e300
            for index in range(count):
                metres = self.distance(here, left[index], SHORTEST)
                if metres < least:
                    nearest, least = index, metres
            here = left[nearest]
            left[nearest] = left[count - 1]
            route.add(here, SHORTEST)

    def _block_by_block(self, route: Route, picks: vec[i64], picker: i64) -> None:
        """The rear block comes first, and each other in the opposite direction to the last."""
        from_left = True
        for block in range(self.blocks - 1, -1, -1):
            inside = vec[i64]([s for s in picks if s % self.rows // self.span == block])
            if len(inside) == 0:
                continue
            if route.size == 0:
                from_left = 2 * self.aisle(picker) <= self.aisle(inside[0]) + self.aisle(inside[-1])
            self._through_block(route, inside, block, from_left)
            from_left = not from_left

    def _through_block(self, route: Route, picks: vec[i64], block: i64, from_left: bool) -> None:
        """An S-shape goes right through each aisle with a pick, and is laid so that it ends
        towards the front. A return route enters and leaves each by the block's front.
        """
        starts, aisles, front = self._starts, i64(0), block * self.span
        for index in range(len(picks)):
            if index == 0 or self.aisle(picks[index]) != self.aisle(picks[index - 1]):
                starts[aisles] = index
                aisles += 1
        starts[aisles] = len(picks)
        away, via = self._is_return or (route.size == 0 and aisles % 2 == 0), i64(SHORTEST)
        for turn in range(aisles):
            aisle = turn if from_left else aisles - 1 - turn
            first, end = starts[aisle], starts[aisle + 1]
            for index in range(first, end):
                route.add(picks[index if away else first + end - 1 - index], via)
            via = front + self.span if away and not self._is_return else front
            away = self._is_return or not away
