"""Each rule against a plain Python reading of the paper, or against what it is meant to do."""

import itertools
import math
import random
from collections import Counter

import pytest
from audits import trace_audit

import rackwise
from rackwise import shuttle
from rackwise.systems.shuttle.core.allocation import Stint, allocate


def closest_open(tier, task):
    return min(tier.open_slots(task), key=lambda s: (not tier.is_rear(s), tier.would_bury(s), s))


def nearest_open(tier, task, column):
    def rank(slot):
        distance = abs(tier.column(slot) - column)
        return tier.would_bury(slot), distance, not tier.is_rear(slot), tier.column(slot) > column

    best = min(map(rank, tier.open_slots(task)))
    equals = [slot for slot in tier.open_slots(task) if rank(slot) == best]
    return equals[0] if best[-1] else equals[-1]


def closest_first(self, tier):
    def rank(task):
        is_blocked = task.is_retrieval and tier.is_blocked(tier.slot_of(task))
        return round(tier.seconds_to(task), 6), task.is_retrieval, is_blocked

    return min([*tier.storages[:1], *tier.retrievals], key=rank)


def earliest_due(self, tier):
    if tier.storages and not (tier.last_was_storage and tier.retrievals):
        return tier.storages[0]
    return min(tier.retrievals, key=lambda task: task.due)


def nearest_pickup(self, aisle):
    def distance(task):
        return abs(aisle.tiers[task.tier].height - aisle.retrieval_lift_height)

    return min(aisle.pickups(), key=distance)


def urgent_pickup(self, aisle):
    urgent = min(aisle.outgoing, key=lambda task: task.due)
    return next(task for task in aisle.pickups() if task.tier == urgent.tier)


def fullest_pickup(self, aisle):
    totes = Counter(task.tier for task in aisle.outgoing)
    return max(aisle.pickups(), key=lambda task: totes[task.tier])


def most_tasks(self, aisle):
    def jobs(tier):
        blocked = sum(tier.is_blocked(tier.slot_of(task)) for task in tier.retrievals)
        return len(tier.storages) + len(tier.retrievals) + blocked

    target = max(aisle.waiting_tiers, key=jobs)
    return min(aisle.idle_tiers(), key=lambda tier: aisle.transfer_time(tier, target)), target


def nearest_transfer(self, aisle):
    pairs = [(source, target) for target in aisle.waiting_tiers for source in aisle.idle_tiers()]
    return min(pairs, key=lambda pair: aisle.transfer_time(*pair))


def nearest_tier(self, aisle, task):
    def rank(tier):
        slot = closest_open(tier, task)
        lift = trace_audit.travel_time(tier.height, 4, 6, 6) if tier.height else 0
        return not tier.is_rear(slot), lift + tier.drive_time(0, tier.column(slot))

    return min((tier for tier in aisle.tiers if tier.room), key=rank)


BASES = {
    "tier_choice": shuttle.TierChoicePolicy,
    "storage": shuttle.StoragePolicy,
    "relocation": shuttle.RelocationPolicy,
    "scheduling": shuttle.SchedulingPolicy,
    "retrieval_lift": shuttle.RetrievalLiftPolicy,
    "transfer": shuttle.TransferPolicy,
}
TWINS = {
    ("tier_choice", "balanced"): lambda _, aisle, task: max(aisle.tiers, key=lambda t: t.room),
    ("tier_choice", "lowest"): lambda _, aisle, task: next(t for t in aisle.tiers if t.room),
    ("tier_choice", "nearest"): nearest_tier,
    ("tier_choice", "shortest-queue"): lambda _, aisle, task: min(
        (tier for tier in aisle.tiers if tier.room), key=lambda tier: (tier.inbound, -tier.room)
    ),
    ("storage", "nearest"): lambda _, tier, task: nearest_open(tier, task, 0),
    ("relocation", "nearest"): lambda _, tier, task: nearest_open(
        tier, task, tier.column(tier.slot_of(task))
    ),
    ("scheduling", "nearest"): closest_first,
    ("scheduling", "due-date"): earliest_due,
    ("retrieval_lift", "nearest"): nearest_pickup,
    ("retrieval_lift", "due-date"): urgent_pickup,
    ("retrieval_lift", "fullest"): fullest_pickup,
    ("transfer", "most-tasks"): most_tasks,
    ("transfer", "nearest"): nearest_transfer,
}


