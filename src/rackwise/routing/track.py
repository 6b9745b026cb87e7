"""The rails of one tier, and how long a shuttle takes on them when it is alone.

A place is a cell of the map, numbered row by row. Axis 0 runs along the aisles, down the map.
"""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i32, i64, u8

from rackwise.engine.events import NEVER
from rackwise.engine.heap import Heap
from rackwise.engine.runs import Runs, in_ticks

# A direction's axis is its half, and its opposite differs in the last bit.
DOWN: Final = 0
UP: Final = 1
RIGHT: Final = 2
LEFT: Final = 3
EITHER_AXIS: Final = 2
NO_PLACE: Final = -1
_MOST_REMEMBERED: Final = 8_000_000  # travel times


@final
class Track:
    """`spurs` pairs each place that only a route's end may use with the rail that leads to it."""

    def __init__(
        self,
        width: i64,
        is_rail: list[bool],
        spurs: dict[int, int],
        along: Runs,
        across: Runs,
        turn_time: float,
    ) -> None:
        self.width: Final = width
        self.size: Final[i64] = len(is_rail)
        self.turn_time: Final = in_ticks(turn_time)
        self.steps: Final = vec[i64]([width, -width, 1, -1])
        self.is_spur: Final = vec[u8]([0] * self.size)
        self.reach: Final = vec[i32]([0] * (4 * self.size))  # cells, by place and direction
        self._along: Final = along
        self._across: Final = across
        self._heap: Final = Heap()
        self._unknown: Final = vec[float]()
        self._times_to = vec[vec[float]]([self._unknown] * self.size)
        self._remembered: i64 = 0
        for spur, rail in spurs.items():
            self.is_spur[spur] = 1
            self._link(min(spur, rail), DOWN if abs(spur - rail) == width else RIGHT)
        for place in range(self.size):
            if is_rail[place] and place + width < self.size and is_rail[place + width]:
                self._link(place, DOWN)
            if is_rail[place] and (place + 1) % width and is_rail[place + 1]:
                self._link(place, RIGHT)
        for place in range(self.size):
            self._extend(place, UP)
            self._extend(place, LEFT)
            self._extend(self.size - 1 - place, DOWN)
            self._extend(self.size - 1 - place, RIGHT)

    def runs(self, axis: i64) -> Runs:
        return self._across if axis else self._along

    def turn(self, axis: i64, next_axis: i64) -> float:
        return self.turn_time if axis ^ next_axis == 1 else 0.0

    def times_to(self, goal: i64) -> vec[float]:
        """Returns the least seconds to the goal, at 2 x place + axis; NEVER where
        there is no way.
        """
        if len(self._times_to[goal]) == 0:
            if self._remembered > _MOST_REMEMBERED:
                self._times_to = vec[vec[float]]([self._unknown] * self.size)
                self._remembered = 0
            self._times_to[goal] = self._spread_from(goal)
            self._remembered += 2 * self.size
        return self._times_to[goal]

    def seconds(self, origin: i64, axis: i64, goal: i64) -> float:
        times = self.times_to(goal)
        if axis == EITHER_AXIS:
            return min(times[2 * origin], times[2 * origin + 1])
        return times[2 * origin + axis]

    def _link(self, place: i64, direction: i64) -> None:
        self.reach[4 * place + direction] = 1
        self.reach[4 * (place + self.steps[direction]) + (direction ^ 1)] = 1

    def _extend(self, place: i64, direction: i64) -> None:
        if self.reach[4 * place + direction]:
            further = self.reach[4 * (place + self.steps[direction]) + direction]
            self.reach[4 * place + direction] += further

    def _spread_from(self, goal: i64) -> vec[float]:
        """Finds the least times by Dijkstra's method.

        A shuttle that is alone stops only to turn, so the search goes on only from turns.
        """
        times, heap, reach = vec[float]([NEVER] * (2 * self.size)), self._heap, self.reach
        for axis in range(i64(2)):
            times[2 * goal + axis] = 0.0
            heap.push(0.0, 2 * goal + axis)
        while heap.size:
            state = heap.pop()
            place, axis = state >> 1, state & 1
            run_times = self.runs(axis).time
            for direction in range(2 * axis, 2 * axis + 2):
                for cells in range(1, i64(reach[4 * place + direction]) + 1):
                    other = place + cells * self.steps[direction]
                    time = times[state] + run_times[cells]
                    times[2 * other + axis] = min(time, times[2 * other + axis])
                    turned = 2 * other + 1 - axis
                    if time + self.turn_time < times[turned]:
                        times[turned] = time + self.turn_time
                        if reach[2 * turned] or reach[2 * turned + 1]:
                            heap.push(times[turned], turned)
        return times
