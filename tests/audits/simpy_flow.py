"""A goods-to-person warehouse in plain SimPy: the peer for the flow's figures and speed.

It shares no code with rackwise. Orders open first come, first served at the workstation with the
fewest open lines, which calls their loads from the shuttle aisles of `simpy_aisle`. A conveyor,
either a delay or a loop with spurs, carries each load there and back to its own aisle.
Units are promised when a load is called, so a nearly empty load is used up even if it is overtaken.
"""

import math
import random
from collections import defaultdict, deque
from dataclasses import dataclass

import simpy

from audits import simpy_aisle


@dataclass(frozen=True)
class Design:
    """A `rate` of None means orders without end, of which `backlog` are always waiting."""

    aisles: int = 3
    tiers: int = 12
    columns: int = 60
    fill: float = 0.8
    rate: float | None = None  # order lines an hour
    backlog: int = 5
    order_lines: int = 3
    line_units: float = 1.0
    skus: int = 2000
    skew: float = 0.5
    workstations: int = 4
    order_slots: int = 6
    buffer: int = 6
    called_loads: int = 16
    changeover_time: float = 3.0
    pick_time: float = 5.0
    order_time: float = 6.0
    variability: float = 0.5
    travel_time: float | None = None  # None means a loop
    length: float = 80.0
    speed: float = 1.0
    pitch: float = 0.8
    lane: int = 4
    units: float = math.inf
    decant_time: float = 45.0


class Load(simpy_aisle.Tote):
    __slots__ = ("aisle", "promised", "sku", "units", "workstation")


@dataclass
class Order:
    requested: float
    open_lines: int


@dataclass
class Line:
    order: Order
    units: int


class Aisle(simpy_aisle.Aisle):
    """An aisle with a shuttle on each tier, whose lifts take one load and end at the conveyor."""

    def __init__(self, warehouse, seed):
        design = warehouse.design
        rack = simpy_aisle.Design(design.tiers, design.columns, design.tiers, 0, fill=design.fill)
        super().__init__(rack, seed, warehouse.env, Load)
        self.warehouse = warehouse
        self.open_retrievals = 0
        self.inbound = 0
        # The warehouse keeps the list of free loads, so the aisle's own list stays empty.
        self.first_loads, self.stock = self.stock, deque(maxlen=0)
        self.random.shuffle(self.first_loads)

    def source(self, request):
        """Makes no requests, since all of them come from the workstations."""
        yield from ()

    def fetch(self, load):
        self.open_retrievals += 1
        load.tier.retrievals.append(load)
        self.call_shuttle(load.tier)

    def has_room(self):
        return self.inbound < self.warehouse.design.lane

    def receive(self, load):
        self.inbound += 1
        self.incoming.put(load)

    def finish(self, kind, load):
        self.warehouse.shelve(load)

    def storage_lift(self):
        env, handling, level = self.env, self.design.lift_time, 0
        while True:
            load = yield self.incoming.get()
            yield env.timeout(self.hoist[level] + handling)
            self.inbound -= 1
            tier = self.choose_tier(load)
            level = tier.level
            yield env.timeout(self.hoist[level] + handling)
            tier.storages.append(load)
            self.call_shuttle(tier)

    def retrieval_lift(self):
        env, handling = self.env, self.design.lift_time
        while True:
            load = yield self.outgoing.get()
            yield env.timeout(2 * self.hoist[load.tier.level] + 2 * handling)
            yield from self.warehouse.conveyor.send(self, load, load.workstation)
            self.open_retrievals -= 1
            self.warehouse.count["retrievals"] += 1


class Delay:
    def __init__(self, warehouse):
        self.env = warehouse.env
        self.travel_time = warehouse.design.travel_time

    def send(self, origin, load, target):
        self.env.process(self.ride(load, target))
        yield from ()

    def ride(self, load, target):
        yield self.env.timeout(self.travel_time)
        target.receive(load)


