"""The right of way on one tier."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.devices import Device
from rackwise.routing.route import Run, Stays
from rackwise.routing.timetable import NOBODY, Timetable
from rackwise.routing.track import Track
from rackwise.systems.roaming.core.planner import Journey
from rackwise.systems.roaming.core.site import Landing


@final
class Traffic:
    """Without delays, everybody keeps to the timetable.

    With them, its times no longer hold, but its crossing orders do, and these alone rule out
    collision and deadlock (Maza and Castagna, 2005). A shuttle is then granted a place once all
    who come before it are leaving, and it brakes in time to stop on the last place granted.
    """

    def __init__(self, track: Track, fleet: list[Device], is_punctual: bool) -> None:
        self.table: Final = Timetable(track.size)
        self.is_punctual: Final = is_punctual
        self._track: Final = track
        self._fleet: Final = fleet

    def reserve(
        self, journey: Journey, entry: Landing, goal: Landing, shuttle: i64, now: float
    ) -> None:
        stays = Stays(self._track, journey.alight)
        for leg in journey.legs:
            for run in leg:
                for cell in range(run.cells):
                    stays.leave(run, cell)
                    self._reserve(stays.place, stays.start, stays.end, shuttle, now)
        self._reserve(goal.tail, stays.since, journey.arrival + goal.tail_time, shuttle, now)

    def is_next(self, place: i64, shuttle: i64) -> bool:
        return self.is_punctual or self.table.next_holder(place) == shuttle

    def granted(self, origin: i64, direction: i64, wanted: i64, shuttle: i64, now: float) -> Run:
        """Returns the part of a run that is sure to be clear, which may have no cells."""
        cells = self._turns(origin, direction, 0, wanted, shuttle)
        soonest = self._departure(origin, direction, 0, cells, cells)
        depart = max(now, soonest, self._departure(origin, direction, 0, cells, wanted))
        return self._claimed(Run(origin, direction, cells, depart), 0)

    def extended(self, run: Run, left: i64, wanted: i64, shuttle: i64) -> Run:
        """The same run as far as it is clear by now. So many of its cells have been left."""
        cells = self._turns(run.origin, run.direction, run.cells, wanted, shuttle)
        while cells > run.cells:
            if self._departure(run.origin, run.direction, left, cells, cells) <= run.depart:
                return self._claimed(Run(run.origin, run.direction, cells, run.depart), run.cells)
            cells -= 1
        return run

    def claim(self, place: i64) -> None:
        if not self.is_punctual:
            self.table.claim(place)

    def release(self, place: i64, time: float) -> None:
        if not self.is_punctual:
            self.table.release(place, time)
            if self.table.next_holder(place) != NOBODY:
                self._fleet[self.table.next_holder(place)].notify()

    def _turns(self, origin: i64, direction: i64, cells: i64, wanted: i64, shuttle: i64) -> i64:
        """Returns how far the run can go on, over places on which it is the shuttle's turn."""
        step = self._track.steps[direction]
        while cells < wanted and self.table.next_holder(origin + (cells + 1) * step) == shuttle:
            cells += 1
        return cells

    def _departure(self, origin: i64, direction: i64, left: i64, last: i64, cells: i64) -> float:
        """Returns the soonest departure for a run of that many cells.

        It looks only at the cells after `left`, up to `last`.
        """
        runs, step, depart = self._track.runs(direction >> 1), self._track.steps[direction], 0.0
        for cell in range(left + 1, last + 1):
            clear = self.table.cleared[origin + cell * step]
            depart = max(depart, clear - runs.passing(cell - 1, cells))
        return depart

    def _claimed(self, run: Run, before: i64) -> Run:
        for cell in range(before + 1, run.cells + 1):
            self.table.claim(run.origin + cell * self._track.steps[run.direction])
        return run

    def _reserve(self, place: i64, start: float, end: float, shuttle: i64, now: float) -> None:
        if self.is_punctual:
            self.table.drop_past(place, now)
        self.table.reserve(place, start, end, shuttle)
