"""A shuttle's jobs as a sequencing problem, and the rollout that solves it (Li, 5.4.1, III.b)."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import append, vec
from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.systems.shuttle.core.layout import Layout

_NO_ARC: Final = -1
_ROUNDING: Final = 1e-9
_MOST_FOR_ROLLOUT: Final = 2000  # open jobs times jobs left; a choice takes the square of this


@final
class Progress:
    """A sequence under way. `open` starts with the `size` jobs that may go next."""

    def __init__(self, capacity: i64) -> None:
        self.open: Final = vec[i64]([0] * (capacity + 1))
        self.waits_for: Final = vec[i64]([0] * capacity)
        self.size: i64 = 0
        self.column: i64 = 0
        self.time = 0.0
        self.makespan = 0.0


@final
class Jobs:
    """A storage, a retrieval and a relocation are each one job, from one column to another.

    A job starts when the shuttle is there, but not before it is `ready`. Its `tail` is the time
    that the tote needs afterwards, and counts toward the makespan.
    """

    def __init__(self, layout: Layout, capacity: i64) -> None:
        self.layout: Final = layout
        self.count: i64 = 0
        self.origin: Final = vec[i64]([0] * capacity)
        self.end: Final = vec[i64]([0] * capacity)
        self.work: Final = vec[float]([0.0] * capacity)
        self.ready: Final = vec[float]([0.0] * capacity)
        self.tail: Final = vec[float]([0.0] * capacity)
        self.progress: Final = Progress(capacity)
        self.trial: Final = Progress(capacity)
        self._predecessors: Final = vec[i64]([0] * capacity)
        # Each job's arcs to its successors form a linked list.
        self._first_arc: Final = vec[i64]([_NO_ARC] * capacity)
        self._next_arc = vec[i64]()
        self._successor = vec[i64]()
        self._arcs: i64 = 0
        self._left: i64 = 0
        self.empty_drive_weight = 0.0  # The drive to the next job counts so much more.

    def clear(self) -> None:
        self.count = self._arcs = 0

    def add(self, origin: i64, end: i64, handling: float, ready: float, tail: float) -> i64:
        job = self.count
        self.count += 1
        self.origin[job] = origin
        self.end[job] = end
        self.work[job] = handling + self.layout.drive_time(origin, end)
        self.ready[job] = ready
        self.tail[job] = tail
        self._predecessors[job] = 0
        self._first_arc[job] = _NO_ARC
        return job

    def precede(self, before: i64, after: i64) -> None:
        if self._arcs == len(self._successor):
            self._next_arc = append(self._next_arc, 0)
            self._successor = append(self._successor, 0)
        self._next_arc[self._arcs] = self._first_arc[before]
        self._successor[self._arcs] = after
        self._first_arc[before] = self._arcs
        self._predecessors[after] += 1
        self._arcs += 1

    def drop_last_arc(self, before: i64) -> None:
        """Undoes the latest `precede`."""
        self._arcs -= 1
        self._first_arc[before] = self._next_arc[self._arcs]
        self._predecessors[self._successor[self._arcs]] -= 1

    def exchange_slots(self, storage: i64, other: i64) -> None:
        self.end[storage], self.end[other] = self.end[other], self.end[storage]
        self.work[storage], self.work[other] = self.work[other], self.work[storage]

    def begin(self, column: i64, time: float) -> None:
        progress = self.progress
        self._left = self.count
        progress.size = 0
        progress.column = column
        progress.time = progress.makespan = time
        for job in range(self.count):
            progress.waits_for[job] = self._predecessors[job]
            if self._predecessors[job] == 0:
                progress.open[progress.size] = job
                progress.size += 1

    def start(self, progress: Progress, job: i64) -> float:
        there = progress.time + self.layout.drive_time(progress.column, self.origin[job])
        return there if there > self.ready[job] else self.ready[job]

    def advance(self, progress: Progress, position: i64, steps: i64) -> i64:
        """Does the job at that position of `open`, then always the one that can start first.

        Stops after so many jobs, and returns the position of the one that would be next.
        """
        layout, origin, ready = self.layout, self.origin, self.ready
        jobs, waits_for, size = progress.open, progress.waits_for, progress.size
        successors, next_arcs = self._successor, self._next_arc
        column, time, makespan = progress.column, progress.time, progress.makespan
        start = self.start(progress, jobs[position])
        for _step in range(steps):
            job = jobs[position]
            time, column = start + self.work[job], self.end[job]
            done = time + self.tail[job]
            makespan = done if done > makespan else makespan
            arc = self._first_arc[job]
            while arc != _NO_ARC:
                successor = jobs[size] = successors[arc]
                waits_for[successor] -= 1
                size += i64(waits_for[successor] == 0)
                arc = next_arcs[arc]
            size -= 1
            jobs[position] = jobs[size]
            start = NEVER
            for other in range(size):
                job = jobs[other]
                there = time + layout.drive_time(column, origin[job])
                there = there if there > ready[job] else ready[job]
                position ^= (position ^ other) & -i64(there < start)  # spares a branch
                start = there if there < start else start
                if there == time:
                    break
        progress.size, progress.column = size, column
        progress.time, progress.makespan = time, makespan
        return position

    def two_empty_drives(self, position: i64) -> float:
        """Returns the seconds until that job would start, and from its end until the
        closest other.
        """
        trial = self._copy()
        job = trial.open[position]
        closest = self.advance(trial, position, 1)
        end = self.start(trial, trial.open[closest]) if trial.size else trial.time
        return end - self.work[job] - self.progress.time

    def roll_out(self, position: i64) -> float:
        """Returns the makespan if that job goes next, and after it always the closest."""
        self.advance(self._copy(), position, self._left)
        return self.trial.makespan

    def best(self) -> i64:
        """Returns the position with the shortest rollout; of equals, the one that starts first."""
        progress = self.progress
        best, least, earliest = i64(0), NEVER, NEVER
        if progress.size == 1:
            return best
        for position in range(progress.size):
            start = self.start(progress, progress.open[position])
            makespan = self.roll_out(position) + self.empty_drive_weight * (start - progress.time)
            if makespan < least - _ROUNDING or (makespan < least + _ROUNDING and start < earliest):
                best, least, earliest = position, makespan, start
        return best

    def sequence(self) -> list[int]:
        """Does all the jobs that are left, by rollout once they are few enough for it."""
        progress = self.progress
        order: list[int] = []
        position: i64 = 0
        while self._left:
            if progress.size * self._left <= _MOST_FOR_ROLLOUT:
                position = self.best()
            order.append(progress.open[position])
            position = self.advance(progress, position, 1)
            self._left -= 1
        return order

    def _copy(self) -> Progress:
        progress, trial = self.progress, self.trial
        for position in range(progress.size):
            trial.open[position] = progress.open[position]
        for job in range(self.count):
            trial.waits_for[job] = progress.waits_for[job]
        trial.size, trial.column = progress.size, progress.column
        trial.time, trial.makespan = progress.time, progress.makespan
        return trial