@pytest.mark.parametrize(("key", "name"), TWINS)
def test_a_rule_gives_the_figures_of_its_plain_python_twin(aisle, key, name):
    scenario = aisle(
        rack={"columns": 15},
        shuttles={"per_aisle": 3 if key == "transfer" else None},
        tote_lifts={"handling_time": 5 if key == "retrieval_lift" else 1.75},
        demand={"rate": 300, "due_time": [60, 600]},
        run={"hours": 2, "warmup_hours": 0, "replications": 1},
    )
    members = {"choose": TWINS[key, name], "relocates_apart": name == "nearest"}
    ours = rackwise.simulate(scenario.replace({f"control.{key}": name})).metrics
    assert (
        ours == rackwise.simulate(scenario, policies=[type("Twin", (BASES[key],), members)]).metrics
    )
    assert ours != rackwise.simulate(scenario).metrics


def traced(scenario, folder, **options):
    scenario = scenario.replace({"run": {"warmup_hours": 0, "replications": 1}})
    result = rackwise.simulate(scenario, trace=folder / "trace.csv", **options)
    return result, trace_audit.read_trace(folder / "trace.csv")


def test_critical_column_fills_a_tier_in_the_order_of_figure_5_22(aisle, tmp_path):
    """At 1 m/s without ramps, column 8 is 7 s farther than column 1, and the first to be farther
    than a relocation of 2 x 0.8 x 4 s and no handling."""
    scenario = aisle(
        rack={"tiers": 1, "columns": 10, "column_width": 1},
        shuttles={"speed": 1, "acceleration": 1e6, "slot_time": 0},
        control={"storage": "critical-column"},
        run={"hours": 0.01},
    )
    stocked = [r.place[6:] for r in traced(scenario, tmp_path)[1] if r.action == "stock"]
    rear = [1, 3, 5, 7, 9, 11, 13, 17, 21, 25]
    front = [15, 19, 23, 27, 29, 31]
    assert [stocked.index(f"C{column}.L2") + 1 for column in range(1, 11)] == rear
    assert [stocked.index(f"C{column}.L1") + 1 for column in range(1, 7)] == front


def test_same_sku_front_and_rear_spares_most_relocations(aisle):
    def ratio(**control):
        scenario = aisle(demand={"skus": 40}, control=control)
        return rackwise.simulate(scenario).metrics["relocation_ratio"].value

    assert (
        ratio(storage="same-sku", tier_choice="balanced") < ratio(storage="same-sku") < ratio() / 2
    )


def test_a_single_sku_needs_no_relocation(aisle):
    assert rackwise.simulate(aisle(demand={"skus": 1})).metrics["relocation_ratio"].value == 0


