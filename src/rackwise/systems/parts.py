"""The optional parts of a system: its estimate, planner, tuner, calibrator and paper."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from rackwise.engine.policy import Policy
from rackwise.engine.world import World
from rackwise.results.design import Design
from rackwise.results.schedule import SearchReport
from rackwise.results.validation import Comparison
from rackwise.scenario.base import Scenario
from rackwise.scenario.brief import Needs

if TYPE_CHECKING:
    from rackwise.orders.logs.reading import DeviceLog
    from rackwise.orders.task_list import TaskList, TaskSource
    from rackwise.systems.mechanisms import Machinery

S = TypeVar("S", bound=Scenario)
# This makes fresh policies for each aisle, by key.
Policies = Callable[[World], Sequence[Mapping[str, Policy]]]


@dataclass(frozen=True)
class Estimate:
    """The figures of a queueing model, by metric. An overloaded system has no cycle times."""

    figures: Mapping[str, float]
    overloaded: bool
    warnings: Sequence[str]
    policy: Mapping[str, Any] | None = None


@dataclass(frozen=True)
class Estimator(Generic[S]):
    """A queueing model, which `estimate` and `design` need.

    Each function takes a scenario, and last whether to use the paper's model in place of our own.

    Attributes:
        estimate: Returns the figures at the scenario's rate, or with its backlog.
        capacity: Returns the rate at which a device reaches `demand.max_utilization`, and which
            kind of device that is.
        fleets: Returns the fleets that are worth trying in the scenario's rack, in order of size.
            It takes the scenario alone.
        capacity_warnings: Returns warnings on the capacity, which it also takes.
    """

    estimate: Callable[[S, bool], Estimate]
    capacity: Callable[[S, bool], tuple[float, str]]
    fleets: Callable[[S], Sequence[int]]
    capacity_warnings: Callable[[S, float, bool], Iterable[str]] | None = None


@dataclass(frozen=True)
class PlanRequest:
    """A task list and how to plan it."""

    tasks: "TaskSource"
    stock: "TaskSource | None"
    method: str
    time_limit: float
    any_slot: bool
    policies: Policies


@dataclass(frozen=True)
class Plan:
    """A timed plan. `slots` and `finished` have one entry for each task; `steps` are trace rows."""

    scenario: Scenario
    tasks: "TaskList"
    slots: Sequence[str]
    finished: Sequence[float]
    steps: Sequence[Sequence[Any]]
    figures: Mapping[str, float]
    overruled: int  # This counts the choices that a wait limit took from a policy.
    lower_bound: float
    search: SearchReport | None
    warnings: Sequence[str]


@dataclass(frozen=True)
class Planner(Generic[S]):
    """What `schedule` needs. `methods` are the values that `PlanRequest.method` may have."""

    methods: Sequence[str]
    plan: Callable[[S, PlanRequest], Plan]


@dataclass(frozen=True)
class Tuner(Generic[S]):
    """Finds the weights of a rule by pilot runs, where a scenario leaves them out.

    Attributes:
        is_needed: Returns whether the scenario has weights to find.
        tune: Returns the scenario with the weights for which a judge gives the least. The judge
            takes a trial scenario, and the share of the search that is done.
    """

    is_needed: Callable[[S], bool]
    tune: Callable[[S, Callable[[S, float], float]], S]


@dataclass(frozen=True)
class Calibrator(Generic[S]):
    """What `calibrate` needs. `machinery` says what each command of a log asked of its device."""

    machinery: Callable[[S, "DeviceLog"], "Machinery"]


@dataclass(frozen=True)
class Studies:
    """What a system may run to recompute its paper.

    Attributes:
        search: Runs `design` with the published model, given needs, a scenario and what to vary.
        estimate: Returns the figures of the published estimate.
        simulate: Returns the mean figures of each scenario.
    """

    search: Callable[[Needs, Scenario, Mapping[str, Any]], Design]
    estimate: Callable[[Scenario], Mapping[str, float]]
    simulate: Callable[[Sequence[Scenario]], Sequence[Mapping[str, float]]]


@dataclass(frozen=True)
class Paper:
    """What `validate` needs. `compare` returns its citation, and its figures beside ours."""

    compare: Callable[[Studies], tuple[str, list[Comparison]]]
