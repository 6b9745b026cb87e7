"""Fitting one kind of device: first the shape of its moves, and then its mean times.

The robust fit finds speeds and accelerations that delays do not bend, but its times are too short
on average. So the handling times are then set to the means that the log shows. Where the moves
have rows of their own, these are stretched to their own mean.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from rackwise.studies.calibrate import timing
from rackwise.studies.calibrate.search import Landscape, Range, first_guesses
from rackwise.studies.calibrate.timing import BLOCKS, Flags, Sample
from rackwise.systems.mechanisms import Floats

FEWEST_COMMANDS = 30
_MOST_FOR_THE_SHAPE = 20_000  # commands; the means use all
_RIVALS = 2
# A command was broken off if it took under this share of its time, and is so many seconds short.
_ABORTED_SHARE, _ABORTED_SECONDS = 0.25, 3.0


def is_stoppage(measured: Floats, modelled: Floats, limit: float) -> Flags:
    """The second condition keeps the usual scatter of a long command from counting."""
    return (measured - modelled > limit) & (measured > 1.5 * modelled)


def is_aborted(measured: Floats, modelled: Floats) -> Flags:
    return (measured < _ABORTED_SHARE * modelled) & (modelled - measured > _ABORTED_SECONDS)


@dataclass(frozen=True)
class Fit:
    """What the log says of one kind of device.

    Attributes:
        sample: The commands that are neither stoppages nor broken off.
        landscape: The guesses that were tried on those of them that tell of the moves.
        ranges: What the log allows for each speed and acceleration. It is empty without moves.
        low, high: The 95% interval of each entry of a guess, with the mean times in it.
    """

    sample: Sample
    landscape: Landscape
    ranges: list[Range]
    low: Floats
    high: Floats


def may_wait(guess: Floats, sample: Sample) -> Flags:
    return timing.travel_times(guess, sample) < sample.longest_wait


def regular_commands(sample: Sample, stoppage: float) -> tuple[Sample, list[Floats]]:
    """Returns the commands that are neither stoppages nor broken off, and cannot hide a wait.

    It also returns rough guesses, with the best first.
    """
    guesses, usable = _rough_guesses(sample), sample
    for _ in range(2 if sample.longest_wait.any() else 0):
        usable = sample[~may_wait(guesses[0], sample)]
        if len(usable) < FEWEST_COMMANDS:
            return usable, guesses
        guesses = _rough_guesses(usable)
    times = timing.modelled(guesses[0], usable)
    for _ in range(3):  # The limit counts from the mean time, which in turn depends on it.
        measured = usable.seconds
        regular = usable[~(is_stoppage(measured, times, stoppage) | is_aborted(measured, times))]
        times = timing.modelled(with_means(guesses[0], regular), usable)
    return regular.in_blocks(), guesses


def _rough_guesses(sample: Sample) -> list[Floats]:
    guesses = first_guesses(sample)
    many = sample.thinned(_MOST_FOR_THE_SHAPE)
    for _ in range(2):
        many = timing.with_scatter(guesses[0], many)
        guesses[0] = timing.fit(guesses[0], many, many.usual_unknowns(), is_rough=True)
    return guesses


def fit_commands(sample: Sample, guesses: list[Floats]) -> Fit:
    """Fits regular commands, starting from the guesses of `regular_commands`."""
    is_apart = not (sample.moves & sample.handles).any()
    moves = (sample[sample.moves] if is_apart else sample).thinned(_MOST_FOR_THE_SHAPE)
    best = guesses[0]
    if moves.moves.sum() < FEWEST_COMMANDS / 2:
        still = sample[~sample.moves]
        landscape = Landscape(moves[:0], best)
        return Fit(still, landscape, [], *_intervals(still, landscape))
    for _ in range(2):
        moves = timing.with_scatter(best, moves)
        best = timing.fit(best, moves, moves.usual_unknowns())
    if is_apart:  # From here on, the robust fit aims at the mean.
        stretch = _stretch(best, sample)
        moves = replace(moves, seconds=moves.seconds * stretch, scatter=moves.scatter * stretch)
        best = _stretched(best, stretch, sample.axes)
    rivals = [timing.fit(each, moves, moves.usual_unknowns()) for each in _unlike(guesses, sample)]
    landscape = Landscape(moves, best)
    ranges = landscape.ranges(rivals)
    return Fit(sample, landscape, ranges, *_intervals(sample, landscape))


def _unlike(guesses: list[Floats], sample: Sample) -> list[Floats]:
    """Returns the best few guesses that differ from the first, and from one another."""
    found, motion = guesses[:1], slice(2 * sample.axes)
    for guess in guesses[1:]:
        if all(np.abs(guess - other)[motion].max() > 0.2 for other in found):
            found.append(guess)
    return found[1 : 1 + _RIVALS]


def _stretch(guess: Floats, sample: Sample) -> float:
    """Returns how many times as long the moves take on average as the guess says."""
    moves = sample[sample.moves]
    return max(float(moves.seconds.sum() / timing.travel_times(guess, moves).sum()), 1e-3)


def _stretched(guess: Floats, stretch: float, axes: int) -> Floats:
    """Returns the guess with which every move takes so many times as long."""
    slower = guess.copy()
    slower[: 2 * axes] -= np.tile([1, 2], axes) * np.log(stretch)
    return slower


def with_means(guess: Floats, sample: Sample) -> Floats:
    """Returns the guess with the handling times that give the log's means. One may be negative."""
    rest = sample.seconds - timing.travel_times(guess, sample)
    table = timing.condensed(sample.counts, rest)
    means = np.linalg.lstsq(table[:, :-1], table[:, -1], rcond=1e-5)[0]
    return np.concatenate([guess[: 3 * sample.axes], means])


def _intervals(sample: Sample, landscape: Landscape) -> tuple[Floats, Floats]:
    """Returns the ends of the 95% intervals.

    They come from a jackknife that leaves out each block in turn, so they allow for delays that
    come in spells. They are then widened to every guess that the log does not tell from the best,
    since a value that hangs on an undetermined one is no better known.
    """
    moves = landscape.sample
    is_apart = len(moves) > 0 and not moves.handles.any()

    def completed(guess: Floats, part: Sample) -> Floats:
        stretch = _stretch(guess, part) if is_apart and part.moves.any() else 1.0
        return with_means(_stretched(guess, stretch, sample.axes), part)

    replicas = []
    for block in range(BLOCKS):
        guess = timing.fit(landscape.best, moves[moves.block != block], moves.usual_unknowns())
        replicas.append(completed(guess, sample[sample.block != block]))
    half_width = stdtrit(BLOCKS - 1, 0.975) * np.sqrt((BLOCKS - 1) * np.var(replicas, axis=0))
    centre = completed(landscape.best, sample)
    others = [with_means(guess, sample) for guess in landscape.plausible]
    ends = np.array([centre - half_width, centre + half_width, *others])
    return ends.min(axis=0), ends.max(axis=0)
