"""What every command returns: it prints as tables, renders in a notebook, and can be saved."""

import html
import json
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Protocol

from rackwise.support.files import PathLike
from rackwise.support.tables import Table, printable

if TYPE_CHECKING:
    import polars as pl
    from plotly.graph_objects import Figure


class Reports(Protocol):
    """Turns answers into files and charts. It lies above the answers, so they do not import it."""

    def figures(self, answer: "Answer") -> "dict[str, Figure]": ...

    def save(self, answer: "Answer", target: PathLike) -> None: ...


class Answer(ABC):
    """The base of results, designs, sweeps, schedules and profiles."""

    warnings: tuple[str, ...]
    _reports: ClassVar[Callable[[], Reports]]  # The package sets this when it is imported.

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Returns plain values, as `--json` prints them."""

    @abstractmethod
    def to_frame(self) -> "pl.DataFrame":
        """Returns the main table as a Polars data frame."""

    @abstractmethod
    def _tables(self) -> list[Table]: ...

    def to_json(self) -> str:
        """Returns the text that `--json` prints."""
        return "".join(self._json_parts())

    def figures(self) -> "dict[str, Figure]":
        """Returns the charts of its report, by name, as Plotly figures."""
        return Answer._reports().figures(self)

    def save(self, path: PathLike) -> None:
        """Writes a report as .html, a workbook as .xlsx, or the answer as .csv or .json.

        An answer with a warehouse in it also gives its layout for CAD, as .dxf.
        """
        Answer._reports().save(self, path)

    def _json_parts(self) -> Iterator[str]:
        yield json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def to_text(self, *, warnings: bool = True) -> str:
        """Returns the tables that the command prints, and below them the warnings."""
        parts = [table.to_text() for table in self._tables()]
        if warnings and self.warnings:
            parts.append("\n".join(f"warning: {printable(text)}" for text in self.warnings))
        return "\n\n".join(parts)

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        warnings = [f"<p><b>Warning:</b> {html.escape(text)}</p>" for text in self.warnings]
        return "".join(warnings + [table.to_html() for table in self._tables()])
