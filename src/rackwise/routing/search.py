"""Time-window routing: A* over the free windows of a tier (Lienert and Günthner, section 3.3).

A state is a shuttle at rest: in one free window of a place, with its wheels set for one axis.
The earliest arrival in a state is the best, since the shuttle can wait there. A step is a whole
run from rest to rest, so acceleration is exact. The runs in one direction are queued together, as
if the track were empty, and are held against the timetable only if their turn comes.
"""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.engine.heap import Heap
from rackwise.engine.runs import TICK, Runs
from rackwise.routing.route import Run
from rackwise.routing.timetable import NO_STAY, Timetable
from rackwise.routing.track import Track

_NEARER_FIRST: Final = 1e-10  # breaks ties, and stays below a tick
# An item of the heap is a number and, in its last three bits, a direction from that halt or:
_THE_HALT: Final = 4
_LATE_RUN: Final = 5
_CELL_BITS: Final = 20


@final
class Halt:
    """The shuttle is at rest from `time`, and must have left the place by `deadline`."""

    def __init__(self) -> None:
        self.place: i64 = 0
        self.axis: i64 = 0
        self.time = 0.0
        self.deadline = 0.0
        self.state: i64 = 0
        # The run that led here.
        self.parent: i64 = 0
        self.direction: i64 = 0
        self.cells: i64 = 0
        self.depart = 0.0


