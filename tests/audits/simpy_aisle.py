"""A shuttle aisle in plain SimPy: the peer for rackwise's figures and speed.

It shares no code with rackwise. Storage is closest-open on a random tier, shuttles do dual
cycles, and buffers are unlimited. It is written for speed as far as SimPy's own idiom goes:
travel times come from tables, open slots from heaps, and a shuttle's task is one timeout.
"""

import heapq
import math
import random
from collections import defaultdict, deque
from dataclasses import dataclass

import simpy

REAR, FRONT = 0, 1  # in the order in which closest-open prefers them


@dataclass(frozen=True)
class Design:
    """The defaults are those of Li, Table 4.5."""

    tiers: int
    columns: int
    shuttles: int
    rate: float
    depth: int = 2
    fill: float = 0.8
    lift_capacity: int = 2
    variability: float = 1.0
    window: float = 24 * 3600.0
    tier_height: float = 0.5
    column_width: float = 0.55
    rear_time: float = 6.0
    front_time: float = 4.0
    buffer_time: float = 4.0
    lift_time: float = 1.75
    boarding_time: float = 5.0


def travel_table(count, pitch, speed, acceleration):
    def seconds(distance):
        if distance < speed**2 / acceleration:
            return 2 * math.sqrt(distance / acceleration)
        return distance / speed + speed / acceleration

    return [seconds(steps * pitch) for steps in range(count)]


class Tote:
    __slots__ = ("requested", "slot", "tier")


class Tier:
    def __init__(self, level, design):
        self.level = level
        self.is_double = design.depth == 2
        self.totes = {}
        lanes = range(2 * design.columns)
        self.open = [(REAR if self.is_double else FRONT, lane) for lane in lanes]
        self.listed = set(self.open)
        self.storages = deque()
        self.retrievals = deque()
        self.shuttle = None
        self.has_asked = False

    def put(self, tote):
        """Takes the best open slot that does not bury a requested tote, if there is one."""
        burying = []
        while self.open:
            slot = depth, lane = heapq.heappop(self.open)
            self.listed.discard(slot)
            if depth == REAR or not self.is_double:
                break
            # A front slot's entry goes stale when the slot behind it is emptied.
            if behind := self.totes.get((REAR, lane)):
                if behind not in self.retrievals:
                    break
                burying.append(slot)
        else:
            slot = depth, lane = burying.pop(0)
        for other in burying:
            self.offer(other)
        self.totes[slot] = tote
        tote.slot = slot
        if depth == REAR:
            self.offer((FRONT, lane))
        return slot

    def offer(self, slot):
        if slot not in self.listed:
            self.listed.add(slot)
            heapq.heappush(self.open, slot)

    def take(self, slot):
        del self.totes[slot]
        self.offer(slot)


class Shuttle:
    def __init__(self, tier):
        self.tier = tier
        self.column = 0
        self.wake = None


