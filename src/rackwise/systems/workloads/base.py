"""What every workload can do, and what one run under it gives."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

from rackwise.engine.assortment import Assortment
from rackwise.engine.demand import Demand, DueTimes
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


@dataclass(frozen=True)
class Outcome:
    """What one replication has measured.

    Attributes:
        percentiles: The retrieval time at each of `PERCENTILES`.
        samples: The course of a run at a rate or with a backlog.
        requested_by_hour, finished_by_hour: The counts of a replay, by its clock hours.
        seconds_by_hour: The total time that each hour's requests took.
        worst_hour: What `Hours.worst_hour` returns for a replay.
    """

    figures: dict[str, float]
    percentiles: list[float]
    samples: list[Sample] = field(default_factory=list)
    requested_by_hour: Mapping[int, int] = field(default_factory=dict)
    finished_by_hour: Mapping[int, int] = field(default_factory=dict)
    seconds_by_hour: Mapping[int, float] = field(default_factory=dict)
    worst_hour: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Workload(ABC):
    """What drives a run. A system chooses one for each kind of demand that a scenario can have.

    A workload is plain data, so that it can travel to a worker with its replication.

    Attributes:
        keeps_stock: Whether loads have slots and SKUs, and are stored as well as retrieved.
        counts_orders: Whether a request is a whole order, and not a retrieval for one line.
        skus: The loads and the demand of each SKU, once the stock has been dealt.
    """

    keeps_stock: ClassVar[bool]
    counts_orders: bool = False
    skus: Skus | None = None

    @property
    def requests(self) -> str:
        """What to call the things that it counts."""
        return "orders" if self.counts_orders else "retrievals"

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

    def furnish(self, world: World, stores: int) -> None:
        """Puts into an empty world what a system needs to know of the demand to build itself."""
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


def start_demand(demand: Demand, scenario: Scenario, world: World, report: Report) -> None:
    """Gives the demand the scenario's due times, and lets it stock its stores."""
    if (due := scenario.demand.due_time) is not None:
        least, most = due if isinstance(due, tuple) else (due, due)
        demand.due_times = DueTimes(least, most, world.stream(f"dues/{len(world.demands)}"))
    world.demands.append(demand)
    demand.start(lambda: report(0.0))


def percentiles_of(world: World) -> list[float]:
    return [world.ledger.retrieval_time.percentile(share / 100) for share in PERCENTILES]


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
