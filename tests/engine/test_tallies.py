import numpy as np
import pytest

from rackwise.engine.tallies import Meter, Tally


@pytest.mark.parametrize("share", [0.05, 0.5, 0.95, 0.99])
def test_percentiles_are_within_one_percent_of_numpy(share):
    values = np.random.default_rng(1).lognormal(4, 1.5, 20_000)
    tally = Tally()
    for value in values:
        tally.add(float(value))
    assert tally.percentile(share) == pytest.approx(np.quantile(values, share), rel=0.01)
    assert tally.total / tally.count == pytest.approx(values.mean())
    assert tally.most == values.max()


@pytest.mark.parametrize("value", [0.0, 17.3, 1e12])
def test_percentile_of_a_constant_is_that_constant(value):
    tally = Tally()
    for _ in range(10):
        tally.add(value)
    assert tally.percentile(0.95) == value


def test_meter_counts_only_the_time_between_clearing_and_now():
    meter = Meter()
    meter.add(0.0, 10.0)
    meter.clear(4.0)
    meter.add(20.0, 30.0)
    assert meter.elapsed(15.0) == 6
    assert meter.elapsed(23.0) == 9
    meter.begin(40.0)
    meter.begin(45.0)
    assert meter.elapsed(50.0) == 26
    meter.end(52.0)
    assert meter.elapsed(99.0) == 28
