"""Finding the fleets that meet the needs, with few trials.

More vehicles first help, then stop helping, and may do harm once they get in one another's way.
So the fleets that pass lie side by side, but need not reach up to the largest.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence

_PATIENCE = 4  # vehicles that may be added to no avail
_LEAST_PROGRESS = 0.005
_WIDE_MISS = 2.5
_DECLINE = 2  # fleets in a row, each worse than the next larger, that rule out all smaller ones

# Returns the factor by which a fleet misses the needs, or None if it meets them.
Trial = Callable[[int], float | None]


def all_passing(fleets: Sequence[int], trial: Trial) -> Sequence[int]:
    """Returns the fleets, which are in order of size, from the least that passes to the largest."""
    if (largest := largest_passing(fleets, trial)) is None:
        return ()
    last = fleets.index(largest)
    first = bisect_left(fleets, True, hi=last, key=lambda fleet: trial(fleet) is None)
    return fleets[first : last + 1]


def largest_passing(fleets: Sequence[int], trial: Trial) -> int | None:
    """Tries the fleets from the largest down. This suits estimates, which are quick at any size."""
    worse_in_a_row, before = 0, math.inf
    for fleet in reversed(fleets):
        if (factor := trial(fleet)) is None:
            return fleet
        worse_in_a_row = worse_in_a_row + 1 if factor > (1 + _LEAST_PROGRESS) * before else 0
        if worse_in_a_row == _DECLINE:
            break
        before = factor
    return None


def cheapest_passing(
    fleets: Sequence[int], price: Callable[[int], float], trial: Trial
) -> int | None:
    """Returns the cheapest of the fleets, which are in order of size, that passes its trial.

    One more vehicle can lower the price, as when a shuttle on every tier makes their lift needless.
    So each run of fleets in which the price rises is searched by itself, the cheapest run first.
    """
    runs: list[list[int]] = []
    for fleet in fleets:
        if not runs or price(fleet) < price(runs[-1][-1]):
            runs.append([])
        runs[-1].append(fleet)
    best = None
    for run in sorted(runs, key=lambda run: price(run[0])):
        cheaper = [fleet for fleet in run if best is None or price(fleet) < price(best)]
        if cheaper and (found := least_passing(cheaper, trial)) is not None:
            best = found
    return best


def least_passing(fleets: Sequence[int], trial: Trial) -> int | None:
    """Returns the least fleet that passes. This is for simulations, and starts from the smallest.

    The fleet grows in ever larger steps while that helps. A step may have leapt over those that
    pass, so the gaps beside the best fleet are tried before the search gives up.
    """
    factors: dict[int, float] = {}  # of the fleets that failed, by position

    def passes(at: int) -> bool:
        if (factor := trial(fleets[at])) is not None:
            factors[at] = factor
        return factor is None

    at: int | None = 0
    while at is not None and not passes(at):
        at = _next_larger(factors, len(fleets)) or _beside_the_best(factors)
    if at is None:
        return None
    first = max((failed for failed in factors if failed < at), default=-1) + 1
    return fleets[bisect_left(range(at), True, lo=first, key=passes)]


def _next_larger(factors: dict[int, float], count: int) -> int | None:
    at = max(factors)
    before = min((f for i, f in factors.items() if i <= at - _PATIENCE), default=math.inf)
    since = min(f for i, f in factors.items() if i > at - _PATIENCE)
    if at == count - 1 or factors[at] == math.inf or since > (1 - _LEAST_PROGRESS) * before:
        return None
    return min(max(2 * at, 1), count - 1)


def _beside_the_best(factors: dict[int, float]) -> int | None:
    """Returns the middle of the wider gap beside the best fleet, unless that misses widely or
    more vehicles have simply ceased to matter.
    """
    best, tried = min(factors, key=factors.__getitem__), sorted(factors)
    place = tried.index(best)
    if factors[best] > _WIDE_MISS:
        return None
    if sum(f <= (1 + _LEAST_PROGRESS) * factors[best] for f in factors.values()) > 2:
        return None
    other = max(tried[max(0, place - 1) : place + 2], key=lambda at: abs(at - best))
    return (best + other) // 2 if abs(other - best) > 1 else None
