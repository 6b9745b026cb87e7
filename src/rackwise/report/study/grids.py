"""Tables whose numbers are rounded once, so that the page and the workbook agree."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from rackwise.results.warehouse_design import rounded_money

MARK = "*"
PLACEHOLDERS = (
    f"{MARK} This rests on placeholder prices, which are generic and no supplier's offer."
)


class Amount(NamedTuple):
    """A rounded number. With `is_marked` it rests on placeholder prices."""

    value: float
    decimals: int = 0
    is_share: bool = False
    is_marked: bool = False

    def __str__(self) -> str:
        kind = "%" if self.is_share else "f"
        return f"{self.value:,.{self.decimals}{kind}}{MARK if self.is_marked else ''}"

    @property
    def number_format(self) -> str:
        """The format with which a spreadsheet shows it as `str` does."""
        digits = "#,##0" + ("." + "0" * self.decimals if self.decimals else "")
        return digits + ("%" if self.is_share else "") + (f'"{MARK}"' if self.is_marked else "")


Cell = str | Amount


def cash(amount: float, is_marked: bool) -> Amount:
    return Amount(rounded_money(amount), is_marked=is_marked and amount != 0)


def number(value: float, decimals: int = 0) -> Amount:
    return Amount(round(value, decimals), decimals)


def exact(value: float, is_marked: bool = False) -> Amount:
    """Returns a given value, with as many decimals as it has, up to four."""
    decimals = next((n for n in range(4) if abs(round(value, n) - value) < 1e-9), 4)
    return Amount(round(value, decimals), decimals, is_marked=is_marked)


def share(value: float, decimals: int = 0) -> Amount:
    """Returns a share that is never rounded up to all."""
    while value < 1 - 1e-12 and round(value, decimals + 2) >= 1:
        decimals += 1
    return Amount(round(value, decimals + 2), decimals, is_share=True)


def exact_share(value: float) -> Amount:
    return share(value, exact(100 * value).decimals)


@dataclass(frozen=True)
class Grid:
    """A table. The first cell of a row names it, and the rows that are `totals` stand out."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    totals: Sequence[str] = ()

    @property
    def notes(self) -> list[str]:
        cells = (cell for row in self.rows for cell in row)
        is_marked = any(isinstance(cell, Amount) and cell.is_marked for cell in cells)
        return [text for text in (self.note, PLACEHOLDERS if is_marked else "") if text]

    def is_numeric(self, column: int) -> bool:
        return column > 0 and any(isinstance(row[column], Amount) for row in self.rows)

    def in_parts(self, most: int) -> list["Grid"]:
        """Returns it as tables with at most so many columns beside the first."""
        count = -(-(len(self.header) - 1) // most)
        size = -(-(len(self.header) - 1) // count)
        return [
            replace(
                self,
                title=self.title if at == 1 else f"{self.title}, continued",
                header=[self.header[0], *self.header[at : at + size]],
                rows=[[row[0], *row[at : at + size]] for row in self.rows],
            )
            for at in range(1, len(self.header), size)
        ]


def value_of(cell: Cell) -> float | None:
    return cell.value if isinstance(cell, Amount) else None
