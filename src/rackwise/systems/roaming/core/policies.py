"""The choice of the next job, and the check on a user's."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import mypyc_attr

from rackwise.engine.policy import Policy, PolicyGuard
from rackwise.systems.roaming.core.outlook import Job, Outlook


@mypyc_attr(allow_interpreted_subclasses=True)
class SchedulingPolicy(Policy):
    """`control.scheduling`: which job of a lift's sequence a free shuttle takes."""

    def choose(self, outlook: Outlook) -> Job:
        """Returns one of `outlook.choices`."""
        raise NotImplementedError("a policy needs a choose method")


@final
class GuardedScheduling(SchedulingPolicy):
    def __init__(self, guard: PolicyGuard) -> None:
        self._guard: Final = guard

    def choose(self, outlook: Outlook) -> Job:
        allowed = outlook.choices.copy()
        choice = self._guard.ask((outlook,))
        if isinstance(choice, Job) and choice in allowed:
            return choice
        raise self._guard.illegal(choice, "one of outlook.choices")
