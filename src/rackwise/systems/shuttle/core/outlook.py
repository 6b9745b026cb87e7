"""The work that lies before a tier's shuttle, as far as it is known."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.tasks import NO_SLOT, NO_TASK, Task
from rackwise.systems.shuttle.core.agenda import is_due_to_come
from rackwise.systems.shuttle.core.jobs import Jobs
from rackwise.systems.shuttle.core.layout import BUFFERS, Layout
from rackwise.systems.shuttle.core.tier import Tier

_EMPTY_DRIVE_WEIGHT: Final = 2.0  # throughput is flat from 1 up, and several percent lower at 0


@final
class Outlook:
    """The oldest tasks of each kind, up to the horizon, as jobs. The storages come first.

    Where a slot is still to be chosen, the closest open one stands in for it. For a blocker it
    is the lane across the aisle if `relocates_nearby`.
    """

    def __init__(self, layout: Layout, relocates_nearby: bool) -> None:
        self.jobs: Final = Jobs(layout, 3 * layout.horizon)
        self.tasks: Final = vec[Task]([NO_TASK] * (3 * layout.horizon))
        self.storages: i64 = 0
        self._stand_in: i64 = NO_SLOT
        self._layout: Final = layout
        self._relocates_nearby: Final = relocates_nearby

    def survey(self, tier: Tier, now: float) -> None:
        """Where more work will follow than is seen, a makespan misleads: each new survey would
        pay now for a saving that it never reaches. The shuttle is then to end at the buffers,
        and the next drive, which is certain, weighs more than the later ones."""
        jobs = self.jobs
        jobs.empty_drive_weight = 0.0
        if not (self._gather(tier, now) and self.tasks[0].slot != NO_SLOT):
            jobs.empty_drive_weight = _EMPTY_DRIVE_WEIGHT
            for job in range(jobs.count):
                jobs.tail[job] = self._layout.drive_time(jobs.end[job], BUFFERS)

    def _gather(self, tier: Tier, now: float) -> bool:
        """Says whether all tasks lie within the horizon."""
        self.jobs.clear()
        self._stand_in = NO_SLOT
        horizon = self._layout.horizon
        for index in range(min(horizon, tier.storages.size)):
            self._add_storage(tier.storages.at(index), tier)
        for index in range(tier.expected.size):
            task = tier.expected.at(index)
            if not task.is_retrieval:
                if self.jobs.count == horizon or not is_due_to_come(task, now):
                    break
                self._add_storage(task, tier)
        self.storages = self.jobs.count
        places = horizon
        for index in range(tier.retrievals.size):
            if places == 0:
                return False
            places -= i64(self._add_retrieval(tier.retrievals.at(index), tier))
        for index in range(tier.expected.size):
            task = tier.expected.at(index)
            if task.is_retrieval and is_due_to_come(task, now):
                if places == 0:
                    return False
                places -= i64(self._add_retrieval(task, tier))
        return self.storages < horizon

    def _likely_slot(self, task: Task, tier: Tier) -> i64:
        if self._stand_in == NO_SLOT or tier.is_zoned:
            self._stand_in = tier.closest_open(task)
        return self._stand_in

    def _add_storage(self, task: Task, tier: Tier) -> None:
        slot = task.slot if task.slot != NO_SLOT else self._likely_slot(task, tier)
        handling = self._layout.buffer_time + tier.handling_time(slot)
        job = self.jobs.add(BUFFERS, tier.column(slot), handling, task.ready, 0.0)
        self.tasks[job] = task
        if job:
            self.jobs.precede(job - 1, job)

    def _add_retrieval(self, task: Task, tier: Tier) -> bool:
        """Leaves out one whose blocker is requested too: it will be free once that has gone."""
        layout, jobs = self._layout, self.jobs
        slot = tier.slot_of(task)
        column, is_blocked = tier.column(slot), tier.is_blocked(slot)
        if is_blocked and tier.is_requested(slot - 1):
            return False
        handling = layout.buffer_time + tier.handling_time(slot)
        job = jobs.add(column, BUFFERS, handling, task.ready, tier.exit_time)
        self.tasks[job] = task
        if is_blocked:
            new = task.blocker_slot
            if new == NO_SLOT:
                new = slot - 1 if self._relocates_nearby else self._likely_slot(task, tier)
            handling = tier.handling_time(slot - 1) + tier.handling_time(new)
            jobs.precede(jobs.add(column, tier.column(new), handling, task.ready, 0.0), job)
            self.tasks[job + 1] = task
        return True
