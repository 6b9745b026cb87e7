"""What a design costs."""

from collections.abc import Mapping

from rackwise.results.result import Metric, plain_metrics
from rackwise.scenario.base import Scenario
from rackwise.scenario.sections import Cost
from rackwise.scenario.storage import StorageScenario
from rackwise.systems.equipment import Equipment

_HOURS_A_YEAR = 8760


def costs_of(
    scenario: Scenario, equipment: Equipment, metrics: Mapping[str, Metric]
) -> dict[str, Metric]:
    """Returns the costs of a scenario, with wages for its shifts and for the people at goods-in."""
    decanters = float(metrics.get("decanters", 0))
    if decanters and isinstance(scenario, StorageScenario):
        decanters = scenario.stock.decanters or decanters
    return cost_metrics(scenario.cost, equipment, decanters, scenario.working_share)


def cost_metrics(
    cost: Cost, equipment: Equipment, more_people: float = 0, working_share: float = 1
) -> dict[str, Metric]:
    """Returns the investment, if there are prices, and the annual cost, if `years` is given.

    The annual cost is the investment's annuity plus rent and wages. Wages are paid for all of the
    `working_share` of the year, whether there is work or not.
    """
    investment = (
        cost.per_aisle * equipment.aisles
        + cost.per_tier * equipment.tiers
        + cost.per_slot * equipment.slots
        + cost.per_vehicle * equipment.vehicles
        + cost.per_lift * equipment.lifts
        + cost.per_workstation * equipment.workstations
        + cost.per_conveyor_metre * equipment.conveyor
    )
    metrics = {"investment": investment} if investment else {}
    if cost.years:
        discount = 1 - (1 + cost.interest) ** -cost.years
        annuity = cost.interest / discount if discount else 1 / cost.years
        annual = investment * annuity + cost.floor_per_year * equipment.length * equipment.width
        wage = cost.picker_per_year + cost.wage_per_hour * _HOURS_A_YEAR * working_share
        annual += wage * (equipment.pickers + more_people)
        metrics["annual_cost"] = annual
    return plain_metrics(metrics)
