"""One aisle as a network of queues. Rates are per second."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from rackwise.queueing.closed import two_class_throughputs
from rackwise.queueing.curves import curve_of
from rackwise.queueing.mean_values import mean_value_throughputs
from rackwise.queueing.nodes import Node

_EVENNESS = 0.1


@dataclass(frozen=True)
class Network:
    """The stations share the lanes. Each has its `own` nodes, by the name of their device."""

    stations: int
    lanes: tuple[str, Node]
    own: Mapping[str, Node]
    _known: dict[int, float] = field(default_factory=dict, compare=False)

    @property
    def bounds(self) -> dict[str, float]:
        """The rate at which each kind of device would always be busy."""
        own = {name: self.stations * node.bound for name, node in self.own.items()}
        return {name: rate for name, rate in own.items() if not self.own[name].is_delay} | {
            self.lanes[0]: 1 / self.lanes[1].demand
        }

    @property
    def nodes(self) -> list[Node]:
        return [self.lanes[1], *self.own.values()]

    def halves(self, vehicles: int) -> tuple[int, int]:
        second = vehicles // 2 if self.stations == 2 else 0
        return vehicles - second, second

    def own_with(self, vehicles: float) -> Mapping[str, Node]:
        """Returns the nodes of a station that has so many vehicles under way."""
        return self.own

    def utilization(self, rate: float, vehicles: float) -> dict[str, float]:
        devices = replace(self, own=self.own_with(vehicles / self.stations))
        return {name: rate / bound for name, bound in devices.bounds.items()}

    def throughput(self, vehicles: int) -> float:
        """Returns the throughput with so many vehicles.

        The solver takes all that is not a queue as exponential, and so overstates the waits of an
        aisle in which nothing varies much. They are scaled by a fitted power of its variability.
        """
        if vehicles not in self._known:
            halves = self.halves(vehicles)
            first, second = (list(self.own_with(half).values()) for half in halves)
            rate = sum(two_class_throughputs([self.lanes[1]], (first, second), halves))
            alone = sum(node.copies * node.demand for node in [self.lanes[1], *first])
            bound = min(self.bounds.values())
            shortest = min(vehicles / rate, max(alone, vehicles / bound))
            randomness = (self.cycle_scv + self.bottleneck_scv(bound)) ** _EVENNESS
            cycle = shortest + randomness * (vehicles / rate - shortest)
            self._known[vehicles] = min(bound, vehicles / cycle)
        return self._known[vehicles]

    @property
    def cycle_scv(self) -> float:
        """Of a cycle without waits."""
        works = [(node.copies * node.demand, node.service.scv) for node in self.nodes]
        return sum(work**2 * scv for work, scv in works) / sum(work for work, _ in works) ** 2

    def bottleneck_scv(self, rate: float) -> float:
        """Returns how much a cycle's work varies at the devices that limit the rate.

        It is a squared coefficient of variation. Lanes are chosen at random, which adds to theirs.
        A limit that is no device's, such as blocking, is taken as half random too.
        """
        limits = []
        for name, bound in self.bounds.items():
            node = self.own.get(name, self.lanes[1])
            scv = node.service.scv / max(1.0, node.visits) + (node.copies - 1) / node.copies / 2
            limits.append(((rate / bound) ** 8, scv))
        limits.append((max(0.0, 1 - sum(weight for weight, _ in limits)) ** 4, 0.5))
        return sum(weight * scv for weight, scv in limits) / sum(weight for weight, _ in limits)

    def published_throughput(self, vehicles: int) -> float:
        """Returns the throughput by approximate mean value analysis (Azadeh, section 3.9.1)."""
        own = list(self.own.values())
        return sum(mean_value_throughputs([self.lanes[1]], own, self.halves(vehicles)))

    def curve(self, vehicles: int) -> list[float]:
        """Returns the throughput of 0, 1, 2, ... vehicles."""
        return curve_of(self.throughput, vehicles, min(self.bounds.values()))
