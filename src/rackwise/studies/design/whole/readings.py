"""How near the runs of a design come to each need, and how sure it is that they meet them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, stdev
from typing import NamedTuple

from rackwise.results.service import cycle_times, share_on_time, worst_hour_metric
from rackwise.studies.design.whole.trial import BACKLOG_GROWS, BUSY_SECONDS, HOPELESS, Trial
from rackwise.studies.simulate.diagnosis import most_taken
from rackwise.support.durations import duration, duration_beside
from rackwise.systems.workloads.base import Outcome

_BEYOND_DOUBT = 0.9
ON_TIME = "needs.on_time"
_FAR_TOO_SLOW, _FAR_TOO_BUSY, _FAR_TOO_LATE = 2.0, 0.06, 0.08
_FAR_BEHIND = 4.0
_GROWS = "its backlog grows without end"


class Reading(NamedTuple):
    """One run against one need.

    Attributes:
        margin: By how much it meets the limit, as a share. It is negative for a miss.
        is_wide: Whether it misses by more than chance could explain.
    """

    need: str
    figure: str
    value: float
    limit: float
    margin: float
    is_wide: bool

    @property
    def reason(self) -> str:
        if self.figure == "on_time_ratio":
            share = share_on_time({self.figure: self.value}, self.limit)
            return f"{share} of the orders are on time, and {100 * self.limit:g}% must be"
        if self.figure.startswith(BUSY_SECONDS):
            hours, available = duration_beside(self.value, self.limit), duration(self.limit)
            kind = self.figure.partition(".")[2]
            return f"the file is {hours} of work for the {kind}, and its days have {available}"
        if self.figure.endswith("_time"):
            seconds = duration_beside(self.value, self.limit)
            return f"{_in_words(self.figure)} is {seconds}, and the limit is {duration(self.limit)}"
        if self.figure.startswith("utilization."):
            kind = self.figure.partition(".")[2].replace("_", " ")
            return f"the {kind} are {self.value:.1%} busy, and the limit is {100 * self.limit:g}%"
        return self.figure


def _in_words(time: str) -> str:
    if not time.startswith("worst_hour"):
        return f"the mean {time.replace('_', ' ')}"
    return f"the mean {'storage time' if 'storage' in time else 'time'} in the worst hour"


def readings_of(trial: Trial, result: list[Outcome] | str) -> list[Reading]:
    """Returns how one run of a design stands to each of the needs."""
    if isinstance(result, str):
        return [_outright("needs.loads", result.rstrip("."))]
    if not result:
        share = 1 - trial.models[0].scenario.demand.on_time + HOPELESS
        return [_outright(ON_TIME, f"over {share:.0%} of the orders are late")]
    found = _of_a_replay(trial, result) if trial.stretches else _at_a_rate(trial, result[0])
    needs = trial.models[0].scenario.needs
    if needs is None or needs.cycle_time is None:
        return list(found)
    times = [pair for outcome in result for pair in cycle_times(outcome.figures).items()]
    name, seconds = max(times, key=lambda pair: pair[1], default=("retrieval_time", 1e9))
    return [*found, _at_most("needs.cycle_time", name, seconds, needs.cycle_time)]


def _outright(need: str, reason: str) -> Reading:
    return Reading(need, reason, 0.0, 0.0, -1e3, True)


def _at_most(need: str, figure: str, value: float, limit: float) -> Reading:
    return Reading(need, figure, value, limit, 1 - value / limit, value > _FAR_TOO_SLOW * limit)


def _on_time(share: float, target: float) -> Reading:
    is_wide = share < target - _FAR_TOO_LATE
    return Reading(ON_TIME, "on_time_ratio", share, target, round(share - target, 12), is_wide)


def _of_a_replay(trial: Trial, outcomes: Sequence[Outcome]) -> Iterator[Reading]:
    demand, parts = (
        trial.models[0].scenario.demand,
        list(zip(trial.stretches, outcomes, strict=True)),
    )
    if "on_time_ratio" not in outcomes[0].figures:
        name = worst_hour_metric(outcomes[0].figures)
        times = [max(cycle_times(outcome.figures).values()) for outcome in outcomes]
        yield _at_most("demand.acceptable_wait", name, max(times), demand.acceptable_wait)
        return
    shares = [outcome.figures["on_time_ratio"] for outcome in outcomes]
    yield _on_time(fmean(shares, [s.weight * s.orders for s in trial.stretches]), demand.on_time)
    # Late cut-offs would let a design pass that needs two days for the orders of one.
    available = sum(stretch.weight * stretch.working_time for stretch in trial.stretches)
    for name in (name for name in outcomes[0].figures if name.startswith(BUSY_SECONDS)):
        work = sum(stretch.weight * outcome.figures[name] for stretch, outcome in parts)
        margin = 1 - work / available
        yield Reading("needs.orders", name, work, available, margin, margin < -2 * _FAR_TOO_BUSY)


def _at_a_rate(trial: Trial, outcome: Outcome) -> Iterator[Reading]:
    model, figures = trial.models[0], outcome.figures
    demand = model.scenario.demand
    busy, device = most_taken(figures, model.system.limiting_devices)
    limit = demand.max_utilization
    is_wide = busy > limit + _FAR_TOO_BUSY
    yield Reading("needs.rate", f"utilization.{device}", busy, limit, limit - busy, is_wide)
    grows = figures[BACKLOG_GROWS]
    yield Reading("needs.rate", _GROWS, grows, 0.5, 0.5 - grows, grows > _FAR_BEHIND)
    if "on_time_ratio" in figures:
        yield _on_time(figures["on_time_ratio"], demand.on_time)


@dataclass(frozen=True)
class Evidence:
    """The readings of all runs of a design. A need is met if the mean of its readings is."""

    runs: Sequence[Sequence[Reading]]

    @property
    def is_hopeless(self) -> bool:
        """Whether a run ended early, or each of them missed a need widely."""
        is_cut_short = any(
            len(run) != len(self.runs[0]) or run[0].margin <= -1e3 for run in self.runs
        )
        return is_cut_short or all(any(each.is_wide for each in run) for run in self.runs)

    @property
    def runs_met(self) -> int:
        """How many of the runs met every need by themselves."""
        return sum(all(each.margin >= 0 for each in run) for run in self.runs)

    @property
    def runs_within_limits(self) -> int:
        """The same without the rise of the backlog, which says nothing in a single run."""
        return sum(
            all(each.margin >= 0 or each.figure == _GROWS for each in run) for run in self.runs
        )

    @property
    def worst(self) -> Reading:
        """The mean reading of the need that is least surely met."""
        if self.is_hopeless:
            return min((each for run in self.runs for each in run), key=lambda each: each.margin)
        # The first need is the brief's main one. Another is named only if it is in doubt.
        doubtful = [each for each in self._by_need if _chance(_margins(each)) < _BEYOND_DOUBT]
        readings = min(
            doubtful or self._by_need[:1],
            key=lambda each: (_chance(_margins(each)), fmean(_margins(each))),
        )
        value, margin = fmean(each.value for each in readings), fmean(_margins(readings))
        return readings[0]._replace(value=value, margin=margin)

    @property
    def chance(self) -> float:
        """The chance that the true means meet all needs, by Student's distribution."""
        if self.is_hopeless:
            return 0.0
        return math.prod(_chance(_margins(readings)) for readings in self._by_need)

    @property
    def confidence(self) -> float:
        """The same chance, with an allowance for a rare bad day that no run has shown.

        The share on time is mostly at its top and now and then far below, so a few runs flatter it.
        It gets one imagined run more, which misses the target by as much as the real ones meet it.
        """
        if self.is_hopeless:
            return 0.0
        chance = 1.0
        for readings in self._by_need:
            margins = _margins(readings)
            if readings[0].need != ON_TIME:
                chance *= _chance(margins)
            elif any(margins):
                chance *= _chance([*margins, -abs(fmean(margins))])
            else:  # No order may be late, and none was. This is Laplace's rule of succession.
                chance *= (len(margins) + 1) / (len(margins) + 2)
        return chance

    @property
    def _by_need(self) -> list[Sequence[Reading]]:
        return list(zip(*self.runs, strict=True))


def _margins(readings: Sequence[Reading]) -> list[float]:
    return [each.margin for each in readings]


def _chance(margins: Sequence[float]) -> float:
    """Returns the chance that the true mean is not negative."""
    from scipy.special import stdtr

    mean = fmean(margins)
    if len(margins) < 2 or not (spread := stdev(margins)):
        return float(mean >= 0)
    return float(stdtr(len(margins) - 1, mean / spread * math.sqrt(len(margins))))
