"""The rules of `control.scheduling` (Li, Table 3.2 and section 5.4.1)."""

from __future__ import annotations

from typing import ClassVar, final

from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.engine.tasks import NO_DUE_TIME, NO_SLOT, NO_TASK, Task
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.layout import BUFFERS
from rackwise.systems.shuttle.core.outlook import Outlook
from rackwise.systems.shuttle.core.policies import SchedulingPolicy
from rackwise.systems.shuttle.core.tier import Tier


@final
class FirstCome(SchedulingPolicy):
    """The task that reached the tier first."""

    name: ClassVar[str] = "fcfs"

    def choose(self, tier: Tier) -> Task:
        if tier.storages.size == 0:
            return tier.retrievals.at(0)
        storage = tier.storages.at(0)
        if tier.retrievals.size and tier.retrievals.at(0).ready < storage.ready:
            return tier.retrievals.at(0)
        return storage


@final
class DualCycle(SchedulingPolicy):
    """Storages and retrievals in turn while there are both, each kind in order of arrival."""

    name: ClassVar[str] = "dual-cycle"

    def choose(self, tier: Tier) -> Task:
        return tier.retrievals.at(0) if tier.is_retrievals_turn() else tier.storages.at(0)


@final
class DueDate(SchedulingPolicy):
    """The task that is due first. The first storage stands for all that are behind it.

    A kind of task without any due time takes its turn in dual cycles.
    """

    name: ClassVar[str] = "due-date"

    def choose(self, tier: Tier) -> Task:
        if tier.retrievals.size == 0:
            return tier.storages.at(0)
        retrieval = tier.retrievals.first_due()
        if tier.storages.size == 0:
            return retrieval
        due = tier.storages.first_due().due
        if max(due, retrieval.due) == NO_DUE_TIME or due == retrieval.due:
            return retrieval if tier.last_was_storage else tier.storages.at(0)
        return retrieval if retrieval.due < due else tier.storages.at(0)


@final
class Nearest(SchedulingPolicy):
    """The job with the shortest empty drive: Li's Closest-First.

    Of equals, a storage goes first, then a retrieval that is not blocked, then the oldest.
    """

    name: ClassVar[str] = "nearest"
    relocates_apart: ClassVar[bool] = True

    def choose(self, tier: Tier) -> Task:
        best, least = NO_TASK, NEVER
        if tier.storages.size:
            best = tier.storages.at(0)
            least = tier.seconds_to(best)
        if least == 0.0:
            return best
        for index in range(tier.retrievals.size):
            task = tier.retrievals.at(index)
            seconds = tier.seconds_to(task) + (1e-9 if tier.is_blocked(tier.slot_of(task)) else 0.0)
            if seconds < least:
                best, least = task, seconds
        return best


class Foresighted(SchedulingPolicy):
    """Chooses among the jobs of an outlook, and so may set off for a task that is expected."""

    relocates_apart: ClassVar[bool] = True
    aisle: Aisle
    outlook: Outlook

    def choose(self, tier: Tier) -> Task:
        outlook, now = self.outlook, self.aisle.now
        if tier.storages.size and tier.storages.at(0).slot == NO_SLOT:
            # Until the slots are known, nothing speaks for leaving the buffers empty.
            if tier.shuttle_column == BUFFERS or tier.retrievals.size == 0:
                return tier.storages.at(0)
        elif tier.storages.size + tier.expected.size == 0 and tier.retrievals.size == 1:
            return tier.retrievals.at(0)
        outlook.survey(tier, now)
        jobs = outlook.jobs
        jobs.begin(tier.shuttle_column, now)
        if jobs.count == 0:
            return NO_TASK
        if tier.has_pooled_slots:
            self._take_best_slot()
        task = outlook.tasks[jobs.progress.open[self.position()]]
        return NO_TASK if task.is_expected and self._may_leave(tier, task) else task

    def position(self) -> i64:
        """That of the chosen job among the open ones."""
        raise NotImplementedError

    def worth(self, position: i64) -> float:
        """What the job at that position is judged by; less is better."""
        raise NotImplementedError

    def _take_best_slot(self) -> None:
        """Gives the first storage the slot of the pool with which it does best."""
        outlook, jobs = self.outlook, self.outlook.jobs
        best, least = i64(0), NEVER
        for other in range(outlook.storages):
            jobs.exchange_slots(0, other)
            worth = self.worth(0)
            jobs.exchange_slots(0, other)
            if worth < least - 1e-9:
                best, least = other, worth
        if best:
            jobs.exchange_slots(0, best)
            first, second = outlook.tasks[0], outlook.tasks[best]
            first.slot, second.slot = second.slot, first.slot

    def _may_leave(self, tier: Tier, task: Task) -> bool:
        """Returns whether the shuttle could be at work on another tier before the task comes."""
        aisle = self.aisle
        if tier.storages.size + tier.retrievals.size or aisle.shuttle_lift is None:
            return False
        away = aisle.layout.transfer_time(tier.shuttle_column, tier.height, tier.index, tier.index)
        return task.ready > aisle.now + 2.0 * away


@final
class LookAhead(Foresighted):
    """The job with the shortest two empty drives, to it and on from it: Li's "Dijkstra"."""

    name: ClassVar[str] = "look-ahead"

    def position(self) -> i64:
        best, least = i64(0), NEVER
        for position in range(self.outlook.jobs.progress.size):
            worth = self.worth(position)
            if worth < least - 1e-9:
                best, least = position, worth
        return best

    def worth(self, position: i64) -> float:
        return self.outlook.jobs.two_empty_drives(position)


@final
class Rollout(Foresighted):
    """The job after which Closest-First would finish the known work soonest: Li's "A*"."""

    name: ClassVar[str] = "rollout"

    def position(self) -> i64:
        return self.outlook.jobs.best()

    def worth(self, position: i64) -> float:
        return self.outlook.jobs.roll_out(position)
