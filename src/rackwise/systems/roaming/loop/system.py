"""The loop behind the protocol."""

from collections.abc import Mapping, Sequence
from typing import Any

from rackwise.engine.demand import Store
from rackwise.engine.world import World
from rackwise.results.validation import Comparison
from rackwise.systems.drawing import Drawing, Shape
from rackwise.systems.protocol import Equipment, Estimate, Studies, System
from rackwise.systems.roaming import control
from rackwise.systems.roaming.core.loop import Loop, Times
from rackwise.systems.roaming.loop import estimate, validation
from rackwise.systems.roaming.loop.scenario import LoopScenario
from rackwise.systems.roaming.sections import MOST_SHUTTLES


class LoopSystem(System[LoopScenario]):
    scenario_type = LoopScenario
    title = "Shuttles on one lift"
    assumptions = (
        "Travel and lift times are drawn at random from the given ranges; there is no rack.",
    )
    cycle_parts = ("travel_time", "conflict_wait", "sequence_wait", "lift_wait", "lift_time")
    decisions = control.DECISIONS
    draws_from_stock = False
    leaves_out = "the rack, pickers and conveyors"
    fleet_key = "shuttles.count"
    limiting_devices = ("shuttles", "lifts")

    def drawing(self, scenario: LoopScenario) -> Drawing:
        rows = scenario.shuttles.count
        shapes = [Shape("rail", 0, row - 0.1, 30, 0.2) for row in range(rows)]
        shapes.append(Shape("station", 29, -0.7, 2, rows + 0.4, label="Waiting"))
        shapes.append(Shape("lift", 34, -0.7, 2, rows + 0.4, label="Lift"))
        spans = {"move": (0, 30), "delay": (0, 0), "wait": (30, 30), "ride": (35, 35)}
        return Drawing("sketch", shapes, (1, 1), spans=spans, first_rows={"shuttle": 0})

    def example(self) -> LoopScenario:
        prices = {"per_vehicle": 15_000, "per_lift": 50_000}
        return validation.paper_scenario().replace({"cost": prices, "demand.arrivals": "poisson"})

    def equipment(self, scenario: LoopScenario) -> Equipment:
        no_rack = dict.fromkeys(("aisles", "tiers", "slots", "usable_slots"), 0)
        no_size = dict.fromkeys(("length", "width", "height"), 0)
        return Equipment(stores=1, vehicles=scenario.shuttles.count, lifts=1, **no_rack, **no_size)

    def fleets(self, scenario: LoopScenario) -> Sequence[int]:
        away = scenario.times.travel.mean + scenario.conflicts.per_cycle
        busy = 1 + away / scenario.times.lift.moments.mean
        return range(1, min(round(3 * busy), MOST_SHUTTLES) + 1)

    def estimate(self, scenario: LoopScenario, published: bool) -> Estimate:
        return estimate.estimate(scenario, published)

    def capacity(self, scenario: LoopScenario, published: bool) -> tuple[float, str]:
        rate, device = estimate.network_of(scenario).capacity(scenario.demand.max_utilization)
        return 3600 * rate, device

    def build(
        self, scenario: LoopScenario, world: World, policies: Sequence[Mapping[str, Any]], /
    ) -> list[Store]:
        times, rules, count = scenario.times, scenario.control, scenario.shuttles.count
        travel = [(times.fixed, times.fixed), times.cross_aisle.ends, times.aisle.ends]
        lift_time = times.lift.moments.mean
        loop = Loop(
            world=world,
            shuttles=count,
            outlook=control.outlooks_of(rules, 1, count, lift_time)[0],
            policy=control.rule_of(rules, policies[0], lift_time),
            in_sequence=rules.delivery_order != "none",
            times=Times(travel, times.lift.ends, world.stream("times")),
            conflicts=control.holdups_of(scenario.conflicts, world),
        )
        return [loop]

    def comparisons(self, studies: Studies) -> tuple[str, list[Comparison]]:
        return validation.comparisons(studies)

    def caveats(self, scenario: LoopScenario) -> list[str]:
        warnings = list(
            control.caveats(scenario.control, scenario.control.delivery_order != "none")
        )
        cost = scenario.cost
        if cost.per_aisle or cost.per_tier or cost.per_slot or cost.floor_per_year:
            warnings.append("The loop has no rack, so only its shuttles and its lift are priced.")
        return warnings

    def derived(self, scenario: LoopScenario) -> Mapping[str, object]:
        step = control.index_step(scenario.control, scenario.times.lift.moments.mean)
        backlog = scenario.shuttles.count + scenario.control.horizon
        is_max = scenario.demand.kind == "max"
        return {"control.index_step": step} | ({"demand.backlog": backlog} if is_max else {})


SYSTEM = LoopSystem()
