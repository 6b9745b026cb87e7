"""What one point of a sweep gives."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rackwise.results.result import Metric, Result, plain_metrics
from rackwise.scenario.base import Scenario
from rackwise.scenario.reading import FILE_KEYS, MAP_KEY
from rackwise.scenario.settings import flatten
from rackwise.studies.estimate.study import estimate_named
from rackwise.studies.execution.processes import Report, StoppedError, WorkersError
from rackwise.support.errors import InputError, StallError, WriteError
from rackwise.systems.protocol import System


@dataclass(frozen=True)
class Evaluation:
    """The outcome of one point. If it has an error, it has nothing else."""

    error: str | None = None
    fleet: Any = None
    metrics: Mapping[str, Metric] = field(default_factory=dict)
    bottleneck: str = ""
    overloaded: bool = False
    warnings: Sequence[str] = ()


def evaluate(
    system: System[Any],
    study: Callable[[Scenario], Result],
    base: Scenario,
    settings: Mapping[str, Any],
) -> Evaluation:
    """Runs the study at one point. An error is returned, so that the other points go on."""
    try:
        result = study(base.replace(settings))
    except (StoppedError, WorkersError, WriteError):
        raise
    except Exception as error:
        is_explained = isinstance(error, InputError | StallError | ChildProcessError)
        return Evaluation(str(error) if is_explained else f"{type(error).__name__}: {error}")
    section, key = system.keys.fleet.split(".")
    fleet = flatten(getattr(result.scenario, section).model_dump())[key]
    metrics, run = dict(result.metrics), result.scenario.run
    if run.precision and result.method == "simulation":
        metrics |= plain_metrics({"replications": float(run.replications)})
    return Evaluation(None, fleet, metrics, result.bottleneck, result.overloaded, result.warnings)


@dataclass(frozen=True)
class Estimates:
    """Some points as one piece of work, since each takes only milliseconds."""

    system: System[Any]
    base: Scenario
    points: Sequence[Mapping[str, Any]]
    published: bool
    policy_names: Mapping[str, Sequence[str]]  # a user's own, by key

    @property
    def reads_a_file(self) -> bool:
        keys = {key for point in self.points for key in flatten(point)}
        return bool(self.base.input_files() or keys & {*FILE_KEYS, MAP_KEY})

    def __call__(self, report: Report) -> list[Evaluation]:
        found: list[Evaluation] = []
        for settings in self.points:
            report(len(found) / len(self.points))
            found.append(evaluate(self.system, self._estimate, self.base, settings))
        return found

    def _estimate(self, scenario: Scenario) -> Result:
        return estimate_named(self.system, scenario, self.published, self.policy_names)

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
