"""The throughput of a closed network for every number of customers."""

from __future__ import annotations

from collections.abc import Callable
from typing import Final

_FLAT: Final = 1e-5


def curve_of(solve: Callable[[int], float], customers: int, bound: float) -> list[float]:
    """Small numbers are each solved. Beyond, they lie a tenth apart, and the cycle time is
    interpolated between them. Once the bound is reached, nothing more is solved.
    """
    rates, last = [0.0], 0
    while last < customers:
        number = last + max(1, 2 * (last // 16))
        is_flat = rates[last] > (1 - _FLAT) * bound
        rate = rates[last] if is_flat else max(rates[last], solve(number))
        for count in range(last + 1, number):
            share = (count - last) / (number - last)
            rates.append(count / ((1 - share) * last / rates[last] + share * number / rate))
        rates.append(rate)
        last = number
    return rates[: customers + 1]
