"""All the numbers of the crane's estimate that were fitted to simulations.

`python benchmarks/crane_estimate.py fit` prints them anew.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fitted:
    """Each number stands for a dependence that the model's averages cannot see.

    Attributes:
        loads_away: The loads that are out of the rack at a rate, in standard deviations of the
            stock's change over an unbalanced window.
        packed_holes: The open slots among those in use under closest-open, in the same unit.
        stirred_loads: Under other rules, the loads that these swings keep from settling, likewise.
        bursts: How much longer storages wait because a run of them uses up the near holes. It is a
            factor on the spread of the way out, as a share of a cycle, and on the load cubed.
        clustering: The loads of a SKU gather, so only this share of the older ones counts.
        uncovering: The share of a SKU's further loads that count as a chance to avoid digging.
        open_lanes: The lanes with room that a blocker can reach among packed ones, as a multiple
            of the cube root of the lanes in use.
        late_detour: Where the detour to a retrieval that joins a running cycle lies, from that of
            the best tour, at 0, to that of a stop added at the end, at 1.
    """

    loads_away: float = 1.5
    packed_holes: float = 1.0
    stirred_loads: float = 1.0
    bursts: float = 1.0
    clustering: float = 0.7
    uncovering: float = 0.7
    uncovering_flat_out: float = 1.3
    nearer_storages: float = 0.2
    open_lanes: float = 10.0
    late_detour: float = 0.6


FITTED = Fitted()
