"""The assignment rules of Gootzen, Adan, Heling and van Wijngaarden (section 3), and an index."""

from __future__ import annotations

import math
from typing import ClassVar, Final, final

from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.systems.roaming.core.outlook import NO_JOB, Job, Outlook
from rackwise.systems.roaming.core.policies import SchedulingPolicy

_TIE: Final = 1e-6  # seconds; ties are frequent, and how they go decides the gain


@final
class FirstCome(SchedulingPolicy):
    name: ClassVar[str] = "fcfs"

    def choose(self, outlook: Outlook) -> Job:
        return outlook.choices[0]


@final
class LastScheduled(SchedulingPolicy):
    """Keeps the rest of the last order. Each new job takes the latest of its best places."""

    name: ClassVar[str] = "last-scheduled"

    def __init__(self) -> None:
        self._orders: Final[dict[int, list[Job]]] = {}  # by lift

    def choose(self, outlook: Outlook) -> Job:
        order = [job for job in self._orders.get(outlook.lift, []) if job.expected == NEVER]
        if outlook.makespan(order) == math.inf:  # it counted on a shuttle that went elsewhere
            order = []
        for job in outlook.listed[len(order) :]:
            order.insert(_best_place(outlook, order, job), job)
        self._orders[outlook.lift] = order
        for job in order:
            if job in outlook.choices:
                return job
        return outlook.choices[0]


def _best_place(outlook: Outlook, order: list[Job], job: Job) -> i64:
    trial = [*order, job]
    best_place: i64 = len(order)
    best = outlook.makespan(trial)
    for place in range(i64(len(order)) - 1, -1, -1):
        trial[place], trial[place + 1] = job, trial[place]
        makespan = outlook.makespan(trial)
        if makespan < best - _TIE:
            best, best_place = makespan, place
    return best_place


@final
class BruteForce(SchedulingPolicy):
    """The first job of the first order with the least makespan. Hopeless orders are cut short."""

    name: ClassVar[str] = "brute-force"

    def __init__(self) -> None:
        self._best = NEVER
        self._best_job = NO_JOB

    def choose(self, outlook: Outlook) -> Job:
        self._best, self._best_job = NEVER, outlook.choices[0]
        self._complete(outlook, 0, outlook.now, outlook.finish_under_way(), NO_JOB)
        return self._best_job

    def _complete(
        self, outlook: Outlook, position: i64, previous: float, finish: float, first: Job
    ) -> None:
        if position == len(outlook.listed):
            self._best, self._best_job = finish, first
            return
        start, bound = outlook.start_of(position, previous), finish
        for job in outlook.listed:
            if job.expected == NEVER:
                bound = max(bound, outlook.finish_after(job, start + job.travel_time))
        for job in outlook.listed if position else outlook.choices:
            if bound >= self._best - _TIE:
                return
            if job.expected == NEVER and outlook.may_go(job):
                job.expected = start + job.travel_time
                later = max(finish, outlook.finish_after(job, job.expected))
                self._complete(outlook, position + 1, start, later, first if position else job)
                job.expected = NEVER


@final
class Index(SchedulingPolicy):
    """The job with the longest travel, less `step` seconds for each place in the sequence."""

    name: ClassVar[str] = "index"

    def __init__(self) -> None:
        self.step = 0.0

    def choose(self, outlook: Outlook) -> Job:
        best = outlook.choices[0]
        for job in outlook.choices:
            if job.travel_time - best.travel_time > self.step * float(job.number - best.number):
                best = job
        return best
