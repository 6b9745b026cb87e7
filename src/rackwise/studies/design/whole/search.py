"""The cheapest design of one technology that a judge passes.

The estimate says only in which order designs are tried. None is rejected for its estimate: the
search ends when the best of those that would be cheaper have failed.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import product

from rackwise.scenario.storage import StorageScenario
from rackwise.studies.design.whole.judge import Judge, Verdict
from rackwise.studies.design.whole.space import Choice, Space

_RESERVE, _STEP_UP, _MOST_STEPS = 1.15, 1.5, 9
_LARGER_FLEETS = 3
_LOWEST, _RESOLUTION = 0.25, 1.05  # as factors on a capacity
_NEAR_MISS = 0.3  # of the patience that a wide miss costs
_AT_ONCE = 2


@dataclass
class Search:
    """A search can be taken up again after a verdict has been overturned.

    Attributes:
        bound: Only designs that cost less are of interest.
        found: Is told each design that is the best so far.
        verdicts: Every design that has been judged.
        least_cost_passed: The lowest cost that has passed, even if that was later overturned.
    """

    space: Space
    judge: Judge
    bound: float = math.inf
    found: Callable[[Choice], object] = lambda choice: None
    verdicts: dict[Choice, Verdict] = field(default_factory=dict)
    least_cost_passed: float = math.inf
    _polishing_runs: int = 0
    _polished_best: Choice | None = None

    @property
    def best(self) -> Choice | None:
        passed = (choice for choice, verdict in self.verdicts.items() if verdict.passes)
        return min(passed, key=lambda choice: choice.rank, default=None)

    @property
    def is_polished(self) -> bool:
        return self._polished_best is self.best

    def find_any(self, like: Choice | None = None) -> Choice | None:
        """Grows a first guess until it passes. Failing that, it tries the strongest designs.

        The guess is from the demand, or has the workstations and the capacity of `like`.
        """
        capacity, stations = self.judge.rate, self._guessed_stations()
        if like is not None:
            capacity = _RESERVE * like.capacity
            stations = like.stations if like.stations in self.space.stations else stations
        tried: list[int] = []
        for _ in range(_MOST_STEPS):
            if self.best or (lane := self._lane_up_to(stations)) is None:
                break
            choice = self.space.cheapest(lane, capacity, self.bound)
            choice = choice or self.space.strongest(lane, self.bound)[0]
            if choice in self.verdicts and lane < stations:
                break
            self.tries(choice)
            tried.append(lane)
            capacity, stations = _STEP_UP * capacity, stations + math.ceil(stations / 4)
        if not self.best and tried:
            self._challenge([tried[0], *self._beside(tried[0]), *tried[1:2]])
        return self.best

    def descend(self) -> None:
        """Cuts the best design down, and trades workstations against the rack, while that pays."""
        before = None
        while (best := self.best) is not before and best is not None:
            before = best
            self._fewest_stations()
            self._narrow()
            self._smallest_fleet()
            others = self.space.by_build.keys() - {self._best.rack.build}
            for build, space in self.space.by_build.items():
                steps = (0, -1, 1) if build in others else (-1, 1)
                for stations in self._beside(self._best.stations, steps):
                    if self.tries(*self._strongest(space, stations)[:1]):
                        self._narrow()

    def polish(self) -> None:
        """Tries the racks that would be cheaper, each with as many vehicles as that allows."""
        start = self.judge.runs
        until = start + self.judge.effort.polishing_runs - self._polishing_runs
        while (best := self.best) and self._challenge(
            [best.stations, *self._beside(best.stations)], until
        ):
            self._fewest_stations()
            self._smallest_fleet()
        self._polishing_runs += self.judge.runs - start
        self._polished_best = self.best

    def grow_from(self, failed: Choice) -> Choice | None:
        """Returns the cheapest design that passes, in a space that starts at one which does not."""
        self.find_any(failed)
        self.descend()
        return self.best

    def take_as_passed(self, choice: Choice, verdict: Verdict) -> None:
        """Starts from a design that has passed a harder duty."""
        self.verdicts[choice] = verdict

    def overturn(self, choice: Choice, verdict: Verdict) -> None:
        """Takes a pass back, and tries the same design with the next larger fleets."""
        self.verdicts[choice] = verdict
        larger = [fleet for fleet in self.space.fleets(choice.rack) if fleet > choice.fleet]
        for fleet in larger[:_LARGER_FLEETS]:
            heir = choice.rack.with_(fleet, choice.stations)
            if heir.cost >= self._limit or not heir.fits or self.tries(heir):
                return

    @property
    def _best(self) -> Choice:
        best = self.best
        assert best is not None
        return best

    @property
    def _limit(self) -> float:
        """The cost that a design must stay below to be of any use."""
        return self.best.cost * (1 - 1e-9) if self.best else self.bound

    def tries(self, *choices: Choice) -> bool:
        """Judges those of the designs that are in doubt, and returns whether any of them passes."""
        before = self.best
        new = [each for each in choices if each not in self.verdicts and not self._refuting(each)]
        self.verdicts |= zip(new, self.judge.verdicts(new), strict=True)
        if self.best is not before:
            self.least_cost_passed = min(self.least_cost_passed, self._best.cost)
            self.found(self._best)
        return any(each in self.verdicts and self.verdicts[each].passes for each in choices)

    def _refuting(self, choice: Choice) -> Verdict | None:
        """Returns a failure from which it follows that this design fails too, if there is one."""
        for other, verdict in self.verdicts.items():
            is_understaffed = verdict.needs_workstations and choice.stations <= other.stations
            if is_understaffed or (not verdict.passes and other.covers(choice)):
                return verdict
        return None

    def _guessed_stations(self) -> int:
        scenario = self.space.technology.option.base
        if not (isinstance(scenario, StorageScenario) and scenario.has_workstations):
            return 0
        picking = scenario.picking
        seconds = picking.changeover_time + picking.pick_time + picking.order_time / 3
        return max(self.space.stations[0], math.ceil(self.judge.rate * seconds / 3600 / 0.9))

    def _lane_up_to(self, stations: int) -> int | None:
        """Returns the most workstations, up to so many, beside which a rack can be had."""
        allowed = self.space.stations[: bisect_left(self.space.stations, stations + 1)]
        if allowed and self.space.has_any(allowed[-1], self.bound):
            return allowed[-1]
        count = bisect_left(allowed, True, key=lambda n: not self.space.has_any(n, self.bound))
        return allowed[count - 1] if count else None

    def _beside(self, stations: int, steps: Sequence[int] = (-1, 1, 2, -2, 3)) -> list[int]:
        allowed = self.space.stations
        places = (allowed.index(stations) + step for step in steps)
        return [allowed[at] for at in places if 0 <= at < len(allowed)]

    def _strongest(self, space: Space, stations: int) -> list[Choice]:
        """Returns the designs with so many workstations that would be the best, if they pass."""
        return [] if stations <= self._too_few else space.strongest(stations, self._limit)

    @property
    def _too_few(self) -> int:
        """The most workstations that have proved too few for the work, whatever the rack does."""
        failures = self.verdicts.items()
        return max((c.stations for c, v in failures if v.needs_workstations), default=-1)

    def _fewest_stations(self) -> None:
        best, allowed = self._best, self.space.stations
        fewer = allowed[: allowed.index(best.stations)]
        self._least([best.rack.with_(best.fleet, stations) for stations in fewer])

    def _smallest_fleet(self) -> None:
        best = self._best
        smaller = [fleet for fleet in self.space.fleets(best.rack) if fleet < best.fleet]
        self._least([best.rack.with_(fleet, best.stations) for fleet in smaller])

    def _least(self, growing: Sequence[Choice]) -> None:
        """Finds the first of the designs that passes. It is most likely near their end."""
        passing, step = len(growing), 1
        while passing and self.tries(growing[max(0, passing - step)]):
            passing, step = max(0, passing - step), 2 * step
        bisect_left(growing, True, max(0, passing - step + 1), passing, key=self.tries)

    def _narrow(self) -> None:
        """Bisects on the estimated capacity, and tries the cheapest like the best that has it."""
        space = self.space.by_build[self._best.rack.build]
        stations, high = self._best.stations, self._best.capacity
        low = _LOWEST * high
        while high > _RESOLUTION * low:
            middle = math.sqrt(low * high)
            choice = space.cheapest(stations, middle, self._limit)
            if choice is None or self.tries(choice):
                high = middle
            else:
                low = max(middle, choice.capacity)

    def _challenge(self, lanes: Sequence[int], until: float = math.inf) -> bool:
        """Returns whether a cheaper design passes, with any of those numbers of workstations.

        It gives up once the judge has made `until` runs.
        """
        spaces = self.space.by_build.values()
        for (place, stations), space in product(enumerate(dict.fromkeys(lanes)), spaces):
            patience = self.judge.effort.patience / (1 if place < 3 else 2) / len(spaces) ** 0.5
            for batch in _batches(self._strongest(space, stations)):
                if self.judge.runs >= until:
                    return False
                if self.tries(*batch):
                    return True
                failures = (self.verdicts.get(each) or self._refuting(each) for each in batch)
                patience -= sum(1 if each and each.is_wide else _NEAR_MISS for each in failures)
                if patience <= 0:
                    break
        return False


def _batches(choices: Sequence[Choice]) -> Iterator[Sequence[Choice]]:
    return (choices[at : at + _AT_ONCE] for at in range(0, len(choices), _AT_ONCE))
