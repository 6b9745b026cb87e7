"""A shuttle's work on its tier."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.demand import Store
from rackwise.engine.tasks import NO_TASK, Task
from rackwise.engine.world import World
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.carrier import Carrier
from rackwise.systems.shuttle.core.layout import BUFFERS
from rackwise.systems.shuttle.core.policies import Control
from rackwise.systems.shuttle.core.tier import Tier


@final
class Shuttle(Carrier):
    """Carries one tote between buffer and slot, and rests where it ends (Li, section 1.2.1).

    Nothing else touches the slots of its tier, so a task is planned whole when it starts.
    """

    def __init__(
        self, world: World, store: Store, aisle: Aisle, control: Control, number: int, tier: Tier
    ) -> None:
        super().__init__(world, store, aisle, control, "shuttles", f"shuttle{number}")
        self.tier = tier
        self.point = aisle.point(BUFFERS, tier.height)
        self._task = NO_TASK
        self._at_output = False
        self._transferred = False
        self._relocations: Final = world.ledger.ratio("relocation_ratio")
        self._dual_cycles: Final = world.ledger.ratio("dual_cycle_ratio")
        self._transfers: Final = world.ledger.ratio("transfer_ratio")

    def on_board(self) -> list[Task]:
        return [] if self._task is NO_TASK else [self._task]

    def notify(self) -> None:
        if self.idle:
            self.idle = False
            self.aisle.idle_shuttles -= 1
            self.time = self.clock.now
            self.seek_work()

    def resume(self) -> None:
        self.time = self.clock.now
        task = self._task
        if self._at_output:
            self.end_wait(self.aisle.place(self.tier, "out"), task)
            self._deliver()
            return
        if task.is_retrieval:
            self.aisle.release(self.tier)
            self.aisle.hand_to_lift(task)
        else:
            self.store.demand.finish(task)
        self.seek_work()

    def seek_work(self) -> None:
        tier = self.tier
        if tier.storages.size + tier.retrievals.size == 0:
            self._task = NO_TASK
            self.idle = True
            self.aisle.idle_shuttles += 1
            self.aisle.call_shuttle_lift()
            return
        task = self._task = self._take_task(tier)
        self._transfers.add(self._transferred)
        if not self._transferred:
            self._dual_cycles.add(task.is_retrieval == tier.last_was_storage)
        self._transferred = False
        tier.last_was_storage = not task.is_retrieval
        if task.is_retrieval:
            self._retrieve(task, tier)
        else:
            self._store(task, tier)

    def drive_to_lift(self) -> None:
        """Leaves the tier's work and plans the drive to the transfer station."""
        self.idle = False
        self.aisle.idle_shuttles -= 1
        self.time = self.clock.now
        self.tier.shuttle = None
        self._drive(self.layout.columns)

    def arrive(self, tier: Tier) -> None:
        """Takes up the work of the tier on which the lift has set it down."""
        tier.shuttle = self
        tier.shuttle_column = self.layout.columns
        tier.last_was_storage = self.tier.last_was_storage
        self.tier = tier
        self._transferred = True
        self.seek_work()

    def _take_task(self, tier: Tier) -> Task:
        """The policy's choice, unless a task has been passed over too often."""
        storages, retrievals = tier.storages, tier.retrievals
        limit = self.layout.max_wait_cycles
        if retrievals.size and retrievals.at(0).passed_over >= limit:
            task = retrievals.at(0)
        elif storages.size and storages.at(0).passed_over >= limit:
            task = storages.at(0)
        else:
            task = self.control.scheduling.choose(tier)
        own, other = (retrievals, storages) if task.is_retrieval else (storages, retrievals)
        own.remove(task)
        if other.size:
            first = other.at(0)
            first.passed_over += i64(first.ready < task.ready)
        return task

    def _store(self, task: Task, tier: Tier) -> None:
        slot = self.control.storage.choose(tier, task)
        self._drive(BUFFERS)
        self._use_buffer("load", "in")
        tier.input.fetch(self.time)
        tier.put(task.load, slot)
        self._visit(slot, "unload")
        self.commit()

    def _retrieve(self, task: Task, tier: Tier) -> None:
        slot = tier.slot_of(task)
        blocked = tier.is_blocked(slot)
        self._relocations.add(blocked)
        if blocked:
            self._relocate(tier.tote_before(slot), tier)
        tier.clear(slot)
        self._visit(slot, "load")
        self._drive(BUFFERS)
        self._deliver()

    def _relocate(self, tote: i64, tier: Tier) -> None:
        aisle = self._task.aisle
        blocker = Task(0, False, aisle, tote, self.store.demand.sku(aisle, tote), self.time)
        blocker.tier = tier.index
        old = tier.slot_of(blocker)
        new = self.control.relocation.choose(tier, blocker)
        tier.relocate(old, new)
        self._visit(old, "load")
        self._visit(new, "unload")

    def _deliver(self) -> None:
        self._at_output = not self.claim_place(self.tier.output)
        if not self._at_output:
            self._use_buffer("unload", "out")
            self.commit()

    def _drive(self, column: i64) -> None:
        tier = self.tier
        seconds = self.layout.drive_time(tier.shuttle_column, column)
        self.time += seconds
        tier.shuttle_column = column
        if self.trace is not None:
            self._record("move", seconds, "")

    def _visit(self, slot: i64, action: str) -> None:
        tier = self.tier
        self._drive(tier.column(slot))
        seconds = tier.handling_time(slot)
        self.time += seconds
        if self.trace is not None:
            self._record(action, seconds, tier.slot_name(slot))

    def _use_buffer(self, action: str, buffer: str) -> None:
        self.time += self.layout.buffer_time
        if self.trace is not None:
            self._record(action, self.layout.buffer_time, buffer)

    def _record(self, action: str, seconds: float, spot: str) -> None:
        tier = self.tier
        place = self.aisle.place(tier, spot) if spot else ""
        point = self.aisle.point(tier.shuttle_column, tier.height)
        self.record(action, seconds, place, self._task.number, point)
