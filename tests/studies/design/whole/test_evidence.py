import pytest

from rackwise.studies.design.whole.prices import open_choice
from rackwise.studies.design.whole.readings import ON_TIME, Evidence, Reading


def evidence(need, margins):
    return Evidence([[Reading(need, "figure", 0, 0, margin, False)] for margin in margins])


def test_the_confidence_is_students():
    # Two runs give Cauchy's distribution, and a t of 1 is its upper quartile.
    assert evidence("needs.rate", [0.0, 0.2]).confidence == pytest.approx(0.75)
    assert evidence("needs.rate", [0.0, -0.2]).confidence == pytest.approx(0.25)


def test_a_few_flawless_runs_are_no_certainty():
    few, many = (evidence(ON_TIME, [0.02] * runs).confidence for runs in (3, 30))
    assert few == pytest.approx(0.8045, abs=1e-4)  # a t of 1, with three degrees of freedom
    assert 0.99 < many < 1


@pytest.mark.parametrize(
    ("shares", "open_"), [([0.8, 0.2], []), ([0.7, 0.3], [0, 1]), ([0.3, 0.02, 0.68], [0, 2])]
)
def test_the_choice_is_open_unless_the_first_wins_three_draws_in_four(shares, open_):
    assert open_choice(shares) == open_
