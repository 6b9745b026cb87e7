import copy
from itertools import permutations
from random import Random
from statistics import fmean

import pytest
from audits import plan_audit, random_policies, trace_audit
from audits.designs import task_sets
from hypothesis import given, settings
from hypothesis import strategies as st

import rackwise
from rackwise.systems.shuttle.control import DECISIONS
from rackwise.systems.shuttle.schedule import searches
from rackwise.systems.shuttle.schedule.running import Script


def played_out(draw, scenario, count):
    """Tasks that can be done in their order, on a rack so small that they share lanes."""
    rack = scenario.rack
    tiers = [f"A{a + 1}.T{t + 1}" for a in range(rack.aisles) for t in range(rack.tiers)]
    spots = [f"C{column + 1}.{side}" for column in range(rack.columns) for side in "LR"]
    totes = {f"{tier}.{spot}": draw.randint(0, rack.depth) for tier in tiers for spot in spots}

    def fill(lane):
        totes[lane] += 1
        return f"{lane}{rack.depth + 1 - totes[lane]}"

    tasks, time, pace = [], 0, draw.choice([0, 0, 10, 100])
    for number in range(count):
        tier, time = draw.choice(tiers), time + round(pace * draw.random(), 1)
        lane, other = (f"{tier}.{spot}" for spot in draw.sample(spots, 2))
        task = {"task": f"t{number}", "release": time, "due": draw.choice([None, time + 60])}
        if (totes[lane] < rack.depth and draw.random() < 0.5) or not totes[lane]:
            tasks.append(task | {"kind": "storage", "slot": fill(lane)})
        elif totes[lane] == 2 and totes[other] < 2 and draw.random() < 0.5:
            totes[lane] = 0
            tasks.append(
                task | {"kind": "retrieval", "slot": f"{lane}2", "relocate_to": fill(other)}
            )
        else:
            tasks.append(
                task | {"kind": "retrieval", "slot": f"{lane}{rack.depth + 1 - totes[lane]}"}
            )
            totes[lane] -= 1
    if draw.random() < 0.3:
        for number, task in enumerate(tasks[1:], 1):
            task["after"] = [f"t{draw.randrange(number)}" for _ in range(draw.randrange(3))]
    if draw.random() < 0.3:
        slot = f"{draw.choice(tiers)}.{draw.choice(spots)}1"
        tasks.append({"kind": "shuttle", "slot": slot, "release": draw.choice([0, 50])})
    return tasks


@pytest.mark.slow
@settings(max_examples=100)
@given(st.integers(0, 10**9))
def test_the_checker_accepts_every_plan_and_none_beats_a_bound(planned, seed):
    draw = Random(seed)
    tiers = draw.randint(1, 5)
    changes = {
        "rack": {
            "aisles": draw.choice([1, 1, 2]),
            "columns": draw.choice([1, 3, 60]),
            "depth": draw.choice([1, 2, 2]),
            "first_tier": draw.choice([0, 2, -1]),
            "first_column": draw.choice([0, 1.5]),
            "buffer_capacity": draw.choice(["unlimited", "unlimited", 1]),
        },
        "tote_lifts": {"capacity": draw.randint(1, 3), "handling_time": draw.choice([0, 1.75, 9])},
        "control": {d.key: draw.choice(d.rules).name for d in DECISIONS},
        "control.max_wait_cycles": draw.choice([1, 30]),
        "control.horizon": draw.choice([None, 2]),
    }
    shuttles = draw.choice([tiers, draw.randint(1, tiers)])
    scenario = task_sets.whole_aisle(tiers, shuttles).replace(changes)
    tasks, any_slot = played_out(draw, scenario, draw.randint(1, 14)), draw.random() < 0.3
    plans = [
        planned(scenario, tasks, any_slot),
        planned(scenario, tasks, any_slot, policies=random_policies.ALL),
        planned(scenario, tasks, any_slot, method="exact", time_limit=1),
    ]
    if shuttles == tiers:
        plans.append(planned(scenario, tasks, any_slot, method="ant-colony", time_limit=0.01))
    makespans = [plan.metrics["makespan"].value for plan in plans]
    assert max(plan.metrics["lower_bound"].value for plan in plans) <= min(makespans) + 1e-6
    assert max(makespans[2:]) <= makespans[0] + 1e-6


def test_a_single_retrieval_takes_the_sum_of_its_steps(planned):
    """6.6 m takes the shuttle 2 sqrt(6.6 / 1.5) s, and 1 m the lift 2 sqrt(1 / 6) s."""
    tasks = [{"kind": "retrieval", "slot": "A1.T3.C13.R2", "release": 10, "due": 30}]
    plan = planned(task_sets.whole_aisle(4, 4), tasks)
    end = 10 + 4 * (6.6 / 1.5) ** 0.5 + 6 + 4 + 4 * (1 / 6) ** 0.5 + 2 * 1.75
    assert plan.metrics["makespan"].value == pytest.approx(end)
    assert plan.metrics["lateness"].value == pytest.approx(end - 30)


def test_rollout_is_near_the_bound_for_a_whole_aisle(planned):
    """The ants cannot beat the bound, so this caps the gap to them without waiting for them."""
    scenario = task_sets.whole_aisle(16, 16).replace({"control.scheduling": "rollout"})
    lists = [task_sets.draw_tasks(Random(seed), 16, 100, 100, 40) for seed in range(5)]
    assert fmean(planned(scenario, tasks).metrics["gap"].value for tasks in lists) < 0.03


