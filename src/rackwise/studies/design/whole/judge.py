"""Deciding by simulation whether designs meet the needs, with no more runs than that takes."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from statistics import median_low
from typing import Any, Protocol

from rackwise.results.service import cycle_times
from rackwise.scenario.base import Scenario
from rackwise.studies.design.whole.duty import Duty
from rackwise.studies.design.whole.readings import Evidence, Reading, readings_of
from rackwise.studies.design.whole.space import Choice, Space
from rackwise.studies.design.whole.trial import Trial
from rackwise.studies.execution.workers import Workers
from rackwise.studies.policies.choosing import UserPolicies, choose_policies
from rackwise.studies.resolve import resolve
from rackwise.studies.simulate.days import Stretch, sample_of_days, whole_file
from rackwise.studies.simulate.replication import Replication
from rackwise.support.errors import InputError
from rackwise.systems.protocol import chosen_rules
from rackwise.systems.registry import system_of
from rackwise.systems.workloads.base import Outcome
from rackwise.systems.workloads.one_way import suited_to
from rackwise.systems.workloads.replayed import Replayed
from rackwise.systems.workloads.skus import StockError
from rackwise.systems.workloads.steady import Steady

LEAST_CONFIDENCE = 0.9
VERY_LONG_RUN = 20.0  # seconds
_POLISHING_SECONDS = 25.0
_LIKELY, _SURE, _CLEAR, _CERTAIN = 0.7, 0.88, 0.95, 0.99
_FRESH = 1_000_000  # Each confirmation numbers its replications from a multiple of this.
_LONG_FILE, _SAMPLED_DAYS = 20_000, 5  # lines, and days


@dataclass(frozen=True)
class Verdict:
    """Whether a design meets the needs.

    Attributes:
        reading: The need that it misses most, or meets by least.
        outcomes: Its runs, if they covered all of the duty.
        first_run: The number of the first of its runs, which gives that run its seeds.
    """

    passes: bool
    reading: Reading
    evidence: Evidence | None = None
    outcomes: Sequence[Outcome] = ()
    first_run: int = 0

    @property
    def reason(self) -> str:
        is_in_doubt = not self.passes and self.reading.margin >= 0
        return self.reading.reason + (", which is too close to be sure" if is_in_doubt else "")

    @property
    def is_wide(self) -> bool:
        return self.evidence is None or self.evidence.is_hopeless

    @property
    def needs_workstations(self) -> bool:
        """Whether its pickers have far more work than time, which no other rack would change."""
        runs = self.evidence.runs if self.evidence and not self.passes else [[]]
        return any(each.is_wide and each.figure.endswith(".workstations") for each in runs[0])


@dataclass(frozen=True)
class Effort:
    """How much a search may spend. It follows from the size of a run, and never from a clock.

    Attributes:
        seconds: About how long one run takes on a usual machine.
        care: A factor on the runs, which is below 1 for a question on the side.
    """

    seconds: float
    care: float = 1.0

    @property
    def patience(self) -> float:
        """How many designs in a row may fail widely before the weaker ones are given up."""
        return min(30, max(1, 6 * self.care / math.sqrt(self.seconds)))

    @property
    def polishing_runs(self) -> float:
        """How many runs may be spent on racks that the estimate thinks too weak."""
        return _POLISHING_SECONDS / self.seconds

    @property
    def first_runs(self) -> int:
        """A slow technology is mostly the last at work, so its runs go in pairs, for two cores."""
        return 2 if self.seconds > 1 else 1

    @property
    def most_runs(self) -> int:
        return min(32, max(2, round(8 * math.sqrt(self.care / self.seconds))))

    @property
    def most_fresh_runs(self) -> int:
        least = 4 if self.seconds > VERY_LONG_RUN else 12
        return min(128, max(least, 2 * round(7 * self.care / self.seconds**0.9)))


class Judge(Protocol):
    """What a search asks. `rate` is about the capacity that a design needs."""

    @property
    def rate(self) -> float: ...
    @property
    def effort(self) -> Effort: ...
    @property
    def runs(self) -> int: ...
    def verdicts(self, choices: Sequence[Choice]) -> list[Verdict]: ...


@dataclass(frozen=True)
class EstimatingJudge:
    """Passes a design to which the estimate gives the capacity for the duty's guiding rate."""

    space: Space
    duty: Duty
    effort: Effort = Effort(1.0)
    runs: int = 0

    @cached_property
    def rate(self) -> float:
        option = self.space.technology.option
        return self.duty.guiding_rate(self.duty.put_on(option.base, option))

    def verdicts(self, choices: Sequence[Choice]) -> list[Verdict]:
        return list(map(self._verdict, choices))

    def _verdict(self, choice: Choice) -> Verdict:
        capacity = estimated_capacity(choice, self.duty)
        reason = f"its estimated capacity is {capacity:,.0f} an hour, and it needs {self.rate:,.0f}"
        need, margin = (
            "needs.orders" if self.duty.orders else "needs.rate",
            capacity / self.rate - 1,
        )
        if margin >= 0 and (limit := self.duty.needs.cycle_time):
            name, seconds = self._longest_time(choice)
            if seconds > limit:
                miss = Reading("needs.cycle_time", name, seconds, limit, 1 - seconds / limit, True)
                return Verdict(False, miss)
        return Verdict(margin >= 0, Reading(need, reason, capacity, self.rate, margin, True))

    def _longest_time(self, choice: Choice) -> tuple[str, float]:
        """Returns the longer of the estimated mean times at the guiding rate, with its name."""
        rate = self.rate / self.space.technology.option.lines_per_request
        scenario = _at_a_steady_rate(choice, self.duty, rate)
        system = system_of(scenario)
        assert system.estimator is not None
        figures = system.estimator.estimate(resolve(system, scenario)[0], False).figures
        times = cycle_times(figures).items()
        return max(times, key=lambda pair: pair[1], default=("retrieval_time", 1e9))


