"""The ant colony for a whole aisle (Li, Problem 2b and Appendix II)."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.engine.streams import Stream
from rackwise.systems.shuttle.core.layout import Layout
from rackwise.systems.shuttle.schedule.core.pickup import Pickups
from rackwise.systems.shuttle.schedule.core.tier_work import TierWork

_ANTS: Final = 20
_EVAPORATION: Final = 0.001
_MOST_REMEMBERED: Final = 2_000_000  # times, over all tiers and their orders


@final
class Colony:
    """Each ant puts the retrievals in order for the lift; the shuttles fit their jobs to that.

    The retrievals are numbered through, tier by tier. `followers` lists those that must come
    after each, and `baseline` is the makespan against which the deposits are scaled.
    """

    def __init__(
        self,
        layout: Layout,
        works: list[TierWork],
        followers: list[list[int]],
        baseline: float,
        stream: Stream,
    ) -> None:
        self._layout: Final = layout
        self._works: Final = works
        self._followers: Final = followers
        self._baseline: Final = baseline
        self._stream: Final = stream
        self._work_of: Final = vec[i64](
            [index for index, work in enumerate(works) for _job in work.retrievals]
        )
        self._job_of: Final = vec[i64]([job for work in works for job in work.retrievals])
        self._count: Final[i64] = len(self._job_of)
        self._pickups: Final = Pickups(layout, self._count)
        # Each has a row for every retrieval and one for the start, and a column for the next.
        size = (self._count + 1) * self._count
        self._pheromone: Final = vec[float]([1.0] * size)
        self._deposits: Final = vec[float]([0.0] * size)
        self._opening: Final = self._visibility(True)
        self._adding: Final = self._visibility(False)
        self._known: Final[list[dict[tuple[int, ...], list[float]]]] = [{} for _work in works]
        self._remembered: i64 = 0
        self._best_lift = self._best_shuttle = NEVER
        self.best = NEVER
        self.best_order: list[int] = []
        self.ants: i64 = 0
        self.ants_since_best: i64 = 0

    def send_ant(self) -> None:
        order = self._walk() if self.ants else self._by_rollout()
        shuttle, lift = self._makespans(order)
        makespan = max(shuttle, lift)
        is_record = makespan < self.best or lift < self._best_lift or shuttle < self._best_shuttle
        weight = 10.0 if is_record else 3.0 if makespan - self.best < 0.01 * self._baseline else 1.0
        deposit = weight * self._baseline / _ANTS / max(makespan - self._baseline, 1e-3)
        previous = self._count
        for retrieval in order:
            self._deposits[previous * self._count + retrieval] += deposit
            previous = retrieval
        self._best_lift = min(self._best_lift, lift)
        self._best_shuttle = min(self._best_shuttle, shuttle)
        self.ants += 1
        self.ants_since_best += 1
        if makespan < self.best - 1e-9:
            self.best, self.ants_since_best = makespan, 0
            self.best_order = [int(retrieval) for retrieval in order]
        if self.ants % _ANTS == 0:
            for arc in range(len(self._pheromone)):
                level = (1.0 - _EVAPORATION) * self._pheromone[arc] + self._deposits[arc]
                self._pheromone[arc] = level if level > 1.0 else 1.0
                self._deposits[arc] = 0.0

    def best_sequences(self) -> list[list[int]]:
        """Returns the jobs of each tier, in order."""
        by_work = self._by_work(vec[i64](self.best_order))
        return [work.sequence(jobs) for work, jobs in zip(self._works, by_work, strict=True)]

    def _visibility(self, opens_tour: bool) -> vec[float]:
        """Returns the inverse of what each retrieval adds to the lift's time."""
        moves, floor = self._pickups, i64(len(self._layout.tier_levels))
        handling = self._layout.lift_handling_time
        table = vec[float]([0.0] * ((self._count + 1) * self._count))
        for previous in range(self._count + 1):
            at = floor if previous == self._count else self._works[self._work_of[previous]].tier
            for retrieval in range(self._count):
                work = self._works[self._work_of[retrieval]]
                seconds = moves.move_time(floor, work.tier) + handling
                if not opens_tour:
                    seconds += moves.move_time(at, work.tier) + 2.0 * handling
                if at == work.tier:
                    seconds += work.jobs.work[self._job_of[retrieval]]
                table[previous * self._count + retrieval] = 1.0 / max(seconds, 1e-3)
        return table

    def _by_rollout(self) -> vec[i64]:
        """Returns the order of the shuttles' own rollouts, which the first ant takes.

        Li's first ant does not. On a long list, the others would not come near that order in time.
        """
        ends: list[float] = []
        for work in self._works:
            times = work.ends(work.sequence([]), work.time, True)
            ends += [times[job] for job in work.retrievals]
        return vec[i64](sorted(range(len(ends)), key=ends.__getitem__))

    def _walk(self) -> vec[i64]:
        count, pheromone = self._count, self._pheromone
        order, candidates = vec[i64]([0] * count), vec[i64]([0] * count)
        waits_for, sums = vec[i64]([0] * count), vec[float]([0.0] * count)
        for followers in self._followers:
            for follower in followers:
                waits_for[follower] += 1
        size, previous = i64(0), count
        for retrieval in range(count):
            if waits_for[retrieval] == 0:
                candidates[size] = retrieval
                size += 1
        for step in range(count):
            visibility = self._adding if step % self._layout.lift_capacity else self._opening
            total, row = 0.0, previous * count
            for index in range(size):
                total += pheromone[row + candidates[index]] * visibility[row + candidates[index]]
                sums[index] = total
            point, chosen = self._stream.uniform() * total, i64(0)
            while sums[chosen] < point:
                chosen += 1
            previous = order[step] = candidates[chosen]
            size -= 1
            candidates[chosen] = candidates[size]
            for follower in self._followers[previous]:
                waits_for[follower] -= 1
                if waits_for[follower] == 0:
                    candidates[size] = follower
                    size += 1
        return order

    def _by_work(self, order: vec[i64]) -> list[list[int]]:
        by_work: list[list[int]] = [[] for _work in self._works]
        for retrieval in order:
            by_work[self._work_of[retrieval]].append(self._job_of[retrieval])
        return by_work

    def _makespans(self, order: vec[i64]) -> tuple[float, float]:
        """Returns the makespans of the slowest shuttle and of the retrieval lift."""
        ends = [self._ends(index, jobs) for index, jobs in enumerate(self._by_work(order))]
        for step in range(self._count):
            index = self._work_of[order[step]]
            self._pickups.tiers[step] = self._works[index].tier
            self._pickups.times[step] = ends[index][self._job_of[order[step]]]
        return max([times[-1] for times in ends]), self._pickups.makespan()

    def _ends(self, index: int, retrievals: list[int]) -> list[float]:
        """Returns the ends of a tier's jobs by number, and then the last of them again."""
        key = tuple(retrievals)
        ends = self._known[index].get(key)
        if ends is None:
            work = self._works[index]
            ends = work.ends(work.sequence(retrievals), work.time, True)
            ends.append(max(ends))
            if self._remembered < _MOST_REMEMBERED:
                self._remembered += len(ends)
                self._known[index][key] = ends
        return ends
