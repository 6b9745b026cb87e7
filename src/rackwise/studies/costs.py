"""What a design costs."""

from collections.abc import Mapping
from dataclasses import dataclass

from rackwise.results.result import Metric, plain_metrics
from rackwise.scenario.base import Scenario
from rackwise.scenario.sections import Cost
from rackwise.scenario.storage import StorageScenario
from rackwise.systems.equipment import Equipment
from rackwise.systems.layout import layout_of

HOURS_A_YEAR = 8760
# Each price has the part of the investment that it belongs to, and what it counts. A system
# need not have all of them.
PRICED = {
    "per_aisle": ("rack", "aisles"),
    "per_tier": ("rack", "tiers"),
    "per_slot": ("rack", "slots"),
    "per_conveying_slot": ("rack", "conveying_slots"),
    "per_vehicle": ("vehicles", "vehicles"),
    "per_extra_load": ("vehicles", "extra_loads"),
    "per_extra_depth": ("vehicles", "extra_depths"),
    "per_lift": ("lifts", "lifts"),
    "per_workstation": ("workstations", "workstations"),
    "per_conveyor_metre": ("conveyor", "conveyor"),
}


@dataclass(frozen=True)
class Bill:
    """The costs of a design.

    Attributes:
        purchases: The investment, by the key of each price.
        running: The wages, floor, maintenance and energy of one year.
    """

    terms: Cost
    purchases: Mapping[str, float]
    running: Mapping[str, float]

    @property
    def investment(self) -> float:
        return sum(self.purchases.values())

    @property
    def investment_by_part(self) -> dict[str, float]:
        parts: dict[str, float] = {}
        for price, amount in self.purchases.items():
            part = PRICED[price][0] if price in PRICED else "controls"
            parts[part] = parts.get(part, 0.0) + amount
        return parts

    @property
    def annuity(self) -> float:
        """The share of the investment that pays it off in each of `cost.years`, with interest."""
        years, interest = self.terms.years or 1, self.terms.interest
        discount = 1 - (1 + interest) ** -years
        return float(interest / discount if discount else 1 / years)

    @property
    def annual_by_part(self) -> dict[str, float]:
        return {"capital": self.investment * self.annuity, **self.running}

    @property
    def totals(self) -> dict[str, float]:
        """The investment, if there are prices, and the annual cost, if `cost.years` is given."""
        totals = {"investment": self.investment} if self.investment else {}
        if self.terms.years:
            totals["annual_cost"] = sum(self.annual_by_part.values())
        return totals


def bill_of(scenario: Scenario, equipment: Equipment, more_people: float = 0) -> Bill:
    """Returns the costs. Wages are paid for all of the working time, whether there is work or not.

    `more_people` are those who are paid besides the equipment's pickers.
    """
    cost = scenario.cost
    purchases = {
        price: getattr(cost, price, 0.0) * getattr(equipment, counted)
        for price, (_, counted) in PRICED.items()
    } | {"fixed": cost.fixed}
    wage = cost.picker_per_year + cost.wage_per_hour * HOURS_A_YEAR * scenario.working_share
    area = layout_of(scenario, equipment).area if cost.floor_per_year else 0.0
    running = {
        "wages": wage * (equipment.pickers + more_people),
        "floor": cost.floor_per_year * area,
        "maintenance": cost.maintenance * sum(purchases.values()),
        "energy": cost.energy_per_kwh * cost.kwh_per_year,
    }
    return Bill(cost, purchases, running)


def decanters_of(scenario: Scenario, metrics: Mapping[str, Metric]) -> float:
    """Returns how many people are paid at goods-in."""
    decanters = float(metrics.get("decanters", 0))
    if decanters and isinstance(scenario, StorageScenario):
        return scenario.stock.decanters or decanters
    return decanters


def costs_of(
    scenario: Scenario, equipment: Equipment, metrics: Mapping[str, Metric]
) -> dict[str, Metric]:
    """Returns the costs of a scenario as metrics, with wages for the people at goods-in."""
    return plain_metrics(bill_of(scenario, equipment, decanters_of(scenario, metrics)).totals)