class Loop:
    """A ring of places, each of which moves on by one position at every step."""

    def __init__(self, warehouse):
        self.env = env = warehouse.env
        self.count = warehouse.count
        design = warehouse.design
        self.places = math.floor(design.length / design.pitch + 1e-9)
        self.step = design.pitch / design.speed
        self.taken = set()
        self.position = {}
        halves = (warehouse.aisles, [*warehouse.workstations, warehouse.goods_in])
        for half, stops in enumerate(halves):
            for index, stop in enumerate(stops):
                self.position[stop] = int(self.places / 2 * (half + (index + 0.5) / len(stops)))
        self.spurs = {stop: simpy.Store(env) for stop in self.position}
        self.spur_places = {stop: simpy.Resource(env, design.lane) for stop in self.position}
        for stop in self.position:
            env.process(self.merge(stop, keeps_free=0 if stop in warehouse.workstations else 1))

    def send(self, origin, load, target):
        """Holds up the sender until the load is on the spur."""
        spur_place = self.spur_places[origin].request()
        yield spur_place
        self.spurs[origin].put((load, target, spur_place))

    def merge(self, stop, keeps_free):
        env, here = self.env, self.position[stop]
        while True:
            load, target, spur_place = yield self.spurs[stop].get()
            steps = math.ceil(env.now / self.step - 1e-9)
            yield env.timeout(max(0, steps * self.step - env.now))
            while (place := (here - steps) % self.places) in self.taken or (
                self.places - len(self.taken) <= keeps_free
            ):
                yield env.timeout(self.step)
                steps += 1
            self.taken.add(place)
            self.spur_places[stop].release(spur_place)
            env.process(self.ride(load, target, place, here))

    def ride(self, load, target, place, origin):
        yield self.env.timeout((self.position[target] - origin) % self.places * self.step)
        while not target.has_room():
            self.count["extra_laps"] += 1
            yield self.env.timeout(self.places * self.step)
        self.taken.remove(place)
        target.receive(load)


class Workstation:
    def __init__(self, warehouse):
        self.warehouse, self.design, self.env = warehouse, warehouse.design, warehouse.env
        self.open_orders = self.open_lines = self.called = self.present = 0
        self.lines = defaultdict(deque)
        self.latest_load = {}  # by SKU: of its called loads, only this one can have units to spare
        self.needs = {}  # by SKU, oldest first: the units that no called load covers
        self.arrivals = simpy.Store(self.env)
        self.env.process(self.picker())

    def open(self, order):
        self.open_orders += 1
        self.open_lines += order.open_lines
        for _ in range(order.open_lines):
            sku, units = self.warehouse.draw_line()
            self.lines[sku].append(Line(order, units))
            self.needs[sku] = self.needs.get(sku, 0) + units
            if sku in self.latest_load:
                self.promise(self.latest_load[sku])
        self.call_loads()

    def promise(self, load):
        units = min(self.needs[load.sku], load.units - load.promised)
        load.promised += units
        self.needs[load.sku] -= units
        if not self.needs[load.sku]:
            del self.needs[load.sku]

    def call_loads(self):
        for sku in list(self.needs):
            while sku in self.needs:
                if self.called == self.design.called_loads:
                    return
                load = self.warehouse.take_load(sku, self)
                if load is None:
                    break
                self.called += 1
                self.latest_load[sku] = load
                load.workstation, load.promised = self, 0
                self.promise(load)
                load.aisle.fetch(load)

    def has_room(self):
        return self.present <= self.design.buffer

    def receive(self, load):
        self.present += 1
        self.arrivals.put(load)

    def picker(self):
        env, warehouse = self.env, self.warehouse
        while True:
            load = yield self.arrivals.get()
            yield env.timeout(self.design.changeover_time)
            lines = self.lines[load.sku]
            while load.promised:
                yield env.timeout(warehouse.draw_pick_time())
                units = min(load.promised, lines[0].units)
                load.promised -= units
                load.units -= units
                lines[0].units -= units
                if not lines[0].units:
                    yield from self.finish(lines.popleft())
            self.called -= 1
            if self.latest_load.get(load.sku) is load:
                del self.latest_load[load.sku]
            self.call_loads()
            if load.units:
                yield from warehouse.conveyor.send(self, load, load.aisle)
            else:
                env.process(warehouse.replenish(load))
            self.present -= 1

    def finish(self, line):
        order, count = line.order, self.warehouse.count
        count["lines"] += 1
        self.open_lines -= 1
        order.open_lines -= 1
        if not order.open_lines:
            count["orders"] += 1
            count["order_seconds"] += self.env.now - order.requested
            yield self.env.timeout(self.design.order_time)
            self.open_orders -= 1
            self.warehouse.open_orders()


