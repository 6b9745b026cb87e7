"""A grid of rails, read from a map that is drawn as text."""

import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Protocol

from rackwise.engine.runs import Runs
from rackwise.routing.track import DOWN, LEFT, RIGHT, UP, Track
from rackwise.support.encodings import find_encoding
from rackwise.support.errors import InputError
from rackwise.support.files import check_readable

RAIL, SLOT, LIFT, NOTHING = ".", "S", "L", " "
CELLS_PER_AISLE = 3  # a rack, the rail and a rack
ARROWS = {"v": DOWN, "^": UP, ">": RIGHT, "<": LEFT}
_SPELLINGS = str.maketrans("slV#↓↑→←", "SLv v^><")
MOVES = {DOWN: (1, 0), UP: (-1, 0), RIGHT: (0, 1), LEFT: (0, -1)}
_MOST_SIDE, _MOST_CELLS = 1100, 250_000


@dataclass(frozen=True)
class Grid:
    """Cells are numbered row by row. A blank column at the right keeps the rows apart."""

    cells: str
    width: int

    def step(self, direction: int) -> int:
        down, right = MOVES[direction]
        return down * self.width + right

    def at(self, cell: int) -> str:
        return self.cells[cell] if 0 <= cell < len(self.cells) else NOTHING

    def all(self, kinds: str) -> list[int]:
        return [cell for cell, kind in enumerate(self.cells) if kind in kinds]

    def rails_beside(self, cell: int, *directions: int) -> Iterator[int]:
        """Returns the directions in which the next cell has a rail."""
        return (way for way in directions if self.at(cell + self.step(way)) == RAIL)

    def refusal(self, cell: int, problem: str) -> InputError:
        row, column = divmod(cell, self.width)
        return InputError(f"rack.layout, row {row + 1}, column {column + 1}: {problem}")

    @cached_property
    def extent(self) -> tuple[int, int]:
        """The rows and the columns that are drawn on."""
        rows, columns = zip(
            *(divmod(cell, self.width) for cell in self.all(".SLv^><")), strict=True
        )
        return max(rows) - min(rows) + 1, max(columns) - min(columns) + 1


def read_map_file(path: Path) -> str:
    check_readable(path, "map", 1_000_000, "1 MB")
    try:
        with find_encoding(path).open(path) as file:
            return file.read() + "\n"
    except UnicodeError:
        raise InputError(f"{path} is not plain text. Save the map as a .txt file.") from None


def tidy(text: str) -> str:
    """Returns the same map in plain characters, whatever an editor has made of them."""
    lines = unicodedata.normalize("NFKC", text).splitlines()
    return "\n".join(line.rstrip() for line in lines).rstrip() + "\n"


def read_grid(text: str) -> Grid:
    lines = tidy(text).translate(_SPELLINGS).splitlines()
    width = max(map(len, lines)) + 1
    check_size(len(lines), width - 1)
    grid = Grid("".join(line.ljust(width) for line in lines), width)
    for stranger in sorted(set(grid.cells) - {*".SL v^><"}, key=grid.cells.index):
        shown = "a tab" if stranger == "\t" else ascii(stranger).replace("'", '"')
        raise grid.refusal(
            grid.cells.index(stranger),
            f"{shown} is no part of a map. Draw rails as ., slots as S, lifts as L, their waiting"
            " lanes as > < ^ v, and the rest as spaces or #.",
        )
    return grid


def check_size(rows: int, columns: int) -> None:
    if max(rows, columns) > _MOST_SIDE or rows * columns > _MOST_CELLS:
        raise InputError(
            f"A tier's map has {rows:,} rows and {columns:,} columns. The limit is {_MOST_SIDE:,}"
            f" each way, and {_MOST_CELLS:,} cells. Make the tier smaller."
        )


class Drive(Protocol):
    """How a vehicle moves on the rails."""

    @property
    def speed(self) -> float: ...

    @property
    def acceleration(self) -> float: ...

    @property
    def turn_time(self) -> float: ...


def track_of(
    grid: Grid, spurs: dict[int, int], pitches: tuple[float, float], vehicle: Drive
) -> Track:
    """Returns the rails with their travel times. `pitches` are a column's and an aisle's width."""
    drive = vehicle.speed, vehicle.acceleration
    along = Runs(pitches[0], *drive, len(grid.cells) // grid.width + 1)
    across = Runs(pitches[1] / CELLS_PER_AISLE, *drive, grid.width)
    is_rail = [kind == RAIL for kind in grid.cells]
    return Track(grid.width, is_rail, spurs, along, across, vehicle.turn_time)
