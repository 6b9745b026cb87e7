"""Pilot runs for a rule that has weights to find."""

from dataclasses import dataclass, replace
from statistics import fmean
from typing import Any

from rackwise.scenario.base import Scenario
from rackwise.studies.processes import Report
from rackwise.studies.replication import Replication
from rackwise.studies.workers import Workers
from rackwise.systems.registry import find_system

_FIRST_PILOT = -2  # the measured replications count up from 0, and the warm-up's pilot is -1
_LEAST_CYCLES, _MOST_CYCLES = 5000, 20_000  # for each trial
_MOST_PILOTS = 5


@dataclass(frozen=True)
class Tuning:
    """The search for a model's weights, as a piece of work. It gives the keys that it has found."""

    model: Replication

    def __call__(self, report: Report) -> dict[str, Any]:
        before = self.model.scenario.to_dict()["control"]
        after = _search(self.model, report).to_dict()["control"]
        return {f"control.{key}": value for key, value in after.items() if key not in before}

    def identity(self) -> object:
        model = self.model.identity()
        return model and ["weights", model]

    def encode(self, found: dict[str, Any]) -> object:
        return found

    def decode(self, data: Any) -> Any:
        return data


def tuned(model: Replication, workers: Workers, report: Report) -> tuple[Replication, list[str]]:
    """The model with its weights, and a note if any were found."""
    if not find_system(model.scenario.system).needs_tuning(model.scenario):
        return model, []
    [found] = workers.run([Tuning(model)], report)
    notes = [
        f"{key} = {value} was found by pilot runs. Set it to skip them."
        for key, value in found.items()
    ]
    return replace(model, scenario=model.scenario.replace(found)), notes


def _search(model: Replication, report: Report) -> Scenario:
    """A trial is judged by the bottleneck's busy time for each retrieval. It turns the stock over
    three times if it can, since a rule's worth lies in how it reshapes the rack. A shorter run
    is tried as it is, several times.
    """
    scenario = model.scenario
    system = find_system(scenario.system)
    stock = model.stock_per_aisle * system.equipment(scenario).stores
    measured = max(scenario.run.cycles or _MOST_CYCLES, _LEAST_CYCLES // _MOST_PILOTS)
    cycles = min(max(3 * stock, _LEAST_CYCLES), _MOST_CYCLES, measured)
    replay = model.replay.lines(0, cycles) if model.replay else None
    lines = len(replay.times) if replay else cycles
    pilots = min(_MOST_PILOTS, -(-_LEAST_CYCLES // lines))

    def judge(trial: Scenario, share: float) -> float:
        """The trials of one round share their streams, and each round has new ones."""
        trial = trial.replace({"run.cycles": cycles, "run.warmup_cycles": 0})
        first, busy = _FIRST_PILOT - pilots * round(1000 * share), []
        for number in range(first, first - pilots, -1):
            pilot = replace(model, scenario=trial, number=number, replay=replay)
            figures = pilot(lambda _: report(share)).figures
            most = max(figures[f"utilization.{device}"][0] for device in system.limiting_devices)
            busy.append(most / figures["throughput"][0])
        return fmean(busy)

    found: Scenario = system.tuned(scenario, judge)
    return found
