"""From a scenario to plain values for the flow, and from these to a warehouse that can run."""

from collections.abc import Callable
from typing import Any

from rackwise.engine.calendar import DAY, Weekly
from rackwise.engine.demand import most_loads
from rackwise.engine.world import World
from rackwise.flow.conveyor import Conveyor, Delay
from rackwise.flow.goods_in import GoodsIn
from rackwise.flow.inventory import Inventory
from rackwise.flow.journal import Journal
from rackwise.flow.loop import Loop
from rackwise.flow.records import Records
from rackwise.flow.release import Limits, Release
from rackwise.flow.sources import Source
from rackwise.flow.supply import Supply
from rackwise.flow.workstation import Design, Services, Workstation
from rackwise.scenario.settings import limit_of
from rackwise.scenario.shifts import Shifts
from rackwise.scenario.storage import StorageScenario
from rackwise.systems.equipment import Equipment
from rackwise.systems.warehouse.layout import FrontZone
from rackwise.systems.workloads.base import due_times_of


def start_flow(
    scenario: StorageScenario,
    world: World,
    rack: Equipment,
    units_by_sku: list[int],
    source: Source,
    pulse: Callable[[], object],
) -> Release:
    """Builds the flow around the world's stores, stocks them, and lets the first orders come."""
    zone, stock = FrontZone(scenario, rack), scenario.stock
    policies: dict[str, Any] = world.policies
    world.ledger.watch_each_aisle(len(world.stores))
    journal = None if world.trace is None else Journal(world.trace, zone.points())
    inventory = Inventory(
        aisles=len(world.stores),
        loads_by_sku=world.assortment.loads_by_sku,
        units_by_sku=units_by_sku,
        room=rack.usable_slots // rack.stores,
        numbers=most_loads(world.stores[0].slots),
    )
    if stock.start != "full":
        inventory.use_one_of_each(world.stream("units"))
    supply = Supply(world, inventory, policies["load_choice"], policies["return_to"], journal)
    world.demands.append(supply)
    supply.start(pulse)
    conveyor: Conveyor = (
        Loop(supply, zone.circuit())
        if scenario.conveyor.is_loop
        else Delay(supply, zone.travel_time)
    )
    records, due_times = Records(world, supply.clock), due_times_of(scenario, world)
    waves = _waves(scenario, world.ledger.calendar.offset)
    release = Release(
        supply, records, source, policies["rule"], _limits(scenario), due_times, waves
    )
    goods_in = GoodsIn(supply, conveyor, stock.decant_time, stock.decanters or 0)
    services, design = Services(supply, conveyor, goods_in, records, release), _design(scenario)
    for index in range(scenario.picking.count):
        release.workstations.append(Workstation(world, index, design, services))
    return release


def has_waves(scenario: StorageScenario) -> bool:
    """Returns whether waves apply. An endless backlog has no arrivals to gather into them."""
    return scenario.release.waves is not None and scenario.demand.kind != "max"


def _design(scenario: StorageScenario) -> Design:
    assert scenario.release.loads is not None
    values = scenario.picking.model_dump(exclude={"count"})
    return Design(loads=scenario.release.loads, **values)


def _limits(scenario: StorageScenario) -> Limits:
    release = scenario.release
    return Limits(
        horizon=release.horizon,
        most_passes=limit_of(release.max_passes),
        split_above=limit_of(release.split_above or "none"),
        bulk_above=scenario.stock.bulk_above,
    )


def _waves(scenario: StorageScenario, offset: float) -> Weekly | None:
    if not has_waves(scenario):
        return None
    shifts = scenario.shifts or Shifts()
    times = [shifts.within_its_day(wave) for wave in scenario.release.waves or ()]
    moments = [day * DAY + time for day in shifts.day_numbers for time in times]
    return Weekly([(moment, moment) for moment in moments], offset)
