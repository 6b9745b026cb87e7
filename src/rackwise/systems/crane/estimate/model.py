"""The model of one crane, which is built once and then serves every rate."""

from dataclasses import dataclass, field
from functools import lru_cache

from rackwise.systems.crane.estimate.actual import Aisle, aisle_of
from rackwise.systems.crane.estimate.ages import Gaps
from rackwise.systems.crane.estimate.fitted import Fitted
from rackwise.systems.crane.estimate.published import published_level
from rackwise.systems.crane.estimate.queues import CraneQueues
from rackwise.systems.crane.scenario import CraneScenario

# The chain's few weights cannot follow more regular arrivals, least of all in batches.
_LEAST_VARIABILITY, _LEAST_FOR_BATCHES = 0.3, 0.5


@dataclass(frozen=True)
class Model:
    """The queues of one crane. `aisle` is None in the published model."""

    queues: CraneQueues
    aisle: Aisle | None


@dataclass(frozen=True)
class _Inputs:
    """A scenario, which equals any other with the same `settings`."""

    scenario: CraneScenario = field(compare=False)
    settings: tuple[object, ...]


def model_of(scenario: CraneScenario, published: bool, is_flat_out: bool, fitted: Fitted) -> Model:
    """Returns the model for "max", or else the one for any rate."""
    demand = scenario.demand
    stock = demand.fill, demand.skus, demand.skew, demand.kind == "orders"
    arrivals = demand.arrivals, demand.gap_variability, demand.window_hours
    settings = scenario.rack, scenario.cranes, scenario.control, scenario.estimate, stock, arrivals
    return _model(_Inputs(scenario, settings), published, is_flat_out, fitted)


@lru_cache(maxsize=16)
def _model(inputs: _Inputs, published: bool, is_flat_out: bool, fitted: Fitted) -> Model:
    scenario, demand = inputs.scenario, inputs.scenario.demand
    least = _LEAST_VARIABILITY if scenario.cranes.loads == 1 else _LEAST_FOR_BATCHES
    variability = max(demand.gap_variability, least)
    gaps, window = Gaps(variability, demand.arrivals == "poisson"), 3600 * demand.window_hours
    if published:
        return Model(CraneQueues([published_level(scenario)], gaps, window, 0.0), None)
    aisle = aisle_of(scenario, is_flat_out, fitted)
    levels = [aisle.level(1.0)] if is_flat_out else aisle.levels(gaps)
    return Model(CraneQueues(levels, gaps, window, aisle.bursts), aisle)
