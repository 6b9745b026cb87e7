"""The one-way loop round the rack (Azadeh, section 3.3.1)."""

from __future__ import annotations

from typing import Final, final

from librt.vecs import vec
from mypy_extensions import i64

from rackwise.engine.runs import Runs
from rackwise.systems.shared.lanes.core.aisle import Aisle
from rackwise.systems.shared.lanes.core.servers import Server


@final
class Course:
    """The loop's cells go up the front, along the top, down the back and along the bottom.

    Cell 0 starts at the bottom front corner. A robot from the first station joins in cell 1, and
    one from the second in the same cell of the other half.
    """

    def __init__(self, height: i64, columns: i64, along: Runs, upright: Runs) -> None:
        self.height: Final = height  # the cells of a climb
        self.columns: Final = columns
        self.half: Final = height + columns + 1
        self.along: Final = along
        self.upright: Final = upright
        self.way_on: Final = along.time[2]
        self.way_off: Final = 2.0 * along.time[1] + upright.time[1]

    def way_to(self, column: i64) -> float:
        """From the station to the end of a column, counted from 1 at that station."""
        return self.way_on + self.upright.time[self.height - 1] + self.along.time[column]

    def way_from(self, column: i64) -> float:
        return self.along.time[column] + self.way_off

    def round_trip(self, column: i64) -> float:
        """From a column's end once round to the same."""
        along, beyond = self.along.time, self.columns + 1 - column
        return (
            along[beyond]
            + along[self.columns + 1]
            + along[column]
            + 2.0 * self.upright.time[self.height]
        )

    def end_of(self, cell: i64) -> tuple[float, float]:
        """Returns the point in columns and tiers."""
        within = cell % self.half + 1
        column, tier = max(i64(0), within - self.height), min(within, self.height)
        if cell < self.half:
            return float(column), float(tier)
        return float(self.columns + 1 - column), float(self.height - tier)


@final
class Loop:
    """The places of one aisle that hold a robot each. A column's berth is itself and its buffer."""

    def __init__(self, aisle: Aisle, course: Course, buffer: i64, recirculates: bool) -> None:
        cells = 2 * course.half
        self.recirculates: Final = recirculates
        self.cells: Final = vec[Server](
            [Server(f"{aisle.name}.loop{cell + 1}", 1) for cell in range(int(cells))]
        )
        self.berths: Final = vec[Server](
            [Server("", 1 + buffer) for _ in range(int(course.columns))]
        )
        # A loop full of robots that never stop would let none out of a column.
        self.gate: Final = Server("", cells - 1 if recirculates else i64(1) << 40)
