"""A workstation: its open orders, the loads that it calls, and its picker's work."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.events import Actor
from rackwise.engine.streams import Stream
from rackwise.engine.tallies import Meter
from rackwise.engine.world import World
from rackwise.flow.conveyor import Conveyor
from rackwise.flow.goods_in import GoodsIn
from rackwise.flow.orders import Order
from rackwise.flow.records import Records
from rackwise.flow.supply import Supply
from rackwise.flow.trips import Line, Need, Stop, Trip, TripQueue


@final
class Design:
    """The sizes and the times that all workstations share. `loads` limits the called loads."""

    def __init__(
        self,
        order_slots: i64,
        buffer: i64,
        loads: i64,
        changeover_time: float,
        pick_time: float,
        unit_time: float,
        order_time: float,
        variability: float,
    ) -> None:
        self.order_slots: Final = order_slots
        self.buffer: Final = buffer
        self.loads: Final = loads
        self.changeover_time: Final = changeover_time
        self.pick_time: Final = pick_time
        self.unit_time: Final = unit_time
        self.order_time: Final = order_time
        self.variability: Final = variability


@final
class Services:
    """What all workstations share. `desk` is notified whenever an order slot comes free."""

    def __init__(
        self, supply: Supply, conveyor: Conveyor, goods_in: GoodsIn, records: Records, desk: Actor
    ) -> None:
        self.supply: Final = supply
        self.conveyor: Final = conveyor
        self.goods_in: Final = goods_in
        self.records: Final = records
        self.desk: Final = desk


@final
class Workstation(Stop):
    """A workstation as policies see it.

    Its needs are called in the order in which they arose. Loads are presented as they arrive, and
    each stays until no open line wants it, so an order that opens meanwhile can use it too. No step
    is begun that would not end before the next break.
    """

    def __init__(self, world: World, index: i64, design: Design, services: Services) -> None:
        ledger, supply = world.ledger, services.supply
        busy = ledger.working_meter("utilization.workstations")
        super().__init__(supply.clock, f"workstation{index + 1}", busy, world.trace)
        self.index = index
        self.free_slots = design.order_slots
        self.open_lines: i64 = 0
        self._design: Final = design
        self._services: Final = services
        self._supply: Final = supply
        self._inventory: Final = supply.inventory
        self._records: Final = services.records
        self._journal: Final = supply.journal
        self._calendar: Final = ledger.calendar
        self._picks: Final[Stream] = world.stream(f"pick_times/{self.name}")
        self._free_calls = design.loads
        self._first_need: Need | None = None  # The needs that wait for a call form a list.
        self._last_need: Need | None = None
        self._short_needs: i64 = 0  # These wait for a load of their SKU to be stored.
        self._waiting: Final = TripQueue()
        self._present: Trip | None = None
        self._line: Line | None = None  # This is being picked. Without one, an order is closed.
        self._lines_picked: i64 = 0  # from the present load
        self._blocked: Final = ledger.working_meter("blocked.workstations")
        self._starved: Final = ledger.working_meter("starved.workstations")
        self._by_calls: Final = ledger.working_meter("starved_by.called_loads")
        self._by_stock: Final = ledger.working_meter("starved_by.stock")
        self._by_slots: Final = ledger.working_meter("starved_by.order_slots")
        self._cause: Meter | None = None
        if self._journal is not None:
            self.point = self._journal.point(self.name)

    def __repr__(self) -> str:
        return f"<{self.name}>"

    @property
    def now(self) -> float:
        return self.clock.now

    def has_sku(self, sku: i64) -> bool:
        """Returns whether a load of the SKU is present here, or needed here anyway."""
        return self._supply.find_need(self, sku) is not None

    def shared_lines(self, order: Order) -> i64:
        """Returns for how many of an order's lines `has_sku` holds."""
        count: i64 = 0
        for sku in order.line_skus:
            count += i64(self.has_sku(i64(sku)))
        return count

    def open(self, order: Order) -> None:
        now = order.opened = self.clock.now
        worked = self._calendar.worked(now)
        self.free_slots -= 1
        self.open_lines += order.lines
        self._records.book.open(order.number, self.index + 1, now)
        for index in range(order.lines):
            need = self._supply.need_for(self, i64(order.line_skus[index]))
            need.add(order, index, worked)
            if need.wanted > need.coming and not need.is_queued:
                need.is_queued = True
                if self._last_need is None:
                    self._first_need = need
                else:
                    self._last_need.behind = need
                self._last_need = need
        self._call_loads()

    def restocked(self, need: Need) -> None:
        self._short_needs -= 1
        need.behind, self._first_need = self._first_need, need
        if self._last_need is None:
            self._last_need = need
        self._call_loads()

    def has_room(self) -> bool:
        return self.idle or self._waiting.size < self._design.buffer

    def receive(self, trip: Trip) -> None:
        if self._journal is not None and self._waiting.size < self._design.buffer:
            self._journal.move(trip, f"{self.name}.buffer", self.clock.now)
        self._waiting.push(trip)
        self.notify()

    def seek_work(self) -> None:
        self.idle = self._waiting.size == 0
        self._watch()
        if self.idle:
            return
        trip = self._present = self._waiting.pop()
        self._lines_picked = 0
        if self._journal is not None:
            self._journal.move(trip, self.name, self.time)
            if 0 < self._design.buffer <= self._waiting.size:  # One moves up from the conveyor.
                last = self._waiting.at(self._design.buffer - 1)
                self._journal.move(last, f"{self.name}.buffer", self.time)
        self._pick(trip, self._design.changeover_time)

    def resume(self) -> None:
        self.time = self.clock.now
        trip, line = self._present, self._line
        assert trip is not None
        need = trip.need
        assert need is not None
        self._line = None
        if line is None:
            self.free_slots += 1
            self._services.desk.notify()
        elif line.units == 0:
            need.finish_first(line)
            self.open_lines -= 1
            self._lines_picked += 1
            self._records.finish_line(line, trip)
            if line.order.unfinished == 0:
                self._work(self._design.order_time)
                self.record("close", self._design.order_time, self.name, 0, self.point)
                return
        if self._on_offer(trip, need):
            self._pick(trip, 0.0)
        else:
            self._dismiss(trip, need)

    def release(self) -> None:
        """Sends off the load for which the conveyor had no room, and takes the next."""
        self.time, trip = self.clock.now, self._present
        assert trip is not None
        if self._services.conveyor.send_back(trip, self):
            if self._blocked.is_running():
                self._blocked.end(self._calendar.worked(self.time))
            self.seek_work()
        else:
            self._blocked.begin(self._calendar.worked(self.time))

    def _call_loads(self) -> None:
        need = self._first_need
        while need is not None and self._free_calls:
            if self._supply.call(need):
                self._free_calls -= 1
                need.is_queued = need.wanted > need.coming
                if need.is_queued:
                    continue
            else:
                self._short_needs += 1
            self._first_need, need.behind = need.behind, None
            need = self._first_need
            if need is None:
                self._last_need = None
        self._watch()

    def _on_offer(self, trip: Trip, need: Need) -> i64:
        """Returns the units that may be picked from a load, once earlier ones are used up."""
        units = self._inventory.units(trip.load)
        if trip.load != need.latest_load:
            return units
        return min(units, need.wanted - (need.coming - units))

    def _pick(self, trip: Trip, changeover: float) -> None:
        design, need = self._design, trip.need
        assert need is not None
        line = self._line = need.first
        assert line is not None
        units = min(line.units, self._on_offer(trip, need))
        line.units -= units
        need.wanted -= units
        if self._inventory.is_limited(trip.load):
            need.coming -= units
            self._inventory.take_units(trip.load, units)
        seconds = self._picks.gamma(design.pick_time, design.variability)
        seconds += design.unit_time * float(units - 1)
        start = self._work(changeover + seconds)
        if self._journal is not None and self.trace is not None:
            name, point, ready = self.name, self.point, self._calendar.end_of(start, changeover)
            if changeover:
                self.trace.add(name, "changeover", start, ready, name, trip.task, point, point)
            action = "part_pick" if line.units else "pick"
            self.trace.add(name, action, ready, self.time, name, trip.task, point, point)
            self._journal.take(trip, line, units, self.time)

    def _work(self, seconds: float) -> float:
        """Plans one step within working time, and returns when it starts."""
        calendar = self._calendar
        start = self.time = calendar.start_of(self.time, seconds)
        self.spend(seconds)
        self.time = calendar.end_of(start, seconds)
        self.busy.add(calendar.worked(start), calendar.worked(self.time))
        self._records.book.work(start, self.time)
        self.clock.wake(self, self.time)
        return start

    def _dismiss(self, trip: Trip, need: Need) -> None:
        left = self._inventory.units(trip.load)
        self._records.pile_on.add(float(self._lines_picked))
        self._records.emptied.add(left == 0)
        need.coming -= left
        if need.first is None:
            self._supply.drop_need(need)
        self._free_calls += 1
        self._call_loads()
        if left:
            self._supply.choose_aisle(trip)
            self.release()
            return
        if self._journal is not None:
            self._journal.move(trip, "", self.time)
        self._services.goods_in.replace(trip.load)
        self.seek_work()

    def _watch(self) -> None:
        """Keeps the meters on whether the picker waits for a load, and on what holds loads back."""
        is_starved = self.idle and self.open_lines > 0
        if not (is_starved or self._starved.is_running()):
            return
        now, cause = self._calendar.worked(self.clock.now), None
        if not is_starved:
            self._starved.end(now)
        else:
            self._starved.begin(now)
            if self._short_needs:
                cause = self._by_stock
            elif self._first_need is not None:
                cause = self._by_calls
            elif self.free_slots == 0:
                cause = self._by_slots
        if cause is not self._cause:
            if self._cause is not None:
                self._cause.end(now)
            if cause is not None:
                cause.begin(now)
            self._cause = cause
