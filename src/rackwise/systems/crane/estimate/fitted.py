"""All the numbers of the crane's estimate that were fitted to simulations.

`python benchmarks/crane_estimate.py fit` prints them anew.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Fitted:
    """Each number stands for a dependence that the model's averages cannot see.

    None plays a part for a crane with one load, single-deep random storage and no SKUs.

    Attributes:
        loads_away: How far a stock lies below its peak, in standard deviations of its swings.
        bursts: How much longer storages wait because a run of them uses up the near holes. It is a
            factor on the spread of the way out, as a share of a cycle, and on the load cubed.
        clustering: The loads of a SKU gather, so only this share of the older ones counts as a
            chance of a shorter way.
        uncovering: The share of a SKU's older loads that count as a chance to avoid digging.
        uncovering_flat_out: With "max", the power of a SKU's loads by which the odds of digging
            fall.
        open_lanes: The lanes with room among packed ones, if blockers go to the nearest.
        nearer_storages: The share by which that would shorten the way out of a storage, if all
            loads that are set down were blockers.
        late_detour: Where the detour to a retrieval that joins a running cycle lies, from that of
            the best tour, at 0, to that of a stop added at the end, at 1.
        lane_choice: The share of a SKU's further loads that count as a chance of a shorter wait
            for a slow conveying lane.
    """

    loads_away: float = 1.57
    bursts: float = 0.8
    clustering: float = 0.69
    uncovering: float = 0.46
    uncovering_flat_out: float = 1.32
    open_lanes: float = 8.95
    nearer_storages: float = 0.1
    late_detour: float = 0.57
    lane_choice: float = 0.1


FITTED = Fitted()
