"""Workloads that never end. A run under one is warmed up, and then measured for a given length."""

import math
from abc import abstractmethod
from dataclasses import dataclass
from typing import Self

from rackwise.demand.arrivals import Arrivals, LognormalArrivals, PoissonArrivals, WorkingArrivals
from rackwise.engine.demand import Demand
from rackwise.engine.events import NEVER
from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.scenario.base import Scenario
from rackwise.scenario.sections import DEFAULT_HOURS, READING_KEYS
from rackwise.scenario.sections import Demand as DemandKeys
from rackwise.systems.equipment import Equipment
from rackwise.systems.workloads.base import (
    Outcome,
    Report,
    Sample,
    Workload,
    changed_keys,
    outcome_of,
    start_demand,
    without_effect,
)

# demand.arrivals is not among these, since the examples set it and serve every kind of demand.
RATE_KEYS = ("demand.variability", "demand.window_hours")
BACKLOG_KEYS = ("demand.backlog", "demand.return_time")
_FILE_KEYS = tuple(f"demand.{name}" for name in (*READING_KEYS, "precedence", "acceptable_wait"))
_STEPS = 100  # A run is sampled this often, however long it is.


@dataclass(frozen=True)
class Progress:
    """Reads a run that is under way. This plain one counts the tasks of the stores."""

    world: World

    def state(self) -> tuple[int, int, float]:
        """Returns how many requests are finished and open, and the total time of the finished."""
        world, ledger = self.world, self.world.ledger
        finished = ledger.retrieved + ledger.stored
        open_tasks = world.requests(True) + world.requests(False) - finished
        return finished, open_tasks, ledger.retrieval_time.total + ledger.storage_time.total

    def figures(self) -> dict[str, float]:
        return self.world.ledger.read(self.world.now)

    def sample(self) -> Sample:
        ledger, now = self.world.ledger, self.world.now
        devices = [name for name in ledger.meter_names() if name.startswith("utilization.")]
        busy = sum(ledger.mean_elapsed(name, now) for name in devices)
        return Sample(now, ledger.retrieved, *self.state(), busy)


@dataclass(frozen=True, kw_only=True)
class Steady(Workload):
    """A rate or a backlog.

    Attributes:
        ample_backlog: A backlog that keeps the fleet busy, if the system knows one.
    """

    ample_backlog: int | None = None

    @abstractmethod
    def start(self, scenario: Scenario, world: World, report: Report) -> Progress:
        """Gives the world's stores their demand."""

    def period(self, scenario: Scenario) -> float:
        """Returns the hours after which the pattern of the work repeats, or 0 if it has none."""
        shifts = scenario.shifts_in_force
        if shifts is None or not (shifts.cut_offs or shifts.working_share < 1):
            return 0.0
        return 24.0 if len(shifts.day_numbers) == 7 else 168.0

    def fixed_warmup(self, scenario: Scenario, equipment: Equipment) -> tuple[float, str] | None:
        """Returns the hours of the warm-up and the reason for them, if no pilot run can find it."""
        if not (period := self.period(scenario)):
            return None
        hours, words = (2 * period, "two days") if period == 24 else (period, "one week")
        return hours, f"{words}, since the work follows the clock"

    def stocked(self, scenario: Scenario, equipment: Equipment) -> Self:
        """Returns the workload with the stock dealt that its runs start from."""
        return self

    def resolve(
        self, scenario: Scenario, equipment: Equipment
    ) -> tuple[dict[str, object], list[str]]:
        run, demand = scenario.run, scenario.demand
        changes: dict[str, object] = {} if run.cycles else {"run.hours": run.hours or DEFAULT_HOURS}
        warnings: list[str] = []
        if period := self.period(scenario):
            changes, warnings = _in_whole_periods(scenario, period)
        if demand.kind == "max":
            ignored = ("demand.growth", *RATE_KEYS, *_FILE_KEYS)
            return changes, warnings + without_effect(scenario, ignored, 'rate = "max"')
        warnings += without_effect(scenario, (*BACKLOG_KEYS, *_FILE_KEYS), "a rate")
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
        progress = self.start(scenario, world, report)
        run, share = scenario.run, _warmup_share(scenario)
        samples = _advance(
            progress, run.warmup_hours, run.warmup_cycles, lambda done: report(share * done)
        )
        world.ledger.restart(world.now)
        # Where the work follows the clock, each whole day or week ends with a sample.
        periods = round((run.hours or 0) / period) if (period := self.period(scenario)) else 0
        steps = periods * math.ceil(_STEPS / periods) if periods else _STEPS
        samples += _advance(
            progress, run.hours, run.cycles, lambda done: report(share + (1 - share) * done), steps
        )
        figures, book = progress.figures() | self.counts(world), world.order_book
        if book is None or not period:
            return outcome_of(world, figures, samples=samples)
        return outcome_of(
            world,
            figures,
            samples=samples,
            requested_by_hour=book.requested_by_hour.amounts(),
            finished_by_hour=book.finished_by_hour.amounts(),
            work_by_hour=book.work_by_hour.amounts(),
        )


