"""Published figures beside our own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING, Any

from rackwise.support.answer import Answer
from rackwise.support.tables import Table, number
from rackwise.support.version import FORMAT, VERSION

if TYPE_CHECKING:
    import polars as pl


@dataclass(frozen=True)
class Comparison:
    """The error and the tolerance are shares of the printed figure, or else plain differences."""

    table: str
    case: str
    figure: str
    printed: float
    computed: float
    tolerance: float
    is_relative: bool = True

    @property
    def error(self) -> float:
        return (self.computed - self.printed) / (self.printed if self.is_relative else 1)

    @property
    def passed(self) -> bool:
        return abs(self.error) <= self.tolerance


@dataclass(frozen=True, repr=False)
class Validation(Answer):
    """Both mappings are by system."""

    sources: Mapping[str, str]
    comparisons: Mapping[str, Sequence[Comparison]]
    warnings: tuple[str, ...] = ()

    @property
    def passed(self) -> bool:
        return all(cell.passed for cells in self.comparisons.values() for cell in cells)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "rackwise": VERSION,
            "method": "validation",
            "passed": self.passed,
            "sources": dict(self.sources),
            "comparisons": [
                {"system": system, **vars(cell), "error": cell.error, "passed": cell.passed}
                for system, cells in self.comparisons.items()
                for cell in cells
            ],
        }

    def to_frame(self) -> "pl.DataFrame":
        import polars as pl

        return pl.DataFrame(self.to_dict()["comparisons"], infer_schema_length=None)

    def _tables(self) -> list[Table]:
        header = ["case", "figure", "printed", "computed", "error", "tolerance", ""]
        tables, summary = [], []
        for system, cells in self.comparisons.items():
            for name, group in groupby(cells, lambda cell: cell.table):
                tables.append(Table(f"{system}: {name}", header, "llrrrrl", list(map(_row, group))))
            count = f"{sum(cell.passed for cell in cells)} of {len(cells)} within tolerance"
            summary.append([system, count, self.sources[system]])
        return [*tables, Table("Passed" if self.passed else "FAILED", [], "lll", summary)]


def _row(cell: Comparison) -> list[str]:
    if cell.is_relative:
        margins = [f"{cell.error:+.2%}", f"{cell.tolerance:.1%}"]
    elif 0 < cell.tolerance < 0.001:
        margins = [f"{cell.error:+.0e}", f"{cell.tolerance:.0e}"]
    else:
        margins = [number(cell.error), number(cell.tolerance)]
    values = [number(cell.printed), number(cell.computed)]
    return [cell.case, cell.figure, *values, *margins, "" if cell.passed else "FAILED"]
