"""A scenario whose devices are fitted to a log."""

import re
import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from rackwise.scenario.base import Scenario
from rackwise.support.answer import Answer
from rackwise.support.tables import Table, printable
from rackwise.support.version import FORMAT, VERSION

if TYPE_CHECKING:
    import polars as pl

STOPPAGE = 8.0  # seconds beyond the modelled time
_DEVICES_SHOWN = 24
_COLUMN_TYPES = {
    "key": str,
    "depth": int,
    **dict.fromkeys(("value", "low", "high"), float),
    "unit": str,
    "before": float,
    **dict.fromkeys(("status", "reason"), str),
}
_ERRORS = ["commands", "measured (s)", "modelled (s)", "error of the mean", "median error (s)"]


@dataclass(frozen=True, repr=False)
class Calibration(Answer):
    """A scenario whose speeds, accelerations and handling times are fitted to a log.

    `values` has a row for each of these, with its 95% interval and whether the log determines it.
    `check` has the errors on the part of the log that was not fitted, and `devices` those of each
    device. `log` counts the rows and what became of them.
    """

    scenario: Scenario
    values: Sequence[Mapping[str, Any]]
    check: Sequence[Mapping[str, Any]]
    devices: Sequence[Mapping[str, Any]]
    log: Mapping[str, Any]
    warnings: tuple[str, ...]
    _given: Scenario = field(compare=False)
    _commands: "pl.DataFrame" = field(compare=False)
    _arguments: tuple[str, ...] = field(compare=False)  # of the command

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "rackwise": VERSION,
            "method": "calibration",
            "scenario": self.scenario.to_dict(),
            "values": list(self.values),
            "check": list(self.check),
            "devices": list(self.devices),
            "log": dict(self.log),
            "warnings": list(self.warnings),
        }

    def to_frame(self) -> "pl.DataFrame":
        import polars as pl

        return pl.DataFrame(self.values, _COLUMN_TYPES)

    def to_toml(self) -> str:
        """Returns the scenario's file, with a comment on each value that says if it is measured."""
        lines = _comment(
            f"Calibrated on {self.log['name']}. The speeds hold only with this rack's measures."
        )
        section = ""
        for line in self.scenario.to_toml().splitlines():
            if heading := re.fullmatch(r"\[(.+)\]", line):
                section = heading[1]
            elif name := re.match(r"(?:# )?(\w+)", line):
                for row in self.values:
                    lines += _comment(_origin(row)) if row["key"] == f"{section}.{name[1]}" else []
            lines.append(line)
        return "\n".join(lines) + "\n"

    def _tables(self) -> list[Table]:
        tables = [
            Table(f"Calibration: {self.scenario.system}", [], "ll", self._facts()),
            self._values_table(),
            self._open_table(),
            self._check_table(),
            self._devices_table(_DEVICES_SHOWN),
        ]
        return [table for table in tables if table.rows]

    def _facts(self) -> list[list[str]]:
        log = self.log
        shape = "a trace" if log["shape"] == "trace" else "a controller's log"
        return [
            ["log", f"{log['name']}, read as {shape}"],
            ["rows", f"{log['rows']:,}, of which {log['skipped']:,} were skipped"],
            ["fitted", f"the first {log['fitted']:,} commands"],
            ["checked", f"the last {log['checked']:,} commands"],
            ["stoppages", f"{log['stoppages']:,}, over {log['stoppage_limit']:g} s late"],
        ]

    def _values_table(self) -> Table:
        rows = [
            [
                value_name(row["key"], row["depth"]),
                _shown(row["value"]),
                _interval(row),
                row["unit"],
                _shown(row["before"]),
                "fitted" if row["status"] == "fitted" else f"not measured: {row['status']}",
            ]
            for row in self.values
        ]
        header = ["setting", "value", "95% interval", "unit", "before", "status"]
        return Table("Values", header, "lrrlrl", rows)

    def _open_table(self) -> Table:
        rows = [
            [value_name(row["key"], row["depth"]), row["reason"]]
            for row in self.values
            if row["status"] != "fitted"
        ]
        return Table("What the log cannot determine", [], "ll", rows)

    def _check_table(self) -> Table:
        rows = [[row["kind"], *_errors(row)] for row in self.check]
        return Table(
            "Mean times on the part that was not fitted", ["devices", *_ERRORS], "lrrrrr", rows
        )

    def _devices_table(self, most: int) -> Table:
        devices, title = self.devices, "Mean times of each device, over the whole log"
        if len(devices) > most:
            title = f"The {most} of {len(devices):,} devices that fit worst (--out saves all)"
            devices = sorted(devices, key=lambda row: -abs(row["mean_error"]))[:most]
        rows = [[row["device"], *_errors(row)] for row in devices]
        return Table(title, ["device", *_ERRORS], "lrrrrr", rows)


def value_name(key: str, depth: int | None) -> str:
    return f"{key} (depth {depth})" if depth else key


def _shown(value: float | None) -> str:
    return "left out" if value is None else f"{value:,.{2 if value >= 1 or not value else 3}f}"


def _interval(row: Mapping[str, Any]) -> str:
    low, high = row["low"], row["high"]
    if low is None:
        return "" if high is None else f"at most {_shown(high)}"
    return f"at least {_shown(low)}" if high is None else f"{_shown(low)} to {_shown(high)}"


def signed_share(share: float) -> str:
    """Returns a percentage with its sign, which a zero does not have."""
    return f"{share:+.1%}" if abs(share) >= 0.0005 else "0.0%"


def _errors(row: Mapping[str, Any]) -> list[str]:
    return [
        f"{row['commands']:,}",
        f"{row['measured']:.2f}",
        f"{row['modelled']:.2f}",
        signed_share(row["mean_error"]),
        f"{row['median_error']:.2f}",
    ]


def _origin(row: Mapping[str, Any]) -> str:
    """Returns where a value of the saved scenario comes from."""
    opening, interval = f"Depth {row['depth']}: " if row["depth"] else "", _interval(row)
    if row["status"] == "fitted":
        return f"{opening}Fitted. {row['reason'] or f'The 95% interval is {interval}.'}"
    origin = "kept as it was" if row["status"] == "kept" else "assumed"
    allowed = f" The log allows {interval}." if interval else ""
    return f"{opening}NOT MEASURED, but {origin}. {row['reason']}{allowed}"


def _comment(text: str) -> list[str]:
    return textwrap.wrap(printable(text), 100, initial_indent="# ", subsequent_indent="# ")
