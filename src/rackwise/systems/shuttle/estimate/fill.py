"""How the fill of an aisle and of its tiers wanders."""

import math
from itertools import pairwise
from statistics import NormalDist

from rackwise.systems.shared.stock_variation import stock_variance
from rackwise.systems.shuttle.scenario import ShuttleScenario

_BINS = 7


def tier_deviation(scenario: ShuttleScenario, per_hour: float) -> float:
    """Returns the standard deviation of a tier's fill at an aisle's rate.

    If the scenario gives one, that is returned.

    This is the closed form of what Li's Appendix I samples. The aisle's stock is a Brownian
    bridge over each window, and a tier's part of that stock is hypergeometric.
    """
    if scenario.estimate.fill_deviation is not None:
        return scenario.estimate.fill_deviation
    rack, fill = scenario.rack, scenario.demand.fill
    slots = rack.slots / rack.aisles
    of_aisle = stock_variance(scenario.demand, per_hour) / 6 / slots**2
    return math.sqrt(of_aisle + fill * (1 - fill) * (rack.tiers - 1) / slots)


def fill_bins(mean: float, deviation: float) -> list[tuple[float, float]]:
    """Returns a normal law as seven fills with their probabilities (Li, section 4.4.1)."""
    if deviation < 1e-6:
        return [(mean, 1.0)]
    low, high = max(mean - 3 * deviation, 0.0), min(mean + 3 * deviation, 1.0)
    edges = [low + (high - low) * index / _BINS for index in range(_BINS + 1)]
    below = NormalDist(mean, deviation).cdf
    total = below(high) - below(low)
    return [((a + b) / 2, (below(b) - below(a)) / total) for a, b in pairwise(edges)]
