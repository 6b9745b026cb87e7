"""What a design costs."""

from rackwise.results.result import Metric, plain_metrics
from rackwise.scenario.sections import Cost
from rackwise.systems.equipment import Equipment


def cost_metrics(cost: Cost, equipment: Equipment, more_pickers: int = 0) -> dict[str, Metric]:
    """Returns the investment, if there are prices, and the annual cost, if `years` is given.

    The annual cost is the investment's annuity plus rent and wages.
    """
    investment = (
        cost.per_aisle * equipment.aisles
        + cost.per_tier * equipment.tiers
        + cost.per_slot * equipment.slots
        + cost.per_vehicle * equipment.vehicles
        + cost.per_lift * equipment.lifts
    )
    metrics = {"investment": investment} if investment else {}
    if cost.years:
        discount = 1 - (1 + cost.interest) ** -cost.years
        annuity = cost.interest / discount if discount else 1 / cost.years
        annual = investment * annuity + cost.floor_per_year * equipment.length * equipment.width
        annual += cost.picker_per_year * (equipment.pickers + more_pickers)
        metrics["annual_cost"] = annual
    return plain_metrics(metrics)
