"""What every workload can do, and what one run under it gives."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

from rackwise.engine.assortment import Assortment
from rackwise.engine.calendar import DAY, Calendar, Weekly
from rackwise.engine.demand import Allowances, CutOffs, Demand, DueTimes, WorkingAllowance
from rackwise.engine.order_book import OrderLog
from rackwise.engine.world import World
from rackwise.scenario.base import Scenario
from rackwise.scenario.sections import DEFAULT_HOURS
from rackwise.scenario.settings import flatten
from rackwise.systems.equipment import Equipment
from rackwise.systems.workloads.skus import Skus

PERCENTILES = (1, *range(5, 100, 5), 98, 99)
# A run calls this often, with the share of it that is done.
Report = Callable[[float], object]


class Sample(NamedTuple):
    """The state of a run at the end of a step. All but `open` count from time zero."""

    time: float
    retrieved: int
    finished: int
    open: int
    cycle_seconds: float
    busy_seconds: float = 0.0  # This adds up the time at work of an average device of each kind.


class Measures(NamedTuple):
    """What a workload's rate counts, and the metrics by which a run under it is judged.

    Attributes:
        requests: What to call the things that the rate counts.
        throughput: The metric to compare with the rate.
        time: The metric for how long a request takes.
        counted: The family of the metrics that count finished and open requests.
    """

    requests: str
    throughput: str = "throughput"
    time: str = "retrieval_time"
    counted: str = "retrievals"


@dataclass(frozen=True)
class Outcome:
    """What one replication has measured.

    Attributes:
        percentiles: The time of a request at each of `PERCENTILES`.
        samples: The course of a run at a rate or with a backlog.
        requested_by_hour, finished_by_hour: The counts of a replay, or the lines of a run whose
            days are alike, by the hours of the clock.
        seconds_by_hour: The total time that each hour's requests took.
        work_by_hour: The seconds for which all pickers together were at work in each hour.
        worst_hour: What `Hours.worst_hour` returns for a replay.
        order_log: The times of each order, if the study asked for them.
        order_numbers: The number of each of those orders in its file, if it is from one.
    """

    figures: dict[str, float]
    percentiles: list[float]
    samples: list[Sample] = field(default_factory=list)
    requested_by_hour: Mapping[int, float] = field(default_factory=dict)
    finished_by_hour: Mapping[int, float] = field(default_factory=dict)
    seconds_by_hour: Mapping[int, float] = field(default_factory=dict)
    work_by_hour: Mapping[int, float] = field(default_factory=dict)
    worst_hour: Mapping[str, Any] = field(default_factory=dict)
    order_log: OrderLog | None = None
    order_numbers: Sequence[int] = ()


@dataclass(frozen=True, kw_only=True)
class Workload(ABC):
    """What drives a run. A system chooses one for each kind of demand that a scenario can have.

    A workload is plain data, so that it can travel to a worker with its replication.

    Attributes:
        keeps_stock: Whether loads have slots and SKUs, and are stored as well as retrieved.
        books_orders: Whether its model follows whole orders, and so can write an order log.
        counts_orders: Whether a request is a whole order, and not a retrieval for one line.
        skus: The loads and the demand of each SKU, once the stock has been dealt.
        notes: Warnings on that stock.
        families: Into how many groups the system's control wants the SKUs sorted by their orders.
    """

    keeps_stock: ClassVar[bool]
    books_orders: ClassVar[bool] = False
    counts_orders: bool = False
    skus: Skus | None = None
    notes: Sequence[str] = ()
    families: int = 0

    @property
    def measures(self) -> Measures:
        return Measures("orders" if self.counts_orders else "retrievals")

    @abstractmethod
    def resolve(
        self, scenario: Scenario, equipment: Equipment
    ) -> tuple[dict[str, object], list[str]]:
        """Returns the values of the keys that it settles, and warnings on those that it ignores."""

    @abstractmethod
    def couples_aisles(self, scenario: Scenario) -> bool:
        """Returns whether all aisles must share one clock."""

    @abstractmethod
    def run(self, scenario: Scenario, world: World, report: Report) -> Outcome:
        """Gives the world's stores their demand, runs until it is done, and returns the figures."""

    def in_progress(self, scenario: Any, equipment: Equipment) -> int:
        """Returns about how many requests are being worked on when the system is busy."""
        return 2 * (equipment.vehicles + equipment.lifts)

    def week_offset(self, scenario: Scenario) -> float:
        """Returns the seconds from Monday at midnight to time zero.

        Without dates, a run starts at the midnight before the week's first working day.
        """
        shifts = scenario.shifts_in_force
        return DAY * shifts.day_numbers[0] if shifts else 0.0

    def calendar(self, scenario: Scenario) -> Calendar:
        shifts = scenario.shifts_in_force
        return Calendar(shifts.spans if shifts else [], self.week_offset(scenario))

    def furnish(self, scenario: Scenario, world: World, stores: int) -> None:
        """Puts into an empty world what a system needs to know of the demand to build itself."""
        world.ledger.calendar = self.calendar(scenario)
        if self.skus:
            world.assortment = Assortment(stores, *self.skus)

    def identity(self) -> object:
        """Returns plain data for whatever decides a run and is not in the scenario."""
        return self.skus

    def counts(self, world: World) -> dict[str, float]:
        """Returns how many tasks of each kind were requested, are finished and are open."""
        kinds = [("retrievals", True, world.ledger.retrieved)]
        if self.keeps_stock:
            kinds.append(("storages", False, world.ledger.stored))
        counts: dict[str, float] = {}
        for name, is_retrieval, finished in kinds:
            counts[f"{name}.requested"] = world.requests(is_retrieval)
            counts[f"{name}.finished"] = float(finished)
            counts[f"{name}.open"] = world.open_tasks(is_retrieval)
        return counts


