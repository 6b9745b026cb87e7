"""The rules of `control.transfer` (Li, Problem 2c, section 5.6.3 and Appendix III.c)."""

from __future__ import annotations

from typing import ClassVar, final

from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.allocation import Stint, first_transfer
from rackwise.systems.shuttle.core.outlook import Outlook
from rackwise.systems.shuttle.core.policies import TransferPolicy
from rackwise.systems.shuttle.core.tier import Tier


@final
class FirstComeTransfer(TransferPolicy):
    """A random idle shuttle goes to the tier that has waited longest."""

    name: ClassVar[str] = "fcfs"

    def choose(self, aisle: Aisle) -> tuple[Tier, Tier]:
        idle = aisle.idle_tiers()
        return idle[self.random.below(len(idle))], aisle.waiting_tiers[0]


@final
class NearestTransfer(TransferPolicy):
    """The transfer that takes least time."""

    name: ClassVar[str] = "nearest"

    def choose(self, aisle: Aisle) -> tuple[Tier, Tier]:
        pairs = [(_quickest(aisle, target), target) for target in aisle.waiting_tiers]
        return min(pairs, key=lambda pair: aisle.transfer_time(pair[0], pair[1]))


@final
class MostTasks(TransferPolicy):
    """The quickest shuttle goes to the tier with the most tasks, relocations included."""

    name: ClassVar[str] = "most-tasks"

    def choose(self, aisle: Aisle) -> tuple[Tier, Tier]:
        target = max(aisle.waiting_tiers, key=_count_jobs)
        return _quickest(aisle, target), target


class ByWork(TransferPolicy):
    """Judges a tier by the time that a shuttle would need for its tasks."""

    outlook: Outlook

    def most_work(self, aisle: Aisle) -> tuple[Tier, Tier]:
        target, most = aisle.waiting_tiers[0], 0.0
        for tier in aisle.waiting_tiers if len(aisle.waiting_tiers) > 1 else []:
            seconds = self.stint(aisle, tier).seconds
            if seconds > most:
                target, most = tier, seconds
        return _quickest(aisle, target), target

    def stint(self, aisle: Aisle, tier: Tier) -> Stint:
        """By one rollout. Tasks beyond the horizon take as long as those within it."""
        shuttle, jobs = tier.shuttle, self.outlook.jobs
        column = aisle.layout.columns if shuttle is None else tier.shuttle_column
        busy = 0.0 if shuttle is None else max(0.0, shuttle.time - aisle.now)
        self.outlook.survey(tier, aisle.now)
        if jobs.count == 0:
            return Stint(tier.index, busy, column)
        for job in range(jobs.count):
            jobs.ready[job] = jobs.tail[job] = 0.0
        jobs.begin(column, 0.0)
        seconds = jobs.roll_out(jobs.best())
        scale = max(1.0, float(_count_jobs(tier)) / float(jobs.count))
        return Stint(tier.index, busy + scale * seconds, jobs.trial.column)


@final
class MostWork(ByWork):
    """The quickest shuttle goes to the tier with the most work."""

    name: ClassVar[str] = "most-work"

    def choose(self, aisle: Aisle) -> tuple[Tier, Tier]:
        return self.most_work(aisle)


@final
class BalancedTransfer(ByWork):
    """Shares the waiting tiers out evenly over all shuttles, and orders them by rollout.

    With shuttles on more than half of the tiers, it is `most-work`.
    """

    name: ClassVar[str] = "balanced"

    def choose(self, aisle: Aisle) -> tuple[Tier, Tier]:
        if 2 * aisle.layout.shuttles > len(aisle.tiers) or len(aisle.waiting_tiers) == 1:
            return self.most_work(aisle)
        manned = [tier for tier in aisle.tiers if tier.shuttle is not None]
        idle = aisle.idle_tiers()
        source, target = first_transfer(
            aisle.layout,
            aisle.shuttle_lift_height,
            [self.stint(aisle, tier) for tier in manned],
            [tier in idle for tier in manned],
            [self.stint(aisle, tier) for tier in aisle.waiting_tiers],
        )
        return self.most_work(aisle) if source < 0 else (aisle.tiers[source], aisle.tiers[target])


def _quickest(aisle: Aisle, target: Tier) -> Tier:
    best, least = target, NEVER
    for tier in aisle.idle_tiers():
        seconds = aisle.transfer_time(tier, target)
        if seconds < least:
            best, least = tier, seconds
    return best


def _count_jobs(tier: Tier) -> i64:
    count = tier.storages.size + tier.retrievals.size + tier.expected.size
    for index in range(tier.retrievals.size):
        count += i64(tier.is_blocked(tier.slot_of(tier.retrievals.at(index))))
    return count