class Aisle:
    def __init__(self, design, seed, env=None, make_tote=Tote):
        self.design = design
        self.env = env = env or simpy.Environment()
        self.random = random.Random(seed)
        self.drive = travel_table(design.columns, design.column_width, 4.0, 1.5)
        self.hoist = travel_table(design.tiers, design.tier_height, 4.0, 6.0)
        self.ferry = travel_table(design.tiers, design.tier_height, 3.0, 3.0)
        self.slot_time = {REAR: design.rear_time, FRONT: design.front_time}
        self.tiers = [Tier(level, design) for level in range(design.tiers)]
        self.room = [2 * design.depth * design.columns - 1] * design.tiers
        self.incoming, self.outgoing, self.calls = (simpy.Store(env) for _ in range(3))
        self.idle = []
        self.shuttle_freed = None
        self.busy = defaultdict(float)
        self.seconds = defaultdict(float)
        self.count = defaultdict(int)
        self.stock = []
        for _ in range(round(design.fill * 2 * design.depth * design.columns * design.tiers)):
            tote = make_tote()
            self.choose_tier(tote).put(tote)
            self.stock.append(tote)
        for number in range(design.shuttles):
            tier = self.tiers[number * design.tiers // design.shuttles]
            tier.shuttle = Shuttle(tier)
            env.process(self.shuttle(tier.shuttle))
        env.process(self.source(self.request_storage))
        env.process(self.source(self.request_retrieval))
        env.process(self.storage_lift())
        env.process(self.retrieval_lift())
        env.process(self.shuttle_lift())

    def source(self, request):
        design = self.design
        sigma = math.sqrt(math.log(1 + design.variability**2))
        count = round(design.rate * design.window / 3600)
        while True:
            gaps = [self.random.lognormvariate(0, sigma) for _ in range(count)]
            scale = design.window / sum(gaps)
            for gap in gaps:
                yield self.env.timeout(gap * scale)
                request()

    def request_storage(self):
        tote = Tote()
        tote.requested = self.env.now
        self.incoming.put(tote)

    def request_retrieval(self):
        stock = self.stock
        index = self.random.randrange(len(stock))
        stock[index], stock[-1] = stock[-1], stock[index]
        tote = stock.pop()
        tote.requested = self.env.now
        tote.tier.retrievals.append(tote)
        self.call_shuttle(tote.tier)

    def choose_tier(self, tote):
        [tote.tier] = self.random.choices(self.tiers, self.room)
        self.room[tote.tier.level] -= 1
        return tote.tier

    def call_shuttle(self, tier):
        shuttle = tier.shuttle
        if shuttle is None:
            if not tier.has_asked:
                tier.has_asked = True
                self.calls.put(tier)
        elif shuttle.wake is not None:
            self.idle.remove(shuttle)
            shuttle.wake, wake = None, shuttle.wake
            wake.succeed()

    def work(self, device, seconds):
        self.busy[device] += seconds
        return self.env.timeout(seconds)

    def finish(self, kind, tote):
        self.seconds[kind] += self.env.now - tote.requested
        self.count[kind] += 1

    def storage_lift(self):
        design, level = self.design, 0
        while True:
            totes = [(yield self.incoming.get())]
            yield self.work("storage_lift", self.hoist[level] + design.lift_time)
            while len(totes) < design.lift_capacity and self.incoming.items:
                totes.append((yield self.incoming.get()))
                yield self.work("storage_lift", design.lift_time)
            level = 0
            for tote in totes:
                tier = self.choose_tier(tote)
                yield self.work(
                    "storage_lift", self.hoist[abs(tier.level - level)] + design.lift_time
                )
                level = tier.level
                tier.storages.append(tote)
                self.call_shuttle(tier)

    def retrieval_lift(self):
        design = self.design
        while True:
            totes, level = [], 0
            while not totes or (len(totes) < design.lift_capacity and self.outgoing.items):
                tote = yield self.outgoing.get()
                climb = self.hoist[abs(tote.tier.level - level)]
                yield self.work("retrieval_lift", climb + design.lift_time)
                level = tote.tier.level
                totes.append(tote)
            for tote in totes:
                yield self.work("retrieval_lift", self.hoist[level] + design.lift_time)
                level = 0
                self.finish("retrieval", tote)

    def shuttle(self, shuttle):
        stored_last = False
        while True:
            tier = shuttle.tier
            if tier.retrievals and (stored_last or not tier.storages):
                tote = tier.retrievals.popleft()
                yield self.work("shuttles", self.retrieve(shuttle, tote))
                self.room[tier.level] += 1
                self.outgoing.put(tote)
                stored_last = False
            elif tier.storages:
                tote = tier.storages.popleft()
                seconds = self.drive[shuttle.column] + self.design.buffer_time
                shuttle.column = 0
                yield self.work("shuttles", seconds + self.visit(shuttle, tier.put(tote)))
                self.stock.append(tote)
                self.finish("storage", tote)
                stored_last = True
            else:
                shuttle.wake = self.env.event()
                self.idle.append(shuttle)
                if self.shuttle_freed is not None and not self.shuttle_freed.triggered:
                    self.shuttle_freed.succeed()
                yield shuttle.wake

    def visit(self, shuttle, slot):
        depth, lane = slot
        seconds = self.drive[abs(lane // 2 - shuttle.column)] + self.slot_time[depth]
        shuttle.column = lane // 2
        return seconds

    def retrieve(self, shuttle, tote):
        tier, seconds = shuttle.tier, 0.0
        depth, lane = tote.slot
        if depth == REAR and (blocker := tier.totes.get((FRONT, lane))):
            seconds += self.visit(shuttle, blocker.slot) + self.visit(shuttle, tier.put(blocker))
            tier.take((FRONT, lane))
        seconds += self.visit(shuttle, tote.slot)
        tier.take(tote.slot)
        seconds += self.drive[shuttle.column] + self.design.buffer_time
        shuttle.column = 0
        return seconds

    def shuttle_lift(self):
        design, level = self.design, 0
        station = design.columns - 1
        while True:
            target = yield self.calls.get()
            while not self.idle:
                self.shuttle_freed = self.env.event()
                yield self.shuttle_freed
            shuttle = self.idle.pop(self.random.randrange(len(self.idle)))
            source = shuttle.tier
            source.shuttle, source.has_asked = None, False
            ride = self.ferry[abs(source.level - level)] + 2 * design.boarding_time
            ride += self.ferry[abs(target.level - source.level)]
            self.busy["shuttle_lift"] += ride
            yield self.work("shuttles", self.drive[station - shuttle.column] + ride)
            level = target.level
            shuttle.tier, shuttle.column, target.shuttle = target, station, shuttle
            shuttle.wake, wake = None, shuttle.wake
            wake.succeed()


def run(design, hours, warmup_hours, seed):
    """One replication's figures under rackwise's names, and its `tasks` with the warm-up."""
    aisle = Aisle(design, seed)
    if warmup_hours:
        aisle.env.run(3600 * warmup_hours)
    early = aisle.count["storage"] + aisle.count["retrieval"]
    for totals in (aisle.busy, aisle.seconds, aisle.count):
        totals.clear()
    aisle.env.run(3600 * (warmup_hours + hours))
    figures = {f"utilization.{name}": busy / (3600 * hours) for name, busy in aisle.busy.items()}
    figures["utilization.shuttles"] /= design.shuttles
    for kind, seconds in aisle.seconds.items():
        figures[f"{kind}_time"] = seconds / aisle.count[kind]
    figures["tasks"] = early + aisle.count["storage"] + aisle.count["retrieval"]
    return figures
