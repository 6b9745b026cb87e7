import math

import numpy as np
import pytest
from scipy import stats

from rackwise.engine.arrivals import Arrivals
from rackwise.engine.streams import named_stream


def times(count, rate, variability, window_hours, seed=1):
    arrivals = Arrivals(named_stream(seed, 0, "test"), rate, variability, window_hours)
    return np.array([arrivals.take() for _ in range(count)])


def test_each_window_holds_its_exact_share():
    windows = times(1000, rate=50, variability=2, window_hours=2) // 7200
    assert list(np.bincount(windows.astype(int))) == [100] * 10


def test_a_share_that_is_no_whole_number_is_carried_over():
    windows = times(250, rate=2.5, variability=1, window_hours=1) // 3600
    assert list(np.bincount(windows.astype(int))) == [2, 3] * 50


@pytest.mark.parametrize("variability", [0.3, 1.0, 2.0])
def test_gaps_are_lognormal_with_the_given_variability(variability):
    gaps = np.diff(times(24_000, rate=1000, variability=variability, window_hours=24))
    sigma = math.sqrt(math.log(1 + variability**2))
    assert np.log(gaps).std() == pytest.approx(sigma, rel=0.02)
    assert stats.normaltest(np.log(gaps)).pvalue > 0.001


def test_no_variability_gives_even_gaps_across_windows():
    assert np.diff(times(100, rate=10, variability=0, window_hours=1)) == pytest.approx(360)


def test_no_time_in_a_window_is_special():
    pooled = np.concatenate([times(3, 3, 1, 1, seed) for seed in range(2000)])
    assert stats.kstest(pooled / 3600, "uniform").pvalue > 0.01


def test_requests_that_were_never_drawn_are_counted():
    arrivals = Arrivals(named_stream(1, 0, "test"), 1e9, 1, 24)
    arrivals.take()
    assert arrivals.due(7200.0) == pytest.approx(2e9 - 1, abs=1)
