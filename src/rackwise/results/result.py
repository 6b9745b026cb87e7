"""The one shape of a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from rackwise.scenario.base import Scenario
from rackwise.support.tables import Answer, Table, decimals_for, hour_label, number
from rackwise.support.version import FORMAT, VERSION

if TYPE_CHECKING:
    import polars as pl

    from rackwise.results.schedule import Schedule

_HOURS_SHOWN = 36
_COSTS = ("investment", "annual_cost")


@dataclass(frozen=True)
class Metric:
    """A mean over replications, with the half-width of its 95% interval where there are two."""

    value: float
    half_width: float | None
    unit: str
    samples: tuple[float, ...] = field(default=(), repr=False)

    def __float__(self) -> float:
        return float(self.value)


def metrics_as_dict(metrics: Mapping[str, Metric]) -> dict[str, dict[str, Any]]:
    return {
        name: {"value": metric.value, "half_width": metric.half_width, "unit": metric.unit}
        for name, metric in metrics.items()
    }


def metrics_frame(metrics: Mapping[str, Metric]) -> "pl.DataFrame":
    import polars as pl

    rows = [(name, m.value, m.half_width, m.unit) for name, m in metrics.items()]
    schema = {"metric": str, "value": float, "half_width": float, "unit": str}
    return pl.DataFrame(rows, schema=schema, orient="row")


def shared_fields(answer: "Result | Schedule") -> dict[str, Any]:
    return {
        "format": FORMAT,
        "rackwise": VERSION,
        "method": answer.method,
        "compiled": answer.compiled,
        "scenario": answer.scenario.to_dict(),
        "metrics": metrics_as_dict(answer.metrics),
        "bottleneck": answer.bottleneck,
        "warnings": list(answer.warnings),
    }


@dataclass(frozen=True, repr=False)
class Result(Answer):
    """The figures for one scenario. `scenario` holds every value used, derived ones too."""

    method: str
    compiled: bool
    scenario: Scenario
    metrics: Mapping[str, Metric]
    bottleneck: str
    overloaded: bool
    warnings: tuple[str, ...]
    warmup: Mapping[str, Any] | None = None
    orders: Mapping[str, Any] | None = None
    hourly: Sequence[Mapping[str, Any]] = ()
    published: bool | None = None  # of an estimate: whether it is the paper's
    policy: Mapping[str, Any] | None = None  # of an estimate with dynamic zoning
    estimate: "Result | None" = None  # of a simulation, where one applies
    percentiles: Mapping[str, float] | None = None  # of the simulated retrieval time
    _origin: Any = field(default=None, compare=False)

    def __getstate__(self) -> dict[str, Any]:
        """The origin may hold a user's classes, and all lines of an order file."""
        return vars(self) | {"_origin": None}

    @property
    def differences(self) -> dict[str, float]:
        """By what share of each simulated figure the estimate lies above it."""
        estimated = self.estimate.metrics if self.estimate else {}
        return {
            name: estimated[name].value / metric.value - 1
            for name, metric in self.metrics.items()
            if name in estimated and name not in _COSTS and metric.value
        }

    def to_dict(self) -> dict[str, Any]:
        beside = self.estimate and {
            "metrics": metrics_as_dict(self.estimate.metrics),
            "differences": self.differences,
            "bottleneck": self.estimate.bottleneck,
            "warnings": list(self.estimate.warnings),
        }
        details = {
            "percentiles": self.percentiles,
            "warmup": self.warmup,
            "orders": self.orders,
            "hourly": list(self.hourly) or None,
            "published": self.published,
            "policy": self.policy,
            "estimate": beside,
        }
        return {
            **shared_fields(self),
            "overloaded": self.overloaded,
            **{name: detail for name, detail in details.items() if detail is not None},
        }

    def to_frame(self) -> "pl.DataFrame":
        return metrics_frame(self.metrics)

    def _tables(self) -> list[Table]:
        title = f"{'Published estimate' if self.published else self.method.capitalize()}"
        tables = [
            Table(f"{title}: {self.scenario.system}", [], "ll", self._facts()),
            self._figures(),
        ]
        if self.estimate and self.estimate.warnings:
            tables.append(Table("On the estimate", [], "l", [[w] for w in self.estimate.warnings]))
        if self.policy:
            tables.append(_policy_table(self.policy["table"]))
        return [*tables, self._hourly_table()] if self.hourly else tables

    def _figures(self) -> Table:
        if self.method == "estimate":
            rows = [[name, number(m.value), m.unit] for name, m in self.metrics.items()]
            return Table("Figures", ["metric", "value", "unit"], "lrl", rows)
        header = ["metric", "value", "95% +/-", "unit"]
        rows = [[name, *_figure(metric), metric.unit] for name, metric in self.metrics.items()]
        if not self.estimate:
            return Table("Figures", header, "lrrl", rows)
        estimated, differences = self.estimate.metrics, self.differences
        for row in rows:
            is_compared = row[0] in differences
            row.append(number(estimated[row[0]].value) if is_compared else "")
            row.append(f"{differences[row[0]]:+.1%}" if is_compared else "")
        rows.insert(1, ["capacity", "", "", "1/h", number(estimated["capacity"].value), ""])
        return Table("Figures", [*header, "estimate", "difference"], "lrrlrr", rows)

    def _facts(self) -> list[list[str]]:
        run = self.scenario.run
        core = "compiled" if self.compiled else "interpreted"
        facts = [["bottleneck", self.bottleneck + (" (overloaded)" if self.overloaded else "")]]
        if self.method == "estimate":
            return facts
        if self.orders:
            counts = [f"{self.orders[name]:,} {name}" for name in ("lines", "orders", "skus")]
            facts.append(["order file", f"{', '.join(counts)}; {self.orders['skipped']:,} skipped"])
            columns = self.orders["columns"].items()
            facts.append(["columns", ", ".join(f"{role} = {name}" for role, name in columns)])
        if self.warmup:
            facts.append(["measured", _length(run.hours, run.cycles)])
            length = _length(run.warmup_hours, run.warmup_cycles)
            facts.append(["warm-up", f"{length} ({self.warmup['method']})"])
        return [*facts, ["replications", f"{run.replications:,}, seed {run.seed}, {core} core"]]

    def _hourly_table(self) -> Table:
        hours, title = self.hourly, "Requests by hour"
        if len(hours) > _HOURS_SHOWN:
            worst = max(range(len(hours)), key=lambda at: hours[at]["backlog"])
            start = min(max(0, worst - _HOURS_SHOWN // 2), len(hours) - _HOURS_SHOWN)
            title += f", around the largest backlog ({len(hours):,} hours are in the JSON)"
            hours = hours[start : start + _HOURS_SHOWN]
        names = ("requested", "finished", "backlog")
        rows = [
            [hour_label(hour["hour"]), *(f"{hour[name]:,.0f}" for name in names)] for hour in hours
        ]
        return Table(title, ["hour from", "requested", "finished", "backlog at end"], "lrrr", rows)


def _policy_table(table: Sequence[Sequence[str]]) -> Table:
    marks = {"none": "-", "keep": "=", "progressive": "Z"}
    rows = [
        [str(small), " ".join(marks[choice] for choice in row)] for small, row in enumerate(table)
    ]
    title = "The best zoning: - none, Z progressive, = keep the present one"
    return Table(title, ["small orders", "with 0, 1, 2, ... large ones"], "rl", rows)


def _figure(metric: Metric) -> tuple[str, str]:
    decimals = decimals_for(metric.value)
    spread = "" if metric.half_width is None else f"{metric.half_width:,.{decimals}f}"
    return number(metric.value), spread


def _length(hours: float | None, cycles: int | None) -> str:
    return f"{cycles:,} cycles" if hours is None else f"{hours:,g} h"
