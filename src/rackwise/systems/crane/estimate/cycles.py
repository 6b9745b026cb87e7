"""From a crane's legs and handling to the time of each kind of cycle."""

import math
from dataclasses import dataclass
from itertools import product

import numpy as np

from rackwise.systems.crane.estimate.ages import Array
from rackwise.systems.crane.estimate.chain import Cycles, Dwell
from rackwise.systems.crane.estimate.handling import Handling
from rackwise.systems.crane.estimate.legs import Legs


@dataclass(frozen=True)
class Routing:
    """How a crane goes from stop to stop. Arrays have a row for each number of storages.

    Attributes:
        shortest: The travel as a share of that in random order, for each number of retrievals.
            It is None if the crane makes its stops as they were chosen.
        late_detour: See `Fitted`.
        lane_waits: The wait for conveying lanes in each number of stops from the cycle's start.
        late_lane_wait: The wait at a stop that is chosen only as the crane sets out for it.
        lane_variance: The variance of a lane's time.
    """

    loads: int
    shortest: Array | None = None
    late_detour: float = 1.0
    lane_waits: Array | None = None
    late_lane_wait: float = 0.0
    lane_variance: float = 0.0


def cycles_of(legs: Legs, handling: Handling, routing: Routing) -> Cycles:
    counts = range(routing.loads + 1)
    table = np.zeros((8, *[len(counts)] * 3))
    for storages, planned, late in product(counts, repeat=3):
        if storages + planned and planned + late <= routing.loads:
            table[:, storages, planned, late] = _cycle(
                legs, handling, routing, storages, planned, late
            )
    return Cycles(*table)


def dwell_of(legs: Legs, dwell: str) -> Dwell | None:
    """Returns None for a crane that waits at the I/O point."""
    longer_back = legs.back.mean - 2 * legs.lone.mean
    if dwell == "in-place":
        return Dwell(0.0, None, legs.out.mean, legs.out.variance, legs.onward.mean + longer_back)
    if dwell == "mid-rack":
        to_slot = legs.to_middle * legs.onward.mean / max(legs.between.mean, 1e-9) + longer_back
        return Dwell(legs.to_middle, legs.middle_to_io, legs.middle_to_io, 0.0, to_slot)
    return None


def _cycle(
    legs: Legs, handling: Handling, routing: Routing, storages: int, planned: int, late: int
) -> tuple[float, ...]:
    """Returns the fields of `Cycles` for one kind of cycle."""
    retrievals, shared = planned + late, handling.shared_lanes
    count, repeats = storages + retrievals, max(storages - 1, 0)
    travel = sum(
        math.comb(repeats, saved)
        * shared**saved
        * (1 - shared) ** (repeats - saved)
        * _travel(legs, routing, storages - saved, planned, late)
        for saved in range(repeats + 1 if shared else 1)
    )
    first = legs.out if storages else legs.lone
    last = legs.back if storages and retrievals else first
    # A good order shortens all legs alike.
    inner = repeats * legs.between.mean + (count - 1 - repeats) * legs.onward.mean
    scale = min(1.0, travel / max(first.mean + inner + last.mean, 1e-9))
    putting = storages * handling.put.mean
    putting += repeats * shared * (handling.put_along - handling.put.mean)
    waits, first_waits = 0.0, 0.0
    if routing.lane_waits is not None:
        waits, first_waits = routing.lane_waits[storages, [storages + planned, storages]]
        waits += late * routing.late_lane_wait / (storages + planned)
    stops = putting + retrievals * handling.fetch.mean + waits
    total = handling.at_io(storages) + travel + stops + handling.at_io(retrievals)
    inner_variance = repeats * legs.between.variance + (count - 1 - repeats) * legs.onward.variance
    stops_variance = storages * handling.put.variance + retrievals * handling.fetch.variance
    stops_variance += min(waits * waits, routing.lane_variance)
    early = scale**2 * (first.variance + inner_variance) + stops_variance
    covariance = 2 * first.variance if count == 1 else legs.covariance
    echo = 1.0 if count == 1 else legs.echo if (storages, planned, late) == (1, 0, 1) else 0.0
    before = _retrievals_before(routing, storages, planned)
    stored = handling.at_io(storages) + scale * first.mean + first_waits
    stored += (repeats / 2 + before) * scale * inner / max(count - 1, 1)
    stored += (putting + handling.put.mean) / 2 + before * handling.fetch.mean
    own = first.variance / max(first.variance + handling.put.variance, 1e-18) if storages else 1.0
    if count == 1 and retrievals:
        own = first.variance / max(early, 1e-18)
    return (
        total - scale * last.mean - handling.at_io(retrievals),
        early,
        total,
        max(0.0, early + scale**2 * (last.variance + covariance)),
        echo * own,
        stored,
        total - max(retrievals - 1, 0) * handling.further_at_io / 2,
        travel + retrievals * handling.digging_travel,
    )


def _travel(legs: Legs, routing: Routing, storages: int, planned: int, late: int) -> float:
    """Returns the travel of a cycle with that many stops, of which some were added on the way."""
    best = _planned_travel(legs, routing, storages, planned + late)
    if not late:
        return best
    at_the_end = _planned_travel(legs, routing, storages, planned) + late * legs.onward.mean
    if not planned:
        at_the_end += legs.back.mean - legs.out.mean
    return best + routing.late_detour * (at_the_end - best)


def _planned_travel(legs: Legs, routing: Routing, storages: int, retrievals: int) -> float:
    """Returns the travel of a cycle whose stops are all known at its start."""
    out, between, onward = legs.out.mean, legs.between.mean, legs.onward.mean

    def without_choice(retrievals: int) -> float:
        share = 1.0 if routing.shortest is None else float(routing.shortest[storages, retrievals])
        return share * (2 * out + (storages + retrievals - 1) * between)

    if not retrievals:
        return without_choice(0)
    detours = retrievals if storages else retrievals - 1
    start = without_choice(0) + legs.back.mean - out if storages else 2 * legs.lone.mean
    if not detours or min(onward, between) < 1e-9:
        return start
    if routing.shortest is None:
        # Each retrieval lies near its own storage, but the crane has gone on to the others.
        far = min(storages, retrievals) if storages > 1 else 0
        return start + far * between + (detours - far) * onward
    detour = (without_choice(retrievals) - without_choice(retrievals - detours)) / detours
    # The choice of a load and the choice of the order each cut the detour. Either is exact alone.
    return start + detours / (1 / max(detour, 1e-9) + max(1 / onward - 1 / between, 0))


def _retrievals_before(routing: Routing, storages: int, planned: int) -> float:
    """Returns about how many retrievals the crane picks up before an average storage.

    It is half of those for which there is room by then. A tour that is as short in both directions
    begins with the storage, and with two stops every tour is.
    """
    stops = storages + planned
    if routing.shortest is None or stops < 3:
        return 0.0
    return min(planned, routing.loads - (storages + 1) / 2) / 2 * (stops - 2) / (stops - 1)
