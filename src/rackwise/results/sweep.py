"""The outcome of a sweep. Its figures are held in columns, so a million points fit."""

import json
import math
import re
from array import array
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, overload

from rackwise.engine.events import is_compiled
from rackwise.results.metrics import Role, has_role, in_order
from rackwise.results.result import Metric, capacity_meaning, is_above_capacity, metrics_as_dict
from rackwise.scenario.base import Scenario
from rackwise.scenario.settings import as_toml
from rackwise.support.answer import Answer
from rackwise.support.tables import Table, decimals_for, number
from rackwise.support.version import FORMAT, VERSION

if TYPE_CHECKING:
    import polars as pl

_SHOWN, _WARNINGS_SHOWN = 40, 6
# An error, the bottleneck, whether it is overloaded, and the warnings.
Facts = tuple[str | None, str, bool, tuple[str, ...]]


@dataclass(frozen=True)
class Point:
    """`differences` are from the baseline. A point that has an `error` has no figures."""

    settings: Mapping[str, Any]
    metrics: Mapping[str, Metric]
    differences: Mapping[str, Metric]
    error: str | None
    bottleneck: str
    overloaded: bool
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        figures = {
            name: metrics_as_dict(getattr(self, name)) for name in ("metrics", "differences")
        }
        return vars(self) | figures | {"warnings": list(self.warnings)}


class _Columns:
    """A value, and if there is one a half-width, for each metric and row. A gap is NaN."""

    def __init__(self) -> None:
        self.values: dict[str, array[float]] = {}
        self.half_widths: dict[str, array[float]] = {}
        self.units: dict[str, str] = {}

    def add(self, row: int, metrics: Mapping[str, Metric]) -> None:
        for name, metric in metrics.items():
            self.units[name] = metric.unit
            for columns, figure in (
                (self.values, metric.value),
                (self.half_widths, metric.half_width),
            ):
                if figure is not None:
                    _padded(columns.setdefault(name, array("d")), row).append(figure)

    def at(self, row: int) -> dict[str, Metric]:
        def read(column: "array[float] | None") -> float | None:
            return (
                None if not column or row >= len(column) or math.isnan(column[row]) else column[row]
            )

        return {
            name: Metric(value, read(self.half_widths.get(name)), self.units[name])
            for name, column in self.values.items()
            if (value := read(column)) is not None
        }


def _padded(column: "array[float]", length: int) -> "array[float]":
    column.extend([math.nan] * (length - len(column)))
    return column


class PointTable(Sequence[Point]):
    def __init__(self, settings: Sequence[Mapping[str, Any]], fleet_key: str) -> None:
        self.varied, self._fleet_key = settings, fleet_key
        self._metrics, self._differences = _Columns(), _Columns()
        self._fleets: list[Any] = []
        self._facts: list[Facts] = []
        self._known_facts: dict[Facts, Facts] = {}  # so that equal ones are held once

    def add(
        self,
        fleet: Any,
        metrics: Mapping[str, Metric],
        differences: Mapping[str, Metric],
        facts: Facts,
    ) -> None:
        self._metrics.add(len(self), metrics)
        self._differences.add(len(self), differences)
        self._fleets.append(fleet)
        self._facts.append(self._known_facts.setdefault(facts, facts))

    def __len__(self) -> int:
        return len(self._facts)

    @overload
    def __getitem__(self, index: int) -> Point: ...
    @overload
    def __getitem__(self, index: slice) -> list[Point]: ...
    def __getitem__(self, index: int | slice) -> Point | list[Point]:
        if isinstance(index, slice):
            return [self[at] for at in range(len(self))[index]]
        row = range(len(self))[index]
        metrics, differences = self._metrics.at(row), self._differences.at(row)
        return Point(self._settings_at(row), metrics, differences, *self._facts[row])

    @property
    def units(self) -> Mapping[str, str]:
        return self._metrics.units

    def summary(self) -> Iterator[str]:
        """Yields the commonest errors and warnings, each with the first point that has it."""
        counts: Counter[str] = Counter()
        first: dict[str, tuple[int, str]] = {}
        for row, (error, _, _, warnings) in enumerate(self._facts, 1):
            for text in (f"failed: {error}",) if error else warnings:
                kind = re.sub(r"[\d,.]+", "", text)
                first.setdefault(kind, (row, text))
                counts[kind] += 1
        kinds = sorted(counts, key=lambda kind: (not kind.startswith("failed"), -counts[kind]))
        for kind in kinds[:_WARNINGS_SHOWN]:
            others = f" (and the like at {counts[kind] - 1:,} more)" if counts[kind] > 1 else ""
            yield f"Point {first[kind][0]:,}{others}: {first[kind][1]}"
        if len(kinds) > _WARNINGS_SHOWN:
            yield "The points have other warnings too; see the JSON."

    def to_frame(self) -> "pl.DataFrame":
        import polars as pl

        rows = range(len(self))
        settings: dict[str, list[Any]] = {}
        for row in rows:
            for key, value in self._settings_at(row).items():
                if key not in settings:
                    settings[key] = [None] * len(self)
                settings[key][row] = (
                    as_toml(value) if isinstance(value, list | tuple | dict) else value
                )
        series = [pl.Series(key, values, strict=False) for key, values in settings.items()]
        for suffix, columns in (
            ("", self._metrics.values),
            (".half_width", self._metrics.half_widths),
            (".difference", self._differences.values),
            (".difference_half_width", self._differences.half_widths),
        ):
            series += [
                pl.Series(name + suffix, _padded(column, len(self)).tolist()).fill_nan(None)
                for name, column in columns.items()
            ]
        kinds = {"error": pl.String, "bottleneck": pl.String, "overloaded": pl.Boolean}
        for at, (name, kind) in enumerate(kinds.items()):
            series.append(pl.Series(name, [facts[at] for facts in self._facts], kind))
        return pl.DataFrame(series)

    def _settings_at(self, row: int) -> dict[str, Any]:
        settings = dict(self.varied[row])
        return (
            settings
            if self._fleets[row] is None
            else settings | {self._fleet_key: self._fleets[row]}
        )


