"""The best order in which to give shuttles to tiers (Li, Problem 2c), by branch and bound."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.systems.shuttle.core.layout import Layout
from rackwise.systems.shuttle.schedule.core.pickup import Pickups
from rackwise.systems.shuttle.schedule.core.tier_work import TierWork


@final
class _Visit:
    """A tier's jobs in their rollout order. Each ends a fixed time after the shuttle's arrival,
    or at the earliest time that the storages allow, whichever is later."""

    def __init__(self, work: TierWork) -> None:
        self.tier: Final = work.tier
        self.order: Final = work.sequence([])
        after, earliest = work.ends(self.order, 0.0, False), work.ends(self.order, 0.0, True)
        self.column: Final[i64] = work.jobs.end[self.order[-1]] if self.order else work.column
        self.seconds: Final = max([0.0, *after])
        self.earliest: Final = max([0.0, *earliest])
        self.afters: Final = vec[float]([after[job] for job in work.retrievals])
        self.earliests: Final = vec[float]([earliest[job] for job in work.retrievals])
        tails = [work.jobs.tail[job] for job in range(len(after))]
        self.span: Final = max([0.0, *[a + b for a, b in zip(after, tails, strict=True)]])
        self.floor: Final = max([0.0, *[a + b for a, b in zip(earliest, tails, strict=True)]])
        self.arrival = work.time
        self.is_taken = False

    def done(self) -> float:
        return max(self.arrival + self.seconds, self.earliest)

    def delivered(self) -> float:
        """Returns a bound on the end of its last task."""
        return max(self.arrival + self.span, self.floor) if self.order else 0.0


@final
class TransferSearch:
    """Each tier without a shuttle gets one once: the one that can be there first.

    A shuttle leaves a tier when all its work is done, and the retrieval lift takes the totes
    as they come. `goes_on` is asked now and then whether there is still time.
    """

    def __init__(
        self,
        layout: Layout,
        manned: list[TierWork],
        unmanned: list[TierWork],
        goes_on: Callable[[], bool],
    ) -> None:
        self._layout: Final = layout
        self._goes_on: Final = goes_on
        self._present: Final = vec[_Visit]([_Visit(work) for work in manned])
        visits = sorted([_Visit(work) for work in unmanned], key=lambda visit: -visit.span)
        self._waiting: Final = vec[_Visit](visits)
        self._visits: Final = [*self._present, *visits]
        self._pickups: Final = Pickups(layout, sum([len(v.afters) for v in self._visits]))
        self._sources: Final = vec[i64]([0] * len(visits))
        self._targets: Final = vec[i64]([0] * len(visits))
        self._boarding: Final = 2.0 * layout.transfer_handling_time
        self._steps: i64 = 0
        self.best = NEVER
        self.transfers: list[tuple[int, int]] = []
        self.is_complete = True

    def run(self) -> None:
        work = sum([visit.seconds + self._boarding for visit in self._waiting])
        bound = max([visit.delivered() for visit in self._present])
        self._branch(0, 0.0, self._layout.tier_levels[0], work, bound)

    def sequences(self) -> dict[int, list[int]]:
        """Returns the jobs of each tier, in order."""
        return {visit.tier: visit.order for visit in self._visits}

    def _branch(self, depth: i64, free: float, height: float, work: float, bound: float) -> None:
        """Tries each transfer that could come next.

        The lift is free at that time and height, and `work` is that of the tiers left.
        """
        self._steps += 1
        if self._steps & 1023 == 0 and self.best < NEVER and not self._goes_on():
            self.is_complete = False
        if not self.is_complete or self._bound(free, work, bound) >= self.best - 1e-9:
            return
        if depth == len(self._waiting):
            self._judge(bound)
            return
        for visit in self._waiting:
            if not visit.is_taken:
                shuttle = self._send_quickest(visit, free, height)
                left = self._present[shuttle]
                self._present[shuttle], visit.is_taken = visit, True
                self._sources[depth], self._targets[depth] = left.tier, visit.tier
                self._branch(
                    depth + 1,
                    visit.arrival,
                    self._layout.tier_levels[visit.tier],
                    work - visit.seconds - self._boarding,
                    max(bound, visit.delivered()),
                )
                self._present[shuttle], visit.is_taken = left, False

    def _send_quickest(self, visit: _Visit, free: float, height: float) -> i64:
        """Sets the visit's arrival, and returns the shuttle."""
        best, visit.arrival = i64(0), NEVER
        for shuttle in range(len(self._present)):
            here = self._present[shuttle]
            seconds = self._layout.transfer_time(here.column, height, here.tier, visit.tier)
            if (arrival := max(here.done(), free) + seconds) < visit.arrival:
                best, visit.arrival = shuttle, arrival
        return best

    def _bound(self, free: float, work: float, bound: float) -> float:
        """Returns a lower bound on the makespan.

        The work left is at best shared out evenly, and the k-th longest tier is at best the k-th to
        get a shuttle.
        """
        layout, first, total = self._layout, NEVER, 0.0
        for here in self._present:
            start = max(here.done(), free) + layout.drive_time(here.column, layout.columns)
            first = min(first, start)
            total += min(start, self.best)
        for visit in self._waiting:
            if not visit.is_taken:
                first += self._boarding
                bound = max(bound, max(first + visit.span, visit.floor))
        shuttles = float(len(self._present))
        is_short = work > 1e-6 and total + work >= shuttles * self.best
        return self.best if is_short else bound

    def _judge(self, bound: float) -> None:
        pickups, tote = self._pickups, i64(0)
        for visit in self._visits:
            for index in range(len(visit.afters)):
                pickups.tiers[tote] = visit.tier
                pickups.times[tote] = max(
                    visit.arrival + visit.afters[index], visit.earliests[index]
                )
                tote += 1
        pickups.sort_by_time()
        makespan = max(bound, pickups.makespan())
        if makespan < self.best:
            self.best = makespan
            self.transfers = [
                (self._sources[index], self._targets[index]) for index in range(len(self._waiting))
            ]
