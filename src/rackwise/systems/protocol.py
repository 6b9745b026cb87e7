"""All that studies and front ends know of a system."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from rackwise.engine.demand import Store
from rackwise.engine.policy import Policy, Referee
from rackwise.engine.world import World
from rackwise.results.design import Design
from rackwise.results.schedule import SearchReport
from rackwise.results.validation import Comparison
from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Needs
from rackwise.scenario.rack import Shelving
from rackwise.systems.drawing import Drawing

if TYPE_CHECKING:
    from rackwise.orders.lines import OrderLines
    from rackwise.orders.task_list import TaskList, TaskSource

S = TypeVar("S", bound=Scenario)
# Makes fresh policies for each aisle, by key.
Policies = Callable[[World], Sequence[Mapping[str, Policy]]]


@dataclass(frozen=True)
class Studies:
    """What a system may run to recompute its paper."""

    # That of `design`, with the published model: from needs, a scenario and what to vary.
    search: Callable[[Needs, Scenario, Mapping[str, Any]], Design]
    # The figures of the published estimate.
    estimate: Callable[[Scenario], Mapping[str, float]]
    # The mean figures of each scenario.
    simulate: Callable[[Sequence[Scenario]], Sequence[Mapping[str, float]]]


@dataclass(frozen=True)
class Decision:
    """One key of `[control]`: its base class, our rules, and the guard around a user's."""

    key: str
    base: type[Policy]
    rules: Sequence[type[Policy]]
    guard: Callable[[Referee], Policy]


@dataclass(frozen=True)
class Equipment:
    """What a design consists of, over all aisles. A system without a rack has no slots."""

    stores: int  # the parts that have a demand of their own: mostly the aisles
    aisles: int
    tiers: int
    slots: int
    usable_slots: int
    vehicles: int
    lifts: int
    length: float
    width: float
    height: float
    pickers: int = 0

    @staticmethod
    def of(rack: Shelving, *, usable_slots: int, vehicles: int, lifts: int) -> "Equipment":
        return Equipment(
            stores=rack.aisles,
            aisles=rack.aisles,
            tiers=rack.aisles * rack.tiers,
            slots=rack.slots,
            usable_slots=usable_slots,
            vehicles=vehicles,
            lifts=lifts,
            length=rack.first_column + rack.columns * rack.column_width,
            width=rack.aisles * rack.aisle_pitch,
            height=rack.height,
        )


@dataclass(frozen=True)
class Estimate:
    """Each figure has its value and unit. An overloaded system has no cycle times."""

    figures: Mapping[str, tuple[float, str]]
    overloaded: bool
    warnings: Sequence[str]
    policy: Mapping[str, Any] | None = None


@dataclass(frozen=True)
class PlanRequest:
    tasks: "TaskSource"
    stock: "TaskSource | None"
    method: str
    time_limit: float
    any_slot: bool
    policies: Policies


@dataclass(frozen=True)
class Plan:
    """`slots` and `finished` go by task. `steps` are rows of a trace."""

    scenario: Scenario
    tasks: "TaskList"
    slots: Sequence[str]
    finished: Sequence[float]
    steps: Sequence[Sequence[Any]]
    figures: Mapping[str, tuple[float, str]]
    overruled: int  # the choices that a wait limit took from a policy
    lower_bound: float
    search: SearchReport | None
    warnings: Sequence[str]


class System(ABC, Generic[S]):
    """What is not abstract has the answer that suits most systems."""

    scenario_type: type[S]
    title: str
    assumptions: Sequence[str]  # of its simulation, for a report
    # The metrics that add up to its cycle time, if it measures them.
    cycle_parts: Sequence[str] = ()
    decisions: Sequence[Decision] = ()
    fleet_key: str  # for the number of vehicles
    # What `design` trims until the rack just holds the slots; the two grow in step.
    length_key = "rack.columns"
    pick_time_key: str | None = None  # for the seconds of a pick, if its model has pickers
    limiting_devices: Sequence[str]  # those whose utilization limits the capacity
    leaves_out: str  # what a comparison with others should bear in mind
    planning_methods: Sequence[str] = ()  # the values of `PlanRequest.method`
    # Without, a rate and "max" are bare retrievals: no loads, no SKUs and no storages.
    draws_from_stock = True
    serves_whole_orders = False  # a request is an order, and not one of its lines
    keeps_orders_together = False  # the lines of an order go to one station, in order

    @abstractmethod
    def example(self) -> S:
        """A realistic scenario, with placeholder prices."""

    @abstractmethod
    def equipment(self, scenario: S) -> Equipment: ...

    @abstractmethod
    def drawing(self, scenario: S) -> Drawing: ...

    @abstractmethod
    def fleets(self, scenario: S) -> Sequence[int]:
        """The values of `fleet_key` that are worth trying in this rack, in order."""

    @abstractmethod
    def estimate(self, scenario: S, published: bool) -> Estimate:
        """At the scenario's rate, or with its backlog."""

    @abstractmethod
    def capacity(self, scenario: S, published: bool) -> tuple[float, str]:
        """The rate at which a device reaches `demand.max_utilization`, and that device."""

    @abstractmethod
    def build(
        self, scenario: S, world: World, policies: Sequence[Mapping[str, Policy]], /
    ) -> list[Store]:
        """Sets up one store for each set of policies."""

    @abstractmethod
    def comparisons(self, studies: Studies) -> tuple[str, list[Comparison]]:
        """The citation of its paper, and the paper's figures beside ours."""

    @abstractmethod
    def caveats(self, scenario: S) -> list[str]:
        """A warning for each setting that no model follows."""

    def capacity_warnings(self, scenario: S, capacity: float, published: bool) -> list[str]:
        """Returns warnings on the estimated capacity, which hold at any demand."""
        return []

    def remarks(self, scenario: S, figures: Mapping[str, float]) -> list[str]:
        """Warnings on a simulation's figures that only this system can give."""
        return []

    def bottleneck(self, figures: Mapping[str, float], busiest: str) -> str:
        """What limits a simulation, if that is not the busiest kind of device."""
        return busiest

    def plan(self, scenario: S, request: PlanRequest) -> Plan:
        """Needed if there are `planning_methods`."""
        raise NotImplementedError

    def derived(self, scenario: S) -> Mapping[str, object]:
        """The values of keys that were left out and follow from others."""
        return {}

    def learn(self, scenario: S, orders: "OrderLines") -> tuple[Mapping[str, object], list[str]]:
        """The values of keys that follow from an order file, and warnings on it."""
        return {}, []

    @property
    def requests(self) -> str:
        return "orders" if self.serves_whole_orders else "retrievals"

    def families(self, scenario: S) -> int:
        """Into how many groups its control wants SKUs sorted by their orders."""
        return 0

    def window(self, scenario: S) -> tuple[int, int] | None:
        """The horizon and the frozen horizon, if "max" tops up a window in place of a backlog."""
        return None

    def needs_tuning(self, scenario: S) -> bool:
        return False

    def tuned(self, scenario: S, judge: Callable[[S, float], float]) -> S:
        """With the weights that its rules need, found for the least `judge`.

        That takes a trial, and the share of the search that is done.
        """
        return scenario
