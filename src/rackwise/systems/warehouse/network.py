"""The queueing model of the flow. Rates are per second, and for one workstation.

A workstation is a single server with a finite source, twice over. Its called loads circulate
between it and the supply, which is the rack and the conveyor. So do its order slots: an order waits
for its loads, is served, and makes way for the next. The rack's time rises with the flow of all
workstations, and the largest rate is the one at which all this agrees.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from rackwise.queueing.queues import chance_of_waiting, erlang_loss
from rackwise.queueing.roots import crossing
from rackwise.scenario.flow import Workstations
from rackwise.systems.warehouse import limits
from rackwise.systems.warehouse.pile_on import Groups, distinct_skus
from rackwise.systems.warehouse.rack_curve import RackCurve

_RETRIEVAL_VARIABILITY = 0.5  # the coefficient of variation of a retrieval's time


@dataclass(frozen=True)
class Orders:
    """The orders as a workstation gets them, which is in parts if they are split.

    Attributes:
        sizes: The lines of each size of part, with its share of the parts.
        skus: The demand of the SKUs.
        units: The mean units of a line.
        loads_per_line: The loads that a line needs by itself, which is above 1 if loads run empty.
    """

    sizes: list[tuple[float, float]]
    skus: Groups
    units: float
    loads_per_line: float

    @cached_property
    def lines(self) -> float:
        return sum(lines * share for lines, share in self.sizes)

    @cached_property
    def size_scv(self) -> float:
        return sum(lines * lines * share for lines, share in self.sizes) / self.lines**2 - 1

    def loads(self, open_lines: float) -> list[float]:
        """Returns the loads that a part of each size adds, while so many later lines open."""
        further = self.loads_per_line - 1
        return [distinct_skus(self.skus, n, open_lines) + further * n for n, _ in self.sizes]


@dataclass(frozen=True)
class Point:
    """The state of a workstation at one rate of loads.

    Attributes:
        loads: The mean loads for a part.
        service: The picker's mean seconds for a load, with its share of the closing of orders.
        alone: The seconds from the opening of a part until its slot is free, if no other is open.
        limits: The rate of loads that each of the two circuits, and the picker, would allow.
    """

    loads: float
    service: float
    retrieval_time: float
    alone: float
    limits: dict[str, float]

    @property
    def most(self) -> float:
        return min(self.limits.values())


@dataclass(frozen=True)
class Network:
    """`lap_time` is 0 for a conveyor that is a plain delay."""

    workstations: Workstations
    called_loads: int
    orders: Orders
    rack: RackCurve
    travel_time: float
    lap_time: float

    def largest_rate(self, bound: float) -> float:
        """Returns the rate of loads that the model sustains, up to a bound."""
        bound = min(bound, self.rack.most / self.workstations.count)

        def excess(share: float) -> float:
            return share - self.at(share * bound, True).most / bound

        return bound * crossing(excess, 0.5, 1e-9, 1.0, 1e-5)

    def at(self, rate: float, is_full: bool) -> Point:
        """Returns the state at a rate. If the workstation `is_full`, all its slots are in use."""
        design, orders = self.workstations, self.orders
        slots, shares = design.order_slots, [share for _, share in orders.sizes]
        if is_full:
            meeting = (slots - 1) * orders.lines * self._share_of_life()
        else:
            waiting = self.rack.retrieval_time(rate * design.count) + self.travel_time
            meeting = min((slots - 1) * orders.lines, rate * waiting)
        by_size = orders.loads(meeting)
        loads = sum(count * share for count, share in zip(by_size, shares, strict=True))
        work = self._work(orders.lines, loads)
        service, scv = work / loads, self._service_scv(loads, work)
        called = min(self.called_loads, max(1.0, slots * loads * self._share_of_life()))
        others = 1 - 1 / (design.count * called)  # A load never waits for itself.
        retrieval = self.rack.retrieval_time(rate * design.count * (others if is_full else 1))
        supply = retrieval + self.travel_time
        spread = math.hypot(_RETRIEVAL_VARIABILITY * retrieval, self.lap_time / 7)
        alone = sum(
            share * self._alone(lines, count, supply, spread)
            for (lines, share), count in zip(orders.sizes, by_size, strict=True)
        )
        of_order = orders.size_scv + scv / loads
        by_slots = _finite_source(slots, alone - work, work, _mixed(of_order, spread, work))
        by_calls = _finite_source(self.called_loads, supply, service, _mixed(scv, spread, service))
        rates = {limits.ORDER_SLOTS: by_slots * loads, limits.CALLED_LOADS: by_calls}
        if self.lap_time and called > design.buffer + 1:
            rates[limits.CONVEYOR] = self._with_circling(called, supply, service, scv)
        return Point(loads, service, retrieval, alone, rates)

    def order_time(self, rate: float, most: float, arrival_scv: float) -> float:
        """Returns the mean time of an order, at a rate below the largest."""
        point, count = self.at(rate, False), self.workstations.count
        gap = point.loads / max(most, point.most)
        load = min(rate * gap / point.loads, 1 - 1e-9)
        wait = chance_of_waiting(count, load) * gap / (count * (1 - load))
        wait *= (arrival_scv + self.orders.size_scv) / 2
        return wait + point.alone - self.workstations.order_time

    def _share_of_life(self) -> float:
        """Returns the share of an order's time at the workstation for which a line is open."""
        return 0.6 + 0.4 / self.orders.lines

    def _work(self, lines: float, loads: float) -> float:
        design, orders = self.workstations, self.orders
        picks = lines * orders.loads_per_line
        units = design.unit_time * (lines * orders.units - picks)
        return loads * design.changeover_time + picks * design.pick_time + units + design.order_time

    def _service_scv(self, loads: float, work: float) -> float:
        design, orders = self.workstations, self.orders
        picks, closes = orders.lines * orders.loads_per_line / loads, min(1.0, 1 / loads)
        variance = picks * (design.variability * design.pick_time) ** 2
        variance += picks * design.unit_time**2 * orders.units * (orders.units - 1)
        variance += closes * (1 - closes) * design.order_time**2
        return variance / (work / loads) ** 2

    def _alone(self, lines: float, loads: float, supply: float, spread: float) -> float:
        """Returns how long a part holds its slot by itself.

        Either the picker works without a gap from its first load on, or waits for its last.
        """
        work, count = self._work(lines, loads), max(1.0, loads)
        each = (work - self.workstations.order_time) / count
        ahead = spread * math.sqrt(2 * math.log(count)) * 0.75
        by_picker = supply - min(ahead, supply / 2) + work
        rounds = math.ceil(count / self.called_loads - 1e-9) - 1
        by_supply = supply + ahead + work - (count - 1) * each + rounds * supply
        return max(by_picker, by_supply) + 0.3 * min(ahead, (count - 1) * each)

    def _with_circling(self, called: float, supply: float, service: float, scv: float) -> float:
        """Returns the rate where a load that finds the buffer full comes again after a lap."""
        places = 1 + self.workstations.buffer / ((1 + scv) / 2)

        def state(offered: float) -> tuple[float, float]:
            if abs(offered - 1) < 1e-6:
                offered = 1 + 1e-6
            power = math.exp(min(500.0, (places + 1) * math.log(offered)))
            busy = 1 - (1 - offered) / (1 - power)
            present = offered / (1 - offered) - (places + 1) * power / (1 - power)
            present = busy + (present - busy) * (1 + scv) / 2
            return busy, present + (busy * supply + (offered - busy) * self.lap_time) / service

        def surplus(share: float) -> float:
            return state(share / (1 - share))[1] / called - 1

        share = crossing(surplus, 0.5, 1e-6, 1 - 1e-6, 1e-5)
        return state(share / (1 - share))[0] / service


def _mixed(scv: float, spread: float, service: float) -> float:
    """Returns the variability of a queue whose arrivals the spread of the supply shuffles."""
    shuffled = spread * spread / (spread * spread + service * service)
    return (scv + min(1.0, scv) + max(0.0, 1 - scv) * shuffled) / 2


def _finite_source(customers: float, away: float, service: float, variability: float) -> float:
    """Returns the rate of a single server whose customers return after a time away.

    With a `variability` of 1, this is Erlang's exact formula for exponential service, and with 0
    that for fixed times. Between them it scales the one as Hayward does for peaked traffic.
    """
    variability = max(variability, 0.02)
    offered = max(away / service + 1 - variability, away / service / 2)
    return (1 - erlang_loss(customers / variability, offered / variability)) / service
