"""One option of a brief, as the search uses it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from rackwise.results.result import Metric
from rackwise.scenario.base import Scenario
from rackwise.studies.costs import cost_metrics
from rackwise.systems.protocol import Equipment, System
from rackwise.systems.registry import find_system


@dataclass(frozen=True)
class Option:
    """`excluded` says why it cannot be compared with the others, if it cannot."""

    name: str
    base: Scenario
    vary: Mapping[str, Any]
    pick_time: float | None = None  # for pickers that its own model leaves out
    lines_per_request: float = 1.0
    excluded: str | None = None

    @property
    def system(self) -> System[Any]:
        return find_system(self.base.system)

    def outside_pickers(self, rate: float, limit: float) -> int:
        return math.ceil(rate * self.pick_time / 3600 / limit - 1e-9) if self.pick_time else 0

    def costs(self, scenario: Scenario, equipment: Equipment) -> dict[str, Metric]:
        """At the scenario's rate."""
        demand = scenario.demand
        extra = self.outside_pickers(demand.grown_rate, demand.max_utilization)
        return cost_metrics(scenario.cost, equipment, extra)
