"""Finding the best guess from the log alone, and the other guesses that it cannot rule out."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from rackwise.studies.calibrate import timing
from rackwise.studies.calibrate.timing import Flags, Sample
from rackwise.systems.mechanisms import Floats

# In standard errors: up to the first, a guess lies within the 95% interval. Only beyond the second
# is it ruled out, since a value that is called measured must not be so by chance.
PLAUSIBLE, RULED_OUT = 1.96, 3.5
TOLERANCE = (
    0.25  # A value is determined if the log rules out one that is so much larger or smaller.
)
_FACTORS = (1 + TOLERANCE, 1.6, 2.5, 6.0, 30.0, 1e6)
_FOR_THE_STARTS = 800  # commands
_BISECTIONS = 6
_BETTER = 0.5  # A guess whose loss is lower by this much replaces the best.


def first_guesses(sample: Sample) -> list[Floats]:
    """Returns rough fits from starts that span what the log could mean, the best first.

    The scenario's values play no part, so they need not be good.
    """
    few = sample.thinned(_FOR_THE_STARTS)
    usual = max(float(np.median(few.seconds)), 0.1)
    few = replace(few, scatter=np.full(len(few), usual / 20))
    found = [
        timing.fit(start, few, few.usual_unknowns(), is_rough=True) for start in _starts(few, usual)
    ]
    return sorted(found, key=lambda guess: timing.losses(guess, few, is_rough=True).sum())


def _starts(sample: Sample, usual: float) -> Iterator[Floats]:
    handling = np.quantile(sample.seconds[sample.handles], 0.1) / 2 if sample.handles.any() else 0
    moving = np.maximum(sample.seconds - handling * sample.handles, usual / 10)
    choices = []
    for metres in np.abs(sample.travel).T:
        paces = (metres / moving)[metres > 0]
        seen = float(np.quantile(paces, 0.95)) if len(paces) else 1.0
        shapes = ((1.1, 0.05), (1.3, 0.25), (2.0, 0.6))  # the speed, and the time to reach it
        choices.append([(seen * fast, seen * fast / (usual * slow)) for fast, slow in shapes])
    for motion in product(*choices):
        logarithms = np.clip(np.log(motion), timing.LOWEST, timing.HIGHEST).ravel()
        times = np.full(sample.counts.shape[1], handling)
        yield np.concatenate([logarithms, np.zeros(sample.axes), times])


@dataclass(frozen=True)
class Range:
    """What the log allows for a speed or an acceleration, in logarithms.

    An open end is infinite. A narrow range is a point, since the jackknife gives its ends.
    """

    low: float
    high: float
    is_narrow: bool


@dataclass
class Landscape:
    """The guesses that were tried on a sample.

    Attributes:
        best: The one with the least loss.
        plausible: Those that the log does not tell from the best.
    """

    sample: Sample
    best: Floats
    plausible: list[Floats] = field(default_factory=list)

    def doubt(self, guess: Floats) -> float:
        """Returns by how many standard errors the guess is worse than the best."""
        return timing.evidence(self._excess(guess), self.sample.block)

    def _excess(self, guess: Floats) -> Floats:
        return timing.losses(guess, self.sample) - timing.losses(self.best, self.sample)

    def holding(self, start: Floats, entry: int, value: float, unknowns: Flags) -> Floats:
        """Returns the best guess that has this value in that entry."""
        start, unknowns = start.copy(), unknowns.copy()
        start[entry], unknowns[entry] = value, False
        return timing.fit(start, self.sample, unknowns)

    def ranges(self, rivals: list[Floats]) -> list[Range]:
        """Walks each speed and acceleration away from its best value, fitting the others anew.

        That may come upon a better guess, for example where an axis seemed never to limit. The
        walks then start again from there.
        """
        for attempts_left in reversed(range(4)):
            self.plausible = [each for each in rivals if self.doubt(each) < PLAUSIBLE]
            found = [self._range(entry) for entry in range(2 * self.sample.axes)]
            gains = [-float(self._excess(guess).sum()) for guess in self.plausible]
            if not (attempts_left and max(gains, default=0) > _BETTER):
                break
            better = self.plausible[int(np.argmax(gains))]
            self.best = timing.fit(better, self.sample, self.sample.usual_unknowns())
        return found

    def _range(self, entry: int) -> Range:
        walks = [self._walk(entry, way) for way in (-1, 1)]
        best, unknowns = self.best[entry], self.sample.usual_unknowns()
        if all(is_first_step for _, _, is_first_step in walks):
            return Range(best, best, is_narrow=True)
        ends = []
        for inside, beyond, _ in walks:
            if np.isfinite(beyond):
                self.plausible.append(edge := self.edge(inside, entry, beyond, unknowns))
                beyond = float(edge[entry])
            ends.append(beyond)
        return Range(ends[0], ends[1], is_narrow=False)

    def _walk(self, entry: int, way: int) -> tuple[Floats, float, bool]:
        """Steps one way until a value is ruled out.

        Returns the last plausible guess, the next value, and whether the first step ended the walk.
        That value is infinite if none was ruled out.
        """
        bound = (timing.HIGHEST if way > 0 else timing.LOWEST)[entry % 2]
        unknowns, inside, guess = self.sample.usual_unknowns(), self.best, self.best
        beyond = None
        for factor in _FACTORS:
            value = way * min(way * self.best[entry] + np.log(factor), way * bound)
            guess = self.holding(guess, entry, value, unknowns)
            doubt = self.doubt(guess)
            if doubt < PLAUSIBLE:
                self.plausible.append(inside := guess)
                beyond = None
            elif beyond is None:
                beyond = value
            if doubt > RULED_OUT and beyond is not None:
                return inside, beyond, factor == _FACTORS[0]
            if value == bound:
                break
        return inside, way * np.inf, False

    def edge(
        self, inside: Floats, entry: int, beyond: float, unknowns: Flags, most: float = PLAUSIBLE
    ) -> Floats:
        """Returns the guess nearest to the value `beyond` whose doubt is below `most`."""
        for _ in range(2 * _BISECTIONS):
            if abs(beyond - inside[entry]) < np.log(_FACTORS[0]) / 2 ** (_BISECTIONS - 2):
                break
            middle = self.holding(inside, entry, (inside[entry] + beyond) / 2, unknowns)
            if self.doubt(middle) < most:
                inside = middle
            else:
                beyond = middle[entry]
        return inside

    def shifted(self) -> Floats | None:
        """Returns a guess with the rack elsewhere, if it rules out the best one."""
        sample, axes = self.sample, self.sample.axes
        unknowns = sample.usual_unknowns()
        unknowns[2 * axes : 3 * axes] = sample.door.any(axis=0)
        if not sample.door.any():
            return None
        few, starts = sample.thinned(2 * _FOR_THE_STARTS), [self.best]
        for axis, share in product(range(axes), (-0.3, -1.0)):
            moved = few.travel.copy()
            shift = share * np.abs(moved[:, axis]).max()
            moved[:, axis] += shift * few.door[:, axis]
            start = next(_starts(replace(few, travel=moved), float(np.median(few.seconds))))
            start[2 * axes + axis] = shift
            starts.append(start)
        rough = [timing.fit(start, few, unknowns, is_rough=True) for start in starts]
        nearest = min(rough, key=lambda guess: timing.losses(guess, few).sum())
        found = timing.fit(nearest, sample, unknowns)
        is_better = timing.evidence(-self._excess(found), sample.block) > RULED_OUT + 0.5
        return found if is_better else None
