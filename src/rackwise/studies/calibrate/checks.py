"""How well the calibrated times match the log, and what a reader should know about that."""

from collections.abc import Iterator, Sequence
from statistics import median
from typing import Any

import polars as pl

from rackwise.orders.logs.reading import DeviceLog
from rackwise.results.calibration import value_name
from rackwise.scenario.base import Scenario
from rackwise.studies.calibrate.values import Value, setting_of
from rackwise.support.durations import duration
from rackwise.support.errors import shorten
from rackwise.support.voice import option
from rackwise.systems.mechanisms import Mechanism

_IS_REGULAR = pl.col("part").is_in(["fitted", "checked"])
_ERROR = pl.col("modelled") - pl.col("measured")
_FIGURES = {
    "commands": pl.len(),
    "measured": pl.col("measured").mean(),
    "modelled": pl.col("modelled").mean(),
    "mean_error": (_ERROR.sum() / pl.col("measured").sum().clip(1e-9)),
    "median_error": _ERROR.abs().median(),
}
_SPREAD = (_ERROR.std() / pl.len().sqrt() / pl.col("measured").mean()).fill_null(1.0)
_NOTABLE = 0.04  # A mean that is off by this share gets a warning.
_POOR = 0.15  # So does a median error of this share of the mean time.
_MINUTE = 60
_FASTEST = 10.0  # m/s


def on_the_last_part(commands: pl.DataFrame) -> list[dict[str, Any]]:
    """Returns the errors of each kind of device on the commands that were not fitted."""
    checked = commands.filter(pl.col("part") == "checked")
    return checked.group_by("kind", maintain_order=True).agg(**_FIGURES).to_dicts()


def by_device(commands: pl.DataFrame) -> pl.DataFrame:
    """Returns each device's errors over the whole log. Device 2 comes before device 10."""
    devices = (
        commands.filter(_IS_REGULAR)
        .group_by("device", "kind", maintain_order=True)
        .agg(**_FIGURES, spread=_SPREAD)
    )
    padded = pl.col("device").str.replace_all(r"\d+", "000000${0}")
    padded = padded.str.replace_all(r"\d*(\d{6})", "${1}")
    return devices.sort(pl.col("kind").rle_id(), padded, "device")


def fit_warnings(commands: pl.DataFrame) -> Iterator[str]:
    for (kind,), own in commands.filter(_IS_REGULAR).group_by("kind", maintain_order=True):
        name, checked = str(kind).replace("_", " "), own.filter(pl.col("part") == "checked")
        whole = own.select(**_FIGURES).row(0, named=True)
        if whole["median_error"] > _POOR * whole["measured"]:
            yield (
                f"The model explains the times of the {name} poorly: half of the commands are off"
                f" by more than {whole['median_error']:.1f} s, and the mean command takes"
                f" {whole['measured']:.1f} s. Check that the rack is the one that wrote the log,"
                " that the commands hold no waits, and that the log's clock is fine enough."
            )
        if checked.is_empty():
            yield f"The log's last part has no commands of the {name}, so they are not checked."
        elif abs(error := checked.select(_FIGURES["mean_error"]).item()) > _NOTABLE:
            is_clear = abs(error) > 2 * checked.select(_SPREAD).item()
            cause = "They may have changed during the log." if is_clear else "Give a longer log."
            yield (
                f"On the last part of the log, the modelled times of the {name} are"
                f" {abs(error):.1%} too {'long' if error > 0 else 'short'}. {cause}"
            )


