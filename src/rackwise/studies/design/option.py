"""One option of a brief, as the search uses it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from rackwise.results.result import Metric, plain_metrics
from rackwise.scenario.base import Scenario
from rackwise.studies.costs import bill_of
from rackwise.systems.equipment import Equipment
from rackwise.systems.parts import Estimator
from rackwise.systems.protocol import System, estimator_of
from rackwise.systems.registry import find_system


@dataclass(frozen=True)
class Option:
    """One technology of a brief. If it cannot be compared with the others, `excluded` says why."""

    name: str
    base: Scenario
    vary: Mapping[str, Any]
    pick_time: float | None = None  # for pickers that its own model leaves out
    lines_per_request: float = 1.0
    excluded: str | None = None

    @cached_property
    def system(self) -> System[Any]:
        return find_system(self.base.system)

    @property
    def estimator(self) -> Estimator[Any]:
        return estimator_of(self.system, self.base)

    def outside_pickers(self, rate: float, limit: float) -> int:
        return math.ceil(rate * self.pick_time / 3600 / limit - 1e-9) if self.pick_time else 0

    def costs(self, scenario: Scenario, equipment: Equipment) -> dict[str, Metric]:
        """Returns the costs, with the pickers that the scenario's rate needs."""
        demand = scenario.demand
        extra = self.outside_pickers(demand.grown_rate, demand.max_utilization)
        return plain_metrics(bill_of(scenario, equipment, extra).totals)
