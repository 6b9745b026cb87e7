"""Speeds, accelerations and handling times that give the times of a log."""

from collections.abc import Mapping
from dataclasses import asdict
from pathlib import Path
from typing import Any

import polars as pl

from rackwise.orders.dates import DateOrder
from rackwise.orders.logs.reading import DeviceLog, read_log
from rackwise.orders.task_list import TaskSource
from rackwise.results.calibration import STOPPAGE, Calibration
from rackwise.scenario.base import Scenario
from rackwise.studies.calibrate import checks
from rackwise.studies.calibrate.mechanism import calibrated
from rackwise.studies.resolve import check_scenario
from rackwise.support.command_line import file_name, option_words
from rackwise.support.errors import InputError
from rackwise.systems.mechanisms import Machinery
from rackwise.systems.registry import find_system

_FITTED_SHARE = 0.75
_FEWEST = 40  # commands


def calibrate(
    scenario: Scenario,
    log: Any,
    *,
    stoppage: float = STOPPAGE,
    columns: Mapping[str, str] | None = None,
    date_order: DateOrder | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Calibration:
    """Fits speeds, accelerations and handling times to a log of cranes, or of shuttles and lifts.

    The first three quarters of the log are fitted, and the last quarter shows the error.

    Args:
        scenario: It must have the rack that wrote the log. Its devices need no good values.
        log: A controller's log or a trace, as a file, a data frame or a list of dicts.
        stoppage: A command is left out if it takes this many seconds longer than modelled, and
            half as long again. Shorter delays count towards the mean times.
        columns: The name of a column for each role that is not found by itself.
    """
    scenario = check_scenario(scenario, None, "calibrate")
    if (calibrator := find_system(scenario.system).calibrator) is None:
        raise InputError(
            f"calibrate does not apply to the {scenario.system} system, for which rackwise has no"
            " model of a log. It fits the crane and the shuttle system."
        )
    if isinstance(stoppage, bool) or not (
        isinstance(stoppage, int | float) and 1 <= stoppage <= 1e9
    ):
        raise InputError(f"The limit for a stoppage is {stoppage!r}. Give seconds, from 1 up.")
    source = TaskSource(log, columns or {}, date_order, sheet, encoding)
    machinery = calibrator.machinery(scenario, read_log(source))
    options = option_words(
        source.columns,
        stoppage=None if stoppage == STOPPAGE else stoppage,
        date_order=date_order,
        sheet=sheet,
        encoding=encoding,
    )
    return _calibration(scenario, machinery, stoppage, (file_name(log, "LOG"), *options))


def _calibration(
    scenario: Scenario, machinery: Machinery, stoppage: float, arguments: tuple[str, ...]
) -> Calibration:
    log, mechanisms = machinery.log, machinery.mechanisms
    if log.rows.height < _FEWEST:
        raise _too_short(log, f"It takes at least {_FEWEST}")
    cut = log.rows["start"].sort()[int(_FITTED_SHARE * log.rows.height)]
    parts = [calibrated(scenario, mechanism, cut, stoppage) for mechanism in mechanisms]
    commands = pl.concat(part.commands for part in parts)
    counts = dict(commands["part"].value_counts().iter_rows())
    if "fitted" not in counts:
        raise _too_short(
            log, "No kind of device has enough like commands in the part that is fitted"
        )
    values = [value for part in parts for value in part.values]
    changes = {key: value for part in parts for key, value in part.changes.items()}
    devices = checks.by_device(commands)
    name = Path(log.source).name
    warnings = (
        *checks.fit_warnings(commands),
        *(warning for part in parts for warning in part.warnings),
        *checks.value_warnings(scenario, mechanisms, values),
        *checks.device_warnings(devices),
        *checks.pause_warnings(log),
        *checks.left_out_warnings(commands, stoppage),
        *(f"{name}: {note}" for note in log.notes),
    )
    return Calibration(
        scenario=scenario.replace({**machinery.changes, **changes}),
        values=[asdict(value) for value in values],
        check=checks.on_the_last_part(commands),
        devices=devices.drop("spread").to_dicts(),
        log={
            "name": name,
            "shape": "trace" if log.is_trace else "controller",
            "rows": log.size,
            "skipped": log.skipped,
            "commands": commands.height,
            "fitted": counts["fitted"],
            "checked": counts.get("checked", 0),
            "stoppages": counts.get("stoppage", 0),
            "stoppage_limit": float(stoppage),
        },
        warnings=warnings,
        _given=scenario,
        _commands=commands.select("row", "device", "kind", "measured", "modelled", "part"),
        _arguments=arguments,
    )


def _too_short(log: DeviceLog, lack: str) -> InputError:
    return InputError(
        f"{log.source} has {log.rows.height:,} commands that can be used. {lack}, and a few"
        f" thousand for close values. Export a longer period. {' '.join(log.notes)}".strip()
    )
