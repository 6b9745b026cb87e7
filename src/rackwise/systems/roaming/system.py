"""Roaming shuttles behind the protocol."""

from collections.abc import Mapping, Sequence
from typing import Any

from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.results.validation import Comparison
from rackwise.systems.catalogue import Entry, entries_of
from rackwise.systems.drawing import Drawing
from rackwise.systems.equipment import Equipment
from rackwise.systems.parts import Estimator, Paper, Studies
from rackwise.systems.protocol import Keys, System
from rackwise.systems.roaming import control, validation
from rackwise.systems.roaming.building import build_store, mean_times
from rackwise.systems.roaming.drawing import draw
from rackwise.systems.roaming.estimate import estimator as estimate
from rackwise.systems.roaming.maps import counts_of
from rackwise.systems.roaming.metrics import METRICS
from rackwise.systems.roaming.scenario import RoamingScenario
from rackwise.systems.roaming.sections import MOST_SHUTTLES
from rackwise.systems.shared.grids.grid import CELLS_PER_AISLE
from rackwise.systems.workloads.base import Workload
from rackwise.systems.workloads.replayed import LineReplay
from rackwise.systems.workloads.stocked import Backlog

_EXAMPLE = {
    "format": 1,
    "system": "roaming",
    "rack": {
        "tiers": 4,
        "tier_height": 0.6,
        "aisles": 8,
        "columns": 20,
        "cross_aisles": 3,
        "column_width": 0.8,
        "aisle_pitch": 2.4,
    },
    "shuttles": {"count": 30, "speed": 2, "acceleration": 1, "turn_time": 2, "handling_time": 4},
    "lifts": {"count": 4, "speed": 2, "acceleration": 1.5, "handling_time": 2, "station_time": 4},
    "control": {"scheduling": "fcfs", "delivery_order": "routing"},
    "demand": {"rate": "max", "arrivals": "poisson", "fill": 0.85},
    "run": {"cycles": 5000, "replications": 5, "seed": 1},
}


def _fleets(scenario: RoamingScenario) -> Sequence[int]:
    """Up to twice as many as would keep the lifts busy if none had to wait."""
    times = mean_times(scenario)
    busy = len(scenario.tier_map.lifts) * (1 + times.dual / times.lift.mean)
    return range(1, min(round(2 * busy), scenario.most_shuttles, MOST_SHUTTLES) + 1)


def _capacity(scenario: RoamingScenario, published: bool) -> tuple[float, str]:
    rate, device = estimate.network_of(scenario).capacity(scenario.demand.max_utilization)
    return 3600 * rate, device


def _compare(studies: Studies) -> tuple[str, list[Comparison]]:
    return validation.comparisons(studies, RoamingScenario.model_validate(_EXAMPLE))


def _findings(scenario: RoamingScenario, figures: Mapping[str, float]) -> list[str]:
    if _is_crowded(figures):
        lost = f"{figures['conflict_wait']:,.0f} s"
        finding = (
            f"The tiers limit the throughput: shuttles lose {lost} of each cycle to one another"
            f"{' and to delays' if scenario.delays.per_cycle else ''}."
        )
        advice = (
            "Faster lifts would not help, and fewer shuttles may do as much or more. Try more"
            " tiers or cross-aisles."
        )
    elif figures["lanes_full"] >= 0.1 and figures["utilization.lifts"] <= 0.93:
        finding = (
            f"Shuttles are held back {figures['lanes_full']:.0%} of the time for want of a"
            " waiting place."
        )
        mend = "Draw longer lanes" if scenario.rack.layout else "Raise lifts.waiting_places"
        advice = f"{mend}, or do with fewer shuttles."
    else:
        return []
    # Advice on an order file comes from trial runs alone.
    return [finding if scenario.demand.kind == "orders" else f"{finding} {advice}"]


