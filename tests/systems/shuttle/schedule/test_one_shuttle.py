"""Problems 1a to 2a, against a plain Python reading of them."""

import signal
import sys
import threading
from functools import cache
from itertools import permutations
from random import Random
from statistics import fmean

import pytest
from audits import trace_audit
from audits.designs import task_sets

import rackwise


@cache
def drive(start, end):
    distance = 0.55 * abs(max(start, 1) - max(end, 1))
    return trace_audit.travel_time(distance, 4, 1.5, 1.5) if distance else 0


def column(slot):
    return int(slot.split(".")[2][1:])


def handling(slot):
    return 4 if slot.endswith("1") else 6


def jobs_of(tasks, any_slot):
    """Each job is its start column, end column, handling time and the job before it."""
    jobs = []
    for task in tasks:
        slot, before = task["slot"], None
        if task["kind"] == "storage":
            jobs.append((0, column(slot), 4 + handling(slot), None if any_slot else len(jobs) - 1))
        elif task["kind"] == "retrieval":
            if new := task.get("relocate_to"):
                before = len(jobs)
                jobs.append((column(slot), column(new), 4 + handling(new), None))
            jobs.append((column(slot), 0, 4 + handling(slot), before))
    return jobs


def is_free(jobs, job, done):
    return job not in done and jobs[job][3] in (None, -1, *done)


def makespan(tasks, jobs, order):
    at = next((column(task["slot"]) for task in tasks if task["kind"] == "shuttle"), 0)
    totes = (task.get("release", 0) for task in tasks if task["kind"] == "storage")
    time = 0
    for start, end, seconds, _ in (jobs[job] for job in order):
        time = max(time + drive(at, start), 0 if start else next(totes))
        time, at = time + seconds + drive(start, end), end
    return time


def brute_force(tasks, any_slot):
    jobs = jobs_of(tasks, any_slot)
    return min(
        makespan(tasks, jobs, order)
        for order in permutations(range(len(jobs)))
        if all(is_free(jobs, job, order[:step]) for step, job in enumerate(order))
    )


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize(
    ("any_slot", "relocations", "has_windows"),
    [
        pytest.param(True, 0, False, id="1a"),
        pytest.param(False, 0, False, id="1b"),
        pytest.param(True, 2, False, id="1c"),
        pytest.param(False, 2, False, id="1d"),
        pytest.param(False, 1, True, id="2a"),
        pytest.param(True, 1, True, id="2a with any slot"),
    ],
)
def test_the_exact_method_agrees_with_brute_force(
    planned, seed, any_slot, relocations, has_windows
):
    random = Random(seed)
    tasks = task_sets.draw_for_one_tier(random, 3, 2 if relocations == 2 else 3, relocations)
    for task, time in zip(tasks, sorted(random.randrange(250) for _ in range(3)), strict=False):
        task["release"] = time * has_windows
    plan = planned(task_sets.one_tier(), tasks, any_slot, method="exact")
    optimum = brute_force(tasks, any_slot)
    assert plan.search.complete
    assert plan.search.makespan == pytest.approx(optimum, abs=1e-3)
    assert plan.metrics["lower_bound"].value == pytest.approx(optimum, abs=1e-3)
    assert (
        planned(task_sets.one_tier(), tasks, any_slot).metrics["lower_bound"].value
        <= optimum + 1e-6
    )


def rollout(tasks):
    """Appendix III.b, for sets without ties."""
    jobs = jobs_of(tasks, any_slot=False)

    def options(order):
        return [[*order, job] for job in range(len(jobs)) if is_free(jobs, job, order)]

    def last_start(order):
        start, end, seconds, _ = jobs[order[-1]]
        return makespan(tasks, jobs, order) - seconds - drive(start, end)

    def closest_first(order):
        while len(order) < len(jobs):
            order = min(options(order), key=last_start)
        return round(makespan(tasks, jobs, order), 6)

    order = []
    while len(order) < len(jobs):
        order = min(options(order), key=lambda option: (closest_first(option), last_start(option)))
    return makespan(tasks, jobs, order)


@pytest.mark.parametrize("seed", range(8))
def test_rollout_is_that_of_appendix_3b(planned, seed):
    tasks = task_sets.draw_for_one_tier(Random(seed), 5, 5, 2, columns=200)
    plan = planned(task_sets.one_tier().replace({"control.scheduling": "rollout"}), tasks)
    assert plan.metrics["makespan"].value == pytest.approx(rollout(tasks))


@pytest.mark.slow
def test_the_rules_are_as_far_from_the_optimum_as_in_the_paper(planned):
    """Li has 0.8 to 0.9%, 2.4 to 3.9% and 10.3 to 14.1%, with standard errors of under a point."""
    random, gaps = Random(1), {"rollout": [], "nearest": [], "dual-cycle": []}
    for any_slot, share in task_sets.PROBLEMS.values():
        for storages, retrievals in task_sets.SIZES[:3] * 2:
            tasks = task_sets.draw_for_one_tier(
                random, storages, retrievals, int(share * retrievals)
            )
            best = planned(task_sets.one_tier(), tasks, any_slot, method="exact")
            for rule, found in gaps.items():
                scenario = task_sets.one_tier().replace({"control.scheduling": rule})
                seconds = planned(scenario, tasks, any_slot).metrics["makespan"].value
                found.append(seconds / best.metrics["lower_bound"].value - 1)
    assert 0 <= fmean(gaps["rollout"]) < 0.015
    assert 0.01 < fmean(gaps["nearest"]) < 0.05
    assert 0.08 < fmean(gaps["dual-cycle"]) < 0.16


def test_rollout_stays_good_on_a_list_far_beyond_its_horizon(planned):
    tasks = task_sets.draw_tasks(Random(1), 1, 100, 100, 40)
    plan = planned(task_sets.one_tier().replace({"control.scheduling": "rollout"}), tasks)
    assert plan.metrics["gap"].value < 0.05


def test_a_search_that_runs_out_of_time_says_so_and_keeps_a_true_bound(planned):
    tasks = task_sets.draw_tasks(Random(1), 1, 30, 30, 12)
    plan = planned(task_sets.one_tier(), tasks, method="exact", time_limit=1e-3)
    assert not plan.search.complete
    assert plan.metrics["gap"].value > 0
    assert "time limit" in plan.warnings[0]


@pytest.mark.slow
def test_ctrl_c_ends_the_exact_method_and_not_just_one_solve():
    tasks = task_sets.draw_tasks(Random(1), 1, 30, 30, 12)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(2, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            rackwise.schedule(task_sets.one_tier(), tasks, method="exact", time_limit=60)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)


def test_the_exact_method_names_its_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools.sat.python", None)
    with pytest.raises(rackwise.InputError, match=r"rackwise\[exact\]"):
        rackwise.schedule(task_sets.one_tier(), [{"kind": "s", "column": 1}], method="exact")
