"""The record of the rows that were left out, and of why."""

from dataclasses import dataclass, field

import polars as pl

from rackwise.support.errors import InputError
from rackwise.support.voice import column_option


@dataclass
class Skipped:
    """Rows are known by `file`, an index of `sources`, and by `row`."""

    sources: list[str]
    names: list[str]
    _rows: dict[tuple[str, str], list[pl.DataFrame]] = field(default_factory=dict)

    def drop(
        self, frame: pl.DataFrame, marked: pl.Series | pl.Expr, reason: str, advice: str = ""
    ) -> pl.DataFrame:
        """Returns the rows that are not marked. `reason` goes on from "Skipped 2 rows with"."""
        marks = frame.select(marked).to_series() if isinstance(marked, pl.Expr) else marked
        if not marks.any():
            return frame
        self._rows.setdefault((reason, advice), []).append(
            frame.select("file", "row").filter(marks)
        )
        return frame.filter(~marks)

    @property
    def count(self) -> int:
        return sum(rows.height for parts in self._rows.values() for rows in parts)

    def notes(self) -> list[str]:
        notes = []
        for (reason, advice), parts in self._rows.items():
            rows = pl.concat(parts)
            note = f"Skipped {counted(rows.height, 'row')} with {reason}: {self._listing(rows)}"
            end = "" if note.endswith("...") else "."
            notes.append(f"{note}{end} {advice}" if advice else note)
        return notes

    def _listing(self, rows: pl.DataFrame) -> str:
        more = ", ..." if rows.height > 3 else ""
        if len(self.sources) > 1:
            places = (f"{self.names[file]} row {row}" for file, row in rows.head(3).rows())
            return ", ".join(places) + more
        numbers = ", ".join(map(str, rows["row"].head(3)))
        return f"{'row' if rows.height == 1 else 'rows'} {numbers}{more}"

    def error(self, bad: pl.DataFrame, problem: str, role: str, also: str = "") -> InputError:
        """Returns the error that names the first of the bad rows."""
        others = f" ({bad.height:,} rows have this fault)" if bad.height > 1 else ""
        mend = "Correct these rows" if others else "Correct or delete the row"
        return InputError(
            f"{self.sources[bad['file'][0]]}, row {bad['row'][0]}: {problem}{others}. {mend}, or"
            f" choose another column with {column_option(role)}.{also}"
        )


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
