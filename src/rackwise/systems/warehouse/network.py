"""The queueing model of the flow. Rates are per second, and for one workstation.

A workstation is a single server with a finite source, twice over. Its called loads circulate
between it and the supply, which is the rack and the conveyor. So do its order slots: an order waits
for its loads, is served, and makes way for the next. The rack's time rises with the flow of all
workstations, and the largest rate is the one at which all this agrees.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist

from rackwise.queueing.queues import chance_of_waiting, erlang_loss
from rackwise.queueing.roots import crossing
from rackwise.scenario.flow import Workstations
from rackwise.systems.warehouse import limits
from rackwise.systems.warehouse.pile_on import Groups, distinct_skus
from rackwise.systems.warehouse.rack_curve import RackCurve

# Two figures are set by judgement: the coefficient of variation of a retrieval's time, and the
# share of an order's time at a busy workstation for which one of its lines is open.
_RETRIEVAL_VARIABILITY = 0.25
_OPEN_SHARE = 0.9
_NOTABLE_LOSS = 0.9
_BUSIEST = 0.9999


@dataclass(frozen=True)
class Orders:
    """The orders as a workstation gets them, which is in parts if they are split.

    Attributes:
        sizes: The lines of each size of part, with its share of the parts.
        parts: The mean parts of an order.
        whole_scv: The squared coefficient of variation of the lines of whole orders.
        skus: The demand of the SKUs.
        units: The mean units of a line.
        loads_per_line: The loads that a line needs by itself, which is above 1 if loads run empty.
    """

    sizes: list[tuple[float, float]]
    parts: float
    whole_scv: float
    skus: Groups
    units: float
    loads_per_line: float

    @cached_property
    def lines(self) -> float:
        return self.mean([lines for lines, _ in self.sizes])

    @cached_property
    def size_scv(self) -> float:
        return self.mean([lines * lines for lines, _ in self.sizes]) / self.lines**2 - 1

    def mean(self, by_size: list[float]) -> float:
        return sum(value * share for value, (_, share) in zip(by_size, self.sizes, strict=True))

    def loads(self, open_lines: float) -> list[float]:
        """Returns the loads that a part of each size adds, while so many later lines open."""
        further = self.loads_per_line - 1
        return [distinct_skus(self.skus, n, open_lines) + further * n for n, _ in self.sizes]


@dataclass(frozen=True)
class Point:
    """The state of a workstation at one rate of loads.

    Attributes:
        rate: The loads that it gets.
        loads: The mean loads for a part.
        service: The picker's mean seconds for a load, with its share of the closing of orders.
        alone: The seconds from the opening of a part until its slot is free, if no other is open.
        most: The rate of loads that the workstation could reach, while the rack is this busy.
        limit: What keeps it from more, if the picker has time to spare.
    """

    rate: float
    loads: float
    service: float
    retrieval_time: float
    alone: float
    most: float
    limit: str


@dataclass(frozen=True)
class Network:
    """`lap_time` is 0 for a conveyor that is a plain delay."""

    workstations: Workstations
    called_loads: int
    orders: Orders
    rack: RackCurve
    travel_time: float
    lap_time: float

    def flat_out(self, bound: float) -> Point:
        """Returns the state at the largest rate of loads that is sustained, up to a bound."""
        bound = min(bound, self.rack.most / self.workstations.count)

        def at(share: float) -> Point:
            return self._at(share * bound, self._meeting_when_full, is_full=True)

        return at(crossing(lambda share: share - at(share).most / bound, 0.5, 1e-9, 1.0, 1e-5))

    def steady(self, lines: float, flat_out: Point, arrival_scv: float) -> tuple[Point, float]:
        """Returns the state at a rate of lines below the largest, and the mean time of an order.

        The longer the waits are, the more lines share a load, and that shortens the waits.
        """
        orders, most = self.orders, self._meeting_when_full

        def state(share: float) -> tuple[Point, float]:
            loads = orders.mean(orders.loads(share * most))
            point = self._at(lines * loads / orders.lines, share * most, is_full=False)
            return point, self._wait(point, flat_out, arrival_scv)

        def excess(share: float) -> float:
            point, wait = state(share)
            life = point.retrieval_time + self.travel_time + point.service * point.loads / 2 + wait
            return share - min(1.0, lines * life / most)

        point, wait = state(crossing(excess, 0.3, 0.0, 1.0, 1e-4))
        count = self.workstations.count
        in_turn = max(0.0, orders.parts / count - 1) * point.loads / flat_out.rate
        by_rack = point.retrieval_time + self.travel_time + point.service
        by_rack += max(0.0, point.loads * orders.parts - 1) / self.rack.most
        own = max(point.alone - self.workstations.order_time + in_turn, by_rack)
        return point, wait + own

    def loads_per_line(self) -> float:
        """Returns the loads that a line needs while all slots are in use."""
        return self.orders.mean(self.orders.loads(self._meeting_when_full)) / self.orders.lines

    def _at(self, rate: float, meeting: float, is_full: bool) -> Point:
        """Returns the state at a rate of loads, if so many lines open while a load is needed."""
        design, orders = self.workstations, self.orders
        slots, by_size = design.order_slots, orders.loads(meeting)
        loads = orders.mean(by_size)
        work = self._work(orders.lines, loads)
        service, scv = work / loads, self._service_scv(loads, work)
        called = min(self.called_loads, max(1.0, slots * loads))
        others = 1 - 1 / (design.count * called) if is_full else 1  # No load waits for itself.
        retrieval = self.rack.retrieval_time(rate * design.count * others)
        supply, spread = retrieval + self.travel_time, _RETRIEVAL_VARIABILITY * retrieval
        sizes = zip(orders.sizes, by_size, strict=True)
        alone = orders.mean([self._alone(n, count, supply, spread) for (n, _), count in sizes])
        of_order = orders.size_scv + scv / loads
        by_slots = _finite_source(slots, alone - work, work, _mixed(of_order, spread, work))
        by_calls = _finite_source(self.called_loads, supply, service, _mixed(scv, spread, service))
        rates = {limits.ORDER_SLOTS: by_slots * loads, limits.CALLED_LOADS: by_calls}
        kept = 1.0
        if self.lap_time and called > design.buffer + 1:
            small, ample = (
                self._busy_share(buffer, called, supply / service, service, scv)
                for buffer in (design.buffer, math.ceil(called))
            )
            kept = min(1.0, small / ample)
        limit = limits.CONVEYOR if kept < _NOTABLE_LOSS else min(rates, key=rates.__getitem__)
        return Point(rate, loads, service, retrieval, alone, kept * min(rates.values()), limit)

    def _wait(self, point: Point, flat_out: Point, arrival_scv: float) -> float:
        """Returns an order's wait behind others: for a workstation, or for their loads in the rack.

        The rack's own time covers loads that are called one by one, and not whole orders of them.
        """
        count, orders = self.workstations.count, self.orders
        most = max(point.most, flat_out.rate)
        loads, busy = point.loads * orders.parts, min(point.rate / most, _BUSIEST)
        of_picks = self._service_scv(point.loads, point.loads * point.service) / loads
        varying = min(1.0, point.service * most)  # The rest of an order's time is much the same.
        scv = (arrival_scv + (orders.whole_scv + of_picks) * varying**2) / 2
        servers = max(1, round(count / orders.parts))
        if point.service * most < _NOTABLE_LOSS and point.limit == limits.ORDER_SLOTS:
            servers *= self.workstations.order_slots
        at_workstations = (
            chance_of_waiting(servers, busy) * loads / (most * count) / (1 - busy) * scv
        )
        busy = min(point.rate * count / self.rack.most, _BUSIEST)
        together = max(0.0, loads * (arrival_scv + orders.whole_scv) - 1)
        return max(at_workstations, busy / (1 - busy) * together / (2 * self.rack.most))

    @cached_property
    def _meeting_when_full(self) -> float:
        """The lines of later orders that open while a load is needed, with all slots in use.

        By Little's law, the other slots' open lines are those that open during a line's life. An
        order that only joins loads lives half as long as one that has any called. One more line can
        use the load that is present when its order opens.
        """
        orders, meeting = self.orders, 0.0
        others = (self.workstations.order_slots - 1) * orders.lines * _OPEN_SHARE
        for _round in range(4):
            joining = 1 - distinct_skus(orders.skus, orders.lines, meeting) / orders.lines
            only_joining = sum(share * max(0.0, joining) ** lines for lines, share in orders.sizes)
            meeting = others / (1 - only_joining / 2) + 1
        return meeting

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
        at_once = min(count, self.called_loads)
        ahead = spread * NormalDist().inv_cdf((at_once - 0.375) / (at_once + 0.25))  # Blom (1958)
        by_picker = supply - min(ahead, supply / 2) + work
        later = max(0.0, count - self.called_loads) * (supply + each) / self.called_loads
        by_supply = supply + ahead + work - (count - 1) * each + later
        return max(by_picker, by_supply)

    def _busy_share(
        self, buffer: int, called: float, supply: float, service: float, scv: float
    ) -> float:
        """Returns the picker's busy share if a load that finds the buffer full comes a lap later.

        The attempts are taken as random, and the queue is scaled for the variability of the picks.
        `supply` counts in service times.
        """
        places = 1 + buffer / ((1 + scv) / 2)

        def state(offered: float) -> tuple[float, float]:
            if abs(offered - 1) < 1e-6:
                offered = 1 + 1e-6
            power = math.exp(min(500.0, (places + 1) * math.log(offered)))
            busy = 1 - (1 - offered) / (1 - power)
            present = offered / (1 - offered) - (places + 1) * power / (1 - power)
            present = busy + (present - busy) * (1 + scv) / 2
            return busy, present + busy * supply + (offered - busy) * self.lap_time / service

        def surplus(share: float) -> float:
            return state(share / (1 - share))[1] / called - 1

        share = crossing(surplus, 0.5, 1e-6, 1 - 1e-6, 1e-5)
        return state(share / (1 - share))[0]


def _mixed(scv: float, spread: float, service: float) -> float:
    """Returns the variability of a queue whose arrivals the spread of the supply shuffles."""
    shuffled = spread * spread / (spread * spread + service * service)
    return min(1.0, scv + (1 - scv) * shuffled / 2)


def _finite_source(customers: float, away: float, service: float, variability: float) -> float:
    """Returns the rate of a single server whose customers return after a time away.

    With a `variability` of 1, this is Erlang's exact formula for exponential service, and with 0
    that for fixed times. Between them it scales the one as Hayward does for peaked traffic.
    """
    if customers == 1:
        return 1 / (away + service)
    variability = max(variability, 0.02)
    offered = away / service + 1 - variability
    return (1 - erlang_loss(customers / variability, offered / variability)) / service
