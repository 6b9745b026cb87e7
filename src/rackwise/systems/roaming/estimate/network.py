"""Shuttles and lifts as a closed network, without any sequence. Rates are per second."""

from bisect import bisect_left
from dataclasses import dataclass, field
from typing import NamedTuple

from rackwise.queueing.moments import Moments
from rackwise.queueing.queues import chance_of_waiting, served_per_busy_period
from rackwise.queueing.roots import crossing
from rackwise.systems.shared.saturation import SATURATED


class Load(NamedTuple):
    """At a rate. `outside` is the wait for a shuttle, and the other times are within a cycle."""

    shuttles: float
    lifts: float
    parked: float  # the share of cycles in which a shuttle finds no work waiting
    travel: float
    conflicts: float
    cycle: float
    outside: float


@dataclass(frozen=True)
class Network:
    """Each lift is a single server for its share of the fleet, which otherwise travels."""

    shuttles: int
    lifts: int
    lift: Moments
    travel: float
    travel_variability: float
    holdups: float = 0.0  # seconds in each cycle
    crowding: float = 0.0  # the seconds that a shuttle loses for each other one that travels
    # What matters only while work is short:
    variability: float = 1.0  # of the requests
    single_travel: float = 0.0
    parking: float = 0.0  # the lift's seconds to set a shuttle aside and to take it on again
    pairing_wait: float = 0.0
    _known: dict[int, float] = field(default_factory=dict, compare=False)

    @property
    def lift_bound(self) -> float:
        return self.lifts / self.lift.mean

    def throughput(self, under_way: int) -> float:
        """Returns the throughput of so many shuttles that are never short of work."""
        if under_way not in self._known:

            def excess(share: float) -> float:
                away = self.travel + self.conflicts(share * self.lift_bound, under_way)
                each, extra = divmod(under_way, self.lifts)
                busy = (self.lifts - extra) * self._busy(each, away)
                return share - (busy + extra * self._busy(each + 1, away)) / self.lifts

            self._known[under_way] = self.lift_bound * crossing(excess, 0.5, 0.0, 1.0, 1e-9)
        return self._known[under_way]

    def conflicts(self, rate: float, under_way: int) -> float:
        """Returns the seconds that a shuttle loses to others in a cycle.

        A shuttle that is held up is in the way for longer, so the loss feeds on itself.
        """
        others = min(SATURATED, rate * self.crowding * (under_way - 1) / max(under_way, 1))
        return (self.travel + self.holdups) / (1 - others) - self.travel

    def load(self, rate: float) -> Load:
        """Returns how busy the devices are at a rate, which must be below the
        fleet's throughput.
        """
        most = self.throughput(self.shuttles)

        def excess(parked: float) -> float:
            load = self._load_if(rate, parked, most)
            has_shuttle = 1 - chance_of_waiting(self.shuttles, load.shuttles)
            return parked - has_shuttle * (1 - float(load.lifts ** (3.5 * self.lifts**0.7)))

        return self._load_if(rate, crossing(excess, 0.5, 0.0, 1.0, 1e-6), most)

    def capacity(self, limit: float) -> tuple[float, str]:
        """Returns the rate at which the shuttles or the lifts are that busy, and which."""
        most = SATURATED * self.throughput(self.shuttles)

        def excess(share: float) -> float:
            return max(self.load(share * most)[:2]) - limit

        rate = most * (
            1.0 if limit >= SATURATED else crossing(excess, 0.8 * limit, 1e-9, 1.0, 1e-5)
        )
        load = self.load(rate)
        return rate, "lifts" if load.lifts > load.shuttles else "shuttles"

    def _busy(self, shuttles: int, away: float) -> float:
        """Returns a lift's share of time.

        Its queue lies between that of fixed times and that of exponential travel, which is exact
        (Takács), and is far nearer to the second.
        """
        if shuttles == 0:
            return 0.0
        mean, away = self.lift.mean, max(away, 1e-9)
        served = served_per_busy_period(shuttles - 1, 1 / away, mean, self.lift.scv)
        longest, shortest = shuttles * mean + away / served, max(shuttles * mean, away + mean)
        randomness = min(1.0, max(self.travel_variability**2, self.lift.scv)) ** 0.125
        return shuttles * mean / (shortest + float(randomness) * (longest - shortest))

    def _load_if(self, rate: float, parked: float, most: float) -> Load:
        """Returns the load for an assumed share of shuttles that are parked.

        `singles` is the share of retrievals that go without a storage.
        """
        chances, mean = rate * self.pairing_wait / max(self.variability**2, 0.05), self.lift.mean
        singles = max(0.0, min(parked ** (1 / 3) / (1 + chances), SATURATED * most / rate - 1))
        cycles, saved = rate * (1 + singles), self.travel - self.single_travel
        lifts = min(SATURATED, cycles * (mean + parked * self.parking) / self.lifts)
        closed = self._cycle_at(cycles) + parked * self.parking / 2
        shuttles = cycles * (closed - saved * 2 * singles / (1 + singles)) / self.shuttles
        shuttles, cycle = min(SATURATED, shuttles), closed - saved * singles
        # The requests go round the lifts, which evens them out.
        spread = (self.variability**2 + 0.3 * (self.lifts - 1)) / self.lifts + self.lift.scv
        open_wait = spread * lifts * mean / 2 / (1 - rate / self.lift_bound)
        conflicts = self.conflicts(cycles, self.shuttles)
        unhindered = self.travel - saved * singles + conflicts + mean + parked * self.parking / 2
        for_shuttle = chance_of_waiting(self.shuttles, shuttles) * cycle / self.shuttles
        for_shuttle *= (self.variability**2 + 0.05) / 2 / (1 - min(shuttles, rate / most))
        outside = max(for_shuttle, unhindered + open_wait - cycle)
        return Load(
            shuttles, lifts, parked, self.travel - saved * singles, conflicts, cycle, outside
        )

    def _cycle_at(self, rate: float) -> float:
        """Returns the cycle time in the closed network that has just enough shuttles
        for the rate.
        """
        fleets = range(self.shuttles)
        enough = bisect_left(fleets, rate, lo=1, key=self.throughput)
        fewer, more = self.throughput(enough - 1) if enough > 1 else 0.0, self.throughput(enough)
        return (enough - max(0.0, more - rate) / max(more - fewer, 1e-12)) / rate
