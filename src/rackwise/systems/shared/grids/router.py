"""Time-window routing on a map of the user's own."""

import math
import operator
from collections.abc import Hashable
from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple

from rackwise.engine.events import NEVER
from rackwise.engine.runs import in_ticks
from rackwise.routing.backward import BackwardSearch
from rackwise.routing.route import Run, Stays
from rackwise.routing.search import Halt, Search
from rackwise.routing.timetable import NOBODY, Timetable
from rackwise.routing.track import EITHER_AXIS
from rackwise.scenario.base import parse
from rackwise.scenario.rack import Pitch, Speed
from rackwise.scenario.settings import NotNegative, Positive, Section, setting
from rackwise.support.errors import InputError
from rackwise.systems.shared.grids.grid import RAIL, read_grid, track_of

Cell = tuple[int, int]


class Stay(NamedTuple):
    cell: Cell
    start: float
    end: float


@dataclass(frozen=True)
class Route:
    """`stays` overlap while the shuttle crosses between two cells. The last has no end."""

    departure: float
    arrival: float
    stays: tuple[Stay, ...]


class _Measures(Section):
    """The arguments of a router, which are checked and converted as a scenario's keys are."""

    speed: Speed = setting("Top speed", "m/s")
    acceleration: Positive = setting("Acceleration and braking", "m/s^2")
    turn_time: NotNegative = setting("To change between along and across", "s")
    column_width: Pitch = setting("From one row of the map to the next", "m")
    aisle_pitch: Pitch = setting("The width of three cells of the map", "m")


class _Rest(NamedTuple):
    place: int
    axis: int
    since: float  # when it began to enter the place
    ready: float