class Warehouse:
    def __init__(self, design, seed):
        self.design = design
        self.env = simpy.Environment()
        self.random = random.Random(seed)
        self.count = defaultdict(float)
        self.aisles = [Aisle(self, self.random.random()) for _ in range(design.aisles)]
        self.workstations = [Workstation(self) for _ in range(design.workstations)]
        self.goods_in = object()
        self.conveyor = Loop(self) if design.travel_time is None else Delay(self)
        self.free = [defaultdict(list) for _ in range(design.skus)]  # by SKU, and then by aisle
        self.waiting_for = defaultdict(list)  # the workstations that found no free load of a SKU
        self.deal_loads()
        self.orders = deque()
        if design.rate is None:
            self.orders.extend(Order(0, design.order_lines) for _ in range(design.backlog))
            self.open_orders()
        else:
            self.env.process(self.customers())

    def deal_loads(self):
        design, dealt = self.design, 0
        spare = sum(len(aisle.first_loads) for aisle in self.aisles) - design.skus
        for sku in range(design.skus):
            until = sku + 1 + round(spare * ((sku + 1) / design.skus) ** design.skew)
            for number in range(dealt, until):
                aisle = self.aisles[number % design.aisles]
                load = aisle.first_loads.pop()
                load.sku, load.aisle, load.units = sku, aisle, design.units
                self.shelve(load)
            if design.units < math.inf:
                load.units = self.random.randint(1, design.units)
            dealt = until

    def customers(self):
        design = self.design
        while True:
            yield self.env.timeout(self.random.expovariate(design.rate / design.order_lines / 3600))
            self.orders.append(Order(self.env.now, design.order_lines))
            self.open_orders()

    def draw_line(self):
        design, units = self.design, 1
        while design.line_units > 1 and self.random.random() > 1 / design.line_units:
            units += 1
        return int(design.skus * self.random.random() ** (1 / design.skew)), units

    def draw_pick_time(self):
        shape = self.design.variability**-2
        return self.random.gammavariate(shape, self.design.pick_time / shape)

    def open_orders(self):
        design = self.design
        while self.orders:
            free = [each for each in self.workstations if each.open_orders < design.order_slots]
            if not free:
                return
            min(free, key=lambda each: each.open_lines).open(self.orders.popleft())
            if design.rate is None:
                self.orders.append(Order(self.env.now, design.order_lines))

    def take_load(self, sku, workstation):
        """Returns a free load of the SKU. If there is none, the workstation joins a queue."""
        free = self.free[sku]
        if self.design.units < math.inf:
            loads = [load for in_aisle in free.values() for load in in_aisle]
        else:
            loads = [in_aisle[0] for in_aisle in free.values() if in_aisle]
        if not loads:
            if workstation not in self.waiting_for[sku]:
                self.waiting_for[sku].append(workstation)
            return None
        load = min(loads, key=lambda load: (load.units, load.aisle.open_retrievals))
        free[load.aisle].remove(load)
        return load

    def shelve(self, load):
        self.free[load.sku][load.aisle].append(load)
        for workstation in self.waiting_for.pop(load.sku, ()):
            workstation.call_loads()

    def replenish(self, load):
        yield self.env.timeout(self.design.decant_time)
        load.units = self.design.units
        yield from self.conveyor.send(self.goods_in, load, load.aisle)


def run(design, hours, warmup_hours, seed):
    """Returns one replication's figures under rackwise's names, and the `lines` measured."""
    warehouse = Warehouse(design, seed)
    if warmup_hours:
        warehouse.env.run(3600 * warmup_hours)
    count = warehouse.count
    count.clear()
    warehouse.env.run(3600 * (warmup_hours + hours))
    return {
        "line_throughput": count["lines"] / hours,
        "throughput": count["retrievals"] / hours,
        "order_time": count["order_seconds"] / count["orders"],
        "extra_laps": count["extra_laps"] / count["retrievals"],
        "lines": count["lines"],
    }
