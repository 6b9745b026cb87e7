"""Workloads that never end. A run under one is warmed up, and then measured for a given length."""

from abc import abstractmethod
from dataclasses import dataclass
from typing import Self

from rackwise.demand.arrivals import Arrivals, LognormalArrivals, PoissonArrivals
from rackwise.engine.demand import Demand
from rackwise.engine.events import NEVER
from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.scenario.base import Scenario
from rackwise.scenario.sections import DEFAULT_HOURS, READING_KEYS
from rackwise.systems.equipment import Equipment
from rackwise.systems.workloads.base import (
    Outcome,
    Report,
    Sample,
    Workload,
    changed_keys,
    percentiles_of,
    start_demand,
    without_effect,
)

# demand.arrivals is not among these, since the examples set it and serve every kind of demand.
RATE_KEYS = ("demand.variability", "demand.window_hours")
BACKLOG_KEYS = ("demand.backlog", "demand.return_time")
_FILE_KEYS = tuple(f"demand.{name}" for name in (*READING_KEYS, "precedence", "acceptable_wait"))
_STEPS = 100  # A run is sampled this often, however long it is.


@dataclass(frozen=True, kw_only=True)
class Steady(Workload):
    """A rate or a backlog. Each store gets a demand of its own.

    Attributes:
        ample_backlog: A backlog that keeps the fleet busy, if the system knows one.
    """

    ample_backlog: int | None = None

    @abstractmethod
    def demand_for(self, scenario: Scenario, world: World, aisle: int, store: Store) -> Demand:
        """Returns the demand for one store."""

    def stocked(self, scenario: Scenario, equipment: Equipment) -> Self:
        """Returns the workload with the stock dealt that its runs start from."""
        return self

    def resolve(
        self, scenario: Scenario, equipment: Equipment
    ) -> tuple[dict[str, object], list[str]]:
        run, demand = scenario.run, scenario.demand
        changes: dict[str, object] = {} if run.cycles else {"run.hours": run.hours or DEFAULT_HOURS}
        if demand.kind == "max":
            ignored = ("demand.growth", *RATE_KEYS, *_FILE_KEYS)
            return changes, without_effect(scenario, ignored, 'rate = "max"')
        warnings = without_effect(scenario, (*BACKLOG_KEYS, *_FILE_KEYS), "a rate")
        if demand.is_poisson and "demand.variability" in changed_keys(scenario):
            warnings.append(
                'demand.variability has no effect with demand.arrivals = "poisson". Choose'
                ' "lognormal".'
            )
        return changes, warnings

    def couples_aisles(self, scenario: Scenario) -> bool:
        """Returns whether the run is counted in cycles.

        A run that is counted in cycles must know how many all aisles have done by now.
        """
        return scenario.run.cycles is not None or scenario.run.warmup_cycles is not None

    def run(self, scenario: Scenario, world: World, report: Report) -> Outcome:
        for aisle, store in enumerate(world.stores):
            start_demand(self.demand_for(scenario, world, aisle, store), scenario, world, report)
        run, share = scenario.run, _warmup_share(scenario)
        samples = _advance(
            world, run.warmup_hours, run.warmup_cycles, lambda done: report(share * done)
        )
        world.ledger.restart(world.now)
        samples += _advance(
            world, run.hours, run.cycles, lambda done: report(share + (1 - share) * done)
        )
        figures = world.ledger.read(world.now) | self.counts(world)
        return Outcome(figures, percentiles_of(world), samples)


def arrivals_for(scenario: Scenario, world: World, aisle: int, *kinds: str) -> list[Arrivals]:
    """Returns an aisle's series of request times for each kind of task."""
    demand = scenario.demand
    rate, hours = demand.grown_rate / len(world.stores), demand.window_hours
    streams = [world.stream(f"{kind}/{aisle}") for kind in kinds]
    if not demand.is_poisson:
        return [LognormalArrivals(each, rate, demand.variability, hours) for each in streams]
    return [
        PoissonArrivals(each, world.stream(f"counts/{aisle}"), rate, hours, kind, len(kinds))
        for kind, each in enumerate(streams)
    ]


def _warmup_share(scenario: Scenario) -> float:
    """Returns roughly what share of a run is its warm-up, for the progress report."""
    run = scenario.run
    warmup, length = (run.warmup_hours, run.hours) if run.hours else (run.warmup_cycles, run.cycles)
    return warmup / (warmup + length) if warmup and length else 0.0


def _advance(world: World, hours: float | None, cycles: int | None, report: Report) -> list[Sample]:
    """Runs for so many more hours or retrievals, and returns a sample after each step."""
    ledger, start, retrieved = world.ledger, world.now, world.ledger.retrieved
    devices = [name for name in ledger.meter_names() if name.startswith("utilization.")]
    samples: list[Sample] = []
    for step in range(1, _STEPS + 1) if hours or cycles else ():
        until = start + 3600 * hours * step / _STEPS if hours else NEVER
        target = retrieved + cycles * step // _STEPS if cycles else None
        world.run(until, target, lambda: report(len(samples) / _STEPS))
        finished = ledger.retrieved + ledger.stored
        open_tasks = world.requests(True) + world.requests(False) - finished
        seconds = ledger.retrieval_time.total + ledger.storage_time.total
        busy = sum(ledger.mean_elapsed(name, world.now) for name in devices)
        samples.append(Sample(world.now, ledger.retrieved, finished, open_tasks, seconds, busy))
    return samples