class Router:
    """Routes shuttles over the rails of one tier, one after another, so that none ever meet.

    Cells are (row, column) of the map, from 0. A shuttle holds its cell until it is routed away.
    """

    def __init__(
        self,
        layout: str,
        *,
        speed: float = 2.0,
        acceleration: float = 1.0,
        turn_time: float = 2.0,
        column_width: float = 0.8,
        aisle_pitch: float = 2.4,
    ) -> None:
        if not isinstance(layout, str):
            raise InputError("The layout is the text of a map, with . for each cell of rail.")
        drive = {"speed": speed, "acceleration": acceleration, "turn_time": turn_time}
        sizes = {"column_width": column_width, "aisle_pitch": aisle_pitch}
        measures, self._grid = parse(_Measures, drive | sizes, ""), read_grid(layout)
        pitches = measures.column_width, measures.aisle_pitch
        self._track = track_of(self._grid, {}, pitches, measures)
        self._table = Timetable(self._track.size)
        self._search, self._backward = Search(self._track), BackwardSearch(self._track)
        self._shuttles: dict[Hashable, _Rest] = {}
        self._now = 0.0

    def add(self, shuttle: Hashable, cell: Cell, time: float = 0.0) -> None:
        """Puts a shuttle of that name on a cell, which must be free from then on."""
        if shuttle in self._shuttles:
            raise InputError(f"There is a shuttle {shuttle!r} already. Choose another name.")
        time = max(_ticks(time), self._now)
        self._hold(cell, time, NEVER)
        self._shuttles[shuttle] = _Rest(self._place(cell), EITHER_AXIS, time, time)

    def remove(self, shuttle: Hashable, time: float = 0.0) -> None:
        """Takes it off the tier at that time, or else at the end of its route."""
        rest = self._rest(shuttle)
        end = max(_ticks(time), rest.ready, self._now)
        self._table.cancel_last_stay(rest.place)
        if end > rest.since:
            self._table.reserve(rest.place, rest.since, end, NOBODY)
        del self._shuttles[shuttle]

    def block(self, cell: Cell, start: float, end: float = math.inf) -> None:
        """Keeps all shuttles off a cell for that time."""
        start, end = _ticks(start), NEVER if end == math.inf else _ticks(end)
        if end <= start:
            raise InputError(f"The block of {cell} ends before it starts.")
        if end > self._now:
            self._hold(cell, max(start, self._now), end)

    def route(
        self, shuttle: Hashable, goal: Cell, *, depart: float = 0.0, arrive: float | None = None
    ) -> Route | None:
        """Reserves the quickest way to a goal on which the shuttle can then stay for good.

        It sets off no sooner than `depart`, or the end of its last route. With `arrive`, it
        leaves as late as it can and still be there by then. None means that there is no such
        way, and then nothing has changed.
        """
        rest, place, table = self._rest(shuttle), self._place(goal), self._table
        ready = max(_ticks(depart), rest.ready, self._now)
        latest = None if arrive is None else _ticks(arrive)
        if place == rest.place:
            is_in_time = latest is None or ready <= latest
            return self._reserve(shuttle, [], ready) if is_in_time else None
        table.cancel_last_stay(rest.place)
        if (runs := self._find(rest, ready, place, latest)) is not None:
            return self._reserve(shuttle, runs, ready)
        table.reserve(rest.place, rest.since, NEVER, NOBODY)
        return None

    def forget(self, before: float) -> None:
        """Drops the past. Nothing can be planned before that time any more."""
        self._now = max(self._now, _ticks(before))
        for place in range(self._track.size):
            self._table.drop_past(place, self._now)

    def _find(self, rest: _Rest, ready: float, goal: int, latest: float | None) -> list[Run] | None:
        if latest is None:
            self._search.start(self._table, rest.place, rest.axis, ready, NEVER)
            self._search.aim(goal, -NEVER, NEVER)
            return self._search.runs() if self._search.advance(0.0, NEVER) else None
        if (opens := self._table.free_for_good(goal)) >= latest:
            return None
        origin = Halt()
        origin.place, origin.axis, origin.deadline = rest.place, rest.axis, NEVER
        return self._backward.runs(self._table, origin, ready, goal, (opens, latest))

    def _reserve(self, shuttle: Hashable, runs: list[Run], ready: float) -> Route:
        rest, width = self._shuttles[shuttle], self._grid.width
        if not runs:
            self._shuttles[shuttle] = rest._replace(ready=ready)
            return Route(ready, ready, (Stay(divmod(rest.place, width), rest.since, math.inf),))
        walk, held = Stays(self._track, rest.since), []
        for run in runs:
            for cell in range(run.cells):
                walk.leave(run, cell)
                held.append((walk.place, walk.start, walk.end))
        last = runs[-1]
        goal = last.origin + last.cells * self._grid.step(last.direction)
        for place, start, end in [*held, (goal, walk.since, NEVER)]:
            self._table.reserve(place, start, end, NOBODY)
        arrival = last.arrival(self._track)
        self._shuttles[shuttle] = _Rest(goal, last.direction >> 1, walk.since, arrival)
        held.append((goal, walk.since, math.inf))
        stays = tuple(Stay(divmod(place, width), start, end) for place, start, end in held)
        return Route(abs(runs[0].depart), arrival, stays)

    def _hold(self, cell: Cell, start: float, end: float) -> None:
        place = self._place(cell)
        if self._table.earliest_start(place, start, end - start) != start:
            raise InputError(
                f"The cell {cell} is already held or blocked at some time from {start:g} s on."
            )
        self._table.reserve(place, start, end, NOBODY)

    def _rest(self, shuttle: Hashable) -> _Rest:
        if shuttle not in self._shuttles:
            raise InputError(f"There is no shuttle {shuttle!r}. Put it on the tier with add.")
        return self._shuttles[shuttle]

    def _place(self, cell: Cell) -> int:
        try:
            row, column = map(operator.index, cell)
        except (TypeError, ValueError):
            raise InputError(f"{cell!r} is no cell. Give (row, column).") from None
        place = row * self._grid.width + column
        if not (0 <= column < self._grid.width and self._grid.at(place) == RAIL):
            raise InputError(f"The map has no rail at {cell}. Rows and columns count from 0.")
        return place


def _ticks(seconds: float) -> float:
    if isinstance(seconds, Real) and 0 <= seconds < 1e9:
        return in_ticks(float(seconds))
    raise InputError(
        f"{seconds!r} is no time. Give seconds from 0 to 1e9, counted from your own start."
    )
