"""What one point of a sweep gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rackwise.results.result import Metric, Result
from rackwise.scenario.base import Scenario
from rackwise.scenario.settings import flatten
from rackwise.studies.estimate import estimate_named
from rackwise.studies.processes import Report, StoppedError, WorkersError
from rackwise.support.errors import InputError, StallError, WriteError
from rackwise.systems.registry import find_system


@dataclass(frozen=True)
class Evaluation:
    """Either an error, or the rest."""

    error: str | None = None
    fleet: Any = None
    metrics: Mapping[str, Metric] = field(default_factory=dict)
    bottleneck: str = ""
    overloaded: bool = False
    warnings: Sequence[str] = ()


def evaluate(
    study: Callable[[Scenario], Result], base: Scenario, settings: Mapping[str, Any]
) -> Evaluation:
    """Whatever goes wrong at one point leaves the others to go on."""
    try:
        result = study(base.replace(settings))
    except (StoppedError, WorkersError, WriteError):
        raise
    except Exception as error:
        is_explained = isinstance(error, InputError | StallError | ChildProcessError)
        return Evaluation(str(error) if is_explained else f"{type(error).__name__}: {error}")
    section, key = find_system(base.system).fleet_key.split(".")
    fleet = flatten(getattr(result.scenario, section).model_dump())[key]
    metrics, run = dict(result.metrics), result.scenario.run
    if run.precision and result.method == "simulation":
        metrics["replications"] = Metric(float(run.replications), None, "")
    return Evaluation(None, fleet, metrics, result.bottleneck, result.overloaded, result.warnings)


@dataclass(frozen=True)
class Estimates:
    """Some points as one piece of work, since each takes only milliseconds."""

    base: Scenario
    points: Sequence[Mapping[str, Any]]
    published: bool
    policy_names: Mapping[str, Sequence[str]]  # a user's own, by key

    @property
    def reads_a_file(self) -> bool:
        keys = {key for point in self.points for key in flatten(point)}
        return self.base.demand.orders is not None or bool(keys & {"demand.orders", "rack.layout"})

    def __call__(self, report: Report) -> list[Evaluation]:
        found: list[Evaluation] = []
        for settings in self.points:
            report(len(found) / len(self.points))
            found.append(evaluate(self._estimate, self.base, settings))
        return found

    def _estimate(self, scenario: Scenario) -> Result:
        return estimate_named(scenario, self.published, self.policy_names)

    def identity(self) -> object:
        if self.reads_a_file:
            return None
        return [self.base.to_dict(), repr(self.points), self.published, dict(self.policy_names)]

    def encode(self, found: list[Evaluation]) -> object:
        return [
            vars(each) | {"metrics": {n: [m.value, m.unit] for n, m in each.metrics.items()}}
            for each in found
        ]

    def decode(self, data: Any) -> list[Evaluation]:
        return [
            Evaluation(
                **each
                | {"metrics": {n: Metric(v, None, u) for n, (v, u) in each["metrics"].items()}}
            )
            for each in data
        ]
