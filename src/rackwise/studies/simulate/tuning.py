"""Pilot runs for a rule that has weights to find."""

from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

from rackwise.scenario.base import Scenario, control_of
from rackwise.studies.execution.processes import Report
from rackwise.studies.execution.workers import Workers
from rackwise.studies.simulate.replication import Replication, W
from rackwise.systems.workloads.replayed import Replayed

_FIRST_PILOT = -2  # the measured replications count up from 0, and the warm-up's pilot is -1
_LEAST_CYCLES, _MOST_CYCLES = 5000, 20_000  # for each trial
_MOST_PILOTS = 5


@dataclass(frozen=True)
class Tuning:
    """The search for a model's weights, as a piece of work. It gives the keys that it has found."""

    model: Replication[Any]

    def __call__(self, report: Report) -> dict[str, Any]:
        before = control_of(self.model.scenario)
        after = control_of(_search(self.model, report))
        return {f"control.{key}": value for key, value in after.items() if key not in before}

    def identity(self) -> object:
        model = self.model.identity()
        return model and ["weights", model]

    def encode(self, found: dict[str, Any]) -> object:
        return found

    def decode(self, data: Any) -> Any:
        return data


def tuned(
    model: Replication[W], workers: Workers, report: Report
) -> tuple[Replication[W], list[str]]:
    """Returns the model with its weights, and a warning for each that had to be found."""
    if model.system.tuner is None or not model.system.tuner.is_needed(model.scenario):
        return model, []
    [found] = workers.run([Tuning(model)], report)
    notes = [
        f"{key} = {value} was found by pilot runs. Set it to skip them."
        for key, value in found.items()
    ]
    return replace(model, scenario=model.scenario.replace(found)), notes


def _search(model: Replication[Any], report: Report) -> Scenario:
    """Returns the scenario with the weights that give the least busy time for each retrieval.

    A trial turns the stock over three times if it can, since a rule's worth lies in how it reshapes
    the rack. A shorter run is tried as it is, several times.
    """
    system, scenario, workload = model.system, model.scenario, model.workload
    assert system.tuner is not None
    stock = model.equipment.loads(scenario.demand.fill)
    measured = max(scenario.run.cycles or _MOST_CYCLES, _LEAST_CYCLES // _MOST_PILOTS)
    cycles = min(max(3 * stock, _LEAST_CYCLES), _MOST_CYCLES, measured)
    lines = cycles
    if isinstance(workload, Replayed):
        workload = workload.excerpt(0, cycles)
        lines = len(workload.replay.times)
    pilots = min(_MOST_PILOTS, -(-_LEAST_CYCLES // lines))

    def judge(trial: Scenario, share: float) -> float:
        """Returns the busy time for each retrieval.

        The trials of one round share their streams, and each round has new ones.
        """
        trial = trial.replace({"run.cycles": cycles, "run.warmup_cycles": 0})
        first, busy = _FIRST_PILOT - pilots * round(1000 * share), []
        for number in range(first, first - pilots, -1):
            pilot = replace(model, scenario=trial, number=number, workload=workload)
            figures = pilot(lambda _: report(share)).figures
            most = max(figures[f"utilization.{device}"] for device in system.limiting_devices)
            busy.append(most / figures["throughput"])
        return fmean(busy)

    found: Scenario = system.tuner.tune(scenario, judge)
    return found
