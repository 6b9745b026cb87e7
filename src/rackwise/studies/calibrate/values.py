"""From a fit to the values that go into the scenario, each with how well the log shows it.

A value that the log does not determine stays as the scenario has it, unless the log contradicts
that. It is then replaced by one that gives the log's times, and is called assumed.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import Literal

import numpy as np
from scipy.optimize import nnls

from rackwise.scenario.base import Scenario
from rackwise.studies.calibrate import timing
from rackwise.studies.calibrate.fitting import Fit
from rackwise.studies.calibrate.search import PLAUSIBLE
from rackwise.studies.calibrate.timing import Flags, Sample
from rackwise.systems.mechanisms import Axis, Floats, Handling

Status = Literal["fitted", "kept", "assumed"]
# A handling time is determined if its interval reaches no further than this, to either side.
_WIDEST_SHARE, _WIDEST_SECONDS = 0.15, 0.25
_HARMLESS = 0.002  # of the mean command
_FEWEST_APART = 5  # The log must show a time as well as so many stops that have no other.
_SELDOM = 0.02  # of the moves
_TANGLED = "It nearly always comes together with another time, so the log shows only their sum."
_VAGUE = "The commands are too few, too alike or too uneven to tell it from the other values."


@dataclass(frozen=True)
class Value:
    """A row of `Calibration.values`. None stands for a key that is left out, or an open end."""

    key: str
    depth: int | None
    value: float | None
    low: float | None
    high: float | None
    unit: str
    before: float | None
    status: Status
    reason: str = ""


def setting_of(scenario: Scenario, key: str | None) -> float | None:
    value = reduce(getattr, key.split("."), scenario) if key else None
    return value if isinstance(value, int | float) else None


def rounded(value: float) -> float:
    return float(f"{value:.4g}")


def kept_motion(scenario: Scenario, axes: Sequence[Axis], reason: str) -> list[Value]:
    """Returns each axis's speed and acceleration as the scenario has them."""
    return [
        Value(key, None, before, None, None, unit, before, "kept", reason)
        for axis in axes
        for key, unit in ((axis.speed_key, "m/s"), (axis.acceleration_key, "m/s^2"))
        for before in [setting_of(scenario, key)]
    ]


def kept_time(time: Handling, reason: str) -> Value:
    return Value(time.key, time.depth, time.seconds, None, None, "s", time.seconds, "kept", reason)


def motion_guess(scenario: Scenario, axes: Sequence[Axis], values: Sequence[Value]) -> Floats:
    """Returns the start of a guess for these speeds and accelerations, with the rack in place."""
    rates = np.array([each.value or 1e9 for each in values]) / _braking_factors(scenario, axes)
    return np.concatenate([np.log(rates), np.zeros(len(axes))])


def _braking_factors(scenario: Scenario, axes: Sequence[Axis]) -> Floats:
    """Returns each value over the one that is fitted, which brakes as hard as it accelerates."""
    factors = np.ones(2 * len(axes))
    for at, axis in enumerate(axes):
        if braking := setting_of(scenario, axis.braking_key):
            acceleration = setting_of(scenario, axis.acceleration_key) or braking
            factors[2 * at + 1] = (1 + acceleration / braking) / 2
    return factors


def motion_values(scenario: Scenario, axes: Sequence[Axis], fit: Fit) -> list[Value]:
    """Returns each axis's speed and acceleration."""
    before = kept_motion(scenario, axes, "The log has too few moves of these devices.")
    if not fit.ranges:
        return before
    given = motion_guess(scenario, axes, before)[: 2 * len(axes)]
    given = np.clip(given, np.tile(timing.LOWEST, len(axes)), np.tile(timing.HIGHEST, len(axes)))
    is_determined = [
        each.is_narrow and fit.high[at] - fit.low[at] < 2 * math.log(1.25)
        for at, each in enumerate(fit.ranges)
    ]
    guess, kept = _settled(fit, given, [at for at, is_so in enumerate(is_determined) if not is_so])
    values = []
    for at, factor in enumerate(_braking_factors(scenario, axes)):
        ends = (fit.low[at], fit.high[at])
        if not fit.ranges[at].is_narrow:
            ends = (fit.ranges[at].low, fit.ranges[at].high)
        logarithms = (guess[at], min(ends[0], guess[at]), max(ends[1], guess[at]))
        value, low, high = (
            rounded(factor * math.exp(each)) if math.isfinite(each) else None for each in logarithms
        )
        found = replace(before[at], value=value, low=low, high=high, status="fitted", reason="")
        if not is_determined[at]:
            found = replace(found, status="assumed", reason=_why_open(fit, at))
        values.append(replace(found, value=found.before, status="kept") if at in kept else found)
    return values


def _settled(fit: Fit, given: Floats, undetermined: Sequence[int]) -> tuple[Floats, set[int]]:
    """Returns the guess to save, and the entries in which it has the scenario's value."""
    landscape, kept = fit.landscape, set()
    guess, unknowns = landscape.best, landscape.sample.usual_unknowns()
    for at in undetermined:
        trial = landscape.holding(guess, at, given[at], unknowns)
        if landscape.doubt(trial) < PLAUSIBLE:
            guess, unknowns[at] = trial, False
            kept.add(at)
    for at in undetermined:
        # With no upper limit, the best guess is arbitrary. The slowest that fits is the safe one.
        if at not in kept and fit.ranges[at].high == math.inf and given[at] < guess[at]:
            most = max(1.0, landscape.doubt(guess) + 0.1)
            guess, unknowns[at] = landscape.edge(guess, at, given[at], unknowns, most), False
    return guess, kept


