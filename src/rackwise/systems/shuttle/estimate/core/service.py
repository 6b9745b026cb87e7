"""What the queueing models of an aisle take, and what they give."""

from __future__ import annotations

from dataclasses import dataclass

from rackwise.queueing.moments import Moments


@dataclass(frozen=True)
class TaskTimes:
    """A shuttle's time for one kind of task, by where it starts."""

    dual: Moments  # after a task of the other kind
    single: Moments  # after one of the same kind
    from_station: Moments

    def in_tier(self, dual_share: float) -> Moments:
        return self.single.mixed(self.dual, dual_share)

    def mixed(self, other: TaskTimes, share: float) -> TaskTimes:
        return TaskTimes(
            self.dual.mixed(other.dual, share),
            self.single.mixed(other.single, share),
            self.from_station.mixed(other.from_station, share),
        )


@dataclass(frozen=True)
class ServiceTimes:
    """Li's twelve cases (Table 4.4) are sums of these. Means over two tiers include equal ones."""

    relocation_ratio: float
    storage: TaskTimes
    free_retrieval: TaskTimes
    blocked_retrieval: TaskTimes
    to_station_after_storage: Moments
    to_station_after_retrieval: Moments
    ferry: Moments  # the shuttle lift, from one tier to another
    boarding: float
    hoist: Moments  # a tote lift, between the floor and a tier
    hop: Moments  # and from one tier to another
    lift_handling: float

    def retrieval(self) -> TaskTimes:
        return self.free_retrieval.mixed(self.blocked_retrieval, self.relocation_ratio)

    def tour(self, totes: float) -> float:
        """Returns the mean time of a tote lift's round with that many totes."""
        stops = (totes - 1.0) * self.hop.mean + 2.0 * totes * self.lift_handling
        return 2.0 * self.hoist.mean + stops

    def to_station(self) -> Moments:
        return self.to_station_after_storage.mixed(self.to_station_after_retrieval, 0.5)


@dataclass(frozen=True)
class Operation:
    """How the aisle is equipped and run."""

    tiers: int
    shuttles: int
    lift_capacity: int
    prefers_dual: bool
    arrival_scv: float
    is_poisson: bool = False  # the gaps between requests are exponential, and not lognormal


@dataclass(frozen=True)
class Load:
    """An aisle at one rate. Where a utilization reaches 1, the cycle times are infinite."""

    shuttles: float
    storage_lift: float
    retrieval_lift: float
    shuttle_lift: float
    dual_cycle_ratio: float
    transfer_ratio: float
    storage_time: float
    retrieval_time: float
