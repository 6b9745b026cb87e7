"""The retrieval lift's work on totes whose times are known."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.systems.shuttle.core.layout import Layout


@final
class Pickups:
    """Works as the simulated lift does, but without events: a search asks it millions of times.

    Before each question, fill `tiers` and `times` with the totes in order of priority.
    """

    def __init__(self, layout: Layout, count: i64) -> None:
        self.tiers: Final = vec[i64]([0] * count)
        self.times: Final = vec[float]([0.0] * count)
        self._layout: Final = layout
        self._floor: Final[i64] = len(layout.tier_levels)
        heights = [*layout.tier_levels, 0.0]
        self._moves: Final = vec[float](
            [layout.lift_motion.time(start - end) for start in heights for end in heights]
        )

    def move_time(self, start: i64, end: i64) -> float:
        """Returns the lift's time between two tiers. The one past the last is the I/O floor."""
        return self._moves[start * (self._floor + 1) + end]

    def sort_by_time(self) -> None:
        times, tiers = self.times, self.tiers
        for index in range(1, len(times)):
            time, tier, place = times[index], tiers[index], index
            while place > 0 and times[place - 1] > time:
                times[place], tiers[place] = times[place - 1], tiers[place - 1]
                place -= 1
            times[place], tiers[place] = time, tier

    def makespan(self) -> float:
        """Uses the times up."""
        times, handling = self.times, self._layout.lift_handling_time
        now, at, on_board, first = 0.0, self._floor, i64(0), i64(0)
        while first < len(times) or on_board:
            tote, earliest = first, NEVER
            while tote < len(times) and times[tote] > now:
                earliest = min(earliest, times[tote])
                tote += 1
            if tote < len(times) and on_board < self._layout.lift_capacity:
                now += self.move_time(at, self.tiers[tote]) + handling
                at, on_board, times[tote] = self.tiers[tote], on_board + 1, NEVER
                while first < len(times) and times[first] == NEVER:
                    first += 1
            elif on_board:
                now += self.move_time(at, self._floor) + float(on_board) * handling
                at, on_board = self._floor, 0
            else:
                now = earliest
        return now
