"""The service times of an aisle's devices (Li, sections 4.5.1 and 4.5.2).

They depend on neither the fleet nor the rate, so they are kept for each rack.
"""

import functools

import numpy as np
from numpy.typing import NDArray

from rackwise.queueing.moments import Moments
from rackwise.systems.shuttle.estimate.core.service import ServiceTimes, TaskTimes
from rackwise.systems.shuttle.estimate.core.visits import Visits
from rackwise.systems.shuttle.estimate.fill import fill_bins, tier_deviation
from rackwise.systems.shuttle.scenario import (
    Drive,
    Rack,
    ShuttleLift,
    Shuttles,
    ShuttleScenario,
    ToteLifts,
)

Array = NDArray[np.float64]


def service_times(scenario: ShuttleScenario, per_hour: float) -> ServiceTimes:
    """At an aisle's rate, which bears on them only through the spread of the fill."""
    return _service_times(
        scenario.rack.model_copy(update={"aisles": 1}),
        scenario.shuttles.model_copy(update={"per_aisle": None}),
        scenario.tote_lifts,
        scenario.shuttle_lift,
        scenario.control.storage != "random",
        scenario.demand.fill,
        round(tier_deviation(scenario, per_hour), 3),
    )


@functools.lru_cache(maxsize=256)
def _service_times(
    rack: Rack,
    shuttles: Shuttles,
    tote_lifts: ToteLifts,
    shuttle_lift: ShuttleLift,
    closest_open: bool,
    fill: float,
    deviation: float,
) -> ServiceTimes:
    visits = Visits(rack.columns, rack.depth, closest_open)
    for level, probability in fill_bins(fill, deviation):
        visits.add(level, probability)
    tier = _Tier(rack, shuttles, visits)
    ratio = float(tier.blocked.sum())
    free = tier.retrieval(tier.free, Moments(0.0))
    blocked = tier.retrieval(tier.blocked, tier.relocation()) if ratio else free
    levels = np.array(rack.tier_levels)
    gaps = np.subtract.outer(levels, levels)
    return ServiceTimes(
        relocation_ratio=ratio,
        storage=tier.storage(),
        free_retrieval=free,
        blocked_retrieval=blocked,
        to_station_after_storage=_moments(tier.to_station, tier.stored),
        to_station_after_retrieval=Moments(float(tier.to_buffers[-1])),
        ferry=_moments(_travel(shuttle_lift, gaps)),
        boarding=shuttle_lift.handling_time,
        hoist=_moments(_travel(tote_lifts, levels)),
        hop=_moments(_travel(tote_lifts, gaps)),
        lift_handling=tote_lifts.handling_time,
    )


def _moments(values: Array, weights: Array | None = None) -> Moments:
    """Of a discrete law. The weights need not sum to 1, and are equal when left out."""
    shares = 1 / values.size if weights is None else weights / weights.sum()
    mean = float((shares * values).sum())
    return Moments(mean, float((shares * (values - mean) ** 2).sum()))


def _travel(drive: Drive, distances: Array) -> Array:
    return np.fromiter(map(drive.motion.time, distances.ravel().tolist()), float)


class _Tier:
    """Means over the columns of one tier."""

    def __init__(self, rack: Rack, shuttles: Shuttles, visits: Visits) -> None:
        gaps = rack.column_width * np.arange(rack.columns, dtype=float)
        by_gap = _travel(shuttles, gaps)
        self.to_buffers = (
            _travel(shuttles, gaps + rack.first_column) if rack.first_column else by_gap
        )
        self.to_station = by_gap[::-1]
        self._storages, self.free, self.blocked, self._relocated = (
            np.asarray(law).reshape(rack.depth, rack.columns)
            for law in (visits.stored, visits.free, visits.blocked, visits.relocated)
        )
        self.stored = self._storages.sum(axis=0)
        self._handling = np.array(shuttles.slot_times[: rack.depth][::-1])[:, None]
        self._buffer = Moments(shuttles.buffer_time)
        kernel = np.concatenate([by_gap[:0:-1], by_gap])
        self._size = 1 << len(kernel).bit_length()
        self._spectra = np.fft.rfft([kernel, kernel**2], self._size)
        self._from_stored = self._drives_from(self.stored)

    def storage(self) -> TaskTimes:
        task = self._buffer + _moments(self.to_buffers + self._handling, self._storages)
        return TaskTimes(
            single=_moments(self.to_buffers, self.stored) + task,
            dual=task,
            from_station=Moments(float(self.to_buffers[-1])) + task,
        )

    def retrieval(self, slots: Array, extra: Moments) -> TaskTimes:
        rest, fixed = self._handling + self.to_buffers, self._buffer + extra
        mean, variance = self._from_stored
        spread = Moments(0.0, _moments(variance, slots.sum(axis=0)).mean)
        return TaskTimes(
            dual=_moments(mean + rest, slots) + spread + fixed,
            single=_moments(self.to_buffers + rest, slots) + fixed,
            from_station=_moments(self.to_station + rest, slots) + fixed,
        )

    def relocation(self) -> Moments:
        """Loading the blocker, there and back to its new slot, and unloading it."""
        targets, blockers = self._relocated, self.blocked[0]
        mean, variance = self._drives_from(targets.sum(axis=0))
        spread = Moments(0.0, 4 * _moments(variance, blockers).mean)
        unloading = _moments(self._handling[:, 0], targets.sum(axis=1))
        return (
            Moments(float(self._handling[-1, 0]))
            + _moments(2 * mean, blockers)
            + spread
            + unloading
        )

    def _drives_from(self, columns: Array) -> tuple[Array, Array]:
        """For each column, the mean and variance of the drive from a column of the given law."""
        count = len(columns)
        spectrum = np.fft.rfft(columns / columns.sum(), self._size)
        mean, square = np.fft.irfft(self._spectra * spectrum, self._size)[
            :, count - 1 : 2 * count - 1
        ]
        return mean, np.maximum(square - mean**2, 0)
