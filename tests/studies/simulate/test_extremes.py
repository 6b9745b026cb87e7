"""Values at the ends of their ranges give an answer or a clear error."""

import pytest

import rackwise

SHORT = {"run": {"hours": 0.5, "warmup_hours": 0, "replications": 2}}


@pytest.mark.parametrize("system", ["roaming-loop", "climber", "avs", "picking"])
def test_a_backlog_that_would_fill_the_memory_is_refused(system):
    scenario = rackwise.example(system).replace({"demand": {"rate": "max", "backlog": 1_000_001}})
    with pytest.raises(rackwise.InputError, match=r"demand\.backlog = 1,000,001 .* Lower it"):
        rackwise.simulate(scenario.replace(SHORT))


def test_a_roaming_run_in_which_nothing_finishes_has_no_throughput():
    scenario = rackwise.example("roaming").replace(SHORT | {"shuttles.turn_time": 1e6})
    result = rackwise.simulate(scenario)
    assert result.metrics["throughput"].value == 0
    assert "cycle_time" not in result.metrics


@pytest.mark.parametrize(
    ("system", "key"),
    [
        ("climber", "stations.pick_time"),
        ("avs", "stations.pick_time"),
        ("picking", "depot.handling_time"),
    ],
)
def test_a_tiny_time_is_as_good_as_none(system, key):
    tiny, none = (
        rackwise.estimate(rackwise.example(system).replace({key: time})).metrics["capacity"].value
        for time in (1e-300, 0)
    )
    assert tiny == pytest.approx(none)
