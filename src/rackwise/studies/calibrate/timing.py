"""The time of a command as a function of the unknown values, and a robust fit of these.

A *guess* is one array. It holds the logarithms of each axis's speed and acceleration, then the
metres by which each axis's rack is shifted, and then the handling times.
"""

from dataclasses import dataclass, fields, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import least_squares

from rackwise.systems.mechanisms import Floats

Flags = NDArray[np.bool_]

BLOCKS = 20  # The log is cut into so many stretches of time, which count as independent.
# The least and the greatest speed and acceleration, as logarithms.
LOWEST, HIGHEST = np.log([0.01, 0.005]), np.log([50.0, 1000.0])
_FINEST = 0.01  # seconds; no log is trusted to be more exact
_TICKS = (10.0, 5.0, 2.0, 1.0, 0.5, 0.25, 0.2, 0.1, 0.05, 0.02)  # seconds, of coarser clocks
_CAUCHY = 2.385  # deviations; with these, the loss is 95% efficient under normal errors
_DEVIATIONS_PER_MEDIAN = 1.4826


@dataclass(frozen=True)
class Sample:
    """Commands in order of time, with one row of each array for each.

    Attributes:
        seconds: How long it took.
        travel: Its signed metres along each axis.
        door: How these change if the rack is shifted by a metre.
        longest_wait: The seconds from its start for which it may have been kept from handling.
        counts: How often it has each handling time.
        scatter: The usual error of such a command, in seconds.
        block: Its stretch of time.
    """

    seconds: Floats
    travel: Floats
    door: Floats
    longest_wait: Floats
    counts: Floats
    scatter: Floats
    block: NDArray[np.int64]

    def __len__(self) -> int:
        return len(self.seconds)

    def __getitem__(self, rows: Any) -> Self:
        return replace(self, **{f.name: getattr(self, f.name)[rows] for f in fields(self)})

    @property
    def axes(self) -> int:
        return int(self.travel.shape[1])

    @property
    def moves(self) -> Flags:
        return np.asarray((self.travel != 0).any(axis=1))

    @property
    def handles(self) -> Flags:
        return np.asarray(self.counts.any(axis=1))

    def handling(self, times: Floats) -> Floats:
        """Returns the seconds that each command spends on handling, with these handling times."""
        return np.asarray(np.einsum("ij,j->i", self.counts, times))

    def thinned(self, most: int) -> Self:
        """Returns at most so many commands. A fixed stride could fall in step with the cycles."""
        if len(self) <= most:
            return self
        return self[np.sort(np.random.default_rng(0).choice(len(self), most, replace=False))]

    def in_blocks(self) -> Self:
        return replace(self, block=np.arange(len(self)) * BLOCKS // max(len(self), 1))

    def usual_unknowns(self) -> Flags:
        """Returns which entries of a guess are fitted: all but the shifts, and unused times."""
        axes = self.axes
        return np.concatenate([[True] * 2 * axes, [False] * axes, self.counts.any(axis=0)])


def axis_times(guess: Floats, sample: Sample) -> Floats:
    """Returns each axis's seconds for each command, as `engine.motion.Motion` gives them."""
    return np.column_stack([_axis(guess, sample, axis)[0] for axis in range(sample.axes)])


def travel_times(guess: Floats, sample: Sample) -> Floats:
    longest = np.zeros(len(sample))
    for axis in range(sample.axes):
        longest = np.maximum(longest, _axis(guess, sample, axis)[0])
    return longest


def modelled(guess: Floats, sample: Sample) -> Floats:
    return travel_times(guess, sample) + sample.handling(guess[3 * sample.axes :])


def _axis(guess: Floats, sample: Sample, axis: int) -> tuple[Floats, Floats, Flags]:
    """Returns the seconds of each move, its signed metres, and whether it reaches top speed."""
    speed, acceleration = np.exp(guess[2 * axis : 2 * axis + 2])
    signed = sample.travel[:, axis] + guess[2 * sample.axes + axis] * sample.door[:, axis]
    metres = np.abs(signed)
    cruises = metres > speed * speed / acceleration
    ramps = 2 * np.sqrt(metres / acceleration)
    return np.where(cruises, metres / speed + speed / acceleration, ramps), signed, cruises


def _slopes(guess: Floats, sample: Sample) -> Floats:
    """Returns how each command's time changes with each entry of the guess."""
    slopes = np.zeros((len(sample), len(guess)), order="F")
    longest = travel_times(guess, sample)
    for axis in range(sample.axes):
        speed, acceleration = np.exp(guess[2 * axis : 2 * axis + 2])
        seconds, signed, cruises = _axis(guess, sample, axis)
        limits, ramp = (seconds >= longest) & (seconds > 0), speed / acceleration
        peak = np.where(cruises, speed, np.maximum(acceleration * seconds / 2, 1e-3))
        slopes[:, 2 * axis] = (limits & cruises) * (ramp - np.abs(signed) / speed)
        slopes[:, 2 * axis + 1] = limits * np.where(cruises, -ramp, -seconds / 2)
        slopes[:, 2 * sample.axes + axis] = limits * np.sign(signed) * sample.door[:, axis] / peak
    slopes[:, 3 * sample.axes :] = sample.counts
    return slopes


def fit(start: Floats, sample: Sample, unknowns: Flags, *, is_rough: bool = False) -> Floats:
    """Returns the best guess near the start. Only the unknowns change.

    The loss is Cauchy's, which all but ignores a delayed command. A rough fit has a convex loss
    instead, which finds its way from afar.
    """
    if not (unknowns.any() and len(sample)):
        return start
    others = np.full(len(start) - 2 * sample.axes, np.inf)
    lowest = np.concatenate([np.tile(LOWEST, sample.axes), -others])[unknowns]
    highest = np.concatenate([np.tile(HIGHEST, sample.axes), others])[unknowns]

    def whole(values: Floats) -> Floats:
        guess = start.copy()
        guess[unknowns] = values
        return guess

    @lru_cache(maxsize=1)
    def problem(values: tuple[float, ...]) -> Floats:
        """The loss is folded into the errors, so that the solver sees plain least squares."""
        guess = whole(np.array(values))
        error = _errors(guess, sample)
        size = np.maximum(np.abs(error), 1e-4)
        folded = np.sqrt(2 * _loss(size, is_rough))
        pull = size / (np.sqrt(1 + size**2) if is_rough else 1 + (size / _CAUCHY) ** 2)
        slopes = _slopes(guess, sample)[:, unknowns] * (pull / folded / sample.scatter)[:, None]
        return condensed(slopes, error / size * folded)

    found = least_squares(
        lambda values: problem(tuple(values))[:, -1],
        np.clip(start[unknowns], lowest + 1e-6, highest - 1e-6),
        lambda values: problem(tuple(values))[:, :-1],
        (lowest, highest),
        ftol=1e-4 if is_rough else 1e-3 / len(sample),
        max_nfev=30 if is_rough else 60,
    )
    return whole(found.x)


def condensed(columns: Floats, last: Floats) -> Floats:
    """Returns a square table with the same sums of squares and of products as these columns.

    Least squares give the same answer on it. On a tall table, the linear algebra library starts
    threads, which makes a fit ten times slower when the other cores are busy.
    """
    table = np.vstack([columns.T, last])
    sizes, directions = np.linalg.eigh(np.einsum("ik,jk->ij", table, table))
    return np.asarray(np.sqrt(np.maximum(sizes, 0))[:, None] * directions.T)


def _errors(guess: Floats, sample: Sample) -> Floats:
    return (modelled(guess, sample) - sample.seconds) / sample.scatter


def _loss(errors: Floats, is_rough: bool) -> Floats:
    if is_rough:
        return np.asarray(errors**2 / (np.sqrt(1 + errors**2) + 1))
    return np.asarray(_CAUCHY**2 / 2 * np.log1p((errors / _CAUCHY) ** 2))


def losses(guess: Floats, sample: Sample, *, is_rough: bool = False) -> Floats:
    """Returns what each command adds to the loss."""
    return _loss(_errors(guess, sample), is_rough)


def with_scatter(guess: Floats, sample: Sample) -> Sample:
    """Measures the usual error, which may grow with the length of a command."""
    times = modelled(guess, sample)
    errors = np.abs(sample.seconds - times)
    bands = np.array_split(np.argsort(times), int(np.clip(len(sample) // 100, 1, 6)))
    # A fit comes closer to a few commands than the truth does.
    unknowns = int(sample.usual_unknowns().sum())
    widening = _DEVIATIONS_PER_MEDIAN * len(sample) / max(len(sample) - unknowns, 1)
    usual = np.array([np.median(errors[band]) for band in bands])
    usual = np.maximum(usual, np.median(errors) / 4)
    scatter = widening * np.interp(times, [np.median(times[band]) for band in bands], usual)
    return replace(sample, scatter=np.maximum(scatter, _tick(sample.seconds)))


def _tick(seconds: Floats) -> float:
    """Returns the step of the log's clock.

    A coarse clock gives most like commands the very same length. With a smaller scatter, the robust
    loss would take that length as exact and ignore the others, which hold the fraction.
    """
    for tick in _TICKS:
        if np.abs(seconds / tick - np.round(seconds / tick)).max(initial=0) < 1e-3:
            return tick
    return _FINEST


def evidence(excess: Floats, block: NDArray[np.int64]) -> float:
    """Returns by how many standard errors one guess is worse than another.

    `excess` is the difference of their losses for each command. The result is the smaller of two
    measures: the likelihood ratio, and one that rests only on how well the blocks agree.
    """
    by_block = np.bincount(block, excess, BLOCKS)
    total = float(by_block.sum())
    if total <= 0:
        return 0.0
    spread = float(by_block.std(ddof=1)) * BLOCKS**0.5
    return float(min((2 * total) ** 0.5, 2 * total / max(spread, 1e-12)))
