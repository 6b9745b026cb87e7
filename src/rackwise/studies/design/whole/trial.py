"""One run of one design, which is broken off once it cannot meet the needs."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from rackwise.engine.world import World
from rackwise.studies.execution.processes import Report
from rackwise.studies.resolve import resolve
from rackwise.studies.simulate.days import Stretch
from rackwise.studies.simulate.diagnosis import backlog_grows
from rackwise.studies.simulate.replication import Replication
from rackwise.systems.registry import system_of
from rackwise.systems.workloads.base import Outcome, Sample
from rackwise.systems.workloads.skus import StockError

# The search adds these to an outcome's figures. They are no metrics.
BUSY_SECONDS, BACKLOG_GROWS = "busy_seconds", "backlog_grows"
HOPELESS = 0.15  # A run ends when this share of its orders is late, beyond the share allowed.


class _HopelessError(Exception):
    """Ends the run."""


@dataclass(frozen=True)
class Trial:
    """A piece of work for any process. Its scenario's open values are settled there.

    Attributes:
        models: The run of each of the stretches, or the one run at a rate.
        stretches: The parts of the order file, if there is one.
    """

    models: Sequence[Replication[Any]]
    stretches: Sequence[Stretch]

    def __call__(self, report: Report) -> list[Outcome] | str:
        """Returns an outcome for each model. It returns none if the run was hopeless, and the
        reason if the rack cannot hold the stock.
        """
        # The worker's own system is taken, since its estimates are cached by it.
        system = system_of(self.models[0].scenario)
        scenario = resolve(system, self.models[0].scenario)[0]
        models = [replace(model, system=system, scenario=scenario) for model in self.models]
        try:
            return (
                self._replayed(models, report) if self.stretches else [_steady(models[0], report)]
            )
        except StockError as error:
            return str(error)

    def identity(self) -> object:
        marks = [model.identity() for model in self.models]
        if None in marks:
            return None
        scenario = self.models[0].scenario
        sections = scenario.model_dump(mode="json", include={"site", "clearances"})
        return ["trial", marks, sections, scenario.demand.on_time, list(map(vars, self.stretches))]

    def encode(self, result: list[Outcome] | str) -> object:
        return result if isinstance(result, str) else list(map(self.models[0].encode, result))

    def decode(self, data: Any) -> list[Outcome] | str:
        return data if isinstance(data, str) else list(map(self.models[0].decode, data))

    def _replayed(self, models: Sequence[Replication[Any]], report: Report) -> list[Outcome]:
        demand = models[0].scenario.demand
        orders = demand.growth * sum(each.weight * each.orders for each in self.stretches)
        spare, outcomes = (1 - demand.on_time + HOPELESS) * orders + 1, []
        with suppress(_HopelessError):
            for model, stretch in zip(models, self.stretches, strict=True):
                outcome, late = _watched(model, spare / stretch.weight, report)
                spare -= stretch.weight * late
                outcomes.append(outcome)
            return outcomes
        return []


def _watched(model: Replication[Any], most_late: float, report: Report) -> tuple[Outcome, int]:
    """Returns the outcome of a replay, and how many of its orders were late."""
    world: World = model.build(None)

    def late() -> int:
        count = int(world.ledger.late.hits) if model.workload.books_orders else 0
        if count > most_late:
            raise _HopelessError
        return count

    outcome = model.run_in(world, lambda share: (late(), report(share)))
    busy = {
        f"{BUSY_SECONDS}.{kind}": world.ledger.mean_elapsed(f"utilization.{kind}", world.now)
        for kind in model.system.limiting_devices
        if f"utilization.{kind}" in world.ledger.meter_names()
    }
    return replace(outcome, figures=outcome.figures | busy), late()


def _steady(model: Replication[Any], report: Report) -> Outcome:
    scenario = model.scenario
    model = replace(model, workload=model.workload.stocked(scenario, model.equipment))
    if fixed := model.workload.fixed_warmup(scenario, model.equipment):
        model = replace(model, scenario=scenario.replace({"run.warmup_hours": fixed[0]}))
    outcome = model(report)
    grows = float(backlog_grows(model, [outcome]))
    if scenario.has_workstations and not model.workload.period(scenario):
        grows = _rise_of_the_backlog(outcome.samples, scenario.demand.gap_variability)
    return replace(outcome, figures=outcome.figures | {BACKLOG_GROWS: grows}, samples=[])


def _rise_of_the_backlog(samples: Sequence[Sample], variability: float) -> float:
    """Returns the rise after the first fifth of a run, in roots of the requests in that time.

    Pickers who wait for loads can fall behind although no device is too busy. One run cannot tell
    a slow rise from chance, but the mean of this figure can, since it is 0 in a steady state.
    """
    first, last = samples[len(samples) // 5], samples[-1]
    rise = last.open - first.open
    requests = last.finished - first.finished + rise
    return rise / (max(1.0, variability) * math.sqrt(max(1, requests)))
