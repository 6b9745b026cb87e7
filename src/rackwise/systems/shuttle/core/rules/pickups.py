"""The rules of `control.retrieval_lift` (Li, Table 3.2). Ties go to the longest wait."""

from __future__ import annotations

from typing import ClassVar, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.events import NEVER
from rackwise.engine.tasks import NO_TASK, Task
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.policies import RetrievalLiftPolicy


@final
class FirstComeLift(RetrievalLiftPolicy):
    """The tote that has stood longest in an output buffer."""

    name: ClassVar[str] = "fcfs"

    def choose(self, aisle: Aisle) -> Task:
        return aisle.outgoing.at(0)


@final
class NearestLift(RetrievalLiftPolicy):
    """The tote nearest to the lift."""

    name: ClassVar[str] = "nearest"

    def choose(self, aisle: Aisle) -> Task:
        best, least = NO_TASK, NEVER
        for index in range(aisle.outgoing.size):
            task = aisle.outgoing.at(index)
            distance = abs(aisle.tiers[task.tier].height - aisle.retrieval_lift_height)
            if distance < least - 1e-9:
                best, least = task, distance
        return best


@final
class DueDateLift(RetrievalLiftPolicy):
    """The first tote of the buffer that holds the one that is due first."""

    name: ClassVar[str] = "due-date"

    def choose(self, aisle: Aisle) -> Task:
        tier = aisle.outgoing.first_due().tier
        index: i64 = 0
        while aisle.outgoing.at(index).tier != tier:
            index += 1
        return aisle.outgoing.at(index)


@final
class FullestLift(RetrievalLiftPolicy):
    """The first tote of the fullest buffer."""

    name: ClassVar[str] = "fullest"

    def choose(self, aisle: Aisle) -> Task:
        outgoing = aisle.outgoing
        totes = vec[i64]([0] * len(aisle.tiers))
        for index in range(outgoing.size):
            totes[outgoing.at(index).tier] += 1
        best = outgoing.at(0)
        for index in range(outgoing.size):
            if totes[outgoing.at(index).tier] > totes[best.tier]:
                best = outgoing.at(index)
        return best
