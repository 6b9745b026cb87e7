import threading
from dataclasses import dataclass

import numpy as np
import pytest
from audits import random_policies

import rackwise
from rackwise import shuttle


class MyDualCycle(shuttle.SchedulingPolicy):
    def choose(self, tier):
        wanted, other = tier.storages, tier.retrievals
        if tier.last_was_storage:
            wanted, other = other, wanted
        return (wanted or other)[0]


class MyClosestOpen(shuttle.StoragePolicy):
    def choose(self, tier, task):
        requested = {tier.slot_of(retrieval) for retrieval in tier.retrievals}
        assert all(map(tier.is_requested, requested))

        def rank(slot):
            return not tier.is_rear(slot), tier.would_bury(slot), tier.column(slot)

        slots = tier.open_slots()
        assert all(
            tier.would_bury(slot) == (slot + 1 in requested) for slot in slots if slot % 2 == 0
        )
        return np.int64(min(slots, key=rank))


class MyFirstCome(shuttle.RetrievalLiftPolicy):
    def choose(self, aisle):
        return min(aisle.pickups(), key=lambda task: task.ready)


@dataclass(frozen=True, slots=True)
class Nth(shuttle.SchedulingPolicy):
    index: int

    def choose(self, tier):
        return tier.retrievals[self.index] if tier.retrievals else tier.storages[0]


class Counting(shuttle.SchedulingPolicy):
    def __init__(self):
        self.calls = []

    def choose(self, tier):
        self.calls.append(None)
        return (tier.retrievals or tier.storages)[-(len(self.calls) % 2) if tier.retrievals else 0]


@pytest.mark.parametrize("policy", [MyDualCycle(), MyClosestOpen(), MyFirstCome()], ids=type)
def test_a_plain_python_twin_of_our_rule_gives_the_same_figures(aisle, policy):
    scenario = aisle(run={"hours": 3})
    result = rackwise.simulate(scenario, policies=[policy])
    assert result.metrics == rackwise.simulate(scenario).metrics
    assert type(policy).__name__ in result.to_dict()["scenario"]["control"].values()


@pytest.mark.parametrize("policy", random_policies.ALL)
def test_each_decision_can_be_replaced(aisle, policy):
    scenario = aisle(shuttles={"per_aisle": 4}, demand={"rate": 300}, run={"hours": 2})
    ours = rackwise.simulate(scenario).metrics["retrieval_time"]
    assert rackwise.simulate(scenario, policies=[policy]).metrics["retrieval_time"] != ours


@pytest.mark.slow
@pytest.mark.parametrize("policy", [Counting(), Nth(-1)], ids=type)
def test_a_policy_keeps_its_attributes_and_starts_afresh_in_each_replication(aisle, policy):
    here, there = (rackwise.simulate(aisle(), policies=[policy], jobs=jobs) for jobs in (1, 2))
    assert here.metrics == there.metrics
    assert not getattr(policy, "calls", None)


def test_wait_limit_leaves_dual_cycles_alone(aisle):
    def figures(limit):
        scenario = aisle(demand={"rate": "max"}, control={"max_wait_cycles": limit})
        return rackwise.simulate(scenario).metrics

    assert figures(2) == figures("none")


