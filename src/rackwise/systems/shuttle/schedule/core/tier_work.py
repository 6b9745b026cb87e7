"""All the jobs of one tier, as the searches take them."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.systems.shuttle.core.jobs import Jobs


@final
class TierWork:
    """`retrievals` are numbers of jobs. The shuttle is at the column by that time."""

    def __init__(
        self, tier: i64, jobs: Jobs, retrievals: list[int], column: i64, time: float
    ) -> None:
        self.tier: Final = tier
        self.jobs: Final = jobs
        self.retrievals: Final = retrievals
        self.column: Final = column
        self.time: Final = time

    def sequence(self, retrievals: list[int]) -> list[int]:
        """Returns the order of the jobs by rollout, with the retrievals in the given order."""
        jobs = self.jobs
        for index in range(1, len(retrievals)):
            jobs.precede(retrievals[index - 1], retrievals[index])
        jobs.begin(self.column, self.time)
        order = jobs.sequence()
        for index in range(len(retrievals) - 1, 0, -1):
            jobs.drop_last_arc(retrievals[index - 1])
        return order

    def ends(self, order: list[int], start: float, waits: bool) -> list[float]:
        """Returns when each job ends, by its number.

        Without `waits`, all are ready at the start.
        """
        jobs, time, column = self.jobs, start, self.column
        ends = [0.0] * len(order)
        for job in order:
            time += jobs.layout.drive_time(column, jobs.origin[job])
            time = ends[job] = (max(time, jobs.ready[job]) if waits else time) + jobs.work[job]
            column = jobs.end[job]
        return ends