class RoamingSystem(System[RoamingScenario]):
    scenario_type = RoamingScenario
    title = "Roaming shuttles"
    assumptions = (
        "A place on the rails holds one shuttle, and every route is reserved ahead.",
        "Shuttles ride the lifts to the I/O level, where a retrieval ends.",
    )
    decisions = control.DECISIONS
    leaves_out = "pickers, conveyors and charging"
    keys = Keys(
        fleet="shuttles.count",
        counts=("rack.aisles", "lifts.count"),
        speeds=("shuttles.speed", "shuttles.acceleration", "lifts.speed", "lifts.acceleration"),
        times=(
            "shuttles.turn_time",
            "shuttles.handling_time",
            "lifts.handling_time",
            "lifts.station_time",
        ),
    )
    limiting_devices = ("shuttles", "lifts")
    metrics = METRICS
    effort = 100.0
    estimator = Estimator(estimate.estimate, _capacity, _fleets)
    paper = Paper(_compare)

    @property
    def catalogue(self) -> Mapping[str, Entry]:
        return entries_of(str(__package__))

    def drawing(self, scenario: RoamingScenario) -> Drawing:
        return draw(scenario)

    def example(self) -> RoamingScenario:
        return RoamingScenario.model_validate(_EXAMPLE).replace(
            {"cost": self.catalogue["tote"].prices}
        )

    def equipment(self, scenario: RoamingScenario) -> Equipment:
        rack, plan = scenario.rack, counts_of(scenario.map_text)
        return Equipment(
            stores=1,
            aisles=plan.aisles,
            tiers=plan.aisles * rack.tiers,
            slots=rack.tiers * plan.slots,
            usable_slots=rack.tiers * plan.slots,
            vehicles=scenario.shuttles.count,
            lifts=plan.lifts,
            length=plan.rows * rack.column_width,
            width=plan.columns * rack.aisle_pitch / CELLS_PER_AISLE,
            height=rack.height,
            doors=plan.lifts,
        )

    def build(
        self, scenario: RoamingScenario, world: World, policies: Sequence[Mapping[str, Any]], /
    ) -> list[Store]:
        return [build_store(scenario, world, policies[0])]

    def warnings(self, scenario: RoamingScenario) -> list[str]:
        warnings = list(
            control.setting_warnings(scenario.control, scenario.control.delivery_order != "none")
        )
        if scenario.rack.layout and (scenario.rack.columns or scenario.lifts.waiting_places):
            warnings.append(
                "rack.layout takes the place of rack.aisles, rack.columns, rack.cross_aisles and"
                " lifts.waiting_places. They have no effect."
            )
        if (
            not scenario.rack.layout
            and scenario.rack.cross_aisles > (scenario.rack.columns or 0) + 1
        ):
            warnings.append("rack.cross_aisles is more than fit. There is one after each column.")
        return warnings

    def workload(self, scenario: RoamingScenario) -> Workload:
        if scenario.demand.kind == "orders":
            return LineReplay(keeps_orders_together=True)
        if scenario.demand.kind == "rate":
            return super().workload(scenario)
        stock = round(scenario.demand.fill * self.equipment(scenario).slots)
        return Backlog(ample_backlog=max(1, min(estimate.ample_backlog(scenario), stock)))

    def diagnose(
        self, scenario: RoamingScenario, figures: Mapping[str, float], busiest: str
    ) -> tuple[str, list[str]]:
        return "tiers" if _is_crowded(figures) else busiest, _findings(scenario, figures)

    def derived(self, scenario: RoamingScenario) -> Mapping[str, object]:
        equipment = self.equipment(scenario)
        lift_time = mean_times(scenario).lift.mean
        derived: dict[str, object] = {
            "lifts.count": equipment.lifts,
            "control.index_step": control.index_step(scenario.control, lift_time),
        }
        if not scenario.rack.layout:
            derived["lifts.waiting_places"] = scenario.waiting_places
        return derived


def _is_crowded(figures: Mapping[str, float]) -> bool:
    if not figures.get("travel_time"):  # no cycle has finished
        return False
    lost = figures["conflict_wait"] / figures["travel_time"]
    return (lost > 0.35 or figures["held_up.lifts"] > 0.15) and figures["utilization.lifts"] < 0.9


SYSTEM = RoamingSystem()
