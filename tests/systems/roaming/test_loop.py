import itertools
import math
import statistics

import polars as pl
import pytest

import rackwise
from rackwise.engine.streams import named_stream
from rackwise.roaming import SchedulingPolicy
from rackwise.support.errors import StallError
from rackwise.systems.roaming import control
from rackwise.systems.roaming.core.outlook import Outlook
from rackwise.systems.roaming.loop.validation import worked_example

PARTS = ("travel_time", "conflict_wait", "sequence_wait", "lift_wait", "lift_time")


def figures(scenario, **options):
    result = rackwise.simulate(scenario, jobs=1, **options)
    return {name: metric.value for name, metric in result.metrics.items()}


@pytest.mark.parametrize(
    ("interval", "makespans"), [(0, [20, 19, 20, 18, 19, 18]), (3, [18, 17, 18, 16, 17, 16])]
)
def test_every_order_of_the_worked_example(interval, makespans):
    orders = itertools.permutations([1, 2, 3])
    assert [worked_example(interval, order) for order in orders] == makespans


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["last-scheduled", "brute-force", "index"])
@pytest.mark.parametrize("interval", [None, 28.875])
def test_no_fleet_locks_up_and_all_deliver_in_order(loop, tmp_path, rule, interval):
    for count in range(2, 11):
        rules = {"scheduling": rule, "arrival_interval": interval}
        scenario = loop(shuttles={"count": count}, control=rules, run={"cycles": 1500})
        ours = figures(scenario, trace=tmp_path / "trace.csv")
        numbers = pl.read_csv(tmp_path / "trace.csv").filter(action="deliver")["task"]
        assert numbers.to_list() == list(range(1, 2001))
        assert sum(ours[part] for part in PARTS) == pytest.approx(ours["cycle_time"])
        assert ours["throughput"] == pytest.approx(3600 * count / ours["cycle_time"], rel=0.01)


def test_without_the_guard_the_papers_rule_stalls_and_the_run_says_so(loop, monkeypatch):
    monkeypatch.setattr(control, "Outlook", lambda *given: Outlook(*given[:-1], 99))
    with pytest.raises(StallError, match=r"shuttle3 with \d+ wait for lift1, which waits for \d+"):
        figures(loop(shuttles={"count": 3}))


def test_brute_force_equals_trying_every_order(loop):
    class EveryOrder(SchedulingPolicy):
        def choose(self, outlook):
            orders = map(list, itertools.permutations(outlook.listed))
            return min(orders, key=lambda order: round(outlook.makespan(order), 6))[0]

    for interval in (None, 20):
        rules = {"scheduling": "brute-force", "horizon": 4, "arrival_interval": interval}
        scenario = loop(shuttles={"count": 3}, control=rules, run={"cycles": 500})
        assert figures(scenario, policies=[EveryOrder]) == figures(scenario)


def test_the_index_rule_beats_the_papers_and_no_sequence_beats_all(loop):
    rules = [{"scheduling": name} for name in ("fcfs", "last-scheduled", "index")]
    rules.append({"scheduling": "fcfs", "delivery_order": "none"})
    rates = [figures(loop(control=rule, run={"cycles": 40_000}))["throughput"] for rule in rules]
    assert rates == sorted(rates)


def test_fixed_times_give_the_closed_form(loop):
    times = {"fixed": 50, "cross_aisle": 0, "aisle": "0.5 min", "lift": 20}
    for count, cycle in ((3, 100), (8, 160)):
        scenario = loop(times=times, shuttles={"count": count}, conflicts={"probability": 0})
        assert figures(scenario)["cycle_time"] == pytest.approx(cycle)
        assert rackwise.estimate(scenario).metrics["cycle_time"].value == pytest.approx(cycle)


@pytest.mark.parametrize("variability", [0.3, 1, 1.098, 2])
def test_conflicts_have_their_mean_and_variability(variability):
    stream = named_stream(1, 0, "gamma")
    draws = [stream.gamma(20.0, float(variability)) for _ in range(40_000)]
    assert statistics.fmean(draws) == pytest.approx(
        20, abs=4 * 20 * variability / math.sqrt(40_000)
    )
    assert statistics.stdev(draws) == pytest.approx(20 * variability, rel=0.04)


def test_an_illegal_choice_names_the_policy(loop):
    class Last(SchedulingPolicy):
        def choose(self, outlook):
            return outlook.listed[-1]

    with pytest.raises(rackwise.PolicyError, match=r'"Last".*one of outlook\.choices'):
        figures(loop(), policies=[Last])


def test_a_rate_is_met_or_reported_as_too_much(loop):
    light = rackwise.simulate(loop(demand={"rate": 100}, control={"delivery_order": "none"}))
    assert abs(light.differences["retrieval_time"]) < 0.05
    rules, run = {"delivery_order": "none", "scheduling": "fcfs"}, {"cycles": 60_000}
    ample = rackwise.simulate(
        loop(demand={"rate": 190}, shuttles={"count": 50}, control=rules, run=run)
    )
    assert abs(ample.differences["cycle_time"]) < 0.1
    assert rackwise.simulate(loop(demand={"rate": 250})).overloaded


def test_an_order_file_and_a_task_list_are_refused(loop):
    with pytest.raises(rackwise.InputError, match="has no rack"):
        rackwise.simulate(loop(), orders="orders.csv")
    with pytest.raises(rackwise.InputError, match="does not apply"):
        rackwise.schedule(loop(), [])
