"""The two lifts that carry totes between the I/O floor and the tiers (Li, section 1.2.2).

A tour takes the totes that are ready, up to the lift's capacity, and never waits for more.
"""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.store import Store
from rackwise.engine.tasks import Task, TaskQueue
from rackwise.engine.world import World
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.carrier import Carrier
from rackwise.systems.shuttle.core.layout import BUFFERS
from rackwise.systems.shuttle.core.policies import Control
from rackwise.systems.shuttle.core.tier import Tier

_FLOOR: Final = 0.0
# What a lift was doing when it is resumed.
_LOADING: Final = 0
_AT_INPUT: Final = 1
_UNLOADING: Final = 2


class ToteLift(Carrier):
    def __init__(
        self, world: World, store: Store, aisle: Aisle, control: Control, name: str
    ) -> None:
        super().__init__(world, store, aisle, control, name, name)
        self.point = aisle.point(BUFFERS, _FLOOR)
        self.height = _FLOOR
        self.totes: Final = TaskQueue()
        self.state: i64 = _LOADING

    def on_board(self) -> list[Task]:
        return list(self.totes)

    def move(self, height: float, task: Task) -> None:
        seconds = self.layout.lift_motion.time(height - self.height)
        self.spend(seconds)
        self.height = height
        if self.trace is not None:
            self.record("move", seconds, "", task.number, self.aisle.point(BUFFERS, height))

    def handle(self, action: str, task: Task, tier: Tier | None, spot: str) -> None:
        """Plans a load or unload, on a tier or on the I/O floor."""
        seconds = self.layout.lift_handling_time
        self.spend(seconds)
        if self.trace is not None:
            place = f"{self.aisle.name}.{spot}" if tier is None else self.aisle.place(tier, spot)
            self.record(action, seconds, place, task.number, self.point)


@final
class StorageLift(ToteLift):
    """Delivers totes in the order in which they came. It waits at a full input buffer."""

    def __init__(self, world: World, store: Store, aisle: Aisle, control: Control) -> None:
        super().__init__(world, store, aisle, control, "storage_lift")
        self._rack_full: Final = world.ledger.meter("rack_full")

    def resume(self) -> None:
        self.time = self.clock.now
        aisle = self.aisle
        if self.state == _UNLOADING:
            task = self.totes.pop()
            aisle.hand_to_shuttle(task, aisle.tiers[task.tier])
            if self.totes.size == 0:
                self.seek_work()
                return
        elif self.state == _AT_INPUT:
            task = self.totes.at(0)
            self.end_wait(aisle.place(aisle.tiers[task.tier], "in"), task)
        elif aisle.incoming.size and aisle.room:
            self._load()
            return
        self._deliver(self.totes.at(0))

    def seek_work(self) -> None:
        self.idle = True
        if self.aisle.incoming.size == 0:
            return
        if self.aisle.room == 0:
            self._rack_full.begin(self.time)
            return
        self._rack_full.end(self.time)
        self.idle = False
        self.move(_FLOOR, self.aisle.incoming.at(0))
        self._load()

    def _load(self) -> None:
        """Takes the waiting totes. With a place left, it looks again once they are on board."""
        aisle = self.aisle
        while aisle.incoming.size and aisle.room:
            task = aisle.incoming.pop()
            self.ledger.longest_wait.add(self.clock.now - task.released)
            self.control.assign_tier(aisle, task)
            self.totes.push(task)
            self.handle("load", task, None, "entry")
            self.store.entry.take(task, self.time)
            if self.totes.size == self.layout.lift_capacity:
                self._deliver(self.totes.at(0))
                return
        self.state = _LOADING
        self.commit()

    def _deliver(self, task: Task) -> None:
        tier = self.aisle.tiers[task.tier]
        self.move(tier.height, task)
        if self.claim_place(tier.input):
            self.state = _UNLOADING
            self.handle("unload", task, tier, "in")
            self.commit()
        else:
            self.state = _AT_INPUT


@final
class RetrievalLift(ToteLift):
    """Collects totes from the output buffers and brings them to the I/O floor."""

    def __init__(self, world: World, store: Store, aisle: Aisle, control: Control) -> None:
        super().__init__(world, store, aisle, control, "retrieval_lift")

    def resume(self) -> None:
        self.time = self.clock.now
        if self.state == _UNLOADING:
            if self.store.exits[0].deliver(self.totes.pop(), self):
                self.release()
        elif self.aisle.outgoing.size:
            self._fetch()
        else:
            self._unload()

    def release(self) -> None:
        self.time = self.clock.now
        if self.totes.size:
            self._unload()
        else:
            self.seek_work()

    def seek_work(self) -> None:
        self.idle = self.aisle.outgoing.size == 0
        if not self.idle:
            self._fetch()

    def _fetch(self) -> None:
        aisle = self.aisle
        aisle.retrieval_lift_height = self.height
        task = aisle.outgoing.at(0)
        if task.passed_over < self.layout.max_wait_cycles:
            task = self.control.retrieval_lift.choose(aisle)
        else:
            self.ledger.overruled += 1
        aisle.outgoing.remove(task)
        self.ledger.longest_wait.add(self.clock.now - task.ready)
        self.totes.push(task)
        tier = aisle.tiers[task.tier]
        self.move(tier.height, task)
        self.handle("load", task, tier, "out")
        tier.output.fetch(self.time)
        if self.totes.size == self.layout.lift_capacity:
            self._unload()
        else:
            self.state = _LOADING
            self.commit()

    def _unload(self) -> None:
        task = self.totes.at(0)
        self.move(_FLOOR, task)
        self.handle("unload", task, None, "exit")
        self.state = _UNLOADING
        self.commit()