@dataclass(frozen=True, kw_only=True)
class ByStore(Steady):
    """A steady workload that gives each store a demand of its own."""

    @abstractmethod
    def demand_for(self, scenario: Scenario, world: World, aisle: int, store: Store) -> Demand:
        """Returns the demand for one store."""

    def start(self, scenario: Scenario, world: World, report: Report) -> Progress:
        for aisle, store in enumerate(world.stores):
            start_demand(self.demand_for(scenario, world, aisle, store), scenario, world, report)
        return Progress(world)


def arrivals_for(scenario: Scenario, world: World, aisle: int, *kinds: str) -> list[Arrivals]:
    """Returns an aisle's series of request times for each kind of task."""
    rate = scenario.demand.grown_rate / len(world.stores)
    return arrivals_at(rate, scenario.demand, world, aisle, *kinds)


def by_the_shifts(arrivals: Arrivals, scenario: Scenario, world: World) -> Arrivals:
    """Returns the series within working time, if the scenario's orders come only then."""
    shifts = scenario.shifts_in_force
    if shifts is None or shifts.arrivals != "working-time":
        return arrivals
    return WorkingArrivals(arrivals, world.ledger.calendar, shifts.working_share)


def arrivals_at(
    rate: float, demand: DemandKeys, world: World, aisle: int, *kinds: str
) -> list[Arrivals]:
    """Returns a series of request times at that rate for each kind of request."""
    hours, streams = demand.window_hours, [world.stream(f"{kind}/{aisle}") for kind in kinds]
    if not demand.is_poisson:
        return [LognormalArrivals(each, rate, demand.variability, hours) for each in streams]
    return [
        PoissonArrivals(each, world.stream(f"counts/{aisle}"), rate, hours, kind, len(kinds))
        for kind, each in enumerate(streams)
    ]


def _in_whole_periods(scenario: Scenario, period: float) -> tuple[dict[str, object], list[str]]:
    """Returns the keys for a run of whole days or weeks, and warnings on those that it replaces."""
    run, rate = scenario.run, scenario.demand.grown_rate
    asked = run.cycles / rate if run.cycles and rate else run.hours or DEFAULT_HOURS
    hours = period * math.ceil(asked / period)
    reason = f"so that whole {'days' if period == 24 else 'weeks'} are measured."
    warnings = []
    if run.cycles:
        warnings.append(
            f"run.cycles = {run.cycles} was replaced by run.hours = {hours:g}, {reason}"
        )
    elif run.hours not in (None, DEFAULT_HOURS, hours):
        warnings.append(f"run.hours = {run.hours:g} was raised to {hours:g}, {reason}")
    if run.warmup_cycles is not None:
        warnings.append(f"run.warmup_cycles was left out, {reason}")
    return {"run.hours": hours, "run.cycles": None, "run.warmup_cycles": None}, warnings


def _warmup_share(scenario: Scenario) -> float:
    """Returns roughly what share of a run is its warm-up, for the progress report."""
    run = scenario.run
    warmup, length = (run.warmup_hours, run.hours) if run.hours else (run.warmup_cycles, run.cycles)
    return warmup / (warmup + length) if warmup and length else 0.0


def _advance(
    progress: Progress, hours: float | None, cycles: int | None, report: Report, steps: int = _STEPS
) -> list[Sample]:
    """Runs for so many more hours or retrievals, and returns a sample after each step."""
    world = progress.world
    start, retrieved = world.now, world.ledger.retrieved
    samples: list[Sample] = []
    for step in range(1, steps + 1) if hours or cycles else ():
        until = start + 3600 * hours * step / steps if hours else NEVER
        target = retrieved + cycles * step // steps if cycles else None
        world.run(until, target, lambda: report(len(samples) / steps))
        samples.append(progress.sample())
    return samples
