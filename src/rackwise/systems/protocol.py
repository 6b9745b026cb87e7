"""All that studies and front ends know of a system."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

from rackwise.engine.demand import Store
from rackwise.engine.policy import Policy, Referee
from rackwise.engine.world import World
from rackwise.scenario.base import Scenario

MOST_SLOTS = 10_000_000

S = TypeVar("S", bound=Scenario)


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
    floor_area: float


class System(Protocol[S]):
    @property
    def scenario_type(self) -> type[S]: ...

    @property
    def decisions(self) -> Sequence[Decision]: ...

    def example(self) -> S:
        """A realistic scenario, with placeholder prices."""

    def derived(self, scenario: S) -> Mapping[str, object]:
        """The values of the system's own keys that were left out and follow from others."""

    def equipment(self, scenario: S) -> Equipment: ...

    def caveats(self, scenario: S) -> list[str]:
        """A warning for each setting that the simulation does not follow."""

    def build(
        self, scenario: S, world: World, policies: Sequence[Mapping[str, Policy]], /
    ) -> list[Store]:
        """Sets up one store for each aisle's policies."""