def due_times_of(scenario: Scenario, world: World) -> DueTimes | None:
    """Returns what gives a request its due time, if its order file gives it none.

    Whole orders are judged by their due times alone, so none of them may stay without one.
    """
    shifts, due = scenario.shifts_in_force, scenario.demand.due_time
    if shifts and shifts.cut_offs:
        return CutOffs(Weekly(shifts.deadlines, world.ledger.calendar.offset))
    if due is None:
        has_gaps_to_fill = world.order_book is not None and scenario.demand.has_due_times
        wait = scenario.demand.acceptable_wait
        return WorkingAllowance(world.ledger.calendar, wait) if has_gaps_to_fill else None
    least, most = due if isinstance(due, tuple) else (due, due)
    return Allowances(least, most, world.stream(f"dues/{len(world.demands)}"))


def start_demand(demand: Demand, scenario: Scenario, world: World, report: Report) -> None:
    """Gives the demand the scenario's due times, and lets it stock its stores."""
    demand.due_times = due_times_of(scenario, world)
    world.demands.append(demand)
    demand.start(lambda: report(0.0))


def outcome_of(world: World, figures: dict[str, float], **details: Any) -> Outcome:
    """Returns the outcome of a run that has ended, with what its world knows of it."""
    book = world.order_book
    times = world.ledger.retrieval_time if book is None else book.order_time
    return Outcome(
        figures,
        [times.percentile(share / 100) for share in PERCENTILES],
        order_log=world.order_log,
        order_numbers=world.order_numbers if world.order_log else (),
        **details,
    )


def final_fill(world: World, loads_at_start: int) -> float:
    """Returns the share of the slots that hold a load now."""
    loads = loads_at_start + world.ledger.stored - world.ledger.retrieved
    return min(1.0, loads / sum(int(store.slots) for store in world.stores))


def changed_keys(scenario: Scenario) -> list[str]:
    """Returns the dotted keys whose values differ from their defaults."""
    changed = flatten(scenario.model_dump(exclude_defaults=True))
    if scenario.run.hours == DEFAULT_HOURS:
        del changed["run.hours"]
    return list(changed)


def without_effect(scenario: Scenario, keys: Iterable[str], demand: str) -> list[str]:
    """Returns a warning for each of the keys that is set although that demand ignores it.

    One file may serve all kinds of demand, so such a key is no error.
    """
    ignored = tuple(keys)
    changed = [key for key in changed_keys(scenario) if key.startswith(ignored)]
    return [f"{key} has no effect with {demand}." for key in changed]


def fill_warnings(scenario: Scenario, equipment: Equipment) -> list[str]:
    """Returns a warning if the rack cannot be filled as far as the scenario asks."""
    fill = scenario.demand.fill
    if equipment.loads_per_store(fill) >= round(fill * equipment.slots / equipment.stores):
        return []
    return [
        f"demand.fill = {fill:g} leaves no slot for relocations. The rack was filled"
        f" to {equipment.usable_slots / equipment.slots:.2%}."
    ]
