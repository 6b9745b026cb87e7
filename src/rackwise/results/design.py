"""The outcome of a search for designs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from rackwise.engine.events import is_compiled
from rackwise.results.candidates import Candidate, Flip, Miss, Obstacle, Standing
from rackwise.results.metrics import Role, has_role
from rackwise.results.result import Metric
from rackwise.results.wording import AS_IN_FILES, Wording
from rackwise.scenario.settings import as_toml
from rackwise.support.answer import Answer
from rackwise.support.tables import Table, number
from rackwise.support.version import FORMAT, VERSION

if TYPE_CHECKING:
    import polars as pl

_SHOWN = 10
_COMPARED = (
    *("slots", "footprint", "height", "vehicles", "pickers", "investment", "annual_cost"),
    "headroom",
)
_SIMULATED = ("throughput", "retrieval_time", "storage_time", "worst_hour_time")
_COLUMNS = (
    "future_fleet",
    "investment",
    "annual_cost",
    "capacity",
    "retrieval_time",
    "storage_time",
)


@dataclass(frozen=True, repr=False)
class Design(Answer):
    """The answer to a brief.

    `candidates` are the racks that fit, best first. If there is none, see `nearest_miss`.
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
    _obstacles: Mapping[str, Obstacle] = field(default_factory=dict)  # by option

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
            "firmness": [
                {k: v for k, v in vars(flip).items() if k[0] != "_"} for flip in self.firmness
            ],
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
                    if not has_role(name, Role.COUNTED)
                },
            }
            for c in self.candidates
        ]
        return pl.DataFrame(
            rows, schema=None if rows else {"option": str}, infer_schema_length=None
        )

    def _estimated_names(self) -> set[str]:
        """Returns the columns of the frame that hold estimates."""
        return {n for c in self.candidates for n in c.metrics if not has_role(n, Role.COUNTED)}

    def _tables(self, wording: Wording = AS_IN_FILES) -> list[Table]:
        tables = self._comparison(wording) if len(self.options) > 1 else []
        if "orders" in (needs := self.brief["needs"]):
            how = (
                f"percentile {needs['percentile']:g} of the file's hours, times {needs['growth']:g}"
            )
            tables.insert(
                0, Table(f"Design rate: {number(self.rate)} an hour ({how})", [], "l", [])
            )
        if self.candidates and len(self.options) == 1:
            tables.append(self._ranking(wording))
        if any(candidate.verified for candidate in self.candidates):
            tables.append(self._verification(wording))
        if self.firmness:
            rows = [flip._as_row(wording) for flip in self.firmness]
            header = list(map(wording.heading, ("what", "change", "winner")))
            tables.append(Table("What would change the winner, by estimate", header, "lll", rows))
        if self.rejected:
            # This keeps the last fleet that was tried in each rack. The fleet is its last setting.
            last = {(m.option, *map(str, list(m.settings.values())[:-1])): m for m in self.rejected}
            rows = [[self._named(miss, wording)] for miss in list(last.values())[:_SHOWN]]
            title = f"Fleets that failed in simulation: {len(self.rejected)}"
            if len(rows) < len(self.rejected):
                title += f". These are the last that were tried in {len(rows)} of the racks"
            tables.append(Table(title, [], "l", rows))
        if miss := self.nearest_miss:
            rows = [["binding need", miss.need], ["nearest miss", self._named(miss, wording)]]
            rows += [["ranges", sentence] for sentence in self._on_ranges(wording)]
            gave_up = (
                f"No design passed in simulation; a larger --verify tries {self.untried:,} more"
            )
            tables.append(Table(gave_up if self.untried else "No design fits", [], "ll", rows))
        return tables

    def _of_option(self, option: str, text: str, wording: Wording) -> str:
        return f"{wording.option(option)}: {text}" if len(self.options) > 1 else text

    def _named(self, miss: Miss, wording: Wording) -> str:
        return self._of_option(miss.option, miss._worded(wording), wording)

    def _on_ranges(self, wording: Wording) -> list[str]:
        """Returns a sentence on each option whose ranges may be too narrow, if nothing fits."""
        return [
            self._of_option(option, obstacle.ranges.worded(wording), wording)
            for option, obstacle in self._obstacles.items()
            if obstacle.ranges and not self.candidates
        ]

    def _warns(self, candidate: Candidate, text: str) -> bool:
        return text in self.warnings or f"{candidate.option}: {text}" in self.warnings

    def _comparison(self, wording: Wording) -> list[Table]:
        fitting = sorted((s.best, s) for s in self.options if s.best is not None)
        best, called = [self.candidates[at] for at, _ in fitting], wording.option
        names = [name for name in _COMPARED if any(name in c.metrics for c in best)]
        rows = [[called(c.option), *(_compared(c, n) for n in names), _mean_time(c)] for c in best]
        header = [wording.metric_heading(n, n == "headroom") for n in (*names, "retrieval_time")]
        title = "The best of each option (metres, seconds; headroom is capacity above the rate)"
        tables = [Table(title, ["", *header], "l" + "r" * len(header), rows)]
        rows = [[called(c.option), wording.settings(c.settings)] for c in best]
        tables.append(Table("Their racks", [], "ll", rows))
        reasons = {s.option: s.why_not for s in self.options if s.why_not}
        reasons |= {option: each.worded(wording) for option, each in self._obstacles.items()}
        tables.append(Table("Does not fit", [], "ll", [[called(o), r] for o, r in reasons.items()]))
        rows = [[called(s.option), s.leaves_out] for _, s in fitting]
        tables.append(Table("Left out of the models and the costs", [], "ll", rows))
        rows = [
            [called(c.option), t] for c in best[1:] for t in c.warnings if not self._warns(c, t)
        ]
        tables.append(Table("Warnings on the others", [], "ll", rows))
        return [table for table in tables if table.rows]

    def _ranking(self, wording: Wording) -> Table:
        shown = self.candidates[:_SHOWN]
        keys = list(dict.fromkeys(key for c in shown for key in c.settings))
        names = [name for name in _COLUMNS if all(name in c.metrics for c in shown)]
        rows = [
            [
                str(rank),
                *(as_toml(c.settings[key]) if key in c.settings else "" for key in keys),
                *(number(c.metrics[name].value) for name in names),
                ", ".join(self._marks(c)),
            ]
            for rank, c in enumerate(shown, 1)
        ]
        labels = [wording.metric_heading(n, not has_role(n, Role.COUNTED)) for n in names]
        header = ["", *map(wording.setting_heading, keys), *labels, ""]
        title = (
            f"{len(self.candidates):,} of {self.racks_searched:,} racks fit; the best, by the"
            f" {'published ' if self.published else ''}estimate (capacity per hour, times in"
            " seconds)"
        )
        return Table(title, header, "l" + "r" * (len(header) - 2) + "l", rows)

    def _marks(self, candidate: Candidate) -> Iterator[str]:
        if candidate.on_front:
            yield "front"
        if candidate.verified:
            yield "verified"
        elif self._verify:
            yield "not simulated"
        if not all(self._warns(candidate, text) for text in candidate.warnings):
            yield "see its warnings"

    def _verification(self, wording: Wording) -> Table:
        has_options = len(self.options) > 1
        names = [name for name in _SIMULATED if any(name in c.simulated for c in self.candidates)]
        rows = [
            [
                f"{rank}. {wording.option(c.option)}" if has_options else str(rank),
                "the file" if when == "today" and "orders" in self.brief["needs"] else when,
                *(_with_interval(metrics[n], wording) if n in metrics else "" for n in names),
                ", ".join(
                    f"{wording.device(name.removeprefix('utilization.'))} {metric.value:.0%}"
                    for name, metric in metrics.items()
                    if name.startswith("utilization.")
                ),
            ]
            for rank, c in enumerate(self.candidates, 1)
            for when, metrics in (("today", c.simulated), ("future", c.future_simulated))
            if metrics
        ]
        header = list(map(wording.heading, ("rank", "rate")))
        header += map(wording.metric_heading, (*names, "utilization"))
        return Table("Simulated, with 95% intervals", header, "ll" + "r" * len(names) + "l", rows)


def _compared(candidate: Candidate, name: str) -> str:
    if (metric := candidate.metrics.get(name)) is None:
        return ""
    return format(metric.value, {"headroom": ".0%", "height": ".1f"}.get(name, ",.0f"))


def _mean_time(candidate: Candidate) -> str:
    """Returns the retrieval time and its source. A simulated one is preferred."""
    if candidate.verified:
        return f"{candidate.simulated['retrieval_time'].value:,.0f} simulated"
    return f"{candidate.metrics['retrieval_time'].value:,.0f} estimated"


def _with_interval(metric: Metric, wording: Wording) -> str:
    spread = "" if metric.half_width is None else f" {wording.plus_minus} {metric.half_width:,.1f}"
    return f"{metric.value:,.1f}{spread}"
