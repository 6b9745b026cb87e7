"""The loop behind the protocol."""

from collections.abc import Mapping, Sequence
from typing import Any

from rackwise.engine.store import Store
from rackwise.engine.world import World
from rackwise.support.errors import InputError
from rackwise.systems.drawing import Drawing, Shape
from rackwise.systems.equipment import Equipment
from rackwise.systems.parts import Estimator, Paper
from rackwise.systems.protocol import Keys, System
from rackwise.systems.roaming import control
from rackwise.systems.roaming.core.loop import Loop, Times
from rackwise.systems.roaming.loop import estimate, validation
from rackwise.systems.roaming.loop.scenario import LoopScenario
from rackwise.systems.roaming.metrics import METRICS
from rackwise.systems.roaming.sections import MOST_SHUTTLES
from rackwise.systems.workloads.bare import Bare
from rackwise.systems.workloads.base import Workload


def _fleets(scenario: LoopScenario) -> Sequence[int]:
    away = scenario.times.travel.mean + scenario.conflicts.per_cycle
    busy = 1 + away / scenario.times.lift.moments.mean
    return range(1, min(round(3 * busy), MOST_SHUTTLES) + 1)


def _capacity(scenario: LoopScenario, published: bool) -> tuple[float, str]:
    rate, device = estimate.network_of(scenario).capacity(scenario.demand.max_utilization)
    return 3600 * rate, device


class LoopSystem(System[LoopScenario]):
    scenario_type = LoopScenario
    title = "Shuttles on one lift"
    assumptions = (
        "Travel and lift times are drawn at random from the given ranges; there is no rack.",
    )
    decisions = control.DECISIONS
    leaves_out = "the rack, pickers and conveyors"
    keys = Keys(fleet="shuttles.count")
    limiting_devices = ("shuttles", "lifts")
    metrics = METRICS
    estimator = Estimator(estimate.estimate, _capacity, _fleets)
    paper = Paper(validation.comparisons)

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

    def warnings(self, scenario: LoopScenario) -> list[str]:
        warnings = list(
            control.setting_warnings(scenario.control, scenario.control.delivery_order != "none")
        )
        cost = scenario.cost
        if cost.per_aisle or cost.per_tier or cost.per_slot or cost.floor_per_year:
            warnings.append("The loop has no rack, so only its shuttles and its lift are priced.")
        return warnings

    def derived(self, scenario: LoopScenario) -> Mapping[str, object]:
        step = control.index_step(scenario.control, scenario.times.lift.moments.mean)
        return {"control.index_step": step}

    def workload(self, scenario: LoopScenario) -> Workload:
        if scenario.demand.kind == "orders":
            raise InputError(
                f"The {scenario.system} system has no rack that could hold the SKUs of an order"
                ' file. Give demand.rate a number, or "max".'
            )
        return Bare(ample_backlog=scenario.shuttles.count + scenario.control.horizon)


SYSTEM = LoopSystem()
