"""How often each technology is the cheapest, when prices are drawn from their ranges."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from rackwise.results.proposals import SHARED_PRICES
from rackwise.studies.costs import Bill
from rackwise.studies.design.whole.technologies import Technology
from rackwise.systems.catalogue import Figure

CLEAR_WIN = 0.75
_DRAWS = 4000
_SIZING = 0.01  # A search finds the cheapest design to about this share.
_NOTABLE_SHARE = 0.1


class Odds(NamedTuple):
    win_share: float
    cost_range: tuple[float, float]


def odds_of(designs: Sequence[tuple[Technology, Bill]], objective: str) -> list[Odds]:
    """Returns the odds of each design.

    A supplier is dear or cheap in all its parts at once, so each technology has one draw. The parts
    that all technologies share have one more, which is the same for all.
    """
    generator = np.random.default_rng(0)
    shared, costs, blurred = generator.random(_DRAWS), [], []
    for technology, bill in designs:
        own = generator.random(_DRAWS)
        weight = 1.0 if objective == "investment" else bill.annuity + bill.terms.maintenance
        cost = np.full(_DRAWS, bill.totals[objective])
        for price, amount in bill.purchases.items():
            if figure := technology.figures.get(key := f"cost.{price}"):
                draws = shared if key in SHARED_PRICES else own
                cost += weight * amount * (_factors(figure, draws) - 1)
        costs.append(cost)
        blurred.append(cost + bill.totals[objective] * generator.uniform(-_SIZING, _SIZING, _DRAWS))
    wins = np.bincount(np.argmin(blurred, axis=0), minlength=len(designs)) / _DRAWS
    ranges = np.quantile(costs, (0.1, 0.9), axis=1).T.tolist()
    return [
        Odds(float(share), (low, high)) for share, (low, high) in zip(wins, ranges, strict=True)
    ]


def open_choice(win_shares: Sequence[float]) -> list[int]:
    """Returns the places between which it is a toss-up, or none if the first clearly wins."""
    if win_shares[0] >= CLEAR_WIN:
        return []
    second = sorted(win_shares)[-2]
    return [at for at, s in enumerate(win_shares) if at == 0 or s >= min(_NOTABLE_SHARE, second)]


def _factors(figure: Figure, draws: NDArray[Any]) -> NDArray[Any] | float:
    """Returns prices as multiples of the usual one, which is the peak of a triangular range."""
    low, usual, high = figure.low, figure.value, figure.high
    if low is None or high is None or low == high or not usual:
        return 1.0
    rising = low + np.sqrt(draws * (high - low) * (usual - low))
    falling = high - np.sqrt((1 - draws) * (high - low) * (high - usual))
    prices: NDArray[Any] = np.where(draws < (usual - low) / (high - low), rising, falling) / usual
    return prices
