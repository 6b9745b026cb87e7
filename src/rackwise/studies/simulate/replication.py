"""One replication, from an empty world to its figures."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from rackwise.engine import events
from rackwise.engine.order_book import OrderLog
from rackwise.engine.trace import Trace
from rackwise.engine.world import World
from rackwise.scenario.base import Scenario
from rackwise.studies.execution.processes import Report
from rackwise.studies.policies.choosing import Choice, make_policies
from rackwise.studies.tracing import csv_trace
from rackwise.support.errors import StallError
from rackwise.systems.equipment import Equipment
from rackwise.systems.protocol import System
from rackwise.systems.workloads.base import Outcome, Sample, Workload

W = TypeVar("W", bound=Workload)

_BY_HOUR = ("requested_by_hour", "finished_by_hour", "seconds_by_hour", "work_by_hour")
_NOT_OF_A_RUN: Any = {
    **dict.fromkeys(("cost", "site", "clearances", "needs"), True),
    "demand": {"orders", "more_orders", "join", "acceptable_wait", "on_time"},
    "stock": {"skus"},
    "run": {"replications", "precision", "max_replications"},
}


@dataclass(frozen=True)
class Replication(Generic[W]):
    """A piece of work that can be sent to another process. Its scenario has no value open."""

    system: System[Any]
    scenario: Scenario
    workload: W
    policies: Mapping[str, Choice]
    number: int = 0
    trace: Path | None = None
    logs_orders: bool = False

    @property
    def equipment(self) -> Equipment:
        return self.system.equipment(self.scenario)

    def __call__(self, report: Report) -> Outcome:
        with csv_trace(self.trace) as trace:
            return self.run(trace, report)

    def run(self, trace: Trace | None, report: Report) -> Outcome:
        return self.run_in(self.build(trace), report)

    def run_in(self, world: World, report: Report) -> Outcome:
        try:
            return self.workload.run(self.scenario, world, report)
        except events.StallError as error:
            raise StallError(
                f"The run stalled by {world.now:,.0f} s: {error}. This is a fault in rackwise;"
                " please report it with the scenario."
            ) from None

    def identity(self) -> object:
        """Returns what decides the run. Prices, the number of runs and a file's path do not."""
        marks = {key: [choice.name, choice.fingerprint] for key, choice in self.policies.items()}
        if self.trace or self.logs_orders or any(mark is None for _, mark in marks.values()):
            return None
        scenario = self.scenario.model_dump(mode="json", exclude=_NOT_OF_A_RUN)
        return [scenario, self.number, sorted(marks.items()), self.workload.identity()]

    def encode(self, outcome: Outcome) -> object:
        hours = {name: list(getattr(outcome, name).items()) for name in _BY_HOUR}
        return vars(outcome) | hours

    def decode(self, data: Any) -> Outcome:
        # Version 0.1 stored a unit beside each figure, and no worst hour.
        figures = {n: f[0] if isinstance(f, list) else f for n, f in data["figures"].items()}
        worst_hour = data.get("worst_hour", {})
        samples = [Sample(*sample) for sample in data["samples"]]
        hours: dict[str, Any] = {name: dict(data.get(name, ())) for name in _BY_HOUR}
        return Outcome(figures, data["percentiles"], samples, **hours, worst_hour=worst_hour)

    def build(self, trace: Trace | None) -> World:
        """Returns the world with its stores, before any demand."""
        system, scenario, stores = self.system, self.scenario, self.equipment.stores
        world = World(scenario.run.seed, self.number, self.workload.couples_aisles(scenario), trace)
        world.order_log = OrderLog() if self.logs_orders else None
        self.workload.furnish(scenario, world, stores)
        policies = make_policies(system.decisions, self.policies, world, stores)
        world.stores = system.build(scenario, world, policies)
        return world
