"""An aisle: its requests, its stations, and which vehicle does what."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.events import Actor
from rackwise.engine.slots import Slots
from rackwise.engine.store import Store
from rackwise.engine.tallies import Meter
from rackwise.engine.tasks import NO_SLOT, NO_TASK, Task, TaskQueue
from rackwise.engine.trace import Point, to_millionths
from rackwise.engine.world import World
from rackwise.systems.shared.lanes.core.lanes import LaneTimes
from rackwise.systems.shared.lanes.core.servers import Client, Crew, Server


@final
class Plan:
    """What is fixed. A lane's slots go by position, and then by side."""

    def __init__(
        self,
        lanes: i64,
        pitches: Point,
        lanes_are_tiers: bool,
        times: list[LaneTimes],
        stations: list[tuple[float, float]],
        pickers: i64,
        pick_time: tuple[float, float],
        storage_wait: float | None,
        hands_over: bool,
    ) -> None:
        self.pitches: Final = pitches
        self.lanes_are_tiers: Final = lanes_are_tiers
        self.lanes: Final = lanes
        self.lane_slots: Final = 2 * times[0].positions
        self.times: Final = times  # by station
        self.stations: Final = stations  # in columns and tiers
        self.pickers: Final = pickers
        self.pick_time: Final = pick_time[0]
        self.pick_variability: Final = pick_time[1]
        # In place of a picker, a station may have a conveyor, with which vehicles exchange totes.
        self.hands_over: Final = hands_over
        # There is none if no stock is kept. Every cycle is then dual, with two random slots.
        self.keeps_stock: Final = storage_wait is not None
        self.storage_wait: Final = 0.0 if storage_wait is None else storage_wait


class Worker(Client):
    """A vehicle, as its aisle sees it."""

    def start(self, lane: i64, storage: Task, put_at: i64, retrieval: Task, take_at: i64) -> None:
        """Starts a cycle.

        Either slot may be NO_SLOT. A storage's task is there only if stock is kept.
        """
        raise NotImplementedError

    def tasks(self) -> list[Task]:
        raise NotImplementedError


