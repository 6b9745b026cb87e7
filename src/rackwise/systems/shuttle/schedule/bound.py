"""A makespan that no plan can beat."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from rackwise.systems.shuttle.core.layout import BUFFERS, Layout
from rackwise.systems.shuttle.schedule.problem import Problem
from rackwise.systems.shuttle.schedule.tiers import Job, TierProblem

_MOST_FOR_ASSIGNMENT = 600  # jobs on a tier
_BARRED = 1e12


def earliest_arrivals(problem: Problem, layout: Layout) -> list[float]:
    """When each task would reach its tier if no device ever had anything else to do."""
    arrivals, finished = [0.0] * len(problem.places), [0.0] * len(problem.places)
    for task in problem.listed.in_order():
        place, row = problem.places[task], problem.listed.tasks[task]
        start = max([row.release, *(finished[other] for other in row.after)])
        by_lift = layout.exit_time(place.tier)
        arrivals[task] = start if problem.is_retrieval(task) else start + by_lift
        finished[task] = start + by_lift + layout.buffer_time + min(layout.slot_times)
        if place[:2] not in problem.pooled:
            finished[task] += layout.drive_time(BUFFERS, place.column)
    return arrivals


def lower_bound(tiers: Sequence[TierProblem], first_storage: float, is_firm: bool) -> float:
    """For one aisle, whose first storage is released at that time.

    `is_firm` says that the storages arrive as given, and not just no sooner.
    """
    working = [tier for tier in tiers if tier.jobs]
    layout = working[0].layout
    bounds = [_fleet(tiers), *_lifts(working, layout, first_storage)]
    for tier in working:
        bounds += [tier.time + _least_work(tier, with_tail=True), *_late_jobs(tier, is_firm)]
    return max(bounds)


def _least_work(tier: TierProblem, with_tail: bool) -> float:
    """Returns the least seconds of a tier's drives, if each job could have any other before it."""
    jobs, drive = tier.jobs, tier.layout.drive_time
    loaded = sum(job.work for job in jobs)
    if len(jobs) > _MOST_FOR_ASSIGNMENT:
        return loaded
    ends = [*(job.end for job in jobs), tier.column]
    tails = [*(job.tail if with_tail else 0.0 for job in jobs), _BARRED]
    costs = np.array(
        [[*(drive(end, job.origin) for job in jobs), t] for end, t in zip(ends, tails, strict=True)]
    )
    np.fill_diagonal(costs, _BARRED)
    for before, after in tier.arcs:
        costs[after, before] = costs[-1, after] = costs[before, -1] = _BARRED
    return loaded + float(costs[linear_sum_assignment(costs)].sum())


def _late_jobs(tier: TierProblem, is_firm: bool) -> Iterator[float]:
    """What is left to do once a job is ready."""
    jobs, drive = list(tier.jobs), tier.layout.drive_time
    if tier.is_pooled and tier.storages:
        nearest = min(jobs[: len(tier.storages)], key=lambda job: job.work)
        for number in tier.storages:
            jobs[number] = nearest._replace(ready=jobs[number].ready, end=BUFFERS)
    work, tail = 0.0, _BARRED
    for job in sorted(jobs, key=lambda job: -job.ready):
        work, tail = work + job.work, min(tail, job.tail)
        yield job.ready + max(work + tail, job.work + job.tail)
    back = 0.0
    for job in jobs[: len(tier.storages)] if is_firm else ():
        end = max(back, job.ready) + job.work
        back = end + drive(job.end, BUFFERS)
        yield end


def _fleet(tiers: Sequence[TierProblem]) -> float:
    """All work, with one boarding and alighting for each tier that lacks a shuttle."""
    if all(tier.is_manned for tier in tiers):
        return 0.0
    boarding = 2 * tiers[0].layout.transfer_handling_time
    work = sum(_least_work(t, False) + (0.0 if t.is_manned else boarding) for t in tiers if t.jobs)
    return min(tier.time for tier in tiers) + work / sum(tier.is_manned for tier in tiers)


def _lifts(tiers: Sequence[TierProblem], layout: Layout, first_storage: float) -> Iterator[float]:
    """Each lift at best makes full tours, and takes the totes of the farthest tiers together."""

    def of_kind(kind: str) -> list[tuple[TierProblem, Job]]:
        return [(tier, job) for tier in tiers for job in tier.jobs if job.kind == kind]

    def least_work(totes: Sequence[tuple[TierProblem, Job]]) -> float:
        moves = sorted((layout.lift_time(tier.tier) for tier, _ in totes), reverse=True)
        tours = 2 * sum(moves[:: layout.lift_capacity]) - moves[0]
        return tours + 2 * layout.lift_handling_time * len(totes)

    if totes := of_kind("storage"):
        yield first_storage + least_work(totes) + min(job.work for _, job in totes)
    if totes := of_kind("retrieval"):
        yield min(max(tier.time, job.ready) + job.work for tier, job in totes) + least_work(totes)
