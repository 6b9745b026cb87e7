"""From a scenario to a store."""

from rackwise.engine.assortment import Sizes
from rackwise.engine.world import World
from rackwise.systems.picking import layout
from rackwise.systems.picking.core.depot import Depot
from rackwise.systems.picking.core.timed import Stop, TimedPicker, TimedRobot
from rackwise.systems.picking.core.walking import Paces, Shop, WalkingRobot
from rackwise.systems.picking.core.zoning import Zoning
from rackwise.systems.picking.scenario import Floor, PickingScenario, Times


def build_shop(scenario: PickingScenario, floor: Floor, world: World) -> Depot:
    pickers, robots = scenario.pickers, scenario.robots
    shop = Shop(
        world=world,
        handling=(scenario.depot.handling_time, scenario.depot_variability),
        floor=layout.floor_of(floor, scenario.control.routing),
        zones=layout.zones_of(floor.aisles, pickers.count, scenario.zones),
        paces=Paces(pickers.speed, robots.speed, pickers.pick_time, pickers.variability),
        sizes=Sizes(list(scenario.demand.shares)),
        capacity=robots.capacity,
        zoning=_zoning(scenario, world),
    )
    shop.staff([WalkingRobot(shop, number) for number in range(robots.count)])
    return shop


def _zoning(scenario: PickingScenario, world: World) -> Zoning:
    switching, table = scenario.switching, []
    if scenario.zoning == "dynamic":
        from rackwise.systems.picking.estimate.switching import best_policy

        table = best_policy(scenario, False).zoned.ravel().tolist()
    return Zoning(
        ledger=world.ledger,
        zoned_up_to=layout.zoned_up_to(scenario, scenario.zoning),
        table=table,
        small_lines=switching.small_order_lines,
        most_open=switching.max_open_orders,
        costs=(switching.waiting_cost_per_hour, switching.postponement_cost, switching.switch_cost),
    )


def build_network(scenario: PickingScenario, times: Times, world: World) -> Depot:
    depot, legs = (
        Depot(world, scenario.depot.handling_time, scenario.depot_variability),
        layout.legs_of(times),
    )
    names = ["depot", *layout.zone_names(times.zones)]
    works = [(0.0, 0.0), *zip(times.listed("setup"), times.listed("process"), strict=True)]
    stops = [
        Stop(world, name, [leg[1:] for leg in legs if leg.origin == at], work, times.variability)
        for at, (name, work) in enumerate(zip(names, works, strict=True))
    ]
    crews = layout.pickers_by_zone(scenario.pickers.count, times.zones)
    homes = [zone for zone, crew in zip(stops[1:], crews, strict=True) for _ in range(crew)]
    for number, zone in enumerate(homes):
        zone.ready.append(TimedPicker(world, depot, zone, number, times.zones > 1))
    depot.staff([TimedRobot(depot, number, stops) for number in range(scenario.robots.count)])
    return depot
