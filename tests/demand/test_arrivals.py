import math

import numpy as np
import pytest
from scipy import stats

from rackwise.demand.arrivals import LognormalArrivals, PoissonArrivals
from rackwise.engine.streams import named_stream


def times(count, rate, variability, window_hours, seed=1):
    arrivals = LognormalArrivals(named_stream(seed, 0, "test"), rate, variability, window_hours)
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
    arrivals = LognormalArrivals(named_stream(1, 0, "test"), 1e9, 1, 24)
    arrivals.take()
    assert arrivals.due(7200.0) == pytest.approx(2e9 - 1, abs=1)


def poisson_pair(hours, rate, window_hours):
    series = []
    for kind in range(2):
        own, counts = named_stream(1, 0, f"kind {kind}"), named_stream(1, 0, "counts")
        arrivals, found = PoissonArrivals(own, counts, rate, window_hours, kind, 2), []
        while arrivals.next_time < 3600 * hours:
            found.append(arrivals.take())
        series.append(np.array(found))
    return series


@pytest.mark.parametrize(("rate", "window_hours"), [(1.5, 1), (20, 1), (600, 1)])
def test_storages_and_retrievals_together_are_poisson_and_balance(rate, window_hours):
    hours = 400
    storages, retrievals = poisson_pair(hours, rate, window_hours)
    gaps = np.diff(np.sort([*storages, *retrievals]))
    assert stats.kstest(gaps, "expon", args=(0, 1800 / rate)).pvalue > 0.001
    counts = [np.bincount((t // 3600).astype(int), minlength=hours) for t in (storages, retrievals)]
    assert sum(counts).var() == pytest.approx(2 * rate, rel=0.25)  # as is their mean
    assert abs(np.cumsum(counts[0] - counts[1])).max() <= 1


def test_poisson_requests_that_were_never_drawn_are_counted():
    arrivals = PoissonArrivals(named_stream(1, 0, "a"), named_stream(1, 0, "b"), 1e9, 24, 0, 1)
    assert arrivals.due(7200.0) == pytest.approx(2e9, rel=1e-5)
