"""Pickers and robots on the floor (Azadeh, section 4.3)."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.assortment import Sizes
from rackwise.engine.tasks import Task
from rackwise.engine.world import World
from rackwise.systems.picking.core.depot import OWN_STEPS, REACH_DEPOT, Depot, Robot
from rackwise.systems.picking.core.floor import DEPOT, SHORTEST, Floor, Route
from rackwise.systems.picking.core.orders import Orders, Zones
from rackwise.systems.picking.core.working_clock import FloorDevice
from rackwise.systems.picking.core.zoning import Zoning

_PICKER_STARTS: Final = OWN_STEPS
_PICKED: Final = OWN_STEPS + 1


@final
class Paces:
    def __init__(self, picker: float, robot: float, pick_time: float, variability: float) -> None:
        self.picker: Final = picker
        self.robot: Final = robot
        self.together: Final = min(picker, robot)
        self.pick_time: Final = pick_time
        self.variability: Final = variability


@final
class Picker(FloorDevice):
    """`time` and `spot` are when and where the last tour that was promised will end."""

    def __init__(self, world: World, depot: Depot, number: i64, zone: str, spot: i64) -> None:
        busy = world.ledger.working_meter("utilization.pickers")
        super().__init__(depot.working, f"picker{number + 1}", busy)
        self.in_zone: Final = world.ledger.working_meter(f"utilization.{zone}") if zone else None
        self.spot = spot

    def book(self, start: float, end: float) -> None:
        self.busy.add(start, end)
        if self.in_zone is not None:
            self.in_zone.add(start, end)


@final
class Shop(Depot):
    """The depot of a floor, which cuts each order into tours and knows the pickers."""

    def __init__(
        self,
        world: World,
        handling: tuple[float, float],
        floor: Floor,
        zones: Zones,
        paces: Paces,
        sizes: Sizes,
        capacity: i64,
        zoning: Zoning,
    ) -> None:
        super().__init__(world, handling[0], handling[1])
        self.floor: Final = floor
        self.zones: Final = zones
        self.paces: Final = paces
        self.zoning: Final = zoning
        self.pick_times: Final = world.stream("pick_times")
        self.zoned: Final = world.ledger.ratio("zoned_ratio")
        self.tours: list[vec[i64]] = []  # of the order that is going out
        self._sizes: Final = sizes
        self._size_stream: Final = world.stream("sizes")
        self._pairing: Final = world.stream("pairing")
        self._orders: Final = Orders(floor, capacity, world.baskets, world.stream("places"))
        pickers = []
        for zone in range(zones.count):
            name = f"zone{zone + 1}" if zones.count > 1 else ""
            for number in range(zones.first_picker[zone], zones.first_picker[zone + 1]):
                pickers.append(Picker(world, self, number, name, zones.corner(floor, number)))
                pickers[-1].point = floor.point(pickers[-1].spot)
        self._pickers: Final = vec[Picker](pickers)

    def made_up_lines(self) -> i64:
        return self._sizes.at(self._size_stream.uniform())

    def arrived(self, task: Task) -> None:
        self.zoning.arrive(task.slot)

    def begin(self, task: Task) -> i64:
        self.tours = self._orders.tours(task.slot, task.load)
        self.tours.reverse()
        return len(self.tours)

    def completed(self, task: Task) -> None:
        self.zoning.leave(task.slot, self.clock.now - task.requested)

    def first_free(self, first: i64, end: i64) -> Picker:
        """Of these pickers. Of several who are idle, any."""
        now, best, idle = self.working.now(), self._pickers[first], i64(0)
        for number in range(first, end):
            picker = self._pickers[number]
            if picker.time <= now:
                idle += 1
                if idle == 1 or self._pairing.below(idle) == 0:
                    best = picker
            elif picker.time < best.time:
                best = picker
        return best


@final
class WalkingRobot(Robot):
    """When it leaves the depot or a zone, it is paired with the picker who will be free first.
    Each then makes their own way to the first pick, and they go on together.
    """

    def __init__(self, shop: Shop, number: i64) -> None:
        super().__init__(shop, number)
        self._shop: Final = shop
        self._floor: Final = shop.floor
        self._route: Final = Route()
        self._picks = vec[i64]()
        self._is_zoned = False
        self._spot: i64 = DEPOT
        self._picker = shop.first_free(0, 1)
        self._worked = 0.0  # by the picker, for this visit

    def set_off(self) -> None:
        shop = self._shop
        self._picks, self._is_zoned = shop.tours.pop(), shop.zoning.is_zoned(self.order.task.slot)
        shop.zoned.add(self._is_zoned)
        self._visit()

    def carry_on(self, step: i64) -> None:
        if step == _PICKER_STARTS:
            self._picker.book(self.time - self._worked, self.time)
            self._shop.book_work(self.time - self._worked, self.time)
            self.wake_for(_PICKED, self.time)
            return
        self._shop.book.pick(self._route.size, self.clock.now)
        if len(self._picks):
            self._visit()
        else:
            self._go(self, self._spot, DEPOT, SHORTEST, self._shop.paces.robot)
            self._spot = DEPOT
            self.wake_for(REACH_DEPOT, self.time)

    def _visit(self) -> None:
        shop, route, zones, now = self._shop, self._route, self._shop.zones, self.working.now()
        count, first, end = len(self._picks), i64(0), zones.pickers
        if self._is_zoned:
            count = zones.first_part(self._floor, self._picks)
            zone = zones.of_aisle[self._floor.aisle(self._picks[0])]
            first, end = zones.first_picker[zone], zones.first_picker[zone + 1]
        picker = self._picker = shop.first_free(first, end)
        self._floor.plan(route, self._picks[:count], picker.spot)
        self._picks = self._picks[count:]
        starts = picker.time = max(now, picker.time)
        self._go(picker, picker.spot, route.first(), SHORTEST, shop.paces.picker)
        self._go(self, self._spot, route.first(), SHORTEST, shop.paces.robot)
        walk, met = picker.time - starts, max(self.time, picker.time)
        self.wait_until(met)
        picker.time = met
        self._pick_together(picker)
        self._worked = walk + self.time - met
        self._spot = picker.spot = route.last()
        self.wake_for(_PICKER_STARTS, starts)

    def _pick_together(self, picker: Picker) -> None:
        route, paces = self._route, self._shop.paces
        for stop in range(route.size):
            spot = route.spots[stop]
            if stop:
                self._go(picker, route.spots[stop - 1], spot, route.vias[stop], paces.together)
                if self.trace is not None:
                    self._go(self, route.spots[stop - 1], spot, route.vias[stop], paces.together)
            seconds = self._shop.pick_times.gamma(paces.pick_time, paces.variability)
            self.time = picker.time = picker.time + seconds
            if self.trace is not None:
                name, task = self._floor.name(spot), self.order.task.number
                picker.record("pick", seconds, name, task, picker.point)
                self.record("load", seconds, name, task, self.point)

    def _go(self, device: FloorDevice, origin: i64, target: i64, via: i64, speed: float) -> None:
        floor = self._floor
        start, total = device.time, floor.distance(origin, target, via) / speed
        if self.trace is not None:
            row = floor.crossing(origin, target, via)
            corners = [end - end % floor.rows + row for end in [origin, target]]
            for corner in [corners[0], corners[1], target]:
                seconds = floor.straight(origin, corner) / speed
                device.time += seconds
                device.record("move", seconds, "", self.order.task.number, floor.point(corner))
                origin = corner
        device.time = start
        device.spend(total)