@final
class Aisle(Store):
    """Requests go out in order, each from the station with the most idle vehicles. A vehicle
    stores a tote in the lane from which it fetches the next (Azadeh, section 3.3.1).
    """

    def __init__(self, world: World, index: i64, plan: Plan) -> None:
        per_lane, ledger = plan.lane_slots, world.ledger
        stocked_lanes = plan.lanes if plan.keeps_stock else i64(0)
        super().__init__(world.aisle_clock(), stocked_lanes * per_lane, len(plan.stations))
        self.name: Final = f"A{index + 1}"
        self.plan: Final = plan
        self.ledger: Final = ledger
        self.trace: Final = world.trace
        self._vehicles: Final[list[Worker]] = []
        self.picks: Final = world.stream(f"pick_times/{index}")
        lane = "T" if plan.lanes_are_tiers else "C"
        kind = f"utilization.{'tiers' if plan.lanes_are_tiers else 'columns'}"
        self.lanes: Final = vec[Server](
            [Server(f"{self.name}.{lane}{number + 1}", 1) for number in range(int(plan.lanes))]
        )
        self.lanes_busy: Final = vec[Meter]([ledger.meter(kind) for _ in range(int(plan.lanes))])
        crew = "utilization.handover" if plan.hands_over else "utilization.pickers"
        self.crews: Final = [
            Crew(
                f"{self.name}.station{number + 1}",
                [ledger.meter(crew) for _ in range(int(plan.pickers))],
            )
            for number in range(len(plan.stations))
        ]
        self._index: Final = index
        self._idle: Final[list[list[Worker]]] = [[] for _ in plan.stations]
        self._retrievals: Final = TaskQueue()
        self._storages: Final = TaskQueue()
        self._choices: Final = world.stream(f"slots/{index}")
        self._stock: Final = Slots(stocked_lanes, per_lane, self._choices)
        self._timer: Final = _Timer(self)

    def stock(self, task: Task) -> None:
        self._stock.stock(task)
        if self.trace is not None:
            name = self.slot_name(task.tier, task.slot)
            self.trace.add_stock(self.name, name, self.lane_point(task.tier, task.slot // 2 + 1))

    def store(self, task: Task) -> None:
        self._storages.push(task)
        self._announce(task)

    def retrieve(self, task: Task) -> None:
        self._retrievals.push(task)
        self._announce(task)

    def open_tasks(self) -> list[Task]:
        on_board = [task for vehicle in self._vehicles for task in vehicle.tasks()]
        return [
            task for task in [*self._retrievals, *self._storages, *on_board] if task is not NO_TASK
        ]

    def staff(self, vehicles: list[Worker]) -> None:
        """Deals the vehicles to the stations in turn."""
        self._vehicles.extend(vehicles)
        for station, idle in enumerate(self._idle):
            idle.extend(vehicles[station :: len(self._idle)][::-1])

    def rest(self, vehicle: Worker, station: i64) -> None:
        self._idle[station].append(vehicle)

    def hold(self, vehicle: Worker, station: i64) -> None:
        """Takes a resting vehicle out of service, until it rests again."""
        self._idle[station].remove(vehicle)

    def dispatch(self) -> None:
        """Gives the waiting tasks to idle vehicles, for as long as there are both."""
        while self._retrievals.size or self._storages.size:
            station = 0 if len(self._idle[0]) >= len(self._idle[-1]) else len(self._idle) - 1
            idle = self._idle[station]
            if not idle:
                return
            if self._retrievals.size and self.exits[station].reserve(idle[-1]):
                self._start_retrieval(idle.pop())
            elif self._storages.size == 0:
                return
            elif (due := self._patience_ends()) > self.clock.now:
                self.clock.wake(self._timer, due)
                return
            elif self._stock.free:
                lane = self._stock.random_tier()
                storage = self._next_storage(lane)
                idle.pop().start(lane, storage, storage.slot, NO_TASK, NO_SLOT)
            else:
                return

    def put_away(self, storage: Task) -> None:
        self._stock.put(storage)
        self.demand.finish(storage)

    def taken(self, retrieval: Task) -> None:
        if self.plan.keeps_stock:
            self._stock.give_back(retrieval.tier, retrieval.slot)

    def slot_name(self, lane: i64, slot: i64) -> str:
        tier, column = (lane, slot // 2) if self.plan.lanes_are_tiers else (slot // 2, lane)
        return f"{self.name}.T{tier + 1}.C{column + 1}.{'LR'[slot % 2]}1"

    def lane_point(self, lane: i64, cells: i64) -> Point:
        """Returns the point that lies so many cells along a lane.

        A lane's first slots are on cell 1. The first tier needs no lift.
        """
        if self.plan.lanes_are_tiers:
            return self.point(float(cells), float(lane + 1) if lane else 0.0)
        return self.point(float(lane + 1), float(cells))

    def point(self, columns: float, tiers: float) -> Point:
        width, pitch, height = self.plan.pitches
        y = to_millionths(float(self._index) * pitch)
        return to_millionths(columns * width), y, to_millionths(tiers * height)

    def station_point(self, station: i64) -> Point:
        columns, tiers = self.plan.stations[station]
        return self.point(columns, tiers)

    def _start_retrieval(self, vehicle: Worker) -> None:
        retrieval, plan = self._retrievals.pop(), self.plan
        self.ledger.longest_wait.add(self.clock.now - retrieval.released)
        if plan.keeps_stock:
            self._stock.locate(retrieval)
            storage = self._next_storage(retrieval.tier)
            vehicle.start(retrieval.tier, storage, storage.slot, retrieval, retrieval.slot)
        else:
            lane, slots = self._choices.below(plan.lanes), plan.lane_slots
            put_at = self._choices.below(slots)
            vehicle.start(lane, NO_TASK, put_at, retrieval, self._choices.below(slots))

    def _patience_ends(self) -> float:
        """Returns when the oldest storage stops waiting for a retrieval to share its cycle."""
        wait = self.plan.storage_wait if self.entry.has_room() else 0.0
        return self._storages.at(0).released + wait

    def _next_storage(self, lane: i64) -> Task:
        if self._storages.size == 0 or not self._stock.has_room(lane):
            return NO_TASK
        storage = self._storages.pop()
        storage.tier, storage.slot = lane, self._stock.take(lane)
        self.entry.take(storage, self.clock.now)
        self.ledger.longest_wait.add(self.clock.now - storage.released)
        return storage

    def _announce(self, task: Task) -> None:
        if self.trace is not None:
            self.trace.add_request(self.name, task, self.station_point(0))
        self.dispatch()


@final
class _Timer(Actor):
    def __init__(self, aisle: Aisle) -> None:
        super().__init__(aisle.clock)
        self._aisle: Final = aisle

    def resume(self) -> None:
        self._aisle.dispatch()
