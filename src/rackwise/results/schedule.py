"""A timed plan for a list of tasks."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

from rackwise.engine.trace import COLUMN_TYPES
from rackwise.results.result import Metric, shared_fields
from rackwise.scenario.base import Scenario
from rackwise.support.answer import Answer
from rackwise.support.tables import Table, number

if TYPE_CHECKING:
    import polars as pl

_MOVES_SHOWN = 40


@dataclass(frozen=True)
class SearchReport:
    """What was searched over, whether the search ended by itself, and what it gained."""

    over: str
    complete: bool
    makespan: float
    makespan_by_rules: float


@dataclass(frozen=True, repr=False)
class Schedule(Answer):
    """A timed plan for a list of tasks.

    `tasks` has a row for each task of the list, and `steps` one for each step of a device.
    Times are seconds from time zero. `start` is that instant, if the list has times of day.
    """

    method: str
    compiled: bool
    scenario: Scenario
    metrics: Mapping[str, Metric]
    bottleneck: str
    warnings: tuple[str, ...]
    tasks: Sequence[Mapping[str, Any]]
    steps: Sequence[Mapping[str, Any]]
    search: SearchReport | None
    start: str | None
    _arguments: tuple[str, ...] = field(default=(), compare=False)  # of the command

    def to_dict(self) -> dict[str, Any]:
        return {
            **shared_fields(self),
            "search": self.search and asdict(self.search),
            "start": self.start,
            "tasks": list(self.tasks),
            "steps": list(self.steps),
        }

    def to_frame(self) -> "pl.DataFrame":
        import polars as pl

        return pl.DataFrame(self.steps, COLUMN_TYPES | {"name": str})

    def _tables(self) -> list[Table]:
        figures = [[name, number(m.value), m.unit] for name, m in self.metrics.items()]
        return [
            Table(f"Schedule: {self.scenario.system}", [], "ll", self._facts()),
            Table("Figures", ["metric", "value", "unit"], "lrl", figures),
            self._moves(),
        ]

    def _facts(self) -> list[list[str]]:
        retrievals = sum(task["kind"] == "retrieval" for task in self.tasks)
        facts = [
            ["tasks", f"{len(self.tasks) - retrievals:,} storages, {retrievals:,} retrievals"],
            ["method", self.method],
            ["bottleneck", self.bottleneck],
        ]
        if search := self.search:
            ending = "complete" if search.complete else "stopped at its limit"
            facts.append(["search", f"over the {search.over}, {ending}"])
            facts.append(["by rules", f"{number(search.makespan_by_rules)} s"])
        return [*facts, ["time zero", self.start]] if self.start else facts

    def _moves(self) -> Table:
        """One row for each load that a device carries."""
        handling = [step for step in self.steps if step["action"] in ("load", "unload")]
        handling.sort(key=lambda step: (step["device"], step["task"]))
        moves = list(zip(handling[::2], handling[1::2], strict=True))
        moves.sort(key=lambda move: move[0]["start"])
        rows = [
            [
                f"{a['start']:,.1f}",
                f"{b['end']:,.1f}",
                a["device"],
                a["name"],
                a["place"],
                b["place"],
            ]
            for a, b in moves[:_MOVES_SHOWN]
        ]
        title = "Moves"
        if len(moves) > _MOVES_SHOWN:
            title = f"The first {_MOVES_SHOWN} of {len(moves):,} moves (--out saves every step)"
        return Table(title, ["start", "end", "device", "task", "from", "to"], "rrllll", rows)
