"""Poisson arrivals at one server with fixed times, against Pollaczek and Khinchine."""

import pytest

import rackwise
from rackwise.systems.registry import SYSTEMS

SERVICE = 10.0
# One picker serves robots that take no time to speak of.
PICKER = {
    "rack": {"tiers": 1, "columns": 1, "tier_height": 0.01, "column_width": 0.01},
    "robots": {"per_aisle": 1, "speed": 50, "handling_time": 0},
    "stations": {"pick_time": SERVICE, "variability": 0},
    "control.blocking": "none",
}
# A crane that takes no time to travel serves both storages and retrievals.
CRANE = {
    "rack": {"aisles": 1, "tiers": 40, "columns": 100, "first_column": 0},
    "rack.tier_height": 0.01,
    "rack.column_width": 0.01,
    "cranes": {"speed": 50, "hoist_speed": 50, "acceleration": 1e6, "hoist_acceleration": 1e6},
    "cranes.handling_time": SERVICE / 2,
    "demand.fill": 0.5,
}
RUN = {"hours": 240, "warmup_hours": 24, "replications": 20}


def md1_time(load, service):
    return service + service * load / (2 * (1 - load))


@pytest.mark.slow
@pytest.mark.parametrize("load", [0.5, 0.6, 0.7, 0.8, 0.9])
def test_one_picker_matches_md1_within_the_interval(load):
    scenario = rackwise.example("climber").replace(PICKER | {"run": RUN})
    result = rackwise.simulate(scenario.replace({"demand.rate": 3600 * load / SERVICE}))
    time, service = result.metrics["retrieval_time"], result.metrics["cycle_time"].value
    expected = md1_time(load * service / SERVICE, service)
    assert service == pytest.approx(SERVICE, rel=0.001)
    assert abs(time.value - expected) < time.half_width < 0.03 * expected
    assert result.estimate.metrics["retrieval_time"].value == pytest.approx(expected, rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("load", [0.5, 0.7, 0.9])
def test_a_crane_with_storages_and_retrievals_matches_md1(load):
    """The order in which it takes the two kinds does not change their mean time."""
    scenario = rackwise.example("crane").replace(CRANE | {"run": RUN})
    metrics = rackwise.simulate(scenario.replace({"demand.rate": 1800 * load / SERVICE})).metrics
    times = [metrics["retrieval_time"], metrics["storage_time"]]
    half_width = sum(time.half_width for time in times) / 2
    expected = md1_time(load, SERVICE)
    assert abs(sum(map(float, times)) / 2 - expected) < half_width < 0.03 * expected


def test_lognormal_arrivals_are_the_default_and_wait_less():
    changes = PICKER | {"demand": {"rate": 180, "arrivals": None}}
    result = rackwise.simulate(rackwise.example("climber").replace(changes))
    assert result.scenario.demand.arrivals == "lognormal"
    assert result.metrics["retrieval_time"].value < 0.9 * md1_time(0.5, SERVICE)


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_example_has_poisson_arrivals(system):
    assert rackwise.example(system).demand.arrivals == "poisson"


def test_a_variability_applies_to_lognormal_arrivals_alone():
    example = rackwise.example("shuttle")
    assert example.replace({"demand.variability": 0.5}).demand.arrivals == "lognormal"
    both = rackwise.estimate(example.replace({"demand": {"variability": 3, "arrivals": "poisson"}}))
    assert both.metrics == rackwise.estimate(example).metrics
    assert "demand.variability has no effect" in both.warnings[0]


@pytest.mark.slow
@pytest.mark.parametrize("system", ["shuttle", "crane"])
def test_the_estimate_follows_the_longer_waits(system):
    poisson, lognormal = (
        rackwise.simulate(rackwise.example(system).replace({"demand.arrivals": arrivals}))
        for arrivals in ("poisson", "lognormal")
    )
    for name in ("retrieval_time", "storage_time"):
        assert poisson.metrics[name].value > lognormal.metrics[name].value
        assert poisson.estimate.metrics[name].value > lognormal.estimate.metrics[name].value
        assert abs(poisson.differences[name]) < 0.05
