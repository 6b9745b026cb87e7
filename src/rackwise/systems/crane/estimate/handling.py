"""What a crane does at its stops: its handling, and the digging for loads behind others."""

from dataclasses import dataclass

import numpy as np

from rackwise.queueing.moments import Moments
from rackwise.systems.crane.estimate.face import moments_of
from rackwise.systems.crane.estimate.stacks import Stacks
from rackwise.systems.crane.scenario import CraneScenario


@dataclass(frozen=True)
class Handling:
    """All times are in seconds.

    Attributes:
        first_at_io: Picking up or setting down one load at the I/O point.
        further_at_io: Each further load there.
        put: Setting a storage down in its slot.
        put_along: The same, in the lane of the storage before it.
        shared_lanes: The share of the storages that go to the lane of the one before.
        fetch: Picking a retrieval up, with all the relocations that this needs.
        digging_travel: The part of that in which the crane moves.
    """

    first_at_io: float
    further_at_io: float
    put: Moments
    put_along: float
    shared_lanes: float
    fetch: Moments
    digging_travel: float

    def at_io(self, loads: int) -> float:
        return self.first_at_io + (loads - 1) * self.further_at_io if loads else 0.0


def handling_of(
    scenario: CraneScenario, stacks: Stacks, trip: Moments, shared_lanes: float
) -> Handling:
    """`trip` is the way from a blocker's lane to its new one."""
    cranes, depth = scenario.cranes, stacks.depth
    times = np.array(scenario.slot_times[:depth])
    loads, blockers = np.nonzero(np.tri(depth + 1, depth, -1))
    shares, reached = stacks.wanted[loads, blockers], np.append(0, times.cumsum())
    picking = reached[depth - loads + blockers + 1] - reached[depth - loads]
    # Each slot is filled as often as it is emptied, so setting down takes as long as picking up.
    put = float(shares @ picking) / (1 + stacks.relocations)
    fetch = moments_of(picking + blockers * (put + 2 * trip.mean), shares)
    # The blockers of one retrieval tend to go to the same lane, so their trips add up in full.
    trips = Moments(0.0, 4 * trip.variance * float(shares @ blockers**2))
    extra, at_io = cranes.extra_load_time, cranes.seconds_at_io
    return Handling(
        first_at_io=at_io,
        further_at_io=at_io if extra is None else extra,
        put=Moments(put, moments_of(times[depth - loads + blockers], shares).variance),
        put_along=put if extra is None else extra,
        shared_lanes=shared_lanes,
        fetch=fetch + trips,
        digging_travel=2 * trip.mean * stacks.relocations,
    )
