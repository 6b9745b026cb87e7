"""How near to its limit an estimate may go."""

from collections.abc import Callable, Mapping

from rackwise.queueing.roots import crossing

SATURATED = 0.9999  # a load from here on has no steady state


def fleet_capacity(
    vehicles: str,
    share_in_use: Callable[[float], float],
    most: float,
    bounds: Mapping[str, float],
    max_utilization: float,
) -> tuple[float, str]:
    """The rate at which the vehicles or a device are first that busy, and which it is.

    `most` is the fleet's largest rate, and `bounds` are those at which each device is always busy.
    """
    limit = min(max_utilization, SATURATED)
    load = crossing(lambda x: share_in_use(x * most) - limit, 0.9 * limit, 1e-9, SATURATED, 1e-7)
    rates = {name: limit * bound for name, bound in bounds.items()} | {vehicles: load * most}
    device = min(rates, key=rates.__getitem__)
    return rates[device], device
