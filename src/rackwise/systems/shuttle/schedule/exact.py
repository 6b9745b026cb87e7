"""The best sequence for one shuttle, by CP-SAT (Li, Problems 1a to 2a).

One model serves all five problems: a circuit through the jobs, with a start time for each.
"""

import math
from collections import defaultdict
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import pairwise
from typing import Any, NamedTuple

from rackwise.support.errors import InputError
from rackwise.systems.shuttle.schedule.tiers import TierProblem

_TICKS = 100_000  # in a second. Times are rounded down, so the solver's bound stays true.
_MOST_IN_STRETCHES = 30_000  # storages times arcs
MOST_JOBS = 150


class Solution(NamedTuple):
    """The jobs in order, and a bound on the end of the tier's last task."""

    order: list[int]
    bound: float
    is_proven: bool


def load_solver() -> Any:
    try:
        from ortools.sat.python import cp_model
    except ImportError:
        raise InputError(
            'The exact method needs OR-Tools. Install it with: pip install "rackwise[exact]"'
        ) from None
    return cp_model


def solve(tier: TierProblem, seconds: float) -> Solution:
    """Falls back on the rollout's sequence if the time runs out before a better one is found."""
    known = tier.work.sequence([])
    if len(known) > MOST_JOBS or seconds <= 0:
        return Solution(known, 0.0, False)
    cp_model = load_solver()
    ends = tier.work.ends(known, tier.time, True)
    limit = _ticks(max(end + job.tail for end, job in zip(ends, tier.jobs, strict=True))) + 1
    model = cp_model.CpModel()
    arcs = _state(model, tier, limit)
    path = [len(known), *known, len(known)]
    used = set(pairwise(path))
    for arc, literal in arcs.items():
        model.add_hint(literal, arc in used)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = 1  # so that a solution repeats
    solver.parameters.linearization_level = 2
    solver.parameters.cp_model_probing_level = 0  # probing takes longer than the search
    status = _run(solver, model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Solution(known, 0.0, False)
    following = dict(arc for arc, literal in arcs.items() if solver.value(literal))
    order = [following[len(known)]]
    while len(order) < len(known):
        order.append(following[order[-1]])
    return Solution(order, solver.best_objective_bound / _TICKS, status == cp_model.OPTIMAL)


def _run(solver: Any, model: Any) -> Any:
    """In a thread, so that Ctrl-C is heard. The solver would take it to mean this model alone."""
    solver.parameters.catch_sigint_signal = False
    with ThreadPoolExecutor(1) as thread:
        solving = thread.submit(solver.solve, model)
        try:
            while not solving.done():
                wait([solving], 0.05)  # a wait without an end would not notice the signal
            return solving.result()
        finally:
            while not solving.done():
                solver.stop_search()
                wait([solving], 0.05)


def _ticks(seconds: float) -> int:
    return math.floor(seconds * _TICKS)


def _state(model: Any, tier: TierProblem, limit: int) -> Mapping[tuple[int, int], Any]:
    """Returns the literal of each arc. The node after the last job is the start and the end."""
    jobs, drive, depot = tier.jobs, tier.layout.drive_time, len(tier.jobs)
    ancestors = tier.ancestors(in_buffer_order=not tier.is_pooled)
    starts = [model.new_int_var(0, limit, "") for _ in jobs]
    makespan = model.new_int_var(0, limit, "")
    costs = {}
    for number, job in enumerate(jobs):
        first = _ticks(tier.time + drive(tier.column, job.origin))
        last = _ticks(job.work + job.tail)
        is_pooled = tier.is_pooled and job.kind == "storage"
        model.add(starts[number] >= max(first, 0 if is_pooled else _ticks(job.ready)))
        model.add(makespan >= starts[number] + last)
        if not ancestors[number]:
            costs[depot, number] = first
        if not any(number in others for others in ancestors):
            costs[number, depot] = last
        for other, earlier in enumerate(jobs):
            gap = _ticks(earlier.work + drive(earlier.end, job.origin))
            if other in ancestors[number]:
                model.add(starts[number] >= starts[other] + gap - len(jobs))
            has_job_between = any(other in ancestors[third] for third in ancestors[number])
            if other != number and number not in ancestors[other] and not has_job_between:
                costs[other, number] = gap
    arcs = {arc: model.new_bool_var("") for arc in costs}
    model.add_circuit([(*arc, literal) for arc, literal in arcs.items()])
    for (before, after), literal in arcs.items():
        if depot not in (before, after):
            model.add(starts[after] >= starts[before] + costs[before, after]).only_enforce_if(
                literal
            )
    # This follows from the above, but gives the solver its strong bound.
    model.add(makespan >= sum(costs[arc] * literal for arc, literal in arcs.items()))
    if tier.is_pooled:
        _match_totes(model, tier, starts)
    elif 0 < len(tier.storages) * len(arcs) <= _MOST_IN_STRETCHES:
        _split_into_stretches(model, tier, {a: (arcs[a], costs[a]) for a in arcs}, starts, makespan)
    model.minimize(makespan)
    return arcs


def _match_totes(model: Any, tier: TierProblem, starts: list[Any]) -> None:
    """Of the pooled slots, at most k can be served before the tote that is next after k."""
    for count, tote in enumerate(tier.jobs[: len(tier.storages)]):
        if tote.ready > tier.time:
            early = [model.new_bool_var("") for _ in tier.storages]
            for slot, is_early in enumerate(early):
                model.add(starts[slot] >= _ticks(tote.ready)).only_enforce_if(~is_early)
            model.add(sum(early) <= count)


def _split_into_stretches(
    model: Any,
    tier: TierProblem,
    arcs: Mapping[tuple[int, int], tuple[Any, int]],
    starts: list[Any],
    makespan: Any,
) -> None:
    """The storages cut the circuit into stretches. Saying to which one each arc belongs adds no
    rule, but lets the linear relaxation see the buffer's order and the waits for totes."""
    depot = len(tier.jobs)
    marks = [depot, *tier.storages, depot]
    others = range(len(tier.storages), depot)
    times = [0, *(starts[storage] for storage in tier.storages), makespan]
    copies, visits = defaultdict(list), defaultdict(list)
    for number, (first, last) in enumerate(pairwise(marks)):
        inside = [(a, b) for a in (first, *others) for b in (*others, last) if (a, b) in arcs]
        used = {arc: model.new_bool_var("") for arc in inside}
        model.add(times[number + 1] >= times[number] + sum(arcs[a][1] * used[a] for a in inside))
        for job in others:
            visits[job].append(sum(used[arc] for arc in inside if arc[1] == job))
            model.add(visits[job][-1] == sum(used[arc] for arc in inside if arc[0] == job))
        for arc in inside:
            copies[arc].append(used[arc])
    for arc, (literal, _) in arcs.items():
        model.add(literal == sum(copies[arc]))
    for before, after in tier.arcs:
        for count in range(1, len(marks) - 1) if before in others and after in others else ():
            model.add(sum(visits[after][:count]) <= sum(visits[before][:count]))
