"""Pilot runs for a rule that has weights to find."""

from dataclasses import replace
from statistics import fmean

from rackwise.scenario.base import Scenario
from rackwise.studies.processes import Report
from rackwise.studies.replication import Replication
from rackwise.systems.registry import find_system

_FIRST_PILOT = -2  # the measured replications count up from 0, and the warm-up's pilot is -1
_LEAST_CYCLES, _MOST_CYCLES = 5000, 20_000  # for each trial
_MOST_PILOTS = 5


def tuned(model: Replication, report: Report) -> tuple[Replication, list[str]]:
    """The model with its weights, and a note if any were found.

    A trial is judged by the bottleneck's busy time for each retrieval. It turns the stock over
    three times if it can, since a rule's worth lies in how it reshapes the rack. A shorter run
    is tried as it is, several times.
    """
    scenario = model.scenario
    system = find_system(scenario.system)
    stock = model.stock_per_aisle * system.equipment(scenario).stores
    measured = max(scenario.run.cycles or _MOST_CYCLES, _LEAST_CYCLES // _MOST_PILOTS)
    cycles = min(max(3 * stock, _LEAST_CYCLES), _MOST_CYCLES, measured)
    replay = model.replay.first_lines(cycles) if model.replay else None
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

    found = system.tuned(scenario, judge)
    before, after = (version.to_dict()["control"] for version in (scenario, found))
    notes = [
        f"control.{key} = {value} was found by pilot runs. Set it to skip them."
        for key, value in after.items()
        if key not in before
    ]
    return replace(model, scenario=found), notes