@dataclass(frozen=True, repr=False)
class Sweep(Answer):
    """The figures of a scenario at many settings.

    `baseline` is the index of the point from which the differences are taken.
    """

    method: str
    scenario: Scenario
    points: PointTable
    baseline: int
    warnings: tuple[str, ...]
    published: bool

    def to_dict(self) -> dict[str, Any]:
        return self._head() | {"points": [point.to_dict() for point in self.points]}

    def _json_parts(self) -> Iterator[str]:
        """One line for each point, so that they need not all be in memory as text."""
        yield json.dumps(self._head(), indent=2).removesuffix("\n}") + ',\n  "points": ['
        for at, point in enumerate(self.points):
            text = json.dumps(point.to_dict(), allow_nan=False, default=str)
            yield f"{',' if at else ''}\n    {text}"
        yield "\n  ]\n}"

    def to_frame(self) -> "pl.DataFrame":
        return self.points.to_frame()

    def _head(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "rackwise": VERSION,
            "method": self.method,
            "compiled": is_compiled(),
            "published": self.published,
            "scenario": self.scenario.to_dict(),
            "baseline": self.baseline,
            "warnings": list(self.warnings),
        }

    def _tables(self) -> list[Table]:
        shown = self.points[:_SHOWN]
        keys = list(dict.fromkeys(key for point in shown for key in point.settings))
        names = headline({name for point in shown for name in point.metrics}, keys)
        rows = [
            [
                str(at + 1),
                *(as_toml(point.settings[key]) if key in point.settings else "" for key in keys),
                *(cell for name in names for cell in _cells(point, name, at == self.baseline)),
                "failed" if point.error else point.bottleneck + " (overloaded)" * point.overloaded,
            ]
            for at, point in enumerate(shown)
        ]
        header = [
            "",
            *keys,
            *(cell for name in names for cell in (name, "difference")),
            "bottleneck",
        ]
        title = f"Sweep by {self.method}; differences are from point {self.baseline + 1:,}"
        if self.method == "simulation":
            title += ", paired, with 95% intervals"
        if len(self.points) > _SHOWN:
            title += f" (the first {_SHOWN} of {len(self.points):,}; --out saves all)"
        tables = [Table(title, header, "l" + "r" * (len(header) - 2) + "l", rows)]
        if any(is_above_capacity(point.metrics) for point in shown):
            tables.append(Table(capacity_meaning(), [], "l", []))
        return tables


def _cells(point: Point, name: str, is_baseline: bool) -> tuple[str, str]:
    if name not in point.metrics:
        return "", ""
    value, difference = point.metrics[name].value, point.differences.get(name)
    if is_baseline or difference is None:
        return number(value), ""
    decimals = decimals_for(value + 1e-9 * abs(value))
    spread = "" if difference.half_width is None else f" +/- {difference.half_width:,.{decimals}f}"
    return number(value), f"{difference.value:+,.{decimals}f}{spread}"


def headline(metrics: Iterable[str], keys: Iterable[str]) -> list[str]:
    """Returns those of the metrics that a sweep over the keys shows.

    A rule can win on the mean by starving some tasks, so a sweep of rules shows the longest time.
    With workstations, the figures of the orders take the place of those of the loads.
    """
    names = list(metrics)
    varies_rules = any(key.startswith("control.") or key == "release.rule" for key in keys)
    longest, hidden = "retrieval_time_max", set[str]()
    if "utilization.workstations" in names:
        longest, hidden = "order_time_max", {"throughput", "retrieval_time", "storage_time"}
    if "worst_hour_working_time" in names:
        hidden.add("worst_hour_time")
    shown = {name for name in names if "." not in name and has_role(name, Role.SWEPT)} - hidden
    return in_order(name for name in names if name in shown or (varies_rules and name == longest))
