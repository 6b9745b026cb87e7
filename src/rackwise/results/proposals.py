"""The parts of a study of whole warehouses: each technology's best, and what would change it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rackwise.results.candidates import Candidate

# Every technology pays the same for these, so their ranges say nothing about which is cheaper.
SHARED_PRICES = ("cost.per_workstation", "cost.per_conveyor_metre", "cost.fixed")


@dataclass(frozen=True)
class PlanYear:
    """One year of a plan of purchases. What is `bought` is paid at the year's start.

    Attributes:
        demand: The demand as a multiple of the first year's.
        bought: How many aisles, vehicles, lifts and workstations are added.
        running_cost: The wages, floor, maintenance and energy of the year.
        meets_needs: False once nothing that the hall has room for would be enough.
    """

    year: int
    demand: float
    settings: Mapping[str, Any]
    bought: Mapping[str, int]
    investment: float
    running_cost: float
    meets_needs: bool = True


@dataclass(frozen=True, kw_only=True)
class Proposal(Candidate):
    """The cheapest design of one technology. `simulated` is from seeds that the search never met.

    Attributes:
        confidence: The chance that its true means meet the needs, or None without simulation.
        runs, runs_met: How many such runs there were, and how many met every need by themselves.
        nearest_need: The need that it meets by least, in words.
        cost_range: Between these lies its cost in 8 of 10 draws from the price ranges.
        win_share: The share of those draws in which it is the cheapest.
        figures: What it takes from the catalogue or from the brief, each with its source.
    """

    layout: Mapping[str, Any]
    confidence: float | None
    runs: int
    runs_met: int
    nearest_need: str
    investment_by_part: Mapping[str, float]
    annual_cost_by_part: Mapping[str, float]
    cost_range: tuple[float, float]
    win_share: float
    has_placeholder_prices: bool
    figures: Mapping[str, Mapping[str, Any]]
    plan: Sequence[PlanYear] = field(default=())

    def to_dict(self) -> dict[str, Any]:
        own = Proposal.__dataclass_fields__.keys() - Candidate.__dataclass_fields__.keys()
        details = {name: value for name, value in vars(self).items() if name in own}
        details |= {"cost_range": list(self.cost_range), "plan": list(map(vars, self.plan))}
        return super().to_dict() | details


@dataclass(frozen=True)
class Driver:
    """Something that the design is sized for, and what would be saved without it.

    `saving` is by the brief's objective, and `settings` are those of the cheaper design.
    """

    what: str
    saving: float
    settings: Mapping[str, Any] | None


@dataclass(frozen=True)
class Change:
    """A change to a brief that nothing meets, with which the technology `option` would meet it.

    `key` and `value` are given if it is a change of one key. `size` is the relative size of
    that change, or of the hall's volume.
    """

    what: str
    option: str
    key: str | None = None
    value: float | None = None
    size: float | None = None