@pytest.mark.slow
@pytest.mark.parametrize("scheduling", ["dual-cycle", "joint"])
@pytest.mark.parametrize("shape", ["columns", "tiers", "radial"])
def test_each_class_keeps_to_its_zone(aisle, shape, scheduling):
    """768 loads of as many SKUs make classes of 10, 20 and 70% of the rack."""
    inside = Counter()

    def depth_into_rack(tier, slot):
        along, up = (slot // 2 + 0.5) / 80, (tier.index + 0.5) / 6
        share = {"columns": along, "tiers": (tier.index + along) / 6}
        return share.get(shape, math.pi / 4 * (along**2 + up**2))

    class Watching(shuttle.RetrievalLiftPolicy):
        def choose(self, aisle):
            for tier in aisle.tiers:
                for task in tier.retrievals:
                    low, high = (
                        (0, 0.1) if task.sku < 77 else (0.1, 0.3) if task.sku < 230 else (0.3, 2)
                    )
                    inside[
                        low - 0.02 < depth_into_rack(tier, tier.slot_of(task)) < high + 0.02
                    ] += 1
            return aisle.pickups()[0]

    control = {"zones": 3, "zone_shape": shape, "scheduling": scheduling}
    scenario = aisle(demand={"skus": 768, "skew": 0.5, "rate": "max"}, control=control)
    rackwise.simulate(scenario.replace({"run.hours": 3}), policies=[Watching], jobs=1)
    assert inside[True] > 30 * inside[False]


def test_affinity_keeps_an_order_on_one_tier(aisle, write):
    draw, lines = random.Random(1), ["order,sku,time"]
    for order in range(300):
        group = draw.randrange(60)
        lines += [f"{order},{5 * group + k},{1_700_000_000 + 200 * order}" for k in range(5)]
    scenario = aisle(shuttles={"per_aisle": 2}, demand={"orders": write("\n".join(lines))})

    def transfers_per_order(rule):
        metrics = rackwise.simulate(scenario.replace({"control.tier_choice": rule})).metrics
        return 10 * metrics["transfer_ratio"].value

    assert transfers_per_order("affinity") < 1.2 < 3 < transfers_per_order("random")


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_joint_beats_dual_cycles_without_longer_waits(aisle, seed):
    scenario = aisle(
        rack={"columns": 200},
        demand={"rate": "max", "backlog": 48},
        run={"hours": 100, "warmup_hours": 200, "replications": 2, "seed": seed},
    )
    dual = rackwise.simulate(scenario, jobs=1).metrics
    joint = rackwise.simulate(scenario.replace({"control.scheduling": "joint"}), jobs=1).metrics
    assert joint["throughput"].value >= 1.18 * dual["throughput"].value
    for name in ("retrieval_time_p95", "retrieval_time_max"):
        assert joint[name].value <= 1.5 * dual[name].value


def test_joint_takes_the_place_of_storage_and_relocation(aisle):
    joint = aisle(control={"scheduling": "joint"})
    others = joint.replace({"control": {"storage": "random", "relocation": "nearest"}})
    assert rackwise.simulate(joint).metrics == rackwise.simulate(others).metrics


class NewestTask(shuttle.SchedulingPolicy):
    def choose(self, tier):
        return tier.retrievals[-1] if tier.retrievals else tier.storages[0]


class NewestPickup(shuttle.RetrievalLiftPolicy):
    def choose(self, aisle):
        return aisle.pickups()[-1]


class NewestCall(shuttle.TransferPolicy):
    def choose(self, aisle):
        return aisle.idle_tiers()[0], aisle.waiting_tiers[-1]


def most_overtakings(waits):
    """`waits` are pairs of times: joining a queue, and leaving it."""
    return max(sum(a < joins and leaves < b for joins, leaves in waits) for a, b in waits)


def waits_for_shuttle(rows):
    tasks = [steps for steps in trace_audit.tasks_of(rows) if steps[0].spot == "exit"]
    return [(steps[0].start, steps[1].start) for steps in tasks if len(steps) > 1]


def waits_for_lift(rows):
    tasks = [[step for step in steps if step.spot == "out"] for steps in trace_audit.tasks_of(rows)]
    return [(steps[0].end, steps[1].start) for steps in tasks if len(steps) == 2]


@pytest.mark.parametrize(
    ("policy", "changes", "waits"),
    [
        (NewestTask, {"rack.tiers": 1, "demand.rate": 95}, waits_for_shuttle),
        (NewestPickup, {"tote_lifts.handling_time": 4, "demand.rate": 380}, waits_for_lift),
    ],
)
def test_no_task_is_overtaken_more_often_than_the_limit(aisle, tmp_path, policy, changes, waits):
    def overtakings(limit):
        scenario = aisle(control={"max_wait_cycles": limit}, run={"hours": 2}).replace(changes)
        return most_overtakings(waits(traced(scenario, tmp_path, policies=[policy])[1]))

    assert 0 < overtakings(3) <= 3 < overtakings("none")


def test_the_limit_keeps_a_tier_from_waiting_for_ever(aisle):
    def longest(limit):
        scenario = aisle(shuttles={"per_aisle": 1}, control={"max_wait_cycles": limit})
        scenario = scenario.replace({"demand.rate": 70})
        return rackwise.simulate(scenario, policies=[NewestCall]).metrics["longest_wait"].value

    assert longest(2) < 0.5 * longest("none")


def test_the_longest_wait_is_that_of_the_trace(aisle, tmp_path):
    """A wait ends when the device sets off, and the first load is at most a drive later."""
    result, rows = traced(aisle(demand={"rate": 400}, run={"hours": 2}), tmp_path)
    steps = [pair for task in trace_audit.tasks_of(rows) for pair in itertools.pairwise(task)]
    longest = max(b.start - a.end for a, b in steps if b.action == "load" and b.start < 7200)
    assert longest - 8.1 <= result.metrics["longest_wait"].value <= longest + 1e-5


def test_moves_and_swaps_mend_the_longest_first_allocation():
    """Longest first gives 3 + 2 + 2 against 3 + 2."""
    shares = allocate([0.0, 0.0], [Stint(0, seconds, 0) for seconds in (2.0, 3.0, 2.0, 3.0, 2.0)])
    assert sorted([stint.seconds for stint in share] for share in shares) == [[2, 2, 2], [3, 3]]


def test_an_allocation_is_near_the_best_of_all():
    draw, excess = random.Random(1), []
    for _ in range(40):
        loads, work = [draw.uniform(0, 9) for _ in range(3)], [draw.uniform(1, 9) for _ in range(6)]
        shares = allocate(loads, [Stint(tier, seconds, 0) for tier, seconds in enumerate(work)])
        assert sorted(stint.tier for share in shares for stint in share) == list(range(6))
        found = max(a + sum(s.seconds for s in b) for a, b in zip(loads, shares, strict=True))
        best = min(
            max(loads[j] + sum(work[t] for t in range(6) if owners[t] == j) for j in range(3))
            for owners in itertools.product(range(3), repeat=6)
        )
        excess.append(found / best - 1)
    assert sum(excess) / len(excess) < 0.02
