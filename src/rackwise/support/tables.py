"""Answers as plain tables, for the terminal and the notebook."""

import html
import json
import math
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from rackwise.support.files import PathLike

if TYPE_CHECKING:
    import polars as pl
    from plotly.graph_objects import Figure


@dataclass(frozen=True)
class Table:
    """Rows of text. `align` has one letter for each column, l or r."""

    title: str
    header: Sequence[str]
    align: str
    rows: Sequence[Sequence[str]]

    def to_text(self) -> str:
        rows = [[printable(cell) for cell in row] for row in (self.header, *self.rows) if row]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines = [
            "  ".join(
                cell.rjust(width) if side == "r" else cell.ljust(width)
                for cell, width, side in zip(row, widths, self.align, strict=True)
            ).rstrip()
            for row in rows
        ]
        return "\n".join([printable(self.title), *(f"  {line}" for line in lines)])

    def to_html(self) -> str:
        def cells(tag: str, row: Sequence[str]) -> str:
            return "".join(
                f'<{tag} style="text-align:{"right" if side == "r" else "left"}">'
                f"{html.escape(cell)}</{tag}>"
                for cell, side in zip(row, self.align, strict=False)
            )

        rows = [cells("th", self.header), *(cells("td", row) for row in self.rows)]
        body = "".join(f"<tr>{row}</tr>" for row in rows if row)
        return f"<p><b>{html.escape(self.title)}</b></p><table>{body}</table>"


class Answer(ABC):
    """What a command returns: it prints as tables, renders in a notebook, and converts."""

    warnings: tuple[str, ...]

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """Plain values, as `--json` prints them."""

    @abstractmethod
    def to_frame(self) -> "pl.DataFrame":
        """The main table as a Polars data frame."""

    @abstractmethod
    def _tables(self) -> list[Table]: ...

    def to_json(self) -> str:
        return "".join(self._json_parts())

    # These two reach up to the reports, so that a user finds them on every answer.
    def figures(self) -> "dict[str, Figure]":
        """The charts of its report, by name, as Plotly figures."""
        from rackwise.report.answers import figures

        return figures(self)

    def save(self, path: PathLike) -> None:
        """Writes a report as .html, a workbook as .xlsx, or the answer as .csv or .json."""
        from rackwise.report.answers import save

        save(self, path)

    def _json_parts(self) -> Iterator[str]:
        yield json.dumps(self.to_dict(), indent=2, allow_nan=False)

    def to_text(self, *, warnings: bool = True) -> str:
        parts = [table.to_text() for table in self._tables()]
        if warnings and self.warnings:
            parts.append("\n".join(f"warning: {printable(text)}" for text in self.warnings))
        return "\n\n".join(parts)

    def __repr__(self) -> str:
        return self.to_text()

    def _repr_html_(self) -> str:
        warnings = [f"<p><b>Warning:</b> {html.escape(text)}</p>" for text in self.warnings]
        return "".join(warnings + [table.to_html() for table in self._tables()])


def printable(text: str) -> str:
    """Spells out control characters, so that users' text cannot steer a terminal."""
    return "".join(repr(c)[1:-1] if unicodedata.category(c) == "Cc" else c for c in text)


def hour_label(iso: str) -> str:
    """An ISO 8601 time without its seconds and offset."""
    return iso[:16].replace("T", " ")


def number(value: float) -> str:
    return f"{value:,.{decimals_for(value)}f}"


def decimals_for(value: float) -> int:
    """As many decimals as give four significant digits, and three at most."""
    if value == round(value):
        return 0
    return min(3, max(0, 3 - math.floor(math.log10(abs(value)))))
