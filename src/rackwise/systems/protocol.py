"""All that the studies and the front ends know of a system."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from rackwise.engine.policy import Policy, PolicyGuard
from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.results.metrics import MetricKind
from rackwise.scenario.base import Scenario
from rackwise.scenario.storage import FLOW_SECTIONS
from rackwise.support.errors import InputError
from rackwise.systems.catalogue import Entry
from rackwise.systems.drawing import Drawing
from rackwise.systems.equipment import Equipment
from rackwise.systems.parts import Calibrator, Estimator, Paper, Planner, Tuner
from rackwise.systems.workloads.base import Workload
from rackwise.systems.workloads.drifting import Drifting
from rackwise.systems.workloads.replayed import LineReplay
from rackwise.systems.workloads.stocked import Backlog, Rate

S = TypeVar("S", bound=Scenario)


@dataclass(frozen=True)
class Decision:
    """A key that names a policy, with its base class, our rules, and the guard around a user's.

    Each store has its own copy of a policy under `[control]`. Any other serves the whole warehouse.
    """

    key: str
    base: type[Policy]
    rules: Sequence[type[Policy]]
    guard: Callable[[PolicyGuard], Policy]
    section: str = "control"

    @property
    def setting(self) -> str:
        return f"{self.section}.{self.key}"


def chosen_rules(decisions: Sequence[Decision], scenario: Scenario) -> dict[str, str]:
    """Returns the name that the scenario gives for each decision, by its key."""
    return {d.key: getattr(getattr(scenario, d.section), d.key) for d in decisions}


@dataclass(frozen=True)
class Keys:
    """The keys of a system's scenario that the studies change, by what they mean.

    Attributes:
        fleet: The number of vehicles.
        length: What `design` trims until the rack just holds the slots. The two grow in step.
        width, height: What `design` also varies to lay a rack out in a hall.
        counts: Other things of which one can buy more.
        built_in: What makes it another machine, which cannot be changed once it is built. A search
            gives each such build its own trials, since the estimate may favour one of them.
        speeds: The speeds and accelerations that a better machine would raise.
        times: The handling times that a better machine would shorten.
        pick_time: The seconds for a pick, if the model has pickers.
        order_sizes: The lines of an order, if the model's requests are whole orders.
        buffers: The size of buffers that can block, which may be "unlimited".
        rules: For each key, a rule that is worth a trial when a run falls behind.
    """

    fleet: str
    length: str = "rack.columns"
    width: str = "rack.aisles"
    height: str = "rack.tiers"
    counts: Sequence[str] = ()
    built_in: Sequence[str] = ()
    speeds: Sequence[str] = ()
    times: Sequence[str] = ()
    pick_time: str | None = None
    order_sizes: str | None = None
    buffers: str | None = None
    rules: Mapping[str, str] = field(default_factory=dict)


class System(ABC, Generic[S]):
    """A storage technology. What is not abstract has the answer that suits most systems.

    Attributes:
        assumptions: What its simulation takes for granted, in sentences for a report.
        leaves_out: What its model and its costs do not cover, which a comparison should mention.
        limiting_devices: The kinds of device whose utilization limits the capacity.
        metrics: The metrics that it has besides the common ones.
        effort: About how many times as long its simulation takes for a load as a shuttle aisle's.
            A search makes fewer runs of a slow one.
        estimator, planner, tuner, calibrator, paper: Its optional parts. A command that needs one
            which is missing says that it does not apply.
    """

    scenario_type: type[S]
    title: str
    assumptions: Sequence[str]
    leaves_out: str
    keys: Keys
    limiting_devices: Sequence[str]
    decisions: Sequence[Decision] = ()
    metrics: Sequence[MetricKind] = ()
    effort: float = 1.0
    estimator: Estimator[S] | None = None
    planner: Planner[S] | None = None
    tuner: Tuner[S] | None = None
    calibrator: Calibrator[S] | None = None
    paper: Paper | None = None

    @property
    def storage_system(self) -> "System[Any]":
        """The technology without any flow around it."""
        return self

    @property
    def catalogue(self) -> Mapping[str, Entry]:
        """Its generic equipment by the kind of load, with which it joins every design study."""
        return {}

    @abstractmethod
    def example(self) -> S:
        """Returns a realistic scenario, with placeholder prices."""

    @abstractmethod
    def equipment(self, scenario: S) -> Equipment:
        """Returns what the design consists of."""

    @abstractmethod
    def drawing(self, scenario: S) -> Drawing:
        """Returns what never moves in a picture of it."""

    @abstractmethod
    def build(
        self, scenario: S, world: World, policies: Sequence[Mapping[str, Policy]], /
    ) -> list[Store]:
        """Sets up one store for each set of policies."""

    def workload(self, scenario: S) -> Workload:
        """Returns what drives a run with the scenario's kind of demand."""
        if scenario.demand.kind == "orders":
            return LineReplay()
        if scenario.inbound_rate is not None:
            return Drifting()
        return Backlog() if scenario.demand.kind == "max" else Rate()

    def derived(self, scenario: S) -> Mapping[str, object]:
        """Returns the values of keys that were left out and follow from others."""
        return {}

    def rack_alone(self, scenario: S) -> tuple[Mapping[str, object], Mapping[str, str]]:
        """Returns how to estimate the rack of a warehouse that has workstations.

        These are the keys to change once the workstations are left out, and the true name of each
        kind of device that then stands for another.
        """
        return {}, {}

    def warnings(self, scenario: S) -> list[str]:
        """Returns a warning for each setting that has no effect, or not the expected one."""
        return []

    def diagnose(
        self, scenario: S, figures: Mapping[str, float], busiest: str
    ) -> tuple[str, list[str]]:
        """Returns what limits a simulation, and warnings on its figures that only it can give.

        `busiest` is the kind of device that is busiest, which is what mostly limits.
        """
        return busiest, []


def estimator_of(system: System[Any], scenario: Scenario) -> Estimator[Any]:
    """Returns the system's estimator, or refuses the study that needs one."""
    if system.estimator is None:
        raise InputError(f"The {scenario.system} system has no estimate. Simulate it instead.")
    return system.estimator


def without_the_flow(storage: System[Any], scenario: S) -> S:
    """Returns the rack of a warehouse by itself, under random requests, for its estimate."""
    of_the_whole = ("demand", "cost", "run", "site", "clearances", "needs")
    alone = scenario.replace(dict.fromkeys(("workstations", *FLOW_SECTIONS, *of_the_whole)))
    demand = {"fill": scenario.demand.fill, "arrivals": "poisson", "rate": 1}
    return alone.replace({**storage.rack_alone(scenario)[0], "demand": demand})
