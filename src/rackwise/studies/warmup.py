"""Finding the warm-up from a pilot run.

The pilot has random streams of its own. Cutting each measured run where it looks calmest
would favour calm stretches and shorten the waits.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise

from rackwise.studies.diagnosis import backlog_grows
from rackwise.studies.replication import Outcome, Replication, Sample
from rackwise.studies.statistics import mser

_PILOT = -1
_FIRST_HOURS = 400.0
_FIRST_CYCLES = 200_000
_LENGTHENINGS = (1, 2, 4)


@dataclass(frozen=True)
class Warmup:
    """A length in hours or in cycles, as `unit` says."""

    unit: str
    length: float
    method: str
    is_settled: bool = True


def find_warmup(replication: Replication, run_one: Callable[[Replication], Outcome]) -> Warmup:
    """The pilot is as long as the run, within a cap, and is doubled while it does not settle."""
    scenario, run = replication.scenario, replication.scenario.run
    if run.warmup_hours is not None:
        return Warmup("hours", run.warmup_hours, "given")
    if run.warmup_cycles is not None:
        return Warmup("cycles", run.warmup_cycles, "given")
    unit = "hours" if run.hours else "cycles"
    first = min(run.hours, _FIRST_HOURS) if run.hours else min(run.cycles or 0, _FIRST_CYCLES)
    for factor in _LENGTHENINGS:
        trial = scenario.replace({f"run.{unit}": factor * first})
        outcome = run_one(replace(replication, scenario=trial, number=_PILOT))
        if backlog_grows(trial, [outcome]):
            length = round(first / 10, 6) if run.hours else first // 10
            return Warmup(unit, length, "a tenth of the pilot run, which did not level off")
        end, is_settled = _end_of_transient(outcome.samples)
        if is_settled:
            break
    length = round(end.time / 3600, 6) if run.hours else end.retrieved
    return Warmup(unit, length, "MSER", is_settled)


def _end_of_transient(samples: list[Sample]) -> tuple[Sample, bool]:
    """Applies MSER to each step's mean cycle time. The empty start is always dropped."""
    steps = [
        (end, (end.cycle_seconds - start.cycle_seconds) / (end.finished - start.finished))
        for start, end in pairwise([Sample(0.0, 0, 0, 0, 0.0), *samples])
        if end.finished > start.finished
    ]
    if len(steps) < 10:
        return samples[len(samples) // 2], False
    dropped = mser([mean for _, mean in steps])
    return steps[max(dropped, 1) - 1][0], dropped < 0.45 * len(steps)
