"""The runs of one simulation, and the result that they add up to."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from rackwise.engine.events import is_compiled
from rackwise.results.metrics import in_order, unit_of
from rackwise.results.result import Metric, Result
from rackwise.studies.execution.workers import Workers
from rackwise.studies.policies.choosing import UserPolicies
from rackwise.studies.simulate.diagnosis import backlog_grows
from rackwise.studies.simulate.precision import first_replications, replications_needed
from rackwise.studies.simulate.replication import Replication, W
from rackwise.studies.simulate.tuning import tuned
from rackwise.studies.statistics import summarise
from rackwise.systems.workloads.base import PERCENTILES, Outcome

Progress = Callable[[str, float], object]


class Origin(NamedTuple):
    """What it takes to run more of a result's simulation, for its report."""

    model: Replication[Any]
    own_policies: UserPolicies


@dataclass(frozen=True)
class Runs:
    """Hands each stage's replications to the workers, and reports its progress."""

    workers: Workers
    own_policies: UserPolicies
    trace: Path | None
    order_log: Path | None
    tell: Progress

    def tuned(self, model: Replication[W]) -> tuple[Replication[W], list[str]]:
        return tuned(model, self.workers, partial(self.tell, "Finding the weights"))

    def pilot(self, model: Replication[W]) -> Outcome:
        return self.workers.run([model], partial(self.tell, "Finding the warm-up"))[0]

    def trials(self, models: Sequence[Replication[W]]) -> list[Outcome]:
        return self.workers.run(models, partial(self.tell, "Trying what helps"))

    def measured(self, model: Replication[W]) -> tuple[Replication[W], list[Outcome]]:
        """Returns the model with as many replications as it took, and their outcomes."""
        scenario, report = model.scenario, partial(self.tell, "Simulating")
        wanted, outcomes = first_replications(scenario.run), []
        if self.trace or self.order_log:  # A worker may not share this disk.
            first = replace(model, trace=self.trace, logs_orders=self.order_log is not None)
            outcomes = self.workers.run([first], report, here=True)
        while True:
            pieces = [replace(model, number=number) for number in range(len(outcomes), wanted)]
            outcomes += self.workers.run(pieces, report)
            if scenario.run.precision is None:
                return model, outcomes
            if not backlog_grows(model, outcomes):
                wanted = replications_needed(scenario.run, wanted, metrics_of(outcomes))
            if wanted == len(outcomes):
                scenario = scenario.replace({"run.replications": wanted})
                return replace(model, scenario=scenario), outcomes

    def result(
        self,
        model: Replication[W],
        outcomes: Sequence[Outcome],
        metrics: Mapping[str, Metric],
        bottleneck: str,
        overloaded: bool,
        warnings: Sequence[str],
    ) -> Result:
        means = map(fmean, zip(*(outcome.percentiles for outcome in outcomes), strict=True))
        percentiles = dict(zip(map(str, PERCENTILES), means, strict=True))
        return Result(
            method="simulation",
            compiled=is_compiled(),
            scenario=model.scenario,
            metrics=metrics,
            bottleneck=bottleneck,
            overloaded=overloaded,
            warnings=(*warnings, *model.workload.notes),
            percentiles=percentiles if model.workload.measures.time in metrics else None,
            _origin=Origin(model, self.own_policies),
        )


def metrics_of(outcomes: Sequence[Outcome]) -> dict[str, Metric]:
    """Returns the mean of each figure that every replication has, the leading ones first."""
    return {
        name: summarise([outcome.figures[name] for outcome in outcomes], unit_of(name))
        for name in in_order(outcomes[0].figures)
        if all(name in outcome.figures for outcome in outcomes)
    }