@final
class Search:
    """Gives the arrivals at a goal one by one, the earliest first."""

    def __init__(self, track: Track) -> None:
        self.found = Halt()
        self._track: Final = track
        self._heap: Final = Heap()
        self._halts = vec[Halt]([self.found])
        self._used: i64 = 0
        # Runs that must wait for a later window: a halt, a direction and cells, and the departure.
        self._late_runs = vec[i64]()
        self._late_departs = vec[float]()
        self._late: i64 = 0
        self._best = vec[float]([NEVER] * (2 * track.size))
        self._table = Timetable(0)
        self._goal: i64 = 0
        self._to_goal = vec[float]()
        self._enter_after = 0.0
        self._soonest = 0.0
        self._latest = NEVER
        self._found_number: i64 = -1

    def start(
        self, table: Timetable, origin: i64, axis: i64, ready: float, leave_by: float
    ) -> None:
        for index in range(self._used):
            self._best[self._halts[index].state] = NEVER
        while len(self._best) < 2 * (self._track.size + len(table.after)):
            self._best = append(self._best, NEVER)
        self._table, self._used, self._heap.size, self._found_number = table, 1, 0, -1
        self._late = 0
        root, closing = self._halts[0], table.closing(origin, ready)
        root.place, root.axis, root.time = origin, axis, ready
        root.deadline, root.cells = min(leave_by, table.start_of(closing)), 0
        root.state = self._state(origin, closing, axis & 1)
        self._best[root.state] = ready
        self._heap.push(0.0, _THE_HALT)

    def aim(self, goal: i64, enter_after: float, latest: float) -> None:
        """Sets the goal of the search.

        The shuttle may not begin to enter the goal before one time, nor arrive after another.
        """
        track = self._track
        self._goal, self._to_goal = goal, track.times_to(goal)
        self._enter_after, self._latest = enter_after, latest
        last_cell = min(track.runs(0).rise[1], track.runs(1).rise[1])
        self._soonest = max(self._halts[0].time, enter_after + last_cell)

    def advance(self, dwell: float, until: float) -> bool:
        """Finds the next arrival that can stay so long, and until then, if there is one."""
        heap = self._heap
        if self._found_number >= 0:
            self._queue_runs(self._found_number)
        while heap.size:
            item = heap.pop()
            number, direction = item >> 3, item & 7
            if direction == _LATE_RUN:
                self._try_late_run(number)
                continue
            halt = self._halts[number]
            if halt.time > self._best[halt.state]:
                continue
            if direction != _THE_HALT:
                self._try_runs(number, direction)
            elif halt.place == self._goal and max(halt.time + dwell, until) <= halt.deadline:
                self.found, self._found_number = halt, number
                return True
            else:
                self._queue_runs(number)
        return False

    def runs(self) -> list[Run]:
        """Returns the runs that lead to the arrival that was found."""
        runs, halt = [], self.found
        while halt.cells:
            parent = self._halts[halt.parent]
            runs.append(Run(parent.place, halt.direction, halt.cells, halt.depart))
            halt = parent
        runs.reverse()
        return runs

    def mirrored_runs(self) -> list[Run]:
        """Returns the runs of a search on a mirrored timetable, in real time and order."""
        runs, halt = [], self.found
        while halt.cells:
            runs.append(Run(halt.place, halt.direction ^ 1, halt.cells, -halt.time))
            halt = self._halts[halt.parent]
        return runs

    def _state(self, place: i64, closing: i64, axis: i64) -> i64:
        return 2 * (place if closing == NO_STAY else self._track.size + closing) + axis

    def _rank(self, time: float, left: float) -> float:
        """Returns the priority of being somewhere at that time, so many seconds from the goal.

        It is NEVER if the goal cannot be reached in time from there.
        """
        if time + left > self._latest or left >= NEVER:
            return NEVER
        delay = time + left - self._soonest
        return (delay if delay > 0.0 else 0.0) + _NEARER_FIRST * left

    def _queue_runs(self, number: i64) -> None:
        track, halt, best, to_goal = self._track, self._halts[number], self._best, self._to_goal
        for direction in range(i64(4)):
            axis, step, place = direction >> 1, track.steps[direction], halt.place
            depart, times = halt.time + track.turn(halt.axis, axis), track.runs(axis).time
            if depart >= halt.deadline:
                continue
            first = NEVER
            for cells in range(1, i64(track.reach[4 * halt.place + direction]) + 1):
                place += step
                arrival = depart + times[cells]
                # A shuttle that is in the last window by then makes this run needless.
                if arrival < best[2 * place + axis]:
                    first = min(first, self._rank(arrival, to_goal[2 * place + axis]))
            if first < NEVER:
                self._heap.push(first, 8 * number + direction)

    def _try_runs(self, number: i64, direction: i64) -> None:
        """Tries the straight runs from a stop, the shortest first.

        Whatever delays a run before it brakes delays all longer runs too.
        """
        track, halt, axis = self._track, self._halts[number], direction >> 1
        runs, step = track.runs(axis), track.steps[direction]
        depart, last_depart = halt.time + track.turn(halt.axis, axis), halt.deadline - runs.rise[1]
        for cells in range(1, i64(track.reach[4 * halt.place + direction]) + 1):
            shared = cells - runs.ramp - 1
            if shared > 0:
                times = (depart, last_depart)
                depart = self._clear_way(halt.place, step, runs, cells, times, shared - 1, shared)
                if depart > last_depart:
                    return
            state, arrival = 2 * (halt.place + cells * step) + axis, depart + runs.time[cells]
            if arrival < self._best[state] and self._rank(arrival, self._to_goal[state]) < NEVER:
                self._try_run(number, direction, cells, depart, shared if shared > 0 else i64(0))

    def _try_run(self, number: i64, direction: i64, cells: i64, first: float, clear: i64) -> None:
        """Adds the earliest arrival in each window that the run can reach. It cannot leave before
        `first`, and then finds so many cells `clear`.
        """
        track, table, halt, axis = self._track, self._table, self._halts[number], direction >> 1
        runs, step = track.runs(axis), track.steps[direction]
        place = halt.place + cells * step
        if track.is_spur[place] and place != self._goal:
            return
        depart, last_depart = first, halt.deadline - runs.passing(1, cells)
        entering, length = runs.passing(cells - 1, cells), runs.time[cells]
        opens, closing = table.cleared[place], table.first[place]
        if place == self._goal:
            opens = max(opens, self._enter_after)
        while opens < NEVER:
            depart = max(depart, opens - entering)
            state, closes = self._state(place, closing, axis), table.start_of(closing)
            if depart > last_depart:
                return
            limit = min(last_depart, min(closes, self._best[state] - TICK) - length)
            if depart <= limit:
                if depart > first:
                    rank = self._rank(depart + length, self._to_goal[2 * place + axis])
                    self._put_off((4 * number + direction) << _CELL_BITS | cells, depart, rank)
                    return
                times = (depart, limit)
                depart = self._clear_way(halt.place, step, runs, cells, times, clear, cells - 1)
                if depart <= limit:
                    new = self._new_halt(place, axis, depart + length, state)
                    new.deadline, new.parent = closes, number
                    new.direction, new.cells, new.depart = direction, cells, depart
            if closing == NO_STAY:
                return
            opens, closing = max(opens, table.end[closing]), table.after[closing]

    def _put_off(self, run: i64, depart: float, rank: float) -> None:
        """Queues a delayed run, to be checked only when its turn comes.

        Its whole way would have to be checked again, and its turn seldom comes.
        """
        if rank >= NEVER:
            return
        if self._late == len(self._late_runs):
            self._late_runs = append(self._late_runs, run)
            self._late_departs = append(self._late_departs, depart)
        self._late_runs[self._late], self._late_departs[self._late] = run, depart
        self._heap.push(rank, 8 * self._late + _LATE_RUN)
        self._late += 1

    def _try_late_run(self, index: i64) -> None:
        start = self._late_runs[index] >> _CELL_BITS
        cells, halt = self._late_runs[index] - (start << _CELL_BITS), self._halts[start >> 2]
        if halt.time <= self._best[halt.state]:
            self._try_run(start >> 2, start & 3, cells, self._late_departs[index], 0)

    def _clear_way(
        self,
        origin: i64,
        step: i64,
        runs: Runs,
        cells: i64,
        times: tuple[float, float],
        clear: i64,
        last: i64,
    ) -> float:
        """Returns the first departure between the two times at which the way is free.

        The way is free if each cell up to the last is free when the vehicle passes. If there is no
        such departure, it returns a time before which there is none. At the first of the two times,
        `clear` cells are known to be free.
        """
        depart, limit = times
        cell, unchecked = last, last - clear
        while unchecked and depart <= limit:
            entering = runs.passing(cell - 1, cells)
            seconds = runs.passing(cell + 1, cells) - entering
            start = self._table.earliest_start(origin + cell * step, depart + entering, seconds)
            if start >= NEVER:
                return 2.0 * NEVER
            if start > depart + entering:
                depart, unchecked = start - entering, last
            unchecked -= 1
            cell = cell - 1 if cell > 1 else last
        return depart

    def _new_halt(self, place: i64, axis: i64, time: float, state: i64) -> Halt:
        if self._used == len(self._halts):
            self._halts = append(self._halts, Halt())
        halt = self._halts[self._used]
        halt.place, halt.axis, halt.time, halt.state = place, axis, time, state
        self._best[state] = time
        rank = self._rank(time, self._to_goal[2 * place + axis])
        if rank < NEVER:
            self._heap.push(rank, 8 * self._used + _THE_HALT)
        self._used += 1
        return halt
