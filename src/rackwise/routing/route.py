"""A route as straight runs, and the stays that it needs."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.routing.track import Track


@final
class Run:
    """A straight move from rest to rest."""

    def __init__(self, origin: i64, direction: i64, cells: i64, depart: float) -> None:
        self.origin: Final = origin
        self.direction: Final = direction
        self.cells: Final = cells
        self.depart: Final = depart

    def arrival(self, track: Track) -> float:
        return self.depart + track.runs(self.direction >> 1).time[self.cells]


@final
class Stays:
    """Walks along runs, place by place.

    While a shuttle crosses from one place to the next it holds both. So its stay on a place
    lasts from leaving the middle of the one before until reaching the middle of the one after.
    """

    def __init__(self, track: Track, since: float) -> None:
        self.place: i64 = 0
        self.start = since
        self.end = since
        self.since = since  # the start of the stay that has not ended yet
        self._track: Final = track

    def leave(self, run: Run, cell: i64) -> None:
        """Ends the stay on a cell of the run. Each but the last is left in turn."""
        runs = self._track.runs(run.direction >> 1)
        self.place = run.origin + cell * self._track.steps[run.direction]
        self.start, self.since = self.since, run.depart + runs.passing(cell, run.cells)
        self.end = run.depart + runs.passing(cell + 1, run.cells)
