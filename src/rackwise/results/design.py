"""The outcome of a search for designs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from rackwise.engine.events import is_compiled
from rackwise.results.result import Metric, metrics_as_dict
from rackwise.scenario.base import Scenario
from rackwise.scenario.settings import as_toml
from rackwise.support.tables import Answer, Table, number
from rackwise.support.version import FORMAT, VERSION

if TYPE_CHECKING:
    import polars as pl

_SHOWN = 10
_COLUMNS = (
    "future_fleet",
    "investment",
    "annual_cost",
    "capacity",
    "retrieval_time",
    "storage_time",
)


@dataclass(frozen=True)
class Candidate:
    """One rack with its least fleet. `metrics` are estimated, at today's rate.

    `simulated` and `future_simulated` are empty unless it was verified.
    """

    option: str
    settings: Mapping[str, Any]
    scenario: Scenario
    metrics: Mapping[str, Metric]
    bottleneck: str
    on_front: bool
    simulated: Mapping[str, Metric]
    future_simulated: Mapping[str, Metric]
    warnings: tuple[str, ...]

    @property
    def verified(self) -> bool:
        return bool(self.simulated)

    def to_dict(self) -> dict[str, Any]:
        runs = {"simulated": self.simulated, "future_simulated": self.future_simulated}
        return {
            "option": self.option,
            "settings": dict(self.settings),
            "metrics": metrics_as_dict(self.metrics),
            "bottleneck": self.bottleneck,
            "on_front": self.on_front,
            "verified": self.verified,
            "warnings": list(self.warnings),
            **{name: metrics_as_dict(metrics) for name, metrics in runs.items() if metrics},
        }


@dataclass(frozen=True)
class Miss:
    """A design that fails, and the key of the need that it fails most."""

    option: str
    settings: Mapping[str, Any]
    need: str
    reason: str

    def __str__(self) -> str:
        settings = ", ".join(f"{key} = {as_toml(value)}" for key, value in self.settings.items())
        return f"{settings}: {self.reason}"


@dataclass(frozen=True, repr=False)
class Design(Answer):
    """`candidates` are the racks that fit, best first. If there is none, see `nearest_miss`.

    `rejected` lists what passed the estimate and failed in simulation.
    """

    brief: Mapping[str, Any]
    published: bool
    racks_searched: int
    candidates: Sequence[Candidate]
    rejected: Sequence[Miss]
    nearest_miss: Miss | None
    warnings: tuple[str, ...]
    untried: int = 0  # racks left over when the search gave up without any that passed

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "rackwise": VERSION,
            "method": "design",
            "compiled": is_compiled(),
            "published": self.published,
            "brief": dict(self.brief),
            "racks_searched": self.racks_searched,
            "candidates": [candidate.to_dict() for candidate in self.candidates],
            "rejected": [vars(miss) for miss in self.rejected],
            "untried": self.untried,
            "nearest_miss": self.nearest_miss and vars(self.nearest_miss),
            "warnings": list(self.warnings),
        }

    def to_frame(self) -> "pl.DataFrame":
        import polars as pl

        rows = [
            {
                "option": c.option,
                **{
                    k: as_toml(v) if isinstance(v, list | tuple) else v
                    for k, v in c.settings.items()
                },
                **{name: float(metric) for name, metric in c.metrics.items()},
                "bottleneck": c.bottleneck,
                "on_front": c.on_front,
                "verified": c.verified,
            }
            for c in self.candidates
        ]
        return pl.DataFrame(
            rows, schema=None if rows else {"option": str}, infer_schema_length=None
        )

    def _tables(self) -> list[Table]:
        tables = [self._ranking()] if self.candidates else []
        if any(candidate.verified for candidate in self.candidates):
            tables.append(self._verification())
        if self.rejected:
            rows = [[str(miss)] for miss in self.rejected[:_SHOWN]]
            tables.append(Table(f"Failed in simulation: {len(self.rejected)}", [], "l", rows))
        if miss := self.nearest_miss:
            rows = [["binding need", miss.need], ["nearest miss", str(miss)]]
            gave_up = (
                f"No design passed in simulation; a larger --verify tries {self.untried:,} more"
            )
            tables.append(Table(gave_up if self.untried else "No design fits", [], "ll", rows))
        return tables

    def _ranking(self) -> Table:
        shown = self.candidates[:_SHOWN]
        keys = list(dict.fromkeys(key for c in shown for key in c.settings))
        names = [name for name in _COLUMNS if all(name in c.metrics for c in shown)]
        has_options = len(self.brief["options"]) > 1
        rows = [
            [
                f"{rank} {c.option}" if has_options else str(rank),
                *(as_toml(c.settings[key]) if key in c.settings else "" for key in keys),
                *(number(c.metrics[name].value) for name in names),
                ", ".join(
                    ["front"] * c.on_front
                    + ["verified"] * c.verified
                    + ["see its warnings"] * (not set(c.warnings) <= set(self.warnings))
                ),
            ]
            for rank, c in enumerate(shown, 1)
        ]
        header = ["", *(key.removeprefix("rack.") for key in keys), *names, ""]
        title = (
            f"{len(self.candidates):,} of {self.racks_searched:,} racks fit; the best, by the"
            f" {'published ' * self.published}estimate (capacity per hour, times in seconds)"
        )
        return Table(title, header, "l" + "r" * (len(header) - 2) + "l", rows)

    def _verification(self) -> Table:
        runs = [
            ([str(rank), when], metrics)
            for rank, c in enumerate(self.candidates, 1)
            for when, metrics in (("today", c.simulated), ("future", c.future_simulated))
            if metrics
        ]
        shares = dict.fromkeys(n for _, metrics in runs for n in metrics if n.startswith("utiliz"))
        names = ["throughput", "retrieval_time", "storage_time", *shares]
        rows = [
            [*label, *(number(metrics[name].value) if name in metrics else "" for name in names)]
            for label, metrics in runs
        ]
        header = ["", "rate", *(name.removeprefix("utilization.") for name in names)]
        return Table(
            "Simulated, with each device's utilization", header, "ll" + "r" * len(names), rows
        )