def device_warnings(devices: pl.DataFrame) -> Iterator[str]:
    """Names the devices that are clearly slower, or quicker, than the others of their kind."""
    for _, own in devices.filter(pl.col("commands") >= 20).group_by("kind", maintain_order=True):
        paces = (own["measured"] / own["modelled"].clip(1e-9)).to_list()
        usual = (median(paces) if len(paces) > 2 else min(paces)) or 1.0
        chance = own["spread"].sort()[own.height // 2]
        odd = [
            f"{shorten(name)} takes {abs(pace / usual - 1):.0%}"
            f" {'more' if pace > usual else 'less'} time"
            for name, pace, spread in zip(own["device"], paces, own["spread"], strict=True)
            if abs(pace / usual - 1) > max(_NOTABLE, 3.5 * (spread**2 + chance**2) ** 0.5)
        ]
        if odd:
            more = f", and {len(odd) - 5:,} others differ too" if len(odd) > 5 else ""
            yield (
                f"Against the usual device of its kind, and for the same commands,"
                f" {', '.join(odd[:5])}{more}."
                " The scenario has one set of values, which gives the mean of all."
                " To see a device's own, calibrate its rows alone."
            )


def left_out_warnings(commands: pl.DataFrame, limit: float) -> Iterator[str]:
    """Tells of the commands that are in no value and no error."""
    stopped = commands.filter(pl.col("part") == "stoppage").select(lost=-_ERROR)["lost"]
    if len(stopped):
        lost, short = float(stopped.sum()), float(stopped.filter(stopped <= _MINUTE).sum())
        regular = max(float(commands.filter(_IS_REGULAR)["measured"].sum()), 1e-9)
        of_these = ""
        if short > 0.005 * regular:
            of_these = (
                f" Those of up to a minute add {short / regular:.1%}; with"
                f" {option('stoppage', str(_MINUTE))} they count towards the values."
            )
        yield (
            f"{len(stopped):,} of the commands took over {limit:g} s longer than modelled. Such"
            f" stoppages are left out of all values and errors. They cost {duration(lost)}, which"
            f" adds {lost / regular:.1%} to the working time, so the real system does less than a"
            f" simulated one.{of_these}"
        )
    if aborted := commands.filter(pl.col("part") == "aborted").height:
        yield (
            f"{aborted:,} of the commands took less than a quarter of the modelled time. Such a"
            " command counts as broken off, and is left out."
        )
    if waiting := commands.filter(pl.col("part") == "may wait").height:
        yield (
            f"In {waiting:,} of the commands, the move is shorter than the conveying lane needs, so"
            " they may hide a wait and are left out. rack.lane_speed itself is not fitted."
        )


def pause_warnings(log: DeviceLog) -> Iterator[str]:
    """Tells of the time between a controller's commands, which no fitted value holds."""
    if log.is_trace or log.rows.is_empty():
        return
    pause = pl.col("start").shift(-1).over("device") - pl.col("start") - pl.col("seconds")
    rows = log.rows.with_columns(pause=pause).filter(pl.col("seconds") < 5 * _MINUTE)
    if (overlaps := rows.filter(pl.col("pause") < -1.5).height) > 0.05 * rows.height:
        yield (
            f"{overlaps:,} commands start before the last one of the same device has ended. If the"
            " start is when a command was queued, the times hold waits and the values are too"
            " slow. If devices share a name, add an aisle column."
        )
    # A device that has just taken a load is not idle for want of work.
    loaded = rows.filter(pl.col("action") == "load", pl.col("pause").is_between(0, _MINUTE))
    share = loaded.select(pl.col("pause").sum()).item() / max(float(rows["seconds"].sum()), 1e-9)
    if share > 0.01:
        mean, middle = loaded.select(pl.mean("pause"), median=pl.median("pause")).row(0)
        yield (
            f"After taking a load, a device waits {mean:.1f} s on average for its next command"
            f" (median {middle:.1f} s). That adds {share:.0%} to the time of all commands, and is"
            " in none of the values. If the controller causes it, and not a full conveyor, a"
            " simulation of this scenario is too quick."
        )


def value_warnings(
    scenario: Scenario, mechanisms: Sequence[Mechanism], values: Sequence[Value]
) -> Iterator[str]:
    """Names the values that are not measured, or that no real machine has."""
    for status, ending in (
        ("kept", "What the scenario has was kept, and is not measured."),
        ("assumed", "What the scenario had does not fit, so a stand-in was assumed."),
    ):
        if names := [value_name(v.key, v.depth) for v in values if v.status == status]:
            yield f"The log does not determine {', '.join(names)}. {ending}"
    for value in values:
        if value.unit == "m/s" and value.status != "kept" and (value.value or 0) > _FASTEST:
            yield (
                f"{value.key} = {value.value:g} m/s is more than such machines reach. Check the"
                " rack's measures, and the unit of the log's times."
            )
    changed = {value.key for value in values if value.status != "kept"}
    for axis in (axis for mechanism in mechanisms for axis in mechanism.axes):
        if axis.acceleration_key in changed and setting_of(scenario, axis.braking_key):
            yield (
                f"A log shows only the joint effect of {axis.acceleration_key} and"
                f" {axis.braking_key}. Both were changed in the ratio that the scenario gives them."
            )
