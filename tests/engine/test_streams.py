import pytest
from scipy import stats

from rackwise.engine.streams import Stream, named_stream


def test_generator_follows_the_recurrence_of_mrg32k3a():
    m1, m2 = 2**32 - 209, 2**32 - 22853
    x, y = [12345] * 3, [12345] * 3
    stream = Stream(x + y)
    for _ in range(2000):
        x.append((1403580 * x[-2] - 810728 * x[-3]) % m1)
        y.append((527612 * y[-1] - 1370589 * y[-3]) % m2)
        assert stream.uniform() == pytest.approx(((x[-1] - y[-1]) % m1 or m1) / (m1 + 1), abs=1e-15)


def test_seed_replication_and_name_each_give_another_stream():
    keys = [(1, 0, "a"), (2, 0, "a"), (1, 1, "a"), (1, 0, "b"), (1, -1, "a")]
    firsts = [named_stream(*key).uniform() for key in keys]
    assert len(set(firsts)) == len(keys)
    assert named_stream(1, 0, "a").uniform() == firsts[0]


def test_normal_numbers_are_standard_normal():
    stream = named_stream(1, 0, "normal")
    assert stats.kstest([stream.normal() for _ in range(20_000)], "norm").pvalue > 0.01


def test_whole_numbers_are_equally_likely():
    stream = named_stream(1, 0, "below")
    draws = [stream.below(7) for _ in range(20_000)]
    assert set(draws) == set(range(7))
    assert stats.chisquare([draws.count(value) for value in range(7)]).pvalue > 0.01


def test_every_permutation_is_equally_likely():
    stream = named_stream(1, 0, "shuffle")
    draws = [tuple(stream.permutation(3)) for _ in range(6000)]
    assert len(set(draws)) == 6
    assert stats.chisquare([draws.count(order) for order in set(draws)]).pvalue > 0.01
