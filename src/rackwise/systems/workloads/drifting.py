"""The steady workload of a rack whose storages have a rate of their own."""

from dataclasses import dataclass, replace
from typing import Self

from rackwise.demand.drift import HELD_BACK, DriftDemand
from rackwise.engine.demand import Demand
from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.scenario.base import Scenario
from rackwise.scenario.sections import DEFAULT_HOURS
from rackwise.support.errors import InputError
from rackwise.systems.equipment import Equipment
from rackwise.systems.workloads.base import Outcome, Report, final_fill
from rackwise.systems.workloads.steady import arrivals_at, arrivals_for
from rackwise.systems.workloads.stocked import Stocked

_WARMUP_HOURS = 1.0
_WARMUP_DRIFT = 0.05  # of the way to a full or an empty rack


@dataclass(frozen=True, kw_only=True)
class Drifting(Stocked):
    """Loads come in at `demand.storage_rate`, whatever leaves, so the stock rises or falls.

    Attributes:
        room: The loads that each store can hold, once the stock has been dealt.
    """

    room: int = 0

    def resolve(
        self, scenario: Scenario, equipment: Equipment
    ) -> tuple[dict[str, object], list[str]]:
        changes, warnings = super().resolve(scenario, equipment)
        run, loads = scenario.run, equipment.loads(scenario.demand.fill)
        if not scenario.inbound_rate and (run.cycles or 0) + (run.warmup_cycles or 0) > loads:
            raise InputError(
                f"run.cycles and run.warmup_cycles ask for more retrievals than the {loads:,} loads"
                " in stock, and with demand.storage_rate = 0 no others come. Lower them, or give"
                " run.hours."
            )
        if drift := _drift(scenario):
            moves, end = ("rises", "full") if drift > 0 else ("falls", "empty")
            warnings.append(
                f"With demand.storage_rate, the stock {moves} by {abs(drift):,.6g} loads an hour,"
                f" so the rack is {end} after about {_hours_to_the_limit(scenario, equipment):,.1f}"
                " hours. The figures hold only for a shorter time than that."
            )
        return changes, warnings

    def stocked(self, scenario: Scenario, equipment: Equipment) -> Self:
        room = equipment.usable_slots // equipment.stores
        return replace(super().stocked(scenario, equipment), room=room)

    def fixed_warmup(self, scenario: Scenario, equipment: Equipment) -> tuple[float, str] | None:
        """Returns a warm-up that lets the queues form, and hardly changes the stock."""
        run = scenario.run
        length = run.cycles / scenario.demand.grown_rate if run.cycles else run.hours
        hours = min(_WARMUP_HOURS, (length or DEFAULT_HOURS) / 10)
        if _drift(scenario):
            hours = min(hours, _WARMUP_DRIFT * _hours_to_the_limit(scenario, equipment))
        return round(hours, 3), "kept short, since the stock drifts"

    def demand_for(self, scenario: Scenario, world: World, aisle: int, store: Store) -> Demand:
        [retrievals], storages = arrivals_for(scenario, world, aisle, "retrievals"), None
        if rate := scenario.inbound_rate:
            # A number that no aisle has keeps the counts apart from those of the retrievals.
            stores = len(world.stores)
            [storages] = arrivals_at(
                rate / stores, scenario.demand, world, stores + aisle, "storages"
            )
        stock = self.stock_of(world, aisle, store)
        return DriftDemand(world.ledger, store, aisle, stock, self.room, storages, retrievals)

    def run(self, scenario: Scenario, world: World, report: Report) -> Outcome:
        outcome = super().run(scenario, world, report)
        figures = dict(outcome.figures)
        figures["rack_full"] = figures.pop(HELD_BACK, 0.0)
        figures["final_fill"] = final_fill(world, self.in_rack * len(world.stores))
        return replace(outcome, figures=figures)


def _drift(scenario: Scenario) -> float:
    """Returns the loads by which the stock rises in an hour."""
    return (scenario.inbound_rate or 0.0) - scenario.demand.grown_rate


def _hours_to_the_limit(scenario: Scenario, equipment: Equipment) -> float:
    """Returns how long a stock that drifts takes to fill the rack or to run out."""
    drift, loads = _drift(scenario), equipment.loads(scenario.demand.fill)
    return (equipment.usable_slots - loads if drift > 0 else loads) / abs(drift)
