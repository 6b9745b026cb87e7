import math

import numpy as np
import pytest

from rackwise.queueing.moments import Moments
from rackwise.queueing.queues import (
    departure_scv,
    kingman_wait,
    mean_excess,
    multi_server_law,
    served_per_busy_period,
)
from rackwise.queueing.roots import crossing


def test_a_mixture_has_the_moments_of_the_pooled_values():
    first, second = np.array([1.0, 2, 6]), np.array([10.0])
    mixed = Moments(first.mean(), first.var()).mixed(Moments(10.0), 0.25)
    pooled = np.concatenate([first, second])
    assert (mixed.mean, mixed.variance) == pytest.approx((pooled.mean(), pooled.var()))


def test_kingman_gives_the_waits_of_mm1_and_md1():
    assert kingman_wait(0.8, Moments(2.0, 4.0), 1.0) == pytest.approx(8)
    assert kingman_wait(0.8, Moments(2.0), 1.0) == pytest.approx(4)


def test_departures_of_mm1_md1_and_dd1():
    assert departure_scv(0.7, 1.0, 1.0) == pytest.approx(1)
    assert departure_scv(0.7, 1.0, 0.0) == pytest.approx(1 - 0.7**2)
    assert departure_scv(0.7, 0.0, 0.0) == 0


def test_two_servers_at_half_load():
    assert multi_server_law(2, 0.5, 3) == pytest.approx([1 / 3, 1 / 3, 1 / 6, 1 / 12])


@pytest.mark.parametrize("sources", [1, 2, 7, 30])
def test_finite_sources_match_the_machine_repair_model(sources):
    load = 0.06
    idle = 1 / sum(math.perm(sources, down) * load**down for down in range(sources + 1))
    expected = (1 - idle) / (idle * sources * load)
    assert served_per_busy_period(sources - 1, load / 3, 3.0, 1.0) == pytest.approx(expected)


def test_two_sources_with_a_fixed_service_time():
    """The busy period goes on for as long as the other source calls during each service."""
    assert served_per_busy_period(1, 0.5, 2.0, 0.0) == pytest.approx(math.e)


def test_mean_excess_of_a_normal_law():
    assert mean_excess(2.0, 0.0) == pytest.approx(2 / math.sqrt(2 * math.pi))
    assert mean_excess(1.0, 1.0) == pytest.approx(0.0833155, abs=1e-6)


@pytest.mark.parametrize(
    ("rising", "root"),
    [
        (lambda x: x - math.cos(x), 0.7390851),
        (lambda x: x**9 - 0.5, 0.5 ** (1 / 9)),
        (lambda x: -1.0 if x < 0.3 else 1.0, 0.3),
        (lambda x: x + 1, 0),
        (lambda x: x - 5, 2),
    ],
)
def test_crossing_finds_the_root_or_the_nearest_end(rising, root):
    assert crossing(rising, 0.1, 0.0, 2.0, 1e-9) == pytest.approx(root, abs=1e-6)