@pytest.mark.parametrize(
    ("base", "choose"),
    [
        (shuttle.TierChoicePolicy, lambda self, aisle, task: aisle.tiers[0]),  # until it is full
        (shuttle.TierChoicePolicy, lambda self, aisle, task: 0),
        (shuttle.StoragePolicy, lambda self, tier, task: 1),
        (shuttle.StoragePolicy, lambda self, tier, task: 0),  # leaves a gap behind it
        (shuttle.StoragePolicy, lambda self, tier, task: -1),
        (shuttle.StoragePolicy, lambda self, tier, task: 10**30),
        (shuttle.RelocationPolicy, lambda self, tier, blocker: tier.slot_of(blocker)),
        (shuttle.SchedulingPolicy, lambda self, tier: None),
        (shuttle.SchedulingPolicy, lambda self, tier: (tier.storages or tier.retrievals)[-1]),
        (shuttle.RetrievalLiftPolicy, lambda self, aisle: aisle.pickups()),
        (shuttle.TransferPolicy, lambda self, aisle: (aisle.waiting_tiers[0],) * 2),
        (shuttle.TransferPolicy, lambda self, aisle: aisle.waiting_tiers[0]),
    ],
)
def test_an_illegal_choice_is_an_error_that_names_the_policy(aisle, base, choose):
    policy = type("Unruly", (base,), {"name": "unruly", "choose": choose})
    with pytest.raises(rackwise.PolicyError, match=r'"unruly" \(control\.\w+\) chose .* must'):
        rackwise.simulate(aisle(shuttles={"per_aisle": 3}), policies=[policy()])


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_failing_policy_is_named_with_its_line(aisle, jobs):
    with pytest.raises(rackwise.PolicyError, match=r'"Nth" .*IndexError.*test_policies.py, line'):
        rackwise.simulate(aisle(), policies=[Nth(5)], jobs=jobs)


def test_a_policy_that_cannot_travel_names_the_mend(aisle):
    class Locked(MyDualCycle):
        lock = threading.Lock()

    with pytest.raises(rackwise.InputError, match="--jobs 1"):
        rackwise.simulate(aisle(), policies=[Locked()], jobs=2)


@pytest.mark.parametrize(
    ("policies", "message"),
    [
        ([object()], "Subclass one of"),
        ([MyDualCycle(), Counting()], "Two policies are given for control.scheduling"),
        (MyDualCycle(), "takes a list"),
        ([type("Mine", (MyDualCycle,), {"name": "fcfs"})], "names a built-in policy"),
        ([shuttle.SchedulingPolicy()], "needs a choose method"),
    ],
)
def test_what_is_no_usable_policy_is_refused(aisle, policies, message):
    with pytest.raises(rackwise.InputError, match=message):
        rackwise.simulate(aisle(), policies=policies)


def test_an_unknown_name_suggests_the_nearest(aisle):
    with pytest.raises(rackwise.InputError, match=r"control.scheduling .* Did you mean dual-cycle"):
        rackwise.simulate(aisle(control={"scheduling": "dual_cycle"}))


PLUGIN = """
from rackwise.shuttle import SchedulingPolicy

def newest(tasks):
    return tasks[-1]

class Newest(SchedulingPolicy):
    name = "newest"

    def choose(self, tier):
        return newest(tier.retrievals) if tier.retrievals else tier.storages[0]
"""


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_plugin_policy_is_chosen_by_name(aisle, write, jobs):
    scenario = aisle(control={"scheduling": "newest"})
    result = rackwise.simulate(scenario, plugins=[write(PLUGIN, "mine.py")], jobs=jobs)
    assert result.metrics == rackwise.simulate(aisle(), policies=[Nth(-1)]).metrics


def test_a_plugin_that_is_not_used_gets_a_warning(aisle, write):
    result = rackwise.simulate(aisle(), plugins=[write(PLUGIN, "mine.py")])
    assert "--set control.scheduling=newest" in result.warnings[0]


@pytest.mark.parametrize(
    ("source", "message"),
    [("x = 1", "defines no policy"), ("def", "SyntaxError"), ("\n1 / 0", "mine.py, line 2")],
)
def test_a_broken_plugin_is_named(aisle, write, source, message):
    with pytest.raises(rackwise.PolicyError, match=message):
        rackwise.simulate(aisle(), plugins=[write(source, "mine.py")])


def test_an_installed_package_offers_policies_by_entry_point(aisle, write, tmp_path, monkeypatch):
    write(PLUGIN, "their_rules.py")
    (tmp_path / "theirs-1.dist-info").mkdir()
    write("Name: theirs\nVersion: 1", "theirs-1.dist-info/METADATA")
    write("[rackwise.policies]\nnewest = their_rules:Newest", "theirs-1.dist-info/entry_points.txt")
    monkeypatch.syspath_prepend(tmp_path)
    result = rackwise.simulate(aisle(control={"scheduling": "newest"}), jobs=2)
    assert result.metrics == rackwise.simulate(aisle(), policies=[Nth(-1)]).metrics
