"""All that studies and front ends know of a system."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from rackwise.engine.demand import Store
from rackwise.engine.policy import Policy, Referee
from rackwise.engine.world import World
from rackwise.results.design import Design
from rackwise.results.schedule import SearchReport
from rackwise.results.validation import Comparison
from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Needs
from rackwise.scenario.rack import Shelving

if TYPE_CHECKING:
    from rackwise.orders.task_list import TaskList, TaskSource

S = TypeVar("S", bound=Scenario)
# Makes fresh policies for each aisle, by key.
Policies = Callable[[World], Sequence[Mapping[str, Policy]]]


@dataclass(frozen=True)
class Studies:
    """What a system may run to recompute its paper."""

    # That of `design`, with the published model: from needs, a scenario and what to vary.
    search: Callable[[Needs, Scenario, Mapping[str, Any]], Design]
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
    """What a design consists of, over all aisles."""

    aisles: int
    tiers: int
    slots: int
    usable_slots: int
    vehicles: int
    lifts: int
    length: float
    width: float
    height: float

    @staticmethod
    def of(rack: Shelving, *, usable_slots: int, vehicles: int, lifts: int) -> "Equipment":
        return Equipment(
            aisles=rack.aisles,
            tiers=rack.aisles * rack.tiers,
            slots=rack.slots,
            usable_slots=usable_slots,
            vehicles=vehicles,
            lifts=lifts,
            length=rack.first_column + rack.columns * rack.column_width,
            width=rack.aisles * rack.aisle_pitch,
            height=max(rack.first_tier, 0) + sum(rack.tier_heights),
        )


@dataclass(frozen=True)
class Estimate:
    """Each figure has its value and unit. An overloaded system has no cycle times."""

    figures: Mapping[str, tuple[float, str]]
    overloaded: bool
    warnings: Sequence[str]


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


class System(Protocol[S]):
    @property
    def scenario_type(self) -> type[S]: ...

    @property
    def decisions(self) -> Sequence[Decision]: ...

    @property
    def fleet_key(self) -> str:
        """The key for the number of vehicles."""

    @property
    def length_key(self) -> str:
        """The key that `design` trims until the rack just holds the slots; they grow in step."""

    @property
    def limiting_devices(self) -> Sequence[str]:
        """Those whose utilization limits the capacity."""

    @property
    def planning_methods(self) -> Sequence[str]:
        """The values of `PlanRequest.method`."""

    def plan(self, scenario: S, request: PlanRequest) -> Plan: ...

    def fleets(self, scenario: S) -> Sequence[int]:
        """The values that `fleet_key` can take in this rack, in order."""

    def estimate(self, scenario: S, published: bool) -> Estimate:
        """At the scenario's rate, or with its backlog."""

    def capacity(self, scenario: S, published: bool) -> tuple[float, str]:
        """The rate at which a device reaches `demand.max_utilization`, and that device."""

    def comparisons(self, studies: Studies) -> tuple[str, list[Comparison]]:
        """The citation of its paper, and the paper's figures beside ours."""

    def example(self) -> S:
        """A realistic scenario, with placeholder prices."""

    def derived(self, scenario: S) -> Mapping[str, object]:
        """The values of the system's own keys that were left out and follow from others."""

    def equipment(self, scenario: S) -> Equipment: ...

    def caveats(self, scenario: S) -> list[str]:
        """A warning for each setting that no model follows."""

    def families(self, scenario: S) -> int:
        """Into how many groups its control wants SKUs sorted by their orders; often none."""

    def window(self, scenario: S) -> tuple[int, int] | None:
        """The horizon and the frozen horizon, if "max" tops up a window in place of a backlog."""

    def tuned(self, scenario: S, judge: Callable[[S, float], float]) -> S:
        """With the weights that its rules need, found for the least `judge`.

        That takes a trial, and the share of the search that is done.
        """

    def build(
        self, scenario: S, world: World, policies: Sequence[Mapping[str, Policy]], /
    ) -> list[Store]:
        """Sets up one store for each aisle's policies."""
