"""How near to its limit an estimate may go."""

from collections.abc import Callable, Iterator, Mapping

from rackwise.queueing.roots import crossing
from rackwise.scenario.sections import Demand

SATURATED = 0.9999  # a load from here on has no steady state
_NEAR_SATURATION = 0.88
_MUCH_WAITING = 0.3  # as a share of a request's time


def fleet_capacity(
    vehicles: str,
    share_in_use: Callable[[float], float],
    most: float,
    bounds: Mapping[str, float],
    max_utilization: float,
) -> tuple[float, str]:
    """Returns the rate at which the vehicles or a device are first that busy, and which it is.

    `most` is the fleet's largest rate, and `bounds` are those at which each device is always busy.
    """
    limit = min(max_utilization, SATURATED)
    load = crossing(lambda x: share_in_use(x * most) - limit, 0.9 * limit, 1e-9, SATURATED, 1e-7)
    rates = {name: limit * bound for name, bound in bounds.items()} | {vehicles: load * most}
    device = min(rates, key=rates.__getitem__)
    return rates[device], device


def rough_waits(demand: Demand, load: float, time: float, unhindered: float) -> Iterator[str]:
    """Yields a warning where the waits of a fleet's queueing network were seen to miss.

    Args:
        load: The rate, as a share of the most that the fleet can finish.
        time: The estimated time of a request.
        unhindered: That time if the request never has to wait.
    """
    if load > _NEAR_SATURATION:
        yield (
            f"The rate is {load:.0%} of the most that this fleet can finish. So near to that, the"
            " estimated times can be 25% off, and several times off from 95% on. Simulate."
        )
    elif not demand.is_poisson and unhindered < (1 - _MUCH_WAITING) * time:
        yield (
            "The estimate's waits are those of random arrivals, and lognormal ones are smoother, so"
            ' its times can be 25% above the simulated ones. Consider demand.arrivals = "poisson".'
        )
