"""Routing backwards from a given arrival (Lienert and Günthner, section 3.4)."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.routing.route import Run
from rackwise.routing.search import Halt, Search
from rackwise.routing.timetable import Timetable
from rackwise.routing.track import EITHER_AXIS, Track


@final
class BackwardSearch:
    """A run looks the same in reverse, so this is the forward search on a mirrored timetable."""

    def __init__(self, track: Track) -> None:
        self._track: Final = track
        self._mirror: Final = Timetable(track.size)
        self._search: Final = Search(track)

    def runs(
        self, table: Timetable, origin: Halt, ready: float, goal: i64, window: tuple[float, float]
    ) -> list[Run] | None:
        """Returns the runs that leave as late as they can and enter the goal in its window."""
        search, axis = self._search, origin.axis
        self._mirror.mirror(table, ready)
        search.start(self._mirror, goal, EITHER_AXIS, -window[1], -window[0])
        search.aim(origin.place, -origin.deadline, -ready)
        while search.advance(0.0, -ready):
            if -search.found.time >= ready + self._track.turn(axis, search.found.axis):
                return search.mirrored_runs()
        return None
