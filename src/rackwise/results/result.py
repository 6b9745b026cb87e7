"""The one shape of a result."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Protocol

from rackwise.results.course_tables import daily_table, hourly_table
from rackwise.results.fem_cycles import fem_cycles_tables
from rackwise.results.metrics import Role, has_role, unit_of
from rackwise.results.service import verdict_in_words
from rackwise.scenario.base import Scenario
from rackwise.support.answer import Answer
from rackwise.support.tables import Table, decimals_for, hour_label, number
from rackwise.support.version import FORMAT, VERSION

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True)
class Metric:
    """A mean over replications, with the half-width of its 95% interval where there are two."""

    value: float
    half_width: float | None
    unit: str
    samples: tuple[float, ...] = field(default=(), repr=False)

    def __float__(self) -> float:
        return float(self.value)


def plain_metrics(figures: Mapping[str, float]) -> dict[str, Metric]:
    """Returns figures that have no interval as metrics, with their declared units."""
    return {name: Metric(value, None, unit_of(name)) for name, value in figures.items()}


def values_of(metrics: Mapping[str, Metric]) -> dict[str, float]:
    return {name: metric.value for name, metric in metrics.items()}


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


class _OfAScenario(Protocol):
    @property
    def method(self) -> str: ...
    @property
    def compiled(self) -> bool: ...
    @property
    def scenario(self) -> Scenario: ...
    @property
    def metrics(self) -> Mapping[str, Metric]: ...
    @property
    def bottleneck(self) -> str: ...
    @property
    def warnings(self) -> tuple[str, ...]: ...


def shared_fields(answer: _OfAScenario) -> dict[str, Any]:
    """Returns the part of the JSON that results and schedules have in common."""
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
    worst_hour: Mapping[str, Any] | None = None  # of a replayed order file
    daily: Sequence[Mapping[str, Any]] = ()  # of made-up orders with shifts or waves
    _on_load: tuple[str, ...] = field(default=(), compare=False)  # These warn of too high a rate.
    # An estimate of an order file's busiest hour, whose work may wait for a later due time
    _may_wait: bool = field(default=False, compare=False)
    _origin: Any = field(default=None, compare=False)

    def __getstate__(self) -> dict[str, Any]:
        """The origin may hold a user's classes, and all lines of an order file."""
        return vars(self) | {"_origin": None}

    @property
    def differences(self) -> dict[str, float]:
        """The share of each simulated figure by which the estimate lies above it."""
        estimated = self.estimate.metrics if self.estimate else {}
        return {
            name: estimated[name].value / metric.value - 1
            for name, metric in self.metrics.items()
            if name in estimated and not has_role(name, Role.COUNTED) and metric.value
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
            "daily": list(self.daily) or None,
            "worst_hour": self.worst_hour,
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
        if note := capacity_note(self):
            tables.append(Table(note, [], "l", []))
        tables += fem_cycles_tables(values_of(self.metrics))
        if self.estimate and self.estimate.warnings:
            tables.append(Table("On the estimate", [], "l", [[w] for w in self.estimate.warnings]))
        if self.policy:
            tables.append(_policy_table(self.policy["table"]))
        if self.daily:
            counted = "Lines" if self.scenario.has_workstations else "Orders"
            tables.append(daily_table(self.daily, counted))
        return [*tables, hourly_table(self.hourly, self.worst_hour)] if self.hourly else tables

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
        rows.insert(
            list(self.metrics).index(_rate_metric(self.metrics)) + 1,
            ["capacity", "", "", "1/h", number(estimated["capacity"].value), ""],
        )
        return Table("Figures", [*header, "estimate", "difference"], "lrrlrr", rows)

    def _facts(self) -> list[list[str]]:
        run = self.scenario.run
        core = "compiled" if self.compiled else "interpreted"
        facts = [["bottleneck", self.bottleneck + (" (overloaded)" if self.overloaded else "")]]
        if self.method == "estimate":
            return facts
        if self.orders:
            counts = [f"{self.orders[name]:,} {name}" for name in ("lines", "orders", "skus")]
            others = f"{self.orders['skipped']:,} skipped"
            if inbound := self.orders.get("inbound"):
                others += f", {inbound:,} inbound"
            facts.append(["order file", f"{', '.join(counts)}; {others}"])
            columns = self.orders["columns"].items()
            facts.append(["columns", ", ".join(f"{role} = {name}" for role, name in columns)])
        if self.worst_hour or "on_time_ratio" in self.metrics:
            facts.append(
                ["verdict", verdict_in_words(self.scenario, self.metrics, self.overloaded)]
            )
        if hour := self.worst_hour:
            busy = ", ".join(f"{name} {share:.0%}" for name, share in hour["utilization"].items())
            count = "1 request" if hour["requests"] == 1 else f"{hour['requests']:,} requests"
            which = f"from {hour_label(hour['start'])}, {count}"
            facts.append(["worst hour", f"{which}; {busy}"])
        if self.warmup:
            facts.append(["measured", _length(run.hours, run.cycles)])
            length = _length(run.warmup_hours, run.warmup_cycles)
            facts.append(["warm-up", f"{length} ({self.warmup['method']})"])
        return [*facts, ["replications", f"{run.replications:,}, seed {run.seed}, {core} core"]]


def _rate_metric(metrics: Mapping[str, Metric]) -> str:
    """Returns the throughput that counts the same as the capacity: with workstations, lines."""
    return "line_throughput" if "utilization.workstations" in metrics else "throughput"


def is_above_capacity(metrics: Mapping[str, Metric]) -> bool:
    rate = float(metrics.get(_rate_metric(metrics), 0))
    return "capacity" in metrics and metrics["capacity"].value < rate


def capacity_note(result: Result) -> str | None:
    """Returns an explanation if the result shows a capacity that is below its throughput."""
    if not is_above_capacity({**(result.estimate or result).metrics, **result.metrics}):
        return None
    if result.scenario.has_workstations:
        return (
            f"The capacity is {result.scenario.demand.max_utilization:.0%} of the estimated most"
            " that"
            " the warehouse can do (demand.max_utilization), so the lines picked can exceed it."
        )
    return capacity_meaning(f"{result.scenario.demand.max_utilization:.0%} busy")


def capacity_meaning(how_busy: str = "as busy as planned") -> str:
    return (
        "The capacity is not the most that the system can do, so the throughput can exceed it. It"
        f" is the estimated rate at which the busiest device is {how_busy}"
        " (demand.max_utilization)."
    )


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
