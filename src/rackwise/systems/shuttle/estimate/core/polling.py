"""Our model of an aisle: the shuttle lift is one server that polls the tiers without a shuttle.

Each tier is an M/G/1 queue whose server must first be fetched if it was taken away. The tiers
that call for one are the finite sources of a second queue, at the shuttle lift. A long wait
there makes for long visits, long visits keep the shuttles busy, and busy shuttles hold up the
lift; the model is the fixed point of that loop.
"""

from __future__ import annotations

import math
from typing import Final, final

from rackwise.queueing.moments import Moments
from rackwise.queueing.queues import served_per_busy_period
from rackwise.queueing.roots import crossing
from rackwise.systems.shuttle.estimate.core.fitted import Coefficients
from rackwise.systems.shuttle.estimate.core.service import Load, Operation, ServiceTimes, TaskTimes
from rackwise.systems.shuttle.estimate.core.tours import lift_load


@final
class PollingModel:
    """Rates are tasks of each kind per second, in one aisle."""

    def __init__(self, operation: Operation, times: ServiceTimes, fitted: Coefficients) -> None:
        self.operation: Final = operation
        self.times: Final = times
        self.fitted: Final = fitted
        self.retrieval: Final = times.retrieval()
        self.task: Final = times.storage.mixed(self.retrieval, 0.5)
        # The target is another tier, and the lift may still stand at the shuttle it fetches.
        tiers = operation.tiers
        legs = (2.0 - 1.0 / operation.shuttles) * tiers / max(1, tiers - 1)
        self.ride: Final = legs * times.ferry.mean + 2.0 * times.boarding
        self.transfer: Final = times.to_station() + Moments(self.ride, 2.0 * times.ferry.variance)
        # How much more often than half the time a request follows one of the other kind.
        sigma = math.sqrt(math.log1p(operation.arrival_scv))
        self.alternation: Final = 0.0 if operation.is_poisson else math.erfc(sigma / 2.0) - 0.5

    def load(self, rate: float) -> Load:
        operation, times, fitted = self.operation, self.times, self.fitted
        tiers = _Tiers(self, rate, self._dual_ratio(rate))
        busy, scv = min(1.0, tiers.utilization), operation.arrival_scv
        # Few busy shuttles deliver evenly, and many at random.
        smoothing = busy * busy / math.sqrt(operation.shuttles)
        delivered = max(0.0, 1.0 - smoothing + (scv - 1.0) * (1.0 - busy) * (1.0 - busy))
        is_lognormal = not operation.is_poisson
        up, up_time = lift_load(times, fitted, operation.lift_capacity, rate, scv, is_lognormal)
        down, down_time = lift_load(times, fitted, operation.lift_capacity, rate, delivered, False)
        return Load(
            shuttles=tiers.utilization,
            storage_lift=up,
            retrieval_lift=down,
            shuttle_lift=tiers.transfers * self.ride,
            dual_cycle_ratio=tiers.dual,
            transfer_ratio=tiers.transfers / (2.0 * rate),
            storage_time=up_time + tiers.time_for(times.storage),
            retrieval_time=tiers.time_for(self.retrieval) + down_time,
        )

    def _dual_ratio(self, rate: float) -> float:
        """Returns the share of dual cycles.

        The more tasks a shuttle leaves behind, the likelier one of the other kind is there.
        """
        by_chance = 0.5 + self.alternation / self.operation.shuttles
        if not self.operation.prefers_dual:
            return min(by_chance, 1.0)

        def excess(dual: float) -> float:
            tiers = _Tiers(self, rate, dual)
            choice = 1.0 + self.fitted.pairing / (tiers.arrivals * tiers.time_for(self.task))
            return dual - by_chance - (1.0 - by_chance) / (choice * choice)

        return crossing(excess, by_chance, by_chance, 1.0, 1e-7)


