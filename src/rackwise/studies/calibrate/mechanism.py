"""Calibrating one kind of device, from its commands to its values and their times."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from rackwise.scenario.base import Scenario
from rackwise.studies.calibrate import fitting, timing, values
from rackwise.studies.calibrate.fitting import FEWEST_COMMANDS, Fit
from rackwise.studies.calibrate.search import PLAUSIBLE, RULED_OUT
from rackwise.studies.calibrate.timing import Sample
from rackwise.studies.calibrate.values import Value
from rackwise.systems.mechanisms import Floats, Mechanism

_FEWEST_STOPS = 10  # for a handling time to be fitted
_MATTERS = 0.03  # A shift of the rack is worth a warning if a value then changes by this share.
_APART = "Each further load takes as long as it would by itself, so the key is left out."


@dataclass(frozen=True)
class Calibrated:
    """`commands` has `row`, `device`, `kind`, `start`, `measured`, `modelled` and `part`."""

    values: list[Value]
    changes: dict[str, object]
    commands: pl.DataFrame
    warnings: list[str]


def calibrated(scenario: Scenario, mechanism: Mechanism, cut: float, stoppage: float) -> Calibrated:
    """Fits the commands that start before `cut`, and times all of them with the values found."""
    commands = mechanism.commands.sort("start", "row")
    is_early = (commands["start"] < cut).to_numpy()
    whole = _sample(mechanism, commands, [time.count for time in mechanism.handling])
    counts_apart = [t.count_apart for t in mechanism.handling if t.count_apart is not None]
    apart = _sample(mechanism, commands, counts_apart) if counts_apart else None
    found, fit = _values(scenario, mechanism, whole[is_early], stoppage)
    if (
        fit
        and apart
        and (last := _if_apart(found[-1], fit, whole[is_early], apart[is_early], stoppage))
    ):
        again, fit = _values(scenario, mechanism, apart[is_early], stoppage)
        if last.status == "kept":  # What hangs on an open question is no better known for it.
            again = [_no_surer(new, old) for new, old in zip(again, found, strict=True)]
        found = [*again[:-1], last]
    moving = 2 * len(mechanism.axes)
    motion = values.motion_guess(scenario, mechanism.axes, found[:moving])
    guess = np.concatenate([motion, [each.value or 0.0 for each in found[moving:]]])
    times = timing.modelled(guess, apart if apart and found[-1].value is None else whole)
    part = np.select(
        [
            np.full(len(whole), fit is None),
            fitting.may_wait(guess, whole),
            fitting.is_stoppage(whole.seconds, times, stoppage),
            fitting.is_aborted(whole.seconds, times),
            is_early,
        ],
        ["unused", "may wait", "stoppage", "aborted", "fitted"],
        "checked",
    )
    timed = commands.select("row", "device", "start", measured="seconds").with_columns(
        kind=pl.lit(mechanism.kind, pl.String),
        modelled=pl.Series(times.round(6), dtype=pl.Float64),
        part=pl.Series(part.tolist(), dtype=pl.String),
    )
    return Calibrated(
        found,
        values.changes_for(scenario, mechanism.axes, found),
        timed,
        _on_the_rack(scenario, mechanism, fit) if fit and fit.ranges else [],
    )


def _sample(mechanism: Mechanism, commands: pl.DataFrame, counts: Sequence[pl.Expr]) -> Sample:
    def array(columns: Sequence[pl.Expr]) -> Floats:
        named = {f"_{at}": each.cast(pl.Float64).fill_null(0) for at, each in enumerate(columns)}
        return commands.with_columns(**named).select(list(named)).to_numpy()

    names = [axis.coordinate for axis in mechanism.axes]
    return Sample(
        seconds=commands["seconds"].to_numpy(),
        travel=array([pl.col(f"{name}1") - pl.col(f"{name}0") for name in names]),
        door=array([pl.col(f"{name}_door") for name in names]),
        longest_wait=array([mechanism.longest_wait])[:, 0],
        counts=array(counts),
        scatter=np.ones(commands.height),
        block=np.zeros(commands.height, np.int64),
    )


def _values(
    scenario: Scenario, mechanism: Mechanism, sample: Sample, stoppage: float
) -> tuple[list[Value], Fit | None]:
    """Returns the speeds and accelerations, and then the handling times."""
    stops = (sample.counts > 0).sum(axis=0)
    rarities = [
        f"The fitted part of the log has {f'only {count}' if count else 'no'} {time.what}."
        if count < _FEWEST_STOPS
        else ""
        for time, count in zip(mechanism.handling, stops, strict=True)
    ]
    size = len(sample)
    sample = sample[~sample.counts[:, stops < _FEWEST_STOPS].any(axis=1)]
    if len(sample) >= FEWEST_COMMANDS:
        sample, guesses = fitting.regular_commands(sample, stoppage)
    if len(sample) < FEWEST_COMMANDS:
        reason = (
            f"The fitted part of the log has {'too few' if size else 'no'} commands of this kind."
        )
        times = [values.kept_time(time, reason) for time in mechanism.handling]
        return [*values.kept_motion(scenario, mechanism.axes, reason), *times], None
    fit = fitting.fit_commands(sample, guesses)
    found = values.motion_values(scenario, mechanism.axes, fit)
    motion = values.motion_guess(scenario, mechanism.axes, found)
    return [*found, *values.handling_values(mechanism.handling, fit, motion, rarities)], fit


def _if_apart(
    further: Value, fit: Fit, together: Sample, apart: Sample, stoppage: float
) -> Value | None:
    """Returns the time for a further load as left out, if each load takes its own full time.

    That must fit the log clearly better, or be what the scenario says and the log allows.
    """
    if not fit.sample.counts[:, -1].any():
        return None
    best = fit.landscape.best
    times = timing.modelled(fitting.with_means(best, fit.sample), together)
    # Under the wrong form, a stop may seem late by the time of a load, so the limit is wider here.
    is_regular = np.abs(together.seconds - times) <= stoppage + times
    is_regular &= ~fitting.may_wait(best, together)
    squares = [
        (each.seconds - timing.modelled(fitting.with_means(best, each), each)) ** 2
        for each in (together[is_regular], apart[is_regular])
    ]
    gain = (squares[0] - squares[1]) / (2 * max(float(squares[0].mean()), 1e-6))
    blocks = together[is_regular].in_blocks().block
    left_out = replace(further, value=None, low=None, high=None)
    if timing.evidence(gain, blocks) > RULED_OUT:
        return replace(left_out, status="fitted", reason=_APART)
    is_open = further.status != "fitted" and further.before is None
    if is_open and timing.evidence(-gain, blocks) < PLAUSIBLE:
        return replace(left_out, status="kept")
    return None


def _no_surer(new: Value, old: Value) -> Value:
    if new.status != "fitted" or old.status == "fitted":
        return new
    return replace(old, value=new.value, status="assumed")


def _on_the_rack(scenario: Scenario, mechanism: Mechanism, fit: Fit) -> list[str]:
    """Warns if the log fits clearly better with the rack nearer to its front, or further off."""
    if (shifted := fit.landscape.shifted()) is None:
        return []
    axes, best = len(mechanism.axes), fit.landscape.best
    is_narrow = np.array([each.is_narrow for each in fit.ranges])
    change = np.abs(np.expm1(shifted - best)[: 2 * axes])
    if is_narrow.all() and change.max() < _MATTERS:
        return []
    settings, is_inside = [], False
    for axis, shift in zip(mechanism.axes, shifted[2 * axes :], strict=False):
        metres = (values.setting_of(scenario, axis.offset_key) or 0.0) + shift
        if abs(shift) >= 0.05:
            settings.append(f"{axis.offset_key} = {metres:.2f}")
            is_inside = is_inside or (axis.coordinate == "x" and metres < -0.5)
    if not settings:
        return []
    mend = "Measure where the rack starts, enter that, and calibrate again."
    if is_inside:
        mend = "Columns must count from the end of the aisle at which loads enter and leave."
    effect = ""
    if is_narrow.any():
        effect = f", which changes a speed or an acceleration by {change[is_narrow].max():.0%}"
    return [
        f"The times of the {mechanism.kind.replace('_', ' ')} fit clearly better with"
        f" {' and '.join(settings)}{effect}. The intervals do not cover that. {mend}"
    ]
