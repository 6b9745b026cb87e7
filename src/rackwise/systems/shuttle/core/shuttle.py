"""A shuttle's work on its tier."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.store import Store
from rackwise.engine.tasks import NO_SLOT, NO_TASK, Task
from rackwise.engine.world import World
from rackwise.systems.shuttle.core.agenda import GRACE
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
        self._expecting = False
        self._overtaken_call = -1.0
        self._overtakings: i64 = 0
        self._number: i64 = 0  # of the task that the trace names
        self._relocations: Final = world.ledger.ratio("relocation_ratio")
        self._dual_cycles: Final = world.ledger.ratio("dual_cycle_ratio")
        self._transfers: Final = world.ledger.ratio("transfer_ratio")

    def on_board(self) -> list[Task]:
        return [] if self._task is NO_TASK else [self._task]

    def start_at(self, column: i64, time: float) -> None:
        """Places the shuttle before the run, and keeps it from working until that time."""
        self.tier.shuttle_column = column
        self.point = self.aisle.point(column, self.tier.height)
        self._rouse()
        self.time = time
        self.clock.wake(self, time)

    def notify(self) -> None:
        if self.idle or self._expecting:
            self._rouse()
            if self.aisle.agenda is None:
                self.seek_work()
            else:  # more tasks of the list may be released at this instant
                self.clock.wake(self, self.time)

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
        elif task is not NO_TASK:
            self.store.demand.finish(task)
        else:
            self._expecting = False
        self.seek_work()

    def seek_work(self) -> None:
        tier = self.tier
        task = self._choose(tier)
        self._number = task.number
        if task is NO_TASK:
            self._rest()
        elif task.is_expected:
            self._approach(task, tier)
        elif self.control.relocates_apart and self._is_to_unblock(task, tier):
            self._task = NO_TASK
            task.was_unblocked = True
            self._relocate(task, tier)
            self.commit()
        elif not task.is_retrieval or self.store.exits[0].reserve(self):
            self._serve(task, tier)
        elif tier.storages.size:
            self._number = tier.storages.at(0).number
            self._serve(tier.storages.at(0), tier)
        else:
            self._rest()

    def drive_to_lift(self) -> None:
        """Leaves the tier's work and plans the drive to the transfer station."""
        self._rouse()
        self._number = 0
        self.tier.shuttle = None
        self._drive(self.layout.columns)

    def arrive(self, tier: Tier) -> None:
        """Takes up the work of the tier on which the lift has set it down."""
        tier.shuttle = self
        tier.shuttle_column = self.layout.columns
        tier.last_was_storage = self.tier.last_was_storage
        self.tier = tier
        self._transferred = True
        self._overtakings = 0
        self.seek_work()

    def _rest(self) -> None:
        self._task = NO_TASK
        self.idle = True
        self.aisle.idle_shuttles += 1
        self.aisle.call_shuttle_lift()

    def _rouse(self) -> None:
        self.aisle.idle_shuttles -= i64(self.idle)
        self.idle = self._expecting = False
        self.time = self.clock.now

    def _choose(self, tier: Tier) -> Task:
        """Returns the policy's choice, unless a task has been passed over too often.

        The oldest tasks then go in dual cycles. Single cycles would make ever more overdue.
        """
        storages, retrievals = tier.storages, tier.retrievals
        limit = self.layout.max_wait_cycles
        if self._overtakings >= limit and self._is_overtaking():
            self.aisle.waiting_tiers[0].passed_over = limit
            return NO_TASK
        if (retrievals.size and retrievals.at(0).passed_over >= limit) or (
            storages.size and storages.at(0).passed_over >= limit
        ):
            self.ledger.overruled += 1
            return retrievals.at(0) if tier.is_retrievals_turn() else storages.at(0)
        if storages.size + retrievals.size or (self.control.looks_ahead and tier.expected.size):
            return self.control.scheduling.choose(tier)
        return NO_TASK

    def _is_overtaking(self) -> bool:
        """Returns whether the tier that has waited longest is still the one that is being counted
        for.
        """
        waiting = self.aisle.waiting_tiers
        return len(waiting) > 0 and waiting[0].called_at == self._overtaken_call

    def _count_overtaking(self, task: Task, waiting: Tier) -> None:
        """A shuttle that goes on serving younger tasks has to leave for the tier in the end."""
        if waiting.called_at != self._overtaken_call:
            self._overtaken_call, self._overtakings = waiting.called_at, 0
        self._overtakings += i64(task.ready > waiting.called_at)

    def _is_to_unblock(self, task: Task, tier: Tier) -> bool:
        """Once for each retrieval, or blockers could be moved in a circle for ever."""
        return task.is_retrieval and not task.was_unblocked and tier.is_blocked(tier.slot_of(task))

    def _approach(self, task: Task, tier: Tier) -> None:
        """Drives to where an expected task starts. Once there, waits for it."""
        self._task = NO_TASK
        column = tier.start_column(task)
        if column != tier.shuttle_column:
            self._drive(column)
            self.commit()
        else:
            self._expecting = True
            self.clock.wake(self, task.ready + 2.0 * GRACE)

    def _serve(self, task: Task, tier: Tier) -> None:
        self._task = task
        self.ledger.longest_wait.add(self.time - task.ready)
        storages, retrievals = tier.storages, tier.retrievals
        own, other = (retrievals, storages) if task.is_retrieval else (storages, retrievals)
        own.remove(task)
        if other.size:
            first = other.at(0)
            first.passed_over += i64(first.ready < task.ready)
        if self.aisle.waiting_tiers:
            self._count_overtaking(task, self.aisle.waiting_tiers[0])
        self._transfers.add(self._transferred)
        if not self._transferred:
            self._dual_cycles.add(task.is_retrieval == tier.last_was_storage)
        self._transferred = False
        tier.last_was_storage = not task.is_retrieval
        if task.is_retrieval:
            self._retrieve(task, tier)
        else:
            self._store(task, tier)
        self.aisle.follow_up(task, tier, False)

    def _store(self, task: Task, tier: Tier) -> None:
        slot = self.control.slot_for(tier, task)
        self._drive(BUFFERS)
        self._use_buffer("load", "in")
        tier.input.fetch(self.time)
        tier.put_away(task, slot)
        self._visit(slot, "unload")
        self.commit()

    def _retrieve(self, task: Task, tier: Tier) -> None:
        slot = tier.slot_of(task)
        blocked = tier.is_blocked(slot)
        self._relocations.add(blocked or task.was_unblocked)
        if blocked:
            self._relocate(task, tier)
        slot = tier.reach(slot)
        tier.clear(slot)
        self._visit(slot, "load")
        self._drive(BUFFERS)
        self._deliver()

    def _relocate(self, task: Task, tier: Tier) -> None:
        old = tier.slot_of(task) - 1
        tote = tier.tote_in(old)
        sku = self.store.demand.sku(task.aisle, tote)
        blocker = Task(0, False, task.aisle, tote, sku, self.time)
        blocker.tier = tier.index
        blocker.zone = self.aisle.zoning.zone_of(sku)
        new = task.blocker_slot
        if new == NO_SLOT:
            new = self.control.relocation.choose(tier, blocker)
        tier.relocate(blocker, old, new)
        self._visit(old, "load")
        self._visit(new, "unload")
        self.aisle.follow_up(task, tier, True)

    def _deliver(self) -> None:
        self._at_output = not self.claim_place(self.tier.output)
        if not self._at_output:
            self._use_buffer("unload", "out")
            self.commit()

    def _drive(self, column: i64) -> None:
        tier = self.tier
        seconds = self.layout.drive_time(tier.shuttle_column, column)
        self.spend(seconds)
        tier.shuttle_column = column
        if self.trace is not None:
            self._record("move", seconds, "")

    def _visit(self, slot: i64, action: str) -> None:
        tier = self.tier
        self._drive(tier.column(slot))
        seconds = tier.handling_time(slot)
        self.spend(seconds)
        if self.trace is not None:
            self._record(action, seconds, tier.slot_name(slot))

    def _use_buffer(self, action: str, buffer: str) -> None:
        self.spend(self.layout.buffer_time)
        if self.trace is not None:
            self._record(action, self.layout.buffer_time, buffer)

    def _record(self, action: str, seconds: float, spot: str) -> None:
        tier = self.tier
        place = self.aisle.place(tier, spot) if spot else ""
        point = self.aisle.point(tier.shuttle_column, tier.height)
        self.record(action, seconds, place, self._number, point)
