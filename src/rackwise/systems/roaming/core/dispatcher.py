"""Which sequence a retrieval joins, and what a free shuttle does next."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.events import NEVER, Actor
from rackwise.engine.tasks import NO_SLOT, NO_STATION, NO_TASK, Task, TaskQueue
from rackwise.systems.roaming.core.lane import Lane
from rackwise.systems.roaming.core.outlook import NO_JOB, Job, Outlook
from rackwise.systems.roaming.core.plant import Plant
from rackwise.systems.roaming.core.policies import SchedulingPolicy
from rackwise.systems.roaming.core.shuttle import Shuttle


@final
class Dispatcher(Actor):
    """A free shuttle serves the sequence with the oldest retrieval, whichever lift it is in, and
    stores a load on the same tier (Lienert and Günthner, section 4.2).

    A storage goes alone only while no retrieval waits, and only after `storage_wait` or once the
    entry is full.
    """

    def __init__(
        self, plant: Plant, outlooks: list[Outlook], policy: SchedulingPolicy, storage_wait: float
    ) -> None:
        super().__init__(plant.clock)
        self.outlooks: Final = outlooks
        self.storages: Final = TaskQueue()
        self._plant: Final = plant
        self._policy: Final = policy
        self._storage_wait: Final = storage_wait
        self._open: Final = vec[i64]([0] * len(outlooks))  # retrievals, by lift
        self._last_lift: i64 = -1
        self._dual_cycles: Final = plant.ledger.ratio("dual_cycle_ratio")
        self._rack_full: Final = plant.ledger.meter("rack_full")
        self._lanes_full: Final = plant.ledger.meter("lanes_full")

    def add_retrieval(self, task: Task) -> None:
        self._plant.slots.locate(task)
        if task.station == NO_STATION:
            task.station = self._least_busy_lift()
        self._open[task.station] += 1
        self.outlooks[task.station].unlisted.push(task)
        self._fill_list(self.outlooks[task.station])
        self._plant.notify_lifts()

    def add_storage(self, task: Task) -> None:
        self.storages.push(task)
        if self.storages.size == 1 or not self._plant.store.entry.has_room():
            self._watch_storages()

    def delivered(self, job: Job) -> None:
        self._open[job.task.station] -= 1
        self.outlooks[job.task.station].jobs.remove(job)

    def resume(self) -> None:
        self._plant.notify_lifts()

    def notify(self) -> None:
        """Lists the retrievals that an exit has refused so far."""
        for outlook in self.outlooks:
            self._fill_list(outlook)
        self._plant.notify_lifts()

    def assign(self, shuttle: Shuttle, entry: i64) -> bool:
        """Gives work to a shuttle that will ride up in that lift, if there is any for it."""
        oldest, is_wanted = self.outlooks[0], False
        since = NEVER
        for outlook in self.outlooks:
            if outlook.listed:
                # The lifts take the same turns as if no job had gone out ahead of an earlier one.
                in_turn, is_wanted = outlook.jobs[len(outlook.jobs) - len(outlook.listed)], True
                if in_turn.task.released < since and self._lane_of(outlook.listed[0]).has_room():
                    oldest, since = outlook, in_turn.task.released
        if is_wanted and since == NEVER:
            self._lanes_full.begin(self.clock.now)
            return False
        self._lanes_full.end(self.clock.now)
        if not is_wanted:
            return self._assign_storage(shuttle, entry)
        self._assign_job(shuttle, entry, oldest)
        return True

    def _assign_job(self, shuttle: Shuttle, entry: i64, outlook: Outlook) -> None:
        slots, now = self._plant.slots, self.clock.now
        outlook.now, outlook.choices = now, []
        for job in outlook.listed:
            lane = self._lane_of(job)
            # A job ahead of its turn must not shut in a shuttle that the sequence counts on.
            is_harmless = job is outlook.listed[0] or lane.unrouted_without_job == 0
            if lane.has_room() and is_harmless and outlook.may_go(job):
                outlook.choices.append(job)
        job = self._policy.choose(outlook)
        outlook.assign(job, now)
        slot = job.storage_slot if job.storage_slot != NO_SLOT else slots.take(job.task.tier)
        self._dual_cycles.add(slot != NO_SLOT and self.storages.size > 0)
        self._start(shuttle, entry, job, self._lane_of(job), slot)
        self._fill_list(outlook)

    def _assign_storage(self, shuttle: Shuttle, entry: i64) -> bool:
        plant, now = self._plant, self.clock.now
        if self.storages.size == 0:
            return False
        if self._patience_ends() > now:  # The entry may have been full, and have room again.
            self._watch_storages()
            return False
        if plant.slots.free == 0:
            self._rack_full.begin(now)
            return False
        first, tiers = plant.slots.random_tier(), plant.site.tiers
        for offset in range(tiers):
            lane = plant.lanes[entry][(first + offset) % tiers]
            if lane.has_room() and plant.slots.has_room(lane.tier):
                self._start(shuttle, entry, NO_JOB, lane, plant.slots.take(lane.tier))
                return True
        return False

    def _start(self, shuttle: Shuttle, entry: i64, job: Job, lane: Lane, slot: i64) -> None:
        now = self.clock.now
        shuttle.job, shuttle.lane, shuttle.entry, shuttle.assigned = job, lane, entry, now
        shuttle.storage = NO_TASK
        shuttle.busy.begin(now)
        lane.promised += 1
        if job is NO_JOB:
            lane.unrouted_without_job += 1
        else:
            lane.unrouted.append(job)
            self._plant.ledger.longest_wait.add(now - job.task.released)
        if slot != NO_SLOT and self.storages.size:
            shuttle.storage = self.storages.pop()
            shuttle.storage.tier, shuttle.storage.slot = lane.tier, slot
            self._plant.ledger.longest_wait.add(now - shuttle.storage.released)
            self._rack_full.end(now)
            self._watch_storages()
        elif slot != NO_SLOT:
            self._plant.slots.give_back(lane.tier, slot)

    def _fill_list(self, outlook: Outlook) -> None:
        """Lists the next jobs. Each gets its storage slot, so that its travel can be predicted.

        The exit is reserved here, in order. A job that goes ahead of its turn can then never wait
        for an earlier one that the exit refuses.
        """
        plant, site = self._plant, self._plant.site
        while outlook.has_place_on_list() and plant.store.exits[outlook.lift].reserve(self):
            task, landing = outlook.unlisted.at(0), site.landings[outlook.lift]
            job = outlook.list_next(task.tier)
            job.storage_slot = plant.slots.take(task.tier)
            job.travel_time = site.ride(-1, task.tier) + landing.drive_off
            job.travel_time += site.travel(landing, job.storage_slot, task.slot, landing)

    def _lane_of(self, job: Job) -> Lane:
        return self._plant.lanes[job.task.station][job.task.tier]

    def _least_busy_lift(self) -> i64:
        """Equals take turns."""
        lifts: i64 = len(self._open)
        best = (self._last_lift + 1) % lifts
        for offset in range(2, lifts + 1):
            lift = (self._last_lift + offset) % lifts
            best = lift if self._open[lift] < self._open[best] else best
        self._last_lift = best
        return best

    def _patience_ends(self) -> float:
        wait = self._storage_wait if self._plant.store.entry.has_room() else 0.0
        return self.storages.at(0).released + wait

    def _watch_storages(self) -> None:
        if self.storages.size:
            self.clock.wake(self, max(self.clock.now, self._patience_ends()))
