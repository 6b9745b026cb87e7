"""The order that the rack itself imposes on the tasks of a list."""

from __future__ import annotations

from typing import Final, final

from rackwise.engine.tasks import Task, TaskQueue
from rackwise.systems.shuttle.core.tier import Tier

GRACE: Final = 1e-6  # the seconds after its forecast at which an expected task counts as late


def is_due_to_come(expected: Task, now: float) -> bool:
    """Returns whether a shuttle may count on the task's forecast."""
    return expected.held_by == 0 and expected.ready + GRACE >= now


@final
class Agenda:
    """Keeps a task from its shuttle until the tasks before it in its lanes have been taken.

    A storage that is kept back also keeps back those behind it in the buffer.
    """

    def __init__(self, tiers: int, arrivals: dict[int, float]) -> None:
        self._arrived: Final = arrivals  # the times, by task number
        self._followers: Final[dict[tuple[int, bool], list[Task]]] = {}
        self._buffered: Final = [TaskQueue() for _tier in range(tiers)]

    def expect(self, task: Task, tier: Tier, after: list[tuple[int, bool]]) -> None:
        """`after` has numbers of tasks, and for each whether its relocation is all that counts."""
        task.is_expected = True
        task.held_by = len(after)
        tier.expected.push(task)
        for other in after:
            self._followers.setdefault(other, []).append(task)

    def arrive(self, task: Task, tier: Tier) -> list[Task]:
        """Returns the tasks that the shuttle may now take, as `taken` does."""
        self._arrived[task.number] = task.ready
        if not task.is_retrieval:
            self._buffered[tier.index].push(task)
        return self._free([task], tier)

    def taken(self, task: Task, tier: Tier, is_relocation: bool) -> list[Task]:
        followers = self._followers.pop((task.number, is_relocation), [])
        for follower in followers:
            follower.held_by -= 1
        return self._free([other for other in followers if other.number in self._arrived], tier)

    def _free(self, arrived: list[Task], tier: Tier) -> list[Task]:
        free = [task for task in arrived if task.is_retrieval and task.held_by == 0]
        buffered = self._buffered[tier.index]
        while buffered.size and buffered.at(0).held_by == 0:
            free.append(buffered.pop())
        for task in free:
            tier.expected.remove(task)
            task.is_expected = False
            task.passed_over = 0  # `remove` has counted the forecasts
        return free
