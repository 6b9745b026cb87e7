"""The sequence of one lift: what is under way, what is next, and when it would all be done."""

from __future__ import annotations

import math
from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.engine.tasks import NO_SLOT, NO_TASK, Task, TaskQueue

ANY_TIER: Final = -1


@final
class Job:
    """A retrieval with its place in a lift's sequence."""

    def __init__(self, task: Task, number: i64, tier: i64) -> None:
        self.task: Final = task
        self.number: Final = number
        self.tier: Final = tier  # the jobs of a tier share a lane, and so go out in order
        self.travel_time = 0.0  # as predicted, from its assignment until it is at the lift
        self.expected = NEVER  # at the lift, once it is assigned
        self.storage_slot: i64 = NO_SLOT
        self.holdup = 0.0
        self.lift_time = 0.0

    def __repr__(self) -> str:
        return f"<job {self.number}>"


NO_JOB: Final = Job(NO_TASK, 0, ANY_TIER)


@final
class Outlook:
    """What an assignment rule sees (Gootzen, Adan, Heling and van Wijngaarden, section 3).

    If every shuttle held a job that is later than one not yet assigned, none would move again.
    The paper overlooks that. Here at most `most_ahead` jobs may be ahead of their turn.
    """

    def __init__(
        self, lift: i64, horizon: i64, lift_time: float, interval: float, most_ahead: i64
    ) -> None:
        self.lift: Final = lift
        self.lift_time: Final = lift_time
        self.now = 0.0
        self.listed: Final[list[Job]] = []
        self.choices: list[Job] = []
        self.jobs: Final[list[Job]] = []  # those listed or under way, in order
        self.unlisted: Final = TaskQueue()
        self.last_arrival = 0.0  # the latest at the lift, of all jobs delivered
        self._horizon: Final = horizon
        self._interval: Final = interval  # between assignments; 0 predicts them from the jobs
        self._most_ahead: Final = most_ahead
        self._numbered: i64 = 0

    @property
    def under_way(self) -> list[Job]:
        return [job for job in self.jobs if job.expected < NEVER]

    def has_place_on_list(self) -> bool:
        return self.unlisted.size > 0 and len(self.listed) < self._horizon

    def list_next(self, tier: i64) -> Job:
        self._numbered += 1
        job = Job(self.unlisted.pop(), self._numbered, tier)
        self.listed.append(job)
        self.jobs.append(job)
        return job

    def assign(self, job: Job, now: float) -> None:
        self.listed.remove(job)
        job.expected = now + job.travel_time

    def may_go(self, job: Job) -> bool:
        """Returns whether a listed job may be assigned next."""
        for other in self.listed:
            if other is job:
                break
            if other.expected == NEVER and other.tier == job.tier and job.tier != ANY_TIER:
                return False
        return self._ahead(job) <= self._most_ahead

    def makespan(self, order: list[Job]) -> float:
        """The seconds until all is delivered if the listed jobs go out in this order.

        It is infinite for an order that is not allowed.
        """
        finish, start, tried = self.finish_under_way(), self.now, i64(0)
        for job in order:
            start = self.start_of(tried, start)
            if start == NEVER or job.expected < NEVER or not self.may_go(job):
                break
            job.expected = start + job.travel_time
            finish = max(finish, self.finish_after(job, job.expected))
            tried += 1
        for index in range(tried):
            order[index].expected = NEVER
        return finish - self.now if tried == len(order) else math.inf

    def finish_under_way(self) -> float:
        """Returns the end of the last delivery if no listed job were to hold the lift up."""
        finish = self.now + float(len(self.jobs)) * self.lift_time
        for job in self.jobs:
            if job.expected < NEVER:
                finish = max(finish, self.finish_after(job, job.expected))
        return finish

    def finish_after(self, job: Job, arrival: float) -> float:
        """Returns the end of the last delivery, if the lift waits for this job and no later one."""
        return arrival + float(self.jobs[-1].number - job.number + 1) * self.lift_time

    def start_of(self, position: i64, previous: float) -> float:
        """Of the assignment at a position from 0, given the one before; NEVER if there is none."""
        if position == 0 or self._interval > 0.0:
            return self.now + float(position) * self._interval
        return max(previous, self.jobs[position - 1].expected) + self.lift_time

    def _ahead(self, chosen: Job) -> i64:
        ahead, has_gap = i64(0), False
        for job in self.jobs:
            if job.expected < NEVER or job is chosen:
                ahead += i64(has_gap)
            else:
                has_gap = True
        return ahead
