"""What the report on a design study needs besides the study's own figures."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from rackwise.scenario.base import Scenario
from rackwise.studies.resolve import resolve
from rackwise.studies.simulate.replication import Replication
from rackwise.systems.registry import system_of
from rackwise.systems.workloads.steady import Steady

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines
    from rackwise.orders.profile import Profile
    from rackwise.studies.simulate.recording import Recording


@dataclass
class Backing:
    """It keeps what the study has read, so that a report does not depend on the files any more.

    Attributes:
        run: The middle one of the runs that confirmed the first candidate, with its values open.
        nearest: The design that came nearest, if none meets the brief.
    """

    orders: "OrderLines | None" = None
    run: Replication[Any] | None = None
    nearest: Scenario | None = None

    @cached_property
    def profile(self) -> "Profile | None":
        from rackwise.orders.profile import profile_of

        return None if self.orders is None else profile_of(self.orders)

    @cached_property
    def recording(self) -> "Recording | None":
        from rackwise.studies.simulate.recording import Recording

        if (run := self.run) is None:
            return None
        run = replace(run, scenario=resolve(system_of(run.scenario), run.scenario)[0])
        if isinstance(run.workload, Steady):
            run = replace(run, workload=run.workload.stocked(run.scenario, run.equipment))
        return Recording(run)