def _why_open(fit: Fit, entry: int) -> str:
    landscape, axis = fit.landscape, entry // 2
    moves = landscape.sample[landscape.sample.moves]
    if not moves.travel[:, axis].any():
        return "No command of the log moves along this axis."
    if fit.ranges[entry].high < math.inf:
        return _VAGUE
    fastest = max([landscape.best, *landscape.plausible], key=lambda guess: guess[entry])
    times = timing.axis_times(fastest, moves)
    if (times[:, axis] >= times.max(axis=1)).mean() < _SELDOM:
        return "The other axis nearly always takes longer, so this one does not show in the times."
    if entry % 2 == 0:
        return "Too few moves are long enough to reach the top speed."
    return "The time lost in speeding up and braking does not stand out from the other times."


def handling_values(
    handling: Sequence[Handling], fit: Fit, motion: Floats, rarities: Sequence[str]
) -> list[Value]:
    """Returns the handling times that give the log's means with the motion that is saved.

    `rarities` has a sentence for each time that the log has too seldom, and is otherwise empty.
    """
    sample = fit.sample
    rest = sample.seconds - timing.travel_times(motion, sample)
    low, high = fit.low[len(motion) :], fit.high[len(motion) :]
    is_seen: Flags = np.asarray(sample.counts.any(axis=0))
    means, unknowns = _means(sample, rest, np.zeros(len(handling)), is_seen), is_seen.copy()
    is_narrow = np.maximum(means - low, high - means) <= np.maximum(
        _WIDEST_SHARE * means, _WIDEST_SECONDS
    )
    is_tangled = _tangled(sample.counts)
    for at in np.flatnonzero(is_seen & (is_tangled | ~is_narrow))[::-1]:
        if (seconds := handling[at].seconds) is not None:
            trial, others = means.copy(), unknowns.copy()
            trial[at], others[at] = seconds, False
            trial = _means(sample, rest, trial, others)
            errors, worse = rest - sample.handling(means), rest - sample.handling(trial)
            variance = max(errors[sample.counts[:, at] > 0].var(), 1e-6)
            is_as_good = (worse**2 - errors**2).sum() < PLAUSIBLE**2 * variance
            keeps_the_mean = abs(worse.mean()) < _HARMLESS * sample.seconds.mean()
            if is_as_good or (keeps_the_mean and low[at] <= seconds <= high[at]):
                means, unknowns = trial, others
    values = []
    for at, time in enumerate(handling):
        value = kept_time(time, rarities[at] or (_TANGLED if is_tangled[at] else _VAGUE))
        if is_seen[at] and not is_tangled[at]:
            ends = (max(min(low[at], means[at]), 0.0), max(high[at], means[at]))
            value = replace(value, low=round(float(ends[0]), 3), high=round(float(ends[1]), 3))
        if unknowns[at]:
            value = replace(value, value=round(float(means[at]), 3), status="assumed")
        if unknowns[at] and is_narrow[at] and not is_tangled[at]:
            value = replace(value, status="fitted", reason="")
        values.append(value)
    return [
        value if is_seen[at] else _like_its_lane(value, values) for at, value in enumerate(values)
    ]


def _means(sample: Sample, rest: Floats, start: Floats, unknowns: Flags) -> Floats:
    """Returns the times with the least squared error, of which none is negative."""
    means = start.copy()
    if unknowns.any():
        known = sample.handling(start * ~unknowns)
        table = timing.condensed(sample.counts[:, unknowns], rest - known)
        means[unknowns] = nnls(table[:, :-1], table[:, -1])[0]
    return means


def _tangled(counts: Floats) -> Flags:
    """Returns which times nearly always come together with others, so that only their sum shows."""
    products = np.einsum("ki,kj->ij", counts, counts) + 1e-3 * np.eye(counts.shape[1])
    return np.asarray(1 / np.diag(np.linalg.inv(products)) < _FEWEST_APART)


def _like_its_lane(unseen: Value, values: Sequence[Value]) -> Value:
    """A rear slot is no quicker than one before it, and no slot is served in no time."""
    seen = [(v.depth, v.value) for v in values if v.depth and v.value and v.status != "kept"]
    if not (unseen.depth and seen):
        return unseen
    in_front = [each for each in seen if each[0] < unseen.depth]
    depth, seconds = in_front[-1] if in_front else seen[0]
    given = unseen.value or 0.0
    if given >= seconds if in_front else 0 < given <= seconds:
        return unseen
    reason = f"{unseen.reason} It was given the time of depth {depth}."
    return replace(unseen, value=seconds, status="assumed", reason=reason)


def changes_for(
    scenario: Scenario, axes: Sequence[Axis], values: Sequence[Value]
) -> dict[str, object]:
    """Returns the keys to change in the scenario. A braking keeps its ratio to the acceleration."""
    changes: dict[str, object] = {}
    for value in values:
        if value.status != "kept":
            by_depth = [each.value for each in values if each.key == value.key]
            changes[value.key] = by_depth if value.depth else value.value
        for axis in axes:
            braking = setting_of(scenario, axis.braking_key)
            if axis.acceleration_key == value.key and value.status != "kept" and braking:
                ratio = (value.value or 1) / (value.before or 1)
                changes[str(axis.braking_key)] = rounded(braking * ratio)
    return changes
