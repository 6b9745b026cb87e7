"""Li's queueing model (section 4.5), as its tables were computed.

docs/background/papers.md lists where that differs from the printed formulas.
"""

import math

from rackwise.queueing.moments import Moments
from rackwise.queueing.queues import departure_scv, kingman_wait, multi_server_law
from rackwise.queueing.roots import crossing
from rackwise.systems.shuttle.estimate.core.service import Load, Operation, ServiceTimes

_TOLERANCE = 1e-8


class PublishedModel:
    """Rates are tasks of each kind per second, in one aisle. Pairs are (storage, retrieval)."""

    def __init__(self, operation: Operation, times: ServiceTimes) -> None:
        self.operation = operation
        self.shuttles = operation.shuttles
        self.bare_tiers = operation.tiers - operation.shuttles
        self.tasks = (times.storage, times.retrieval())
        self.ride = times.ferry + times.ferry + Moments(2 * times.boarding)
        self.transfer = times.to_station() + self.ride
        hoist = times.hoist.variance
        # A tote's time in a tour of one, and its half of a tour of two.
        self.alone = Moments(times.tour(1), 4 * hoist)
        half = Moments(times.tour(2) / 2, (2 * hoist + times.hop.variance) / 4)
        self.shared = self.alone if operation.lift_capacity == 1 else half
        self._dual = sum(task.dual.mean for task in self.tasks)
        self._single = sum(task.single.mean for task in self.tasks)
        self._moved = sum(self.transfer.mean + task.from_station.mean for task in self.tasks)

    def load(self, rate: float) -> Load:
        transfers = self._transfer_ratio(rate)
        dual = self._dual_ratio(rate, transfers)
        busy = self._utilization(rate, transfers, dual)
        # A tote has company on a lift as often as the lift is busy.
        lifts = rate * self.alone.mean / (1 + rate * (self.alone.mean - self.shared.mean))
        is_stable = max(busy, lifts) < 1
        times = self._cycle_times(rate, transfers, dual, lifts) if is_stable else [math.inf] * 2
        return Load(
            busy, lifts, lifts, 2 * rate * transfers * self.ride.mean, dual, transfers, *times
        )

    def _utilization(self, rate: float, transfers: float, dual: float) -> float:
        in_tier = dual * self._dual + (1 - dual) * self._single
        return rate * ((1 - transfers) * in_tier + transfers * self._moved) / self.shuttles

    def _dual_ratio(self, rate: float, transfers: float) -> float:
        def excess(dual: float) -> float:
            busy = min(1.0, self._utilization(rate, transfers, dual))
            when_busy = (1 - transfers) * (busy**3 - busy + 1) + transfers / 2
            return dual - (1 - busy) / 2 - busy * when_busy

        return crossing(excess, 0.5, 0.5, 1.0, _TOLERANCE) if self.operation.prefers_dual else 0.5

    def _transfer_ratio(self, rate: float) -> float:
        bare = self.bare_tiers
        if not bare:
            return 0.0
        no_shuttle = bare / self.operation.tiers

        def excess(transfers: float) -> float:
            busy = self._utilization(rate, transfers, self._dual_ratio(rate, transfers))
            law = multi_server_law(self.shuttles, busy, bare)
            ferrying = 2 * rate * transfers * self.ride.mean
            other_tier = sum(law[calls] * (1 - calls / bare) for calls in range(1, bare + 1))
            return transfers - no_shuttle * (1 - ferrying + ferrying * other_tier)

        bound = no_shuttle / max(1.0, no_shuttle * 2 * rate * self.transfer.mean)
        return crossing(excess, bound, 0.0, bound, _TOLERANCE)

    def _cycle_times(self, rate: float, transfers: float, dual: float, lifts: float) -> list[float]:
        busy, scv = self._utilization(rate, transfers, dual), self.operation.arrival_scv
        lift = self.alone.mixed(self.shared, lifts)
        in_tier = [task.in_tier(dual) for task in self.tasks]
        services = [
            stay.mixed(self.transfer + task.from_station, transfers)
            for stay, task in zip(in_tier, self.tasks, strict=True)
        ]
        to_shuttles = [
            max(1 - 1 / self.shuttles, s) for s in (departure_scv(lifts, scv, lift.scv), scv)
        ]
        overall = services[0].mixed(services[1], 0.5)
        to_lifts = (scv, departure_scv(busy, to_shuttles[1], overall.scv))
        queues = [
            (1 - transfers) * (gaps + (1 - transfers) * stay.scv) / 4 * busy**2 / (1 - busy)
            for gaps, stay in zip(to_shuttles, in_tier, strict=True)
        ]
        residual = busy * sum(service.mean**2 for service in services) / (4 * overall.mean)
        common = min(queues) * self._dual + residual
        return [
            (1 - transfers) * (common + (queue - min(queues)) * task.single.mean)
            + transfers * self._transfer_wait(rate, transfers, busy)
            + service.mean
            + kingman_wait(lifts, lift, gaps)
            + lift.mean
            for queue, task, service, gaps in zip(
                queues, self.tasks, services, to_lifts, strict=True
            )
        ]

    def _transfer_wait(self, rate: float, transfers: float, busy: float) -> float:
        if not transfers:
            return 0.0
        law = multi_server_law(self.shuttles, busy, self.bare_tiers)
        calls = sum(n * share for n, share in enumerate(law)) + self.bare_tiers * (1 - sum(law))
        return max(0.0, calls / (2 * rate * transfers) - self.transfer.mean)