def _at_a_steady_rate(choice: Choice, duty: Duty, rate: float | str) -> Scenario:
    demand = {"rate": rate, "max_utilization": duty.needs.max_utilization}
    if choice.stations:
        demand["order_lines"] = max(1, min(100, round(duty.lines_per_order())))
    shifts = {"shifts": None} if choice.scenario.shifts_in_force else {}
    return choice.scenario.replace({"demand": demand, **shifts})


def estimated_capacity(choice: Choice, duty: Duty) -> float:
    """Returns the lines in a working hour that the estimate gives the whole design."""
    if not choice.stations:
        return choice.capacity
    scenario = _at_a_steady_rate(choice, duty, "max")
    estimator = system_of(scenario).estimator
    assert estimator is not None
    return estimator.capacity(scenario, False)[0]


@dataclass(frozen=True)
class Bench:
    """Where runs are made. `pulse` is called often while they are under way."""

    workers: Workers
    policies: Mapping[str, UserPolicies]  # by system
    pulse: Callable[[], object]


@dataclass
class SimulatingJudge:
    """Every design meets the same random numbers, and gets more runs only while it is in doubt."""

    space: Space
    duty: Duty
    bench: Bench
    care: float = 1.0
    runs: int = 0
    _days: int = _SAMPLED_DAYS
    _confirmations: int = 0
    _samples: dict[int, Sequence[Stretch]] = field(default_factory=dict)

    @cached_property
    def rate(self) -> float:
        return self.duty.guiding_rate(self._scenario)

    @property
    def effort(self) -> Effort:
        return self._effort_for(self._sample)

    @property
    def sampled_days(self) -> int:
        """How many days the search replays in place of the whole file, or 0."""
        return len(self._sample) if len(self._sample) > 1 else 0

    @cached_property
    def file_warnings(self) -> list[str]:
        if self._file is None:
            return []
        return [*self._learnt[1], *self._file.due_time_warnings(self._scenario)]

    def verdicts(self, choices: Sequence[Choice]) -> list[Verdict]:
        most = self.effort.most_runs

        def decide(evidence: Evidence) -> bool | None:
            count, chance = len(evidence.runs), evidence.chance
            if evidence.is_hopeless or (count > 1 and chance < 1 - _CLEAR):
                return False
            if count >= most:
                return chance >= _LIKELY
            is_clear = chance > _CLEAR and evidence.confidence > min(_SURE, 1 - 1 / most)
            return True if count >= min(4, most // 2) and is_clear else None

        return self._decided(choices, self._sample, 0, (self.effort.first_runs, most), decide)

    def confirm(self, choice: Choice) -> Verdict:
        """Judges a design anew, on all of the duty and on seeds that nothing has met before."""
        self._confirmations += 1
        whole = self._whole
        most = self._effort_for(whole).most_fresh_runs

        def decide(evidence: Evidence) -> bool | None:
            count, confidence = len(evidence.runs), evidence.confidence
            if evidence.chance < 1 - LEAST_CONFIDENCE:
                return False
            if count >= most:
                return confidence >= LEAST_CONFIDENCE or evidence.runs_met == count
            return True if confidence >= _CERTAIN else None

        first, counts = _FRESH * self._confirmations, (16 if most >= 32 else 4, most)
        [verdict] = self._decided([choice], whole, first, counts, decide)
        if not verdict.passes and self.sampled_days:  # The sample has missed what matters.
            self._days *= 2
        return verdict

    def middle_run(self, choice: Choice, verdict: Verdict) -> Replication[Any]:
        """Returns the run of a confirmation whose margin on the brief's main need is the median."""
        trial = self._trial(choice, self._whole)
        assert isinstance(trial, Trial)
        assert verdict.evidence is not None
        margins = [run[0].margin for run in verdict.evidence.runs]
        middle = margins.index(median_low(margins))
        return replace(trial.models[0], number=verdict.first_run + middle)

    def _decided(
        self,
        choices: Sequence[Choice],
        stretches: Sequence[Stretch],
        first: int,
        counts: tuple[int, int],
        decide: Callable[[Evidence], bool | None],
    ) -> list[Verdict]:
        """Doubles the runs of the designs in doubt, within the least and the most of `counts`."""
        trials = {choice: self._trial(choice, stretches) for choice in choices}
        verdicts = {c: t for c, t in trials.items() if isinstance(t, Verdict)}
        results: dict[Choice, list[Any]] = {choice: [] for choice in choices}
        done, (wanted, most) = 0, counts
        while left := {
            c: t for c, t in trials.items() if c not in verdicts and isinstance(t, Trial)
        }:
            numbers = range(first + done, first + wanted)
            pieces = [_numbered(trial, number) for trial in left.values() for number in numbers]
            found = iter(self.bench.workers.run(pieces, lambda share: self.bench.pulse()))
            self.runs += len(pieces)
            for choice, trial in left.items():
                runs = results[choice] = [*results[choice], *(next(found) for _ in numbers)]
                evidence = Evidence([readings_of(trial, run) for run in runs])
                if (passes := decide(evidence)) is not None:
                    outcomes = [run[0] for run in runs] if passes and len(stretches) < 2 else []
                    verdicts[choice] = Verdict(passes, evidence.worst, evidence, outcomes, first)
            done, wanted = wanted, min(most, 2 * wanted)
        return [verdicts[choice] for choice in choices]

    def _trial(self, choice: Choice, stretches: Sequence[Stretch]) -> Trial | Verdict:
        """Returns the design's trial, or its verdict if the rack cannot even hold the stock."""
        scenario = self.duty.put_on(choice.scenario, self.space.technology.option)
        scenario, system = scenario.replace(self._learnt[0]), system_of(scenario)
        if system.tuner and system.tuner.is_needed(scenario):
            raise InputError(
                f"{self.space.technology.name}: a design study does not find a rule's weights. Give"
                " control.weights, which simulate finds."
            )
        rules, own = chosen_rules(system.decisions, scenario), self.bench.policies[scenario.system]
        policies = choose_policies(system.decisions, rules, own)[0]
        if self._file is None or self.duty.orders is None:
            return Trial([Replication(system, scenario, system.workload(scenario), policies)], ())
        try:
            workload = self._file.stocked(scenario, choice.equipment, self.duty.orders)
        except StockError as error:
            return Verdict(False, readings_of(Trial((), ()), str(error))[0])
        parts = (
            [workload.excerpt(s.start, s.end) for s in stretches] if stretches[1:] else [workload]
        )
        return Trial([Replication(system, scenario, part, policies) for part in parts], stretches)

    @cached_property
    def _scenario(self) -> Scenario:
        """Any one of the designs, for what does not depend on the rack."""
        return self.duty.put_on(self.space.racks[0].choice.scenario, self.space.technology.option)

    @cached_property
    def _learnt(self) -> tuple[Mapping[str, object], list[str]]:
        workload = system_of(self._scenario).workload(self._scenario)
        if self.duty.orders is None or not isinstance(workload, Replayed):
            return {}, []
        return workload.learn(self._scenario, self.duty.orders)

    @cached_property
    def _file(self) -> Replayed | None:
        scenario, orders = self._scenario, self.duty.orders
        workload = system_of(scenario).workload(scenario)
        if orders is None or not isinstance(workload, Replayed):
            return None
        workload = suited_to(workload, scenario, orders).with_orders(scenario, orders)
        return workload.from_its_first_request()

    @property
    def _whole(self) -> Sequence[Stretch]:
        return [whole_file(self._file, self._scenario)] if self._file else []

    @property
    def _sample(self) -> Sequence[Stretch]:
        if self._file is None:
            return ()
        if self._days not in self._samples:
            is_long = len(self._file.replay.times) * self.duty.growth > _LONG_FILE
            days = self._days if is_long else _FRESH
            self._samples[self._days] = sample_of_days(self._file, self._scenario, days)
        return self._samples[self._days]

    def _effort_for(self, stretches: Sequence[Stretch]) -> Effort:
        scenario, needs = self._scenario, self.duty.needs
        system = system_of(scenario)
        lines = self.duty.growth * sum(each.end - each.start for each in stretches)
        if not stretches:
            workload = system.workload(scenario)
            period = workload.period(scenario) if isinstance(workload, Steady) else 0.0
            hours = 2.5 * period or 1.25 * (scenario.run.hours or 0)
            lines = scenario.demand.grown_rate * hours
        setting_up = max(1, len(stretches)) * (0.02 + 1e-6 * (needs.loads or needs.slots or 0))
        return Effort(setting_up + 4e-6 * system.effort * lines, self.care)


def _numbered(trial: Trial, number: int) -> Trial:
    return replace(trial, models=[replace(model, number=number) for model in trial.models])
