"""Workloads that replay an order file, from an idle system and until every request is done."""

import math
from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, ClassVar, Self

from rackwise.demand.baskets import BasketDemand
from rackwise.demand.lines import Lines
from rackwise.demand.order_lines import OrderDemand, ReplayedDemand
from rackwise.demand.timeline import Timeline
from rackwise.engine.assortment import Baskets
from rackwise.engine.calendar import DAY, WEEK
from rackwise.engine.events import NEVER, StallError
from rackwise.engine.world import World
from rackwise.scenario.base import Scenario
from rackwise.support.durations import duration
from rackwise.systems.equipment import Equipment
from rackwise.systems.workloads.base import (
    Outcome,
    Report,
    Workload,
    fill_warnings,
    outcome_of,
    start_demand,
    without_effect,
)
from rackwise.systems.workloads.inbound import settle_inbound
from rackwise.systems.workloads.replay import NO_REPLAY, Replay, prepare_baskets, prepare_replay
from rackwise.systems.workloads.skus import ordered_skus
from rackwise.systems.workloads.steady import RATE_KEYS

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines

FIRST_MONDAY = 4 * DAY  # of 1970
_LENGTH_KEYS = ("run.hours", "run.cycles", "run.warmup_hours", "run.warmup_cycles")


@dataclass(frozen=True, kw_only=True)
class Replayed(Workload):
    """An order file. `replay` holds its requests, once it has been read.

    The figures are read when the last request is done. Those that are `of_all_loads` cover the last
    loads' way back too.
    """

    of_all_loads: ClassVar[tuple[str, ...]] = ("storage_time", "storage_time_max", "longest_wait")
    replay: Replay = NO_REPLAY

    @abstractmethod
    def with_orders(self, scenario: Scenario, orders: "OrderLines") -> Self:
        """Returns the workload with the requests of the file."""

    @abstractmethod
    def measure(
        self, scenario: Scenario, world: World, replay: Replay, report: Report
    ) -> tuple[dict[str, float], Timeline]:
        """Runs until the last request is done, and returns the figures and each request's times.

        `replay` has been grown as the scenario asks.
        """

    def stocked(self, scenario: Scenario, equipment: Equipment, orders: "OrderLines") -> Self:
        """Returns the workload with the file's SKUs dealt to the loads of the rack."""
        return self

    def learn(self, scenario: Any, orders: "OrderLines") -> tuple[Mapping[str, object], list[str]]:
        """Returns the values of keys that follow from the file, and warnings on it."""
        return {}, []

    def due_time_warnings(self, scenario: Scenario) -> list[str]:
        """Returns a warning if requests have no due time, and only the general limit gives one."""
        shifts, demand = scenario.shifts_in_force, scenario.demand
        if not self.books_orders or demand.due_time is not None or (shifts and shifts.cut_offs):
            return []
        if not (gaps := sum(not math.isfinite(due) for due in self.replay.dues)):
            return []
        return [
            f"{gaps:,} of the file's requests have no due time. An order without any is due after"
            f" demand.acceptable_wait, which is {duration(demand.acceptable_wait)} of working time."
        ]

    def working_rate(self, scenario: Scenario) -> float:
        """Returns the mean requests for each working hour between the file's first and its last."""
        times, calendar = self.replay.times, self.calendar(scenario)
        hours = (calendar.worked(times[-1]) - calendar.worked(times[0])) / 3600
        return scenario.demand.growth * len(times) / max(1.0, hours)

    def from_its_first_request(self) -> Self:
        """Returns the workload with time zero at its first request, and not at the full hour.

        A run is then the same to the last digit, however the orders and the shifts are moved.
        """
        return replace(self, replay=self.replay.later_by(self.replay.times[0]))

    def excerpt(self, start: int, end: int) -> Self:
        """Returns the workload with only the requests from `start` up to `end`."""
        return replace(self, replay=self.replay.lines(start, end))

    def ignored_keys(self) -> Sequence[str]:
        return ("demand.backlog", "demand.skus", "demand.skew", *RATE_KEYS, *_LENGTH_KEYS)

    def week_offset(self, scenario: Scenario) -> float:
        if self.replay.has_dates:
            return (self.replay.origin - FIRST_MONDAY) % WEEK
        return (super().week_offset(scenario) + self.replay.origin) % WEEK

    def resolve(
        self, scenario: Scenario, equipment: Equipment
    ) -> tuple[dict[str, object], list[str]]:
        warnings = without_effect(scenario, self.ignored_keys(), "an order file")
        if self.keeps_stock:
            warnings += fill_warnings(scenario, equipment)
        return dict.fromkeys(("demand.rate", *_LENGTH_KEYS)), warnings

    def couples_aisles(self, scenario: Scenario) -> bool:
        return True

    def identity(self) -> object:
        return [
            self.replay.fingerprint,
            self.replay.origin % WEEK,
            self.replay.has_dates,
            self.skus,
        ]

    def grown(self, scenario: Scenario, world: World) -> Replay:
        """Returns the requests of this world's run, with as many as `demand.growth` asks for."""
        # Workers that only simulate a rate are spared the import of NumPy.
        from rackwise.systems.workloads.growth import grown

        return grown(self.replay, scenario.demand.growth, world.stream("growth"))

    def run(self, scenario: Scenario, world: World, report: Report) -> Outcome:
        """Measures from the first request to the last retrieval, and then lets the loads return."""
        from rackwise.systems.workloads.hours import Hours

        replay = self.grown(scenario, world)
        figures, timeline = self.measure(scenario, world, replay, report)
        world.run(NEVER, None, lambda: report(1.0))
        if left := world.open_tasks(False):
            raise StallError(f"{left:,} loads are not stored, and nothing moves")
        at_last = world.ledger.read(world.now)
        figures |= {name: at_last[name] for name in self.of_all_loads if name in at_last}
        timeline.take_reading(world.now)
        hours, book = Hours(timeline), world.order_book
        (requested, finished, seconds), worst_hour = hours.by_clock_hour(), hours.worst_hour()
        figures["peak_throughput"] = max(finished.values())
        return outcome_of(
            world,
            figures | hours.worst_times(worst_hour) | self.counts(world),
            requested_by_hour=requested,
            finished_by_hour=finished,
            seconds_by_hour=seconds,
            work_by_hour={} if book is None else book.work_by_hour.amounts(),
            worst_hour=worst_hour,
        )


