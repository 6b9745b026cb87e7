"""The Markov chain of a crane's two queues, against closed forms."""

import math
from dataclasses import fields

import numpy as np
import pytest

import rackwise
from rackwise.systems.crane.estimate.ages import Ages, Gaps
from rackwise.systems.crane.estimate.chain import Cycles, steady_state
from rackwise.systems.crane.estimate.fitted import Fitted

POISSON = Gaps(1.0, True)


def without_savings(seconds):
    """Each task takes that long, whether it is paired or not."""
    tasks = np.indices((2, 2, 2)).sum(axis=0)
    total, none = seconds * tasks, np.zeros((2, 2, 2))
    return Cycles(total, none, total, none, none, none + seconds, total, total)


@pytest.mark.parametrize("load", [0.1, 0.5, 0.9, 0.97])
def test_a_crane_that_gains_nothing_from_dual_cycles_is_an_m_d_1_queue(load):
    steady = steady_state(without_savings(10.0), None, POISSON, load / 20)
    assert steady.utilization == pytest.approx(load, abs=1e-4)
    pollaczek_khinchine = 10 + 10 * load / (2 * (1 - load))
    assert (steady.waits + steady.work).mean() == pytest.approx(pollaczek_khinchine, rel=1e-3)


@pytest.mark.parametrize("variability", [0.3, 1, 2])
def test_any_arrivals_keep_such_a_crane_busy_for_their_work(variability):
    steady = steady_state(without_savings(10.0), None, Gaps(variability, False), 0.035)
    assert steady.utilization == pytest.approx(0.7, abs=1e-4)


def test_an_empty_queue_stays_empty_for_an_exponential_time():
    ages = Ages(POISSON, 1.0, 1.0)
    law = ages.take[0] @ ages.after(np.array(0.7))
    assert law @ ages.waiting == pytest.approx(1 - math.exp(-0.7))
    assert law @ ages.values == pytest.approx(0.7 - (1 - math.exp(-0.7)))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"demand.arrivals": "lognormal", "control.dwell": "in-place"},
        {"demand.skus": 300, "demand.skew": 0.6},
        {"cranes.loads": 4, "rack.depth": 3, "demand.arrivals": "lognormal"},
    ],
)
def test_times_and_utilization_rise_with_the_rate(changes):
    scenario = rackwise.example("crane").replace({"demand.max_utilization": 1, **changes})
    most = rackwise.estimate(scenario).metrics["capacity"].value
    shares = (1e-4, 0.01, 0.03, 0.1, 0.3, 0.5, 0.7, 0.9, 0.97, 0.99, 0.999)
    results = [rackwise.estimate(scenario.replace({"demand.rate": most * s})) for s in shares]
    for name in ("retrieval_time", "storage_time", "utilization.cranes", "dual_cycle_ratio"):
        values = [round(result.metrics[name].value, 9) for result in results]
        assert values == sorted(values)


@pytest.mark.parametrize("loads", [1, 3])
@pytest.mark.parametrize("utilization", [0.001, 0.5, 0.9, 0.99])
def test_the_cranes_are_as_busy_at_the_capacity_as_was_asked(utilization, loads):
    changes = {"demand.max_utilization": utilization, "cranes.loads": loads}
    scenario = rackwise.example("crane").replace(changes)
    capacity = rackwise.estimate(scenario).metrics["capacity"].value
    found = rackwise.estimate(scenario.replace({"demand.rate": capacity}))
    assert found.metrics["utilization.cranes"].value == pytest.approx(utilization, rel=1e-4)


def test_at_most_ten_numbers_are_fitted():
    assert len(fields(Fitted)) <= 10
