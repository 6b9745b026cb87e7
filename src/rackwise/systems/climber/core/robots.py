"""A robot's way from its station to a column, and back."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.trace import Point
from rackwise.systems.climber.core.loop import Course, Loop
from rackwise.systems.shared.lanes.core.aisle import Aisle
from rackwise.systems.shared.lanes.core.servers import Server
from rackwise.systems.shared.lanes.core.vehicle import AT_LANE, AT_STATION, OWN_STEPS, Vehicle

_AT_GATE: Final = OWN_STEPS
_PAST_GATE: Final = OWN_STEPS + 1
_CELL_DONE: Final = OWN_STEPS + 2
_IN_CELL: Final = OWN_STEPS + 3
_IN_BERTH: Final = OWN_STEPS + 4
_NO_CELL: Final = -1


class Robot(Vehicle):
    """With unlimited buffers: it takes up no room, and waits only for its column and its picker."""

    def __init__(self, aisle: Aisle, number: i64, course: Course) -> None:
        super().__init__(aisle, "robot", number)
        self.course: Final = course

    def column(self) -> i64:
        """Its own, from 1 at its station."""
        return self.course.columns - self.lane if self.station else self.lane + 1

    def corner(self, column: i64, tier: i64) -> Point:
        """As seen from its station."""
        if self.station:
            column, tier = self.course.columns + 1 - column, self.course.height - tier
        return self.aisle.point(float(column), float(tier))

    def lane_exit(self) -> Point:
        return self.corner(self.column(), 0)

    def drive(self, seconds: float, column: i64, tier: i64) -> None:
        self.spend(seconds)
        if self.trace is not None:
            self.record("move", seconds, self.place, self.task_number(), self.corner(column, tier))

    def drive_off(self) -> None:
        along, upright = self.course.along.time[1], self.course.upright.time[1]
        self.place = ""
        self.drive(along, -1, 0)
        self.drive(upright, -1, 1)
        self.drive(along, -2, 1)
        self.wake_for(AT_STATION)

    def set_off(self) -> None:
        course, column = self.course, self.column()
        self.drive(course.way_on, 0, 1)
        self.drive(course.upright.time[course.height - 1], 0, course.height)
        self.drive(course.along.time[column], column, course.height)
        self.wake_for(AT_LANE)

    def turn_home(self) -> None:
        self.release_lane()
        self.place = ""
        self.drive(self.course.along.time[self.column()], 0, 0)
        self.drive_off()


@final
class SolidRobot(Robot):
    """It holds a cell of the loop until it has the next.

    Each side of the loop is a run from rest to rest. A robot that is blocked starts a new run.
    """

    def __init__(self, aisle: Aisle, number: i64, course: Course, loop: Loop) -> None:
        super().__init__(aisle, number, course)
        self._loop: Final = loop
        self._origin: Final = self.station * course.half
        self._cell: i64 = _NO_CELL
        self._next: i64 = _NO_CELL
        self._last: i64 = _NO_CELL  # of this part of its way
        self._is_homeward = False
        self._run_cells: i64 = 0
        self._run_done: i64 = 0

    def set_off(self) -> None:
        self.drive(self.course.way_on, 0, 1)
        self._is_homeward, self._next = False, self._origin + 1
        self._last = self._origin + self.course.height - 1 + self.column()
        self.wake_for(_AT_GATE)

    def turn_home(self) -> None:
        self._is_homeward = True
        self._last = (self._origin or 2 * self.course.half) - 1
        self._next = self._last + 1 - self.column()
        self._seek(self._loop.cells[self._next], _IN_CELL)

    def carry_on(self) -> None:
        step = self.step
        if step == _CELL_DONE:
            self._reach_end_of_cell()
        elif step == _AT_GATE:
            self._seek(self._loop.gate, _PAST_GATE)
        elif step == _PAST_GATE:
            self._seek(self._loop.cells[self._next], _IN_CELL)
        else:
            left = self._held()
            self._move_in()
            if left is not None:
                left.release()

    def _reach_end_of_cell(self) -> None:
        loop = self._loop
        if self._cell == self._last:
            if self._is_homeward:
                cell, self._cell = self._cell, _NO_CELL
                self.drive_off()
                loop.cells[cell].release()
                loop.gate.release()
                return
            if loop.berths[self.lane].room or not loop.recirculates:
                self._seek(loop.berths[self.lane], _IN_BERTH)
                return
        self._next = self._cell + 1 if self._cell + 1 < len(loop.cells) else i64(0)
        self._seek(loop.cells[self._next], _IN_CELL)

    def _seek(self, server: Server, step: i64) -> None:
        if self.queue_for(server, step):
            self.carry_on()
            return
        self._run_done = self._run_cells
        if len(self.aisle.crews) > 1 and not self._loop.recirculates:
            self._undo_gridlock()

    def _held(self) -> Server | None:
        if self._cell != _NO_CELL:
            return self._loop.cells[self._cell]
        return self._loop.berths[self.lane] if self._is_homeward else None

    def _move_in(self) -> None:
        """Onto the place that it has been given."""
        if self.step == _IN_BERTH:
            self._cell, self.place, self.step = _NO_CELL, "", AT_LANE
            self.resume()
            return
        leaves_column = self._is_homeward and self._cell == _NO_CELL
        self._cross(self._next)
        if leaves_column:
            self.release_lane()

    def _cross(self, cell: i64) -> None:
        course = self.course
        within = cell - course.half if cell >= course.half else cell
        is_upright = within < course.height
        if self._run_done == self._run_cells:
            self._run_done, self._run_cells = (
                0,
                (course.height if is_upright else course.half) - within,
            )
            if 0 <= self._last - cell < self._run_cells:
                self._run_cells = self._last - cell + 1
        runs, done = course.upright if is_upright else course.along, self._run_done
        seconds = runs.passing(done + 1, self._run_cells) - runs.passing(done, self._run_cells)
        self._cell, self._run_done = cell, done + 1
        self.spend(seconds)
        if self.trace is not None:
            self.place, (column, tier) = self._loop.cells[cell].name, course.end_of(cell)
            target = self.aisle.point(column, tier)
            self.record("move", seconds, self.place, self.task_number(), target)
        self.wake_for(_CELL_DONE)

    def _blocker(self) -> SolidRobot | None:
        """Returns the robot whose place it waits for, if it waits on the loop or at a column's
        exit.
        """
        if self.awaited is None or (self.step != _IN_CELL and self.step != _IN_BERTH):
            return None
        holder = (self.aisle.lanes[self.lane] if self.step == _IN_BERTH else self.awaited).holder
        return holder if isinstance(holder, SolidRobot) else None

    def _undo_gridlock(self) -> None:
        """With two stations, columns are entered from both ends, and waiting robots can close a
        ring. They then all move on at once.
        """
        ring, robot = [self], self._blocker()
        while robot is not None and robot is not self:
            ring.append(robot)
            robot = robot._blocker()
        if robot is None:
            return
        for robot in ring:
            assert robot.awaited is not None
            robot.awaited.hand_to(robot)
            robot.end_wait()
        for robot in ring:
            robot._move_in()
