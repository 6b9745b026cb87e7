"""What the crane gains by taking the nearest of a SKU's loads."""

import numpy as np

from rackwise.systems.crane.estimate.visits import Array, Visits

_POINTS = 144
_STRIDE = 89  # with the count, two Fibonacci numbers: the points then lie evenly in the plane
_ROUNDS = 12


def with_copies(
    visits: Visits, from_io: Array, drives: Array, hoists: Array
) -> list[tuple[float, float]]:
    """Factors on the leg out and on the leg between, for a share of dual cycles of 0, 1/2 and 1.

    This is a mean-field model on a sample of the slots. The loads of a SKU lie independently
    where the rack is full, and storages go where it is open. Slots that are easy to reach are
    emptied more often, so the holes gather there until each is filled as often as emptied.
    """
    columns, tiers = _sample(visits.shares)
    out = from_io[columns, tiers]
    between = np.maximum(drives[abs(np.subtract.outer(columns, columns))], hoists[tiers][:, tiers])
    if not between.any():
        return [(1.0, 1.0)] * 3
    times = np.vstack([between, out])  # from each storage slot, and last from the I/O point
    order = np.argsort(times, axis=1, kind="stable")
    grid = np.linspace(0, 1, 257) ** 2  # a share of the loads, finer near zero
    none_nearer = sum(share * (1 - grid) ** count for count, share in visits.copies.items())
    factors = []
    for dual in (0.0, 0.5, 1.0):
        holes = np.full(_POINTS, visits.holes)
        for _ in range(_ROUNDS):
            loads = (1 - holes) / (1 - holes).sum()
            chosen = -np.diff(np.interp(loads[order].cumsum(axis=1), grid, none_nearer), prepend=1)
            origins = np.append(dual * holes / holes.sum(), 1 - dual)
            emptied = np.bincount(order.ravel(), (origins[:, None] * chosen).ravel())
            holes = (holes + _balanced(emptied / loads, visits.holes)) / 2
        legs = (np.take_along_axis(times, order, axis=1) * chosen).sum(axis=1)[:-1]
        stored = holes / holes.sum()
        factors.append((float(stored @ out / out.mean()), float(stored @ legs / between.mean())))
    return factors


def _sample(shares: Array) -> tuple[np.ndarray, np.ndarray]:
    """Returns the columns and tiers of points that stand for equal shares of the visits."""
    steps = np.arange(_POINTS)
    columns = np.searchsorted(shares.sum(axis=1).cumsum(), (steps + 0.5) / _POINTS)
    below = shares[columns].cumsum(axis=1)
    heights = (steps * _STRIDE % _POINTS + 0.5) / _POINTS * below[:, -1]
    return columns, (below < heights[:, None]).sum(axis=1)


def _balanced(hazards: Array, mean: float) -> Array:
    """Returns the open shares whose odds go with the hazard of being emptied, and that have this
    mean.
    """
    low, high = -30.0, 60.0
    for _ in range(24):
        middle = (low + high) / 2
        holes = 1 - 1 / (1 + np.exp(middle) * np.maximum(hazards, 1e-12))
        low, high = (middle, high) if holes.mean() < mean else (low, middle)
    return np.asarray(np.minimum(holes, 1 - 1e-9))
