"""The front zone: a loop with the doors of the rack on one side, and the pickers on the other."""

import math
from dataclasses import dataclass
from statistics import fmean

from rackwise.engine.trace import Point
from rackwise.flow.loop import Circuit
from rackwise.scenario.storage import StorageScenario
from rackwise.systems.equipment import Equipment
from rackwise.systems.layout import layout_of

_WORKSTATION_WIDTH = 5.0  # metres of the loop, for each workstation and for goods-in
_DEPTH = 10.0  # metres from the side at the rack to the side at the workstations


@dataclass(frozen=True)
class FrontZone:
    """The loop's first half passes the doors, and its second the workstations and then goods-in.

    On each half, these are evenly spaced.
    """

    scenario: StorageScenario
    rack: Equipment

    @property
    def length(self) -> float:
        """The metres once round the loop."""
        conveyor = self.scenario.conveyor
        laid_out = layout_of(self.scenario, self.rack).loop or 2 * (self._front + _DEPTH)
        return conveyor.length or max(laid_out, 2 * conveyor.pitch)

    @property
    def places(self) -> int:
        conveyor = self.scenario.conveyor
        return conveyor.levels * math.floor(self.length / conveyor.pitch + 1e-9)

    @property
    def lap_time(self) -> float:
        return self.places * self.scenario.conveyor.step

    @property
    def travel_time(self) -> float:
        """The mean seconds from a door to a workstation."""
        conveyor = self.scenario.conveyor
        if conveyor.is_loop:
            circuit = self.circuit()
            return (fmean(circuit.stops) - fmean(circuit.doors)) * circuit.step
        given = conveyor.travel_time
        return self.length / 2 / conveyor.speed if given is None else given

    @property
    def metres(self) -> float:
        """The length of the loop with all its spurs and buffers."""
        conveyor, workstations = self.scenario.conveyor, self.scenario.picking
        at_doors = 2 * conveyor.lane * self.rack.doors
        at_workstations = workstations.count * (workstations.buffer + 1 + conveyor.lane)
        return conveyor.levels * self.length + conveyor.pitch * (at_doors + at_workstations)

    def circuit(self) -> Circuit:
        conveyor, half = self.scenario.conveyor, self.places / 2
        doors = [int(half * share) for share in _evenly(self.rack.doors)]
        *stops, goods_in = (int(half * (1 + share)) for share in _evenly(self._stops))
        return Circuit(self.places, conveyor.step, conveyor.lane, doors, stops, goods_in)

    def points(self) -> dict[str, Point]:
        """Returns where each spur, each workstation and goods-in lie, for the trace."""
        names = [*(f"workstation{number}" for number in range(1, self._stops)), "goods_in"]
        points: dict[str, Point] = {
            name: (-_DEPTH, round(self._front * (1 - share), 3), 0.0)
            for name, share in zip(names, _evenly(self._stops), strict=True)
        }
        for number, share in enumerate(_evenly(self.rack.doors), 1):
            points[f"spur{number}"] = (0.0, round(self.rack.width * share, 3), 0.0)
        middle = (-_DEPTH / 2, round(self._front / 2, 3), 0.0)
        return points | dict.fromkeys(("loop", "conveyor"), middle)

    @property
    def _stops(self) -> int:
        return self.scenario.picking.count + 1

    @property
    def _front(self) -> float:
        return max(self.rack.width, _WORKSTATION_WIDTH * self._stops)


def _evenly(count: int) -> list[float]:
    return [(index + 0.5) / count for index in range(count)]
