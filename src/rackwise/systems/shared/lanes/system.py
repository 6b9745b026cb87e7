"""What climbing robots and lift-riding shuttles have in common as systems."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import TypeVar

from rackwise.scenario.settings import flatten
from rackwise.systems.equipment import Equipment
from rackwise.systems.protocol import System
from rackwise.systems.shared.lanes.sections import LaneScenario, Rack, Stations
from rackwise.systems.workloads.bare import Bare
from rackwise.systems.workloads.base import Workload

S = TypeVar("S", bound=LaneScenario)


class LaneSystem(System[S]):
    """A system whose vehicles work in lanes. At a plain rate, it keeps no stock."""

    lifts_per_station = 0

    @abstractmethod
    def parts(self, scenario: S) -> tuple[Rack, Stations, int]:
        """Returns the scenario's rack, its stations, and the vehicles in each aisle."""

    def equipment(self, scenario: S) -> Equipment:
        rack, stations, fleet = self.parts(scenario)
        return Equipment(
            stores=rack.aisles,
            aisles=rack.aisles,
            tiers=rack.aisles * rack.tiers,
            slots=rack.slots,
            usable_slots=rack.slots,
            vehicles=rack.aisles * fleet,
            lifts=rack.aisles * stations.per_aisle * self.lifts_per_station,
            length=rack.columns * rack.column_width,
            width=rack.aisles * rack.aisle_pitch,
            height=rack.tiers * rack.tier_height,
            pickers=rack.aisles * stations.per_aisle * stations.pickers,
            doors=rack.aisles * stations.per_aisle,
        )

    def rack_alone(self, scenario: S) -> tuple[Mapping[str, object], Mapping[str, str]]:
        return {"stations": scenario.station.model_dump()}, {"pickers": "handover"}

    def warnings(self, scenario: S) -> list[str]:
        changed = flatten(scenario.model_dump(exclude_defaults=True))
        if "control.storage_wait" in changed and not scenario.keeps_stock:
            return [
                "control.storage_wait has no effect without an order file, demand.storage_rate or"
                " workstations."
            ]
        return []

    def workload(self, scenario: S) -> Workload:
        if scenario.demand.kind == "orders" or scenario.inbound_rate is not None:
            return super().workload(scenario)
        return Bare(ample_backlog=self.parts(scenario)[2])
