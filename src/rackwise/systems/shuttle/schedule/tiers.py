"""Each tier's part of a task list as a sequencing problem (Li, Problems 1a to 2a)."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import Literal, NamedTuple

from rackwise.systems.shuttle.core.jobs import Jobs
from rackwise.systems.shuttle.core.layout import BUFFERS, Layout
from rackwise.systems.shuttle.schedule.core.tier_work import TierWork
from rackwise.systems.shuttle.schedule.problem import Problem


class Job(NamedTuple):
    """As in `Jobs`. `work` is the loaded drive with the handling at both ends."""

    task: int
    kind: Literal["storage", "retrieval", "relocation"]
    origin: int
    end: int
    work: float
    ready: float
    tail: float


@dataclass(frozen=True)
class TierProblem:
    """The storages are the first jobs, in the order of their arrival.

    `arcs` lead from a job to those that must follow it, apart from that order. On a tier without
    a shuttle, `column` and `time` say where and when one could arrive at the earliest.
    """

    layout: Layout
    tier: int
    jobs: Sequence[Job]
    arcs: Sequence[tuple[int, int]]
    is_pooled: bool
    is_manned: bool
    column: int
    time: float

    @property
    def storages(self) -> range:
        return range(sum(job.kind == "storage" for job in self.jobs))

    @property
    def retrievals(self) -> list[int]:
        return [number for number, job in enumerate(self.jobs) if job.kind == "retrieval"]

    @cached_property
    def work(self) -> TierWork:
        jobs = Jobs(self.layout, len(self.jobs))
        for job in self.jobs:
            handling = job.work - self.layout.drive_time(job.origin, job.end)
            jobs.add(job.origin, job.end, handling, job.ready, job.tail)
        for before, after in (*pairwise(self.storages), *self.arcs):
            jobs.precede(before, after)
        return TierWork(self.tier, jobs, self.retrievals, self.column, self.time)

    def ancestors(self, in_buffer_order: bool) -> list[set[int]]:
        """For each job, all that must go before it."""
        before: dict[int, set[int]] = {job: set() for job in range(len(self.jobs))}
        for first, second in (*pairwise(self.storages if in_buffer_order else ()), *self.arcs):
            before[second].add(first)
        for job in list(TopologicalSorter(before).static_order()):
            before[job] = before[job].union(*(before[other] for other in before[job]))
        return list(before.values())


def tier_problems(
    problem: Problem, layout: Layout, aisle: int, arrivals: Sequence[float], slots: Sequence[int]
) -> list[TierProblem]:
    """One for each tier that has a task or a shuttle."""
    starts = {start.tier: start for start in problem.starts[aisle]}
    soonest = min(start.time for start in starts.values()) + 2 * layout.transfer_handling_time
    found = []
    for tier in range(len(layout.tier_levels)):
        tasks, start = problem.by_tier.get((aisle, tier), ()), starts.get(tier)
        if tasks or start:
            tasks = sorted(tasks, key=lambda task: (problem.is_retrieval(task), arrivals[task]))
            jobs = [j for t in tasks for j in _jobs(problem, layout, t, arrivals[t], slots[t])]
            column, time = (start.column, start.time) if start else (layout.columns, soonest)
            is_pooled = (aisle, tier) in problem.pooled
            arcs = _arcs(problem, jobs)
            found.append(
                TierProblem(layout, tier, jobs, arcs, is_pooled, bool(start), column, time)
            )
    return found


def _jobs(problem: Problem, layout: Layout, task: int, ready: float, slot: int) -> list[Job]:
    column, at_slot = slot // (2 * layout.depth) + 1, layout.slot_times[slot % layout.depth]
    work = layout.buffer_time + at_slot + layout.drive_time(BUFFERS, column)
    if not problem.is_retrieval(task):
        return [Job(task, "storage", BUFFERS, column, work, ready, 0.0)]
    tail = layout.exit_time(problem.places[task].tier)
    jobs = [Job(task, "retrieval", column, BUFFERS, work, ready, tail)]
    if new := problem.destinations.get(task):
        work = layout.slot_times[0] + layout.slot_times[new.depth]
        work += layout.drive_time(column, new.column)
        jobs.insert(0, Job(task, "relocation", column, new.column, work, ready, 0.0))
    return jobs


def _arcs(problem: Problem, jobs: Sequence[Job]) -> list[tuple[int, int]]:
    last = {job.task: number for number, job in enumerate(jobs)}
    first = {job.task: number for number, job in reversed(list(enumerate(jobs)))}
    arcs = [(first[task], last[task]) for task in first if first[task] != last[task]]
    for task, job in first.items():
        for other in problem.lane_predecessors[task]:
            arcs.append(((first if problem.is_by_blocker(other, task) else last)[other], job))
    return arcs
