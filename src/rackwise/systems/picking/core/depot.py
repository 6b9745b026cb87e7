"""The depot: where orders wait for a robot, and robots for their turn to be unloaded."""

from __future__ import annotations

from typing import Final, final

from mypy_extensions import i64

from rackwise.engine.events import Actor
from rackwise.engine.store import Store
from rackwise.engine.tasks import NO_TASK, Task, TaskQueue
from rackwise.engine.trace import Point
from rackwise.engine.world import World
from rackwise.systems.picking.core.working_clock import FloorDevice, WorkingClock

AT_DEPOT: Final[Point] = (0.0, 0.0, 0.0)
# What a robot does when it is woken. A kind of robot numbers its own steps from OWN_STEPS.
REACH_DEPOT: Final = 0
_UNLOAD: Final = 1
_FINISH: Final = 2
OWN_STEPS: Final = 3


@final
class Order:
    def __init__(self, task: Task, tours: i64) -> None:
        self.task: Final = task
        self.unstarted = tours
        self.unfinished = tours


NO_ORDER: Final = Order(NO_TASK, 0)


class Depot(Store):
    """Tours go out in order of arrival. An order is done when its last tour has been unloaded.

    A task's `slot` holds the lines of its order, which are 0 if they are not known. Tasks are
    numbered as the book numbers their orders.
    """

    def __init__(self, world: World, handling_time: float, variability: float) -> None:
        super().__init__(world.aisle_clock(), 0, 0)
        self.ledger: Final = world.ledger
        self.trace: Final = world.trace
        self.working: Final = WorkingClock(self.clock, world.ledger.calendar, world.trace)
        self.book: Final = world.open_order_book()
        self.book.hours_count_orders = True
        self.busy: Final = world.ledger.working_meter("utilization.depot")
        self.robots_here: Final = world.ledger.flow("robots_at.depot")
        self.cycle_time: Final = world.ledger.tally("cycle_time")
        self._handling_time: Final = handling_time
        self._variability: Final = variability
        self._stream: Final = world.stream("depot")
        self._baskets: Final = world.baskets
        self._bell: Final = _Bell(self)
        self._free_at = 0.0
        self._robots: Final[list[Robot]] = []
        self._idle: Final[list[Robot]] = []
        self._waiting: Final = TaskQueue()
        self._order = NO_ORDER  # whose tours are going out

    def staff(self, robots: list[Robot]) -> None:
        self._robots.extend(robots)
        self._idle.extend(robots[::-1])

    def made_up_lines(self) -> i64:
        """Returns the lines of a new order that is not from a file."""
        return 0

    def arrived(self, task: Task) -> None:
        """An order has come in."""

    def begin(self, task: Task) -> i64:
        """An order's turn has come. Returns the number of its tours."""
        return 1

    def completed(self, task: Task) -> None:
        """An order is done. Without a floor, that is when its lines count as picked."""
        self.book.pick(task.slot, self.clock.now)

    def book_work(self, start: float, end: float) -> None:
        """Books a picker's spell of work, which is given in working time, by the hour."""
        self.book.work(self.working.on_the_clock(start), self.working.on_the_clock(end))

    def retrieve(self, task: Task) -> None:
        if self.trace is not None:
            self.trace.add_request("floor", task, AT_DEPOT)
        self._waiting.push(task)
        baskets = self._baskets
        task.slot = self.made_up_lines() if baskets is None else baskets.size(task.load)
        self.book.request(task.slot, task.requested, task.due)
        self.arrived(task)
        self.dispatch()

    def open_tasks(self) -> list[Task]:
        begun = [robot.order for robot in self._robots] + [self._order]
        tasks = {order.task.number: order.task for order in begun if order.unfinished}
        return [*tasks.values(), *self._waiting]

    def book_turn(self) -> tuple[float, float]:
        start = max(self.working.now(), self._free_at)
        self._free_at = start + self._stream.gamma(self._handling_time, self._variability)
        return start, self._free_at

    def unloaded(self, robot: Robot) -> None:
        order, robot.order = robot.order, NO_ORDER
        self._idle.append(robot)
        order.unfinished -= 1
        if order.unfinished == 0:
            task = order.task
            self.completed(task)
            self.book.finish(task.number, task.requested, task.due, self.clock.now)
            self.demand.finish(task)
        self.dispatch()

    def dispatch(self) -> None:
        """Sends idle robots off with the waiting tours, as soon as people work."""
        while self._idle and (self._order.unstarted or self._waiting.size):
            if (start := self.working.next_start()) > self.clock.now:
                self.clock.wake(self._bell, start)
                return
            if self._order.unstarted == 0:
                task = self._waiting.pop()
                self.ledger.longest_wait.add(self.clock.now - task.released)
                self.book.open(task.number, 0, self.clock.now)
                self._order = Order(task, self.begin(task))
            self._order.unstarted -= 1
            self._idle.pop().take(self._order)


@final
class _Bell(Actor):
    """Rings at the end of a break."""

    def __init__(self, depot: Depot) -> None:
        super().__init__(depot.clock)
        self._depot: Final = depot

    def resume(self) -> None:
        self._depot.dispatch()


class Robot(FloorDevice):
    def __init__(self, depot: Depot, number: i64) -> None:
        busy = depot.ledger.working_meter("utilization.robots")
        super().__init__(depot.working, f"robot{number + 1}", busy)
        self.order = NO_ORDER
        self.queued: Final = depot.ledger.working_meter("queued.robots")
        self._depot: Final = depot
        self._step: i64 = REACH_DEPOT
        self._unloaded = 0.0

    def set_off(self) -> None:
        """Starts a tour, from which it is to come back with the step REACH_DEPOT."""
        raise NotImplementedError

    def carry_on(self, step: i64) -> None:
        """Takes one of its own steps."""
        raise NotImplementedError

    def take(self, order: Order) -> None:
        self.order, self.time = order, self.working.now()
        self.busy.begin(self.time)
        self.set_off()

    def wake_for(self, step: i64, time: float) -> None:
        self._step = step
        self.working.wake(self, time)

    def take_step(self, action: str, seconds: float, place: str) -> None:
        self.spend(seconds)
        if self.trace is not None:
            self.record(action, seconds, place, self.order.task.number, self.point)

    def wait_until(self, time: float) -> None:
        self.queued.add(self.time, time)
        seconds, self.time = time - self.time, time
        if self.trace is not None:
            self.record("wait", seconds, "", self.order.task.number, self.point)

    def resume(self) -> None:
        depot = self._depot
        if self._step == REACH_DEPOT:
            start, self._unloaded = depot.book_turn()
            depot.robots_here.add((self._unloaded - self.time) / 3600.0)
            self.wait_until(start)
            self.wake_for(_UNLOAD, start)
        elif self._step == _UNLOAD:
            depot.busy.add(self.time, self._unloaded)
            self.take_step("unload", self._unloaded - self.time, "depot")
            self.wake_for(_FINISH, self._unloaded)
        elif self._step == _FINISH:
            now = self.working.now()
            self.busy.end(now)
            depot.cycle_time.add(now - self.busy.start)
            depot.unloaded(self)
        else:
            self.carry_on(self._step)
