"""Finding the warm-up from a pilot run.

The pilot has random streams of its own. Cutting each measured run where it looks calmest
would favour calm stretches and shorten the waits.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from statistics import fmean, variance

from rackwise.studies.simulate.diagnosis import backlog_grows
from rackwise.studies.simulate.replication import Replication
from rackwise.studies.statistics import mser
from rackwise.systems.workloads.base import Outcome, Sample
from rackwise.systems.workloads.steady import Steady

_PILOT = -1
_FIRST_HOURS = 400.0
_FIRST_CYCLES = 200_000
_LENGTHENINGS = (1, 2, 4)
_MOST_HOURS, _MOST_CYCLES = 1e6, 1e9  # that a scenario can ask for
# A turnover is as many retrievals as there are loads in stock. Where a SKU has several loads, the
# near ones are taken first, and the stock may need tens of turnovers to find its order.
_TURNOVERS_WITH_SKUS, _TURNOVERS_WITHOUT = 80, 8
_ENOUGH = 0.25  # of those turnovers, to tell whether the stock drifts
_EFFORT = 8  # The long pilot costs at most so many times as much as the measured runs together.
_LEAST_DRIFT, _LEAST_SCORE = 0.005, 3.0  # as a share, and in standard errors

RunOne = Callable[[Replication[Steady]], Outcome]


@dataclass(frozen=True)
class Warmup:
    """A length in hours or in cycles, as `unit` says."""

    unit: str
    length: float
    method: str
    warnings: tuple[str, ...] = ()


def find_warmup(replication: Replication[Steady], run_one: RunOne) -> Warmup:
    """Returns the warm-up that the scenario gives, or else the one that a pilot run shows.

    The pilot is as long as the run, within a cap, and is doubled while it does not settle.
    """
    scenario, run = replication.scenario, replication.scenario.run
    if run.warmup_hours is not None:
        return Warmup("hours", run.warmup_hours, "given")
    if run.warmup_cycles is not None:
        return Warmup("cycles", run.warmup_cycles, "given")
    if fixed := replication.workload.fixed_warmup(scenario, replication.equipment):
        return Warmup("hours", *fixed)
    unit = "hours" if run.hours else "cycles"
    first = min(run.hours, _FIRST_HOURS) if run.hours else min(run.cycles or 0, _FIRST_CYCLES)
    for factor in _LENGTHENINGS:
        trial = scenario.replace({f"run.{unit}": factor * first})
        pilot = replace(replication, scenario=trial, number=_PILOT)
        outcome = run_one(pilot)
        if backlog_grows(pilot, [outcome]):
            length = round(first / 10, 6) if run.hours else first // 10
            return Warmup(unit, length, "a tenth of the pilot run, which did not level off")
        end, is_settled = _end_of_transient(outcome.samples)
        if is_settled:
            break
    found = Warmup(unit, _length_at(end, unit), "MSER")
    if not is_settled:
        found = _with_warning(found, "The pilot run had not settled")
    return _allowing_for_turnover(replication, found, outcome.samples[-1], run_one)


def _allowing_for_turnover(
    replication: Replication[Steady], found: Warmup, pilot_end: Sample, run_one: RunOne
) -> Warmup:
    """Returns a longer warm-up if the work drifts as the stock turns over.

    Such a drift is too slow for a pilot of the run's own length to show, so it gets a longer one.
    """
    scenario, run, unit = replication.scenario, replication.scenario.run, found.unit
    if not (replication.workload.keeps_stock and pilot_end.retrieved):
        return found
    stock = replication.equipment.loads(scenario.demand.fill)
    turnover = stock * _length_at(pilot_end, unit) / pilot_end.retrieved
    wanted = turnover * (_TURNOVERS_WITH_SKUS if replication.workload.skus else _TURNOVERS_WITHOUT)
    if _length_at(pilot_end, unit) >= wanted / 2:
        return found
    measured = run.hours or run.cycles or 0
    most = _MOST_HOURS if unit == "hours" else _MOST_CYCLES
    length = min(wanted, _EFFORT * measured * run.replications, most)
    is_conclusive = length >= _ENOUGH * wanted
    if not (is_conclusive or replication.workload.skus):
        return found
    trial = scenario.replace({f"run.{unit}": length if unit == "hours" else math.ceil(length)})
    samples = run_one(replace(replication, scenario=trial, number=_PILOT)).samples
    half = len(samples) // 2
    first_step = int(len(samples) * found.length / length)
    steps = math.ceil(len(samples) * measured / length)
    if first_step < half and _differs(samples, slice(first_step, min(half, first_step + steps))):
        method = "half of a long pilot run, in which the work drifted as the stock turned over"
        found = Warmup(unit, _length_at(samples[half - 1], unit), method)
    if is_conclusive or found.warnings:
        return found
    return _with_warning(
        found,
        f"The stock turns over once in {turnover:,.0f} {unit}, and with SKUs the figures can drift"
        f" for {_TURNOVERS_WITH_SKUS // 2} turnovers. The run is too short to show that",
    )


def _differs(samples: Sequence[Sample], early: slice) -> bool:
    """Returns whether the `early` steps of a run differ from its second half.

    The devices' time for a task is judged as well as the cycle time, since it varies far less.
    """
    for name in ("busy_seconds", "cycle_seconds"):
        series = [
            (getattr(end, name) - getattr(start, name)) / max(1, end.finished - start.finished)
            for start, end in pairwise([Sample(0.0, 0, 0, 0, 0.0), *samples])
        ]
        before, late = series[early], series[len(series) // 2 :]
        error = math.sqrt(variance(late) * (1 / len(before) + 1 / len(late)))
        if abs(fmean(before) - fmean(late)) > max(_LEAST_DRIFT * fmean(late), _LEAST_SCORE * error):
            return True
    return False


def _length_at(sample: Sample, unit: str) -> float:
    return round(sample.time / 3600, 6) if unit == "hours" else sample.retrieved


def _with_warning(warmup: Warmup, finding: str) -> Warmup:
    warning = (
        f"{finding}, so the warm-up may be too short. Lengthen the run, or set"
        f" run.warmup_{warmup.unit}."
    )
    return replace(warmup, warnings=(warning,))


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