@final
class _Tiers:
    """The shuttles' side of the aisle, at a given rate and share of dual cycles."""

    def __init__(self, model: PollingModel, rate: float, dual: float) -> None:
        operation = model.operation
        self.model: Final = model
        self.dual: Final = dual
        self.bare: Final = operation.tiers - operation.shuttles
        self.arrivals: Final = 2.0 * rate / operation.tiers  # at one tier
        self.service: Final = model.task.in_tier(dual)
        self.tier_load: Final = self.arrivals * self.service.mean
        # What the first task of a visit takes longer, for starting at the far end.
        self.detour: Final = model.task.from_station.mean - self.service.mean
        self.utilization = self.tier_load * operation.tiers / operation.shuttles
        self.transfers = 0.0  # per second
        self._setup_wait = 0.0
        if self.bare and self.utilization < 1.0:
            self._add_transfers()

    def time_for(self, kind: TaskTimes) -> float:
        """Returns the time from a task's arrival on its tier until the shuttle is done with it."""
        if self.utilization >= 1.0:
            return math.inf
        model, operation = self.model, self.model.operation
        moved = self.transfers / (self.arrivals * operation.tiers)
        own = kind.in_tier(self.dual).mixed(kind.from_station, moved).mean
        pace = self.service.mean
        if operation.prefers_dual:
            # A long queue is worked off in dual cycles, but for the kind that is in excess.
            slower = model.fitted.singles * (1.0 - self.dual) * (kind.single.mean - kind.dual.mean)
            pace = min(pace, model.task.dual.mean + slower)
        gaps = 1.0 + (operation.arrival_scv - 1.0) / operation.tiers
        # The drive out to a slot is paid for again by a storage that follows.
        echo = (1.0 - self.dual) * model.times.storage.dual.variance
        work = gaps * self.service.mean * self.service.mean + self.service.variance + echo
        queueing = self.arrivals * work / 2.0 / (1.0 - self.arrivals * pace)
        return queueing + self._setup_wait - moved * self.detour + own

    def _add_transfers(self) -> None:
        """Finds how long a tier's call waits for its transfer to start.

        A tier is bare for 1 / arrivals until it calls, and then for that wait. So the wait fixes
        the rate of transfers, which must be what the lift's queue lets through.
        """
        model, arrivals, bare = self.model, self.arrivals, self.bare
        fitted, operation = model.fitted, model.operation
        bursts = (
            fitted.bursts * (operation.arrival_scv - 1.0) - fitted.regularity * model.alternation
        )
        bursts *= bare / operation.tiers

        def excess(stretch: float) -> float:
            turn = self._turn(math.expm1(stretch) / arrivals)
            served = served_per_busy_period(bare, arrivals, turn.mean, max(-1.0, turn.scv + bursts))
            return stretch - math.log(bare * arrivals * turn.mean + 1.0 / served)

        call = math.expm1(crossing(excess, 0.0, 0.0, 12.0, 1e-9)) / arrivals
        spread = call / (1.0 + fitted.crowding * arrivals * call)
        setup = model.transfer + Moments(call + self.detour, spread * spread)
        self.transfers = bare / (1.0 / arrivals + call)
        lost = setup.mean / arrivals + setup.square / 2.0
        self._setup_wait = self.transfers / operation.tiers * lost / (1.0 - self.tier_load)
        self.utilization += (
            self.transfers * (model.transfer.mean + self.detour) / operation.shuttles
        )

    def _turn(self, call: float) -> Moments:
        """Returns the lift's time from one transfer until it can start the next."""
        model, arrivals, tier_load = self.model, self.arrivals, self.tier_load
        shuttles, transfer, fitted = model.operation.shuttles, model.transfer, model.fitted
        transfers = self.bare / (1.0 / arrivals + call)
        working = max(1e-12, model.operation.tiers * tier_load + transfers * self.detour)
        on_tiers = max(shuttles - transfers * transfer.mean, working)
        first_task = self.detour + self.service.mean
        visit = (first_task + tier_load * (call + transfer.mean)) / (1.0 - tier_load)
        spell = working / (transfers + arrivals * (on_tiers - working))
        # The next transfer needs an idle shuttle, and the one just brought is not.
        none_idle = math.pow(working / on_tiers, fitted.scarcity * (shuttles - 1))
        if shuttles > 1:
            none_idle *= math.exp(-fitted.recovery * transfer.mean / visit)
        until_idle = 1.0 / (1.0 / visit + (shuttles - 1) / spell)
        return transfer + Moments(0.0).mixed(Moments(until_idle), none_idle)
