"""Our model of a tote lift: a single server that takes a batch."""

from __future__ import annotations

import math

from rackwise.systems.shuttle.estimate.core.fitted import Coefficients
from rackwise.systems.shuttle.estimate.core.service import ServiceTimes

_ROUNDS = 8


def lift_load(
    times: ServiceTimes,
    fitted: Coefficients,
    capacity: int,
    rate: float,
    arrival_scv: float,
    is_lognormal: bool,
) -> tuple[float, float]:
    """Returns the utilization, and a tote's mean time from its arrival until it is set down."""
    hoist, hop, handling = times.hoist, times.hop, times.lift_handling
    fastest = times.tour(float(capacity)) / capacity
    saturation = rate * fastest
    if saturation >= 1.0:
        return saturation, math.inf
    if saturation == 0.0:
        return 0.0, 0.0
    variance = 4.0 * hoist.variance
    if capacity > 1:
        variance = 2.0 * hoist.variance + (capacity - 1) * hop.variance
    variability = (arrival_scv + variance / (capacity * fastest * fastest)) / 2.0
    # Lognormal gaps are seldom short, which tells until the queue is long.
    evenness = 1.0
    if is_lognormal:
        evenness = math.pow(saturation, fitted.evenness / max(arrival_scv, 0.01))
    # Sakasegawa's wait for a server with so many places; for one place, Kingman's.
    behind = math.pow(saturation, math.sqrt(2.0 * capacity + 2.0)) / (1.0 - saturation) * fastest
    totes, busy, wait = 1.0, saturation, 0.0
    for _round in range(_ROUNDS):
        busy = rate * times.tour(totes) / totes
        wait = evenness * variability * (busy * times.tour(totes) + behind)
        # The totes that join a tour are geometric in number, up to the places that are left.
        met = fitted.company * rate * (wait + evenness * (hoist.mean + handling))
        totes = (1.0 - math.pow(met / (1.0 + met), float(capacity))) * (1.0 + met)
    return busy, wait + times.tour(1.0)