@dataclass(frozen=True, kw_only=True)
class RequestReplay(Replayed):
    """A replay in which each request is one task for a store."""

    @abstractmethod
    def demand_for(self, scenario: Scenario, world: World, replay: Replay) -> ReplayedDemand:
        """Returns the one demand for all stores."""

    def measure(
        self, scenario: Scenario, world: World, replay: Replay, report: Report
    ) -> tuple[dict[str, float], Timeline]:
        ledger, count = world.ledger, len(replay.times)
        demand = self.demand_for(scenario, world, replay)
        start_demand(demand, scenario, world, report)
        ledger.restart(demand.first_request)
        world.run(NEVER, count, lambda: report(int(ledger.retrieved) / int(count)))
        if ledger.retrieved < count:
            raise StallError(
                f"{count - ledger.retrieved:,} requests are not done, and nothing moves"
            )
        return ledger.read(world.now), demand.timeline


@dataclass(frozen=True, kw_only=True)
class LineReplay(RequestReplay):
    """Each line of the file is one retrieval, and its load returns.

    Attributes:
        keeps_orders_together: Whether the lines of an order go to one station, in order.
    """

    keeps_stock = True
    keeps_orders_together: bool = False

    def learn(self, scenario: Any, orders: "OrderLines") -> tuple[Mapping[str, object], list[str]]:
        return settle_inbound(scenario, orders)

    def with_orders(self, scenario: Scenario, orders: "OrderLines") -> Self:
        replay = prepare_replay(orders, scenario.demand, self.links_lines(scenario))
        return replace(self, replay=replay)

    def stocked(self, scenario: Scenario, equipment: Equipment, orders: "OrderLines") -> Self:
        loads = equipment.loads(scenario.demand.fill)
        return replace(self, skus=ordered_skus(orders, scenario.demand, loads, self.families))

    def demand_for(self, scenario: Scenario, world: World, replay: Replay) -> ReplayedDemand:
        return OrderDemand(
            world.ledger,
            world.stores,
            self.lines_of(scenario, replay),
            world.assortment,
            scenario.demand.return_time,
            scenario.demand.precedence == "in-order",
            world.stream("picks"),
            world.stream("stock"),
        )

    def lines_of(self, scenario: Scenario, replay: Replay) -> Lines:
        orders = replay.orders if self.links_lines(scenario) else ()
        return Lines(replay.times, replay.skus, replay.dues, orders)

    def links_lines(self, scenario: Scenario) -> bool:
        return self.keeps_orders_together or scenario.demand.precedence == "in-order"


@dataclass(frozen=True, kw_only=True)
class OrderReplay(RequestReplay):
    """Each order of the file is one request, for a system that keeps no stock."""

    keeps_stock = False
    counts_orders: bool = True

    def with_orders(self, scenario: Scenario, orders: "OrderLines") -> Self:
        return replace(self, replay=prepare_baskets(orders, scenario.demand))

    def furnish(self, scenario: Scenario, world: World, stores: int) -> None:
        super().furnish(scenario, world, stores)
        assert self.replay.baskets is not None
        world.baskets = Baskets(*self.replay.baskets)

    def demand_for(self, scenario: Scenario, world: World, replay: Replay) -> ReplayedDemand:
        orders = Lines(replay.times, replay.skus, replay.dues, ())
        return BasketDemand(world.ledger, world.stores[0], orders)
