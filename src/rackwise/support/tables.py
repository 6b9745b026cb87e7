"""Plain tables and numbers, for the terminal and the notebook."""

import html
import math
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass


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


def printable(text: str) -> str:
    """Spells out control characters, so that users' text cannot steer a terminal."""
    return "".join(repr(c)[1:-1] if unicodedata.category(c) == "Cc" else c for c in text)


def hour_label(iso: str) -> str:
    """Returns an ISO 8601 time without its seconds and offset."""
    return iso[:16].replace("T", " ")


def number(value: float) -> str:
    return f"{value:,.{decimals_for(value)}f}"


def decimals_for(value: float) -> int:
    """As many decimals as give four significant digits, and three at most."""
    if value == round(value):
        return 0
    return min(3, max(0, 3 - math.floor(math.log10(abs(value)))))