@pytest.mark.parametrize("seed", range(4))
def test_the_ants_find_the_best_order_of_a_few_retrievals(planned, monkeypatch, seed):
    scenario = task_sets.whole_aisle(3, 3).replace({"tote_lifts.speed": 0.1})
    tasks = task_sets.draw_tasks(Random(seed), 3, 3, 4, 1)
    found = planned(scenario, tasks, method="ant-colony").search
    assert found.complete

    def makespan(order):
        def in_that_order(tiers, *_):
            jobs = {}
            for tier in tiers:
                own = sorted(tier.retrievals, key=lambda job: order.index(tier.jobs[job].task))
                jobs[tier.tier] = [tier.jobs[job].task for job in tier.work.sequence(own)]
            return searches.Finding("", Script(jobs, pickups=order), 0, True)

        monkeypatch.setattr(searches, "send_ants", in_that_order)
        return rackwise.schedule(scenario, tasks, method="ant-colony").search.makespan

    assert found.makespan == pytest.approx(min(map(makespan, permutations(range(3, 7)))))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_transfer_order_is_the_best_of_all_when_played_out(planned, monkeypatch, seed):
    scenario = task_sets.whole_aisle(6, 2).replace({"tote_lifts.speed": [4, 0.1][seed % 2]})
    tasks = task_sets.draw_tasks(Random(seed), 6, 15, 15, 5)
    found = planned(scenario, tasks, method="exact").search
    assert (found.over, found.complete) == ("transfer order", True)

    def makespan(order):
        def in_that_order(tiers, *_):
            jobs, ends = {}, {}
            for tier in tiers:
                sequence = tier.work.sequence([])
                jobs[tier.tier] = [tier.jobs[job].task for job in sequence]
                ends[tier.tier] = (tier, sequence)
            return searches.Finding("", Script(jobs, transfers=by_quickest(ends, order)), 0, True)

        monkeypatch.setattr(searches, "order_transfers", in_that_order)
        return rackwise.schedule(scenario, tasks, method="exact").search.makespan

    assert found.makespan == pytest.approx(min(map(makespan, permutations([1, 2, 4, 5]))))


def by_quickest(tiers, order):
    """Li's search method for Problem 2c: each tier gets the shuttle that is there first."""

    def done(index, arrival):
        tier, sequence = tiers[index]
        return max(tier.work.ends(sequence, arrival, True)), tier.jobs[sequence[-1]].end

    layout, free, height, transfers = tiers[0][0].layout, 0.0, 0.0, []
    shuttles = {index: done(index, 0.0) for index in (0, 3)}
    for target in order:
        free, source = min(
            (max(time, free) + layout.transfer_time(column, height, index, target), index)
            for index, (time, column) in shuttles.items()
        )
        del shuttles[source]
        shuttles[target], height = done(target, free), 0.5 * target
        transfers.append((source, target))
    return transfers


@pytest.mark.slow
def test_the_rules_for_transfers_come_near_the_exact_order(planned):
    """With 8 shuttles and lifts that keep none waiting, Li finds gaps of 0.6% and 1.2%."""
    changes = {"tote_lifts": {"handling_time": 0, "speed": 50, "acceleration": 1e6}}
    scenario = task_sets.whole_aisle(16, 8).replace({**changes, "control.scheduling": "rollout"})
    gaps = {"balanced": [], "most-work": [], "fcfs": []}
    for seed in range(8):
        tasks = task_sets.draw_tasks(Random(seed), 16, 100, 100, 40)
        best = planned(scenario, tasks, method="exact").search.makespan
        for rule, found in gaps.items():
            plan = planned(scenario.replace({"control.transfer": rule}), tasks)
            found.append(plan.metrics["makespan"].value / best - 1)
    balanced, most_work, first_come = map(fmean, gaps.values())
    assert max(balanced, most_work) < 0.03 < 0.08 < first_come


def test_the_ants_refuse_a_list_that_needs_transfers():
    tasks = [{"kind": "retrieval", "slot": "T2.C1"}]
    with pytest.raises(rackwise.InputError, match="Use --method exact"):
        rackwise.schedule(task_sets.whole_aisle(2, 1), tasks, method="ant-colony")


@pytest.mark.parametrize(
    ("tamper", "complaint"),
    [
        (lambda tasks: tasks[0].update(release=999), "before its release"),
        (lambda tasks: tasks[0].update(after=["last"]), "before its predecessor"),
        (lambda tasks: tasks[0].update(slot="A1.T1.C1.L1"), "wrong way"),
        (lambda tasks: tasks.append(tasks[0]), "missing"),
    ],
)
def test_the_checker_finds_a_plan_that_does_not_fit_its_list(planned, tamper, complaint):
    tasks = task_sets.draw_tasks(Random(1), 2, 4, 4, 1)
    tasks[-1]["task"] = "last"
    plan = planned(task_sets.whole_aisle(2, 2), tasks).to_dict()
    tamper(tasks := copy.deepcopy(tasks))
    with pytest.raises(AssertionError, match=complaint):
        plan_audit.audit(trace_audit.read_trace(planned.trace), plan, tasks)
