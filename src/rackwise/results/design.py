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
_COMPARED = (
    *("slots", "footprint", "height", "vehicles", "pickers", "investment", "annual_cost"),
    "headroom",
)
_SIMULATED = ("throughput", "retrieval_time", "storage_time", "worst_hour_time")
# These are counted or priced. A candidate's other `metrics` come from the estimate.
_COUNTED = (
    *("slots", "vehicles", "pickers", "length", "width", "height", "footprint"),
    *("investment", "annual_cost", "future_fleet", "future_investment", "future_annual_cost"),
)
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
    """One rack with its cheapest fleet. `metrics` are estimated, at today's rate.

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
        return f"{_settings(self.settings)}: {self.reason}"


@dataclass(frozen=True)
class Standing:
    """One option: the index of its best candidate, or else why it has none."""

    option: str
    system: str
    best: int | None
    why_not: str | None
    leaves_out: str


@dataclass(frozen=True)
class Flip:
    """At that relative `change` the `winner` takes over. Without one, none does up to there."""

    what: str
    change: float
    winner: str | None
    rate: float | None

    def _as_row(self) -> list[str]:
        change = f"{self.change:+.0%}" + (f", {self.rate:,.0f} an hour" if self.rate else "")
        return [
            self.what,
            f"{'at' if self.winner else 'up to'} {change}",
            self.winner or "the same",
        ]


@dataclass(frozen=True, repr=False)
class Design(Answer):
    """`candidates` are the racks that fit, best first. If there is none, see `nearest_miss`.

    `rejected` lists what passed the estimate and failed in simulation.
    """

    brief: Mapping[str, Any]
    rate: float  # that of the needs, or of their order file
    published: bool
    racks_searched: int
    candidates: Sequence[Candidate]
    warnings: tuple[str, ...]
    rejected: Sequence[Miss] = ()
    nearest_miss: Miss | None = None
    untried: int = 0  # racks left over when the search gave up without any that passed
    options: Sequence[Standing] = ()
    firmness: Sequence[Flip] = ()
    _verify: int = 3
    _on_ranges: Sequence[str] = ()  # if nothing fits, what `vary` has to do with it

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "rackwise": VERSION,
            "method": "design",
            "compiled": is_compiled(),
            "published": self.published,
            "brief": dict(self.brief),
            "rate": self.rate,
            "options": [vars(standing) for standing in self.options],
            "firmness": [vars(flip) for flip in self.firmness],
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
                "method": "estimate",
                **{name: float(metric) for name, metric in c.metrics.items()},
                "bottleneck": c.bottleneck,
                "on_front": c.on_front,
                "verified": c.verified,
                **{
                    f"{run}.{name}": float(metric)
                    for run in ("simulated", "future_simulated")
                    for name, metric in getattr(c, run).items()
                    if name not in _COUNTED
                },
            }
            for c in self.candidates
        ]
        return pl.DataFrame(
            rows, schema=None if rows else {"option": str}, infer_schema_length=None
        )

    def _estimated_names(self) -> set[str]:
        """Returns the columns of the frame that hold estimates."""
        return {name for c in self.candidates for name in c.metrics}.difference(_COUNTED)

    def _tables(self) -> list[Table]:
        tables = self._comparison() if len(self.options) > 1 else []
        if "orders" in (needs := self.brief["needs"]):
            how = (
                f"percentile {needs['percentile']:g} of the file's hours, times {needs['growth']:g}"
            )
            tables.insert(
                0, Table(f"Design rate: {number(self.rate)} an hour ({how})", [], "l", [])
            )
        if self.candidates and len(self.options) == 1:
            tables.append(self._ranking())
        if any(candidate.verified for candidate in self.candidates):
            tables.append(self._verification())
        if self.firmness:
            rows = [flip._as_row() for flip in self.firmness]
            tables.append(
                Table(
                    "What would change the winner, by estimate",
                    ["what", "change", "winner"],
                    "lll",
                    rows,
                )
            )
        if self.rejected:
            # Of each rack, the last fleet that was tried. The fleet is its last setting.
            last = {(m.option, *map(str, list(m.settings.values())[:-1])): m for m in self.rejected}
            rows = [[self._named(miss)] for miss in list(last.values())[:_SHOWN]]
            tables.append(
                Table(f"Fleets that failed in simulation: {len(self.rejected)}", [], "l", rows)
            )
        if miss := self.nearest_miss:
            rows = [["binding need", miss.need], ["nearest miss", self._named(miss)]]
            rows += [["ranges", sentence] for sentence in self._on_ranges]
            gave_up = (
                f"No design passed in simulation; a larger --verify tries {self.untried:,} more"
            )
            tables.append(Table(gave_up if self.untried else "No design fits", [], "ll", rows))
        return tables

    def _named(self, miss: Miss) -> str:
        return f"{miss.option}: " * (len(self.options) > 1) + str(miss)

    def _warns(self, candidate: Candidate, text: str) -> bool:
        return text in self.warnings or f"{candidate.option}: {text}" in self.warnings

    def _comparison(self) -> list[Table]:
        fitting = sorted((s.best, s) for s in self.options if s.best is not None)
        best = [self.candidates[at] for at, _ in fitting]
        names = [name for name in _COMPARED if any(name in c.metrics for c in best)]
        rows = [[c.option, *(_compared(c, name) for name in names), _mean_time(c)] for c in best]
        header = [
            "",
            *(name.replace("headroom", "estimated headroom") for name in names),
            "retrieval_time",
        ]
        title = "The best of each option (metres, seconds; headroom is capacity above the rate)"
        tables = [Table(title, header, "l" + "r" * (len(header) - 1), rows)]
        rows = [[c.option, _settings(c.settings)] for c in best]
        tables.append(Table("Their racks", [], "ll", rows))
        rows = [[s.option, s.why_not] for s in self.options if s.why_not]
        tables.append(Table("Does not fit", [], "ll", rows))
        rows = [[s.option, s.leaves_out] for _, s in fitting]
        tables.append(Table("Left out of the models and the costs", [], "ll", rows))
        rows = [
            [c.option, text] for c in best[1:] for text in c.warnings if not self._warns(c, text)
        ]
        tables.append(Table("Warnings on the others", [], "ll", rows))
        return [table for table in tables if table.rows]

    def _ranking(self) -> Table:
        shown = self.candidates[:_SHOWN]
        keys = list(dict.fromkeys(key for c in shown for key in c.settings))
        names = [name for name in _COLUMNS if all(name in c.metrics for c in shown)]
        rows = [
            [
                str(rank),
                *(as_toml(c.settings[key]) if key in c.settings else "" for key in keys),
                *(number(c.metrics[name].value) for name in names),
                ", ".join(
                    ["front"] * c.on_front
                    + (["verified"] if c.verified else ["not simulated"] * bool(self._verify))
                    + ["see its warnings"] * (not all(self._warns(c, text) for text in c.warnings))
                ),
            ]
            for rank, c in enumerate(shown, 1)
        ]
        labels = [name if name in _COUNTED else f"estimated {name}" for name in names]
        header = ["", *(key.removeprefix("rack.") for key in keys), *labels, ""]
        title = (
            f"{len(self.candidates):,} of {self.racks_searched:,} racks fit; the best, by the"
            f" {'published ' * self.published}estimate (capacity per hour, times in seconds)"
        )
        return Table(title, header, "l" + "r" * (len(header) - 2) + "l", rows)

    def _verification(self) -> Table:
        has_options = len(self.options) > 1
        names = [name for name in _SIMULATED if any(name in c.simulated for c in self.candidates)]
        rows = [
            [
                f"{rank}. {c.option}" if has_options else str(rank),
                "the file" if when == "today" and "orders" in self.brief["needs"] else when,
                *(_with_interval(metrics[name]) if name in metrics else "" for name in names),
                ", ".join(
                    f"{name.removeprefix('utilization.')} {metric.value:.0%}"
                    for name, metric in metrics.items()
                    if name.startswith("utilization.")
                ),
            ]
            for rank, c in enumerate(self.candidates, 1)
            for when, metrics in (("today", c.simulated), ("future", c.future_simulated))
            if metrics
        ]
        return Table(
            "Simulated, with 95% intervals",
            ["rank", "rate", *names, "utilization"],
            "ll" + "r" * len(names) + "l",
            rows,
        )


def _settings(settings: Mapping[str, Any]) -> str:
    return ", ".join(f"{key} = {as_toml(value)}" for key, value in settings.items())


def _compared(candidate: Candidate, name: str) -> str:
    if (metric := candidate.metrics.get(name)) is None:
        return ""
    return format(metric.value, {"headroom": ".0%", "height": ".1f"}.get(name, ",.0f"))


def _mean_time(candidate: Candidate) -> str:
    """Returns the retrieval time and its source. A simulated one is preferred."""
    if candidate.verified:
        return f"{candidate.simulated['retrieval_time'].value:,.0f} simulated"
    return f"{candidate.metrics['retrieval_time'].value:,.0f} estimated"


def _with_interval(metric: Metric) -> str:
    spread = "" if metric.half_width is None else f" +/- {metric.half_width:,.1f}"
    return f"{metric.value:,.1f}{spread}"
