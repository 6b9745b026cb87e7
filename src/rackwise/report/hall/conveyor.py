"""Where the conveyor loop, its spurs and the workstations lie on the floor.

The loop passes the rack's doors towards smaller y, and the workstations towards larger y. So it
meets them in the order in which the simulation has them.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from rackwise.flow.loop import Circuit
from rackwise.report.hall.boxes import Box
from rackwise.scenario.storage import StorageScenario
from rackwise.systems.layout import Layout, Zone

Spot = tuple[float, float]
_DECK = 0.12  # metres thick


class Junction(NamedTuple):
    """Where a spur meets the loop. `position` counts the simulation's places.

    Loads join the loop `half_gap` places after it, and leave the loop as many before it.
    """

    position: float
    half_gap: float


@dataclass
class Conveyors:
    """All that stands before the rack. The names of places are those of the trace.

    Attributes:
        course: Points along the loop, each after the simulation's position there.
        queues: For each place, where its waiting loads stand, the first in line first.
        pickers: Where the picker of each workstation stands.
    """

    places: int
    lap_time: float
    pitch: float
    deck: float
    levels: int
    level_height: float
    boxes: list[Box] = field(default_factory=list)
    course: list[tuple[float, float, float]] = field(default_factory=list)
    junctions: dict[str, Junction] = field(default_factory=dict)
    queues: dict[str, list[Spot]] = field(default_factory=dict)
    pickers: dict[str, Spot] = field(default_factory=dict)

    def lay(self, way: Sequence[Spot], level: int = 0) -> None:
        """Adds a conveyor along straight stretches."""
        half, z = 0.35 * self.pitch, self.deck - _DECK + level * self.level_height
        for (x0, y0), (x1, y1) in pairwise(way):
            sizes = abs(x1 - x0) + 2 * half, abs(y1 - y0) + 2 * half, _DECK
            self.boxes.append(Box("conveyor", min(x0, x1) - half, min(y0, y1) - half, z, *sizes))

    def line_up(self, way: Sequence[Spot], count: int, first: float = 1) -> list[Spot]:
        """Returns where loads stand along a way, from `first` pitches after its start."""
        lengths = _lengths(way)
        count = max(1, min(count, math.floor(lengths[-1] / (0.72 * self.pitch))))
        step = min(self.pitch, lengths[-1] / (first + count - 0.25))
        return [_point_at(way, (first + at) * step) for at in range(count)]


class Doors(NamedTuple):
    """The rack's doors, in the simulation's order. They open at `x`, `spacing` apart or more."""

    x: float
    ys: Sequence[float]
    spacing: float
    stores: int


def stops_of(layout: Layout) -> list[Zone]:
    """Returns the zones of the workstations, and then that of goods-in."""
    return [zone for zone in layout.zones if zone.name.startswith(("workstation", "goods-in"))]


def conveyors_of(
    scenario: StorageScenario,
    layout: Layout,
    circuit: Circuit,
    doors: Doors,
    deck: float,
    load_height: float,
) -> Conveyors:
    """Returns the conveyors of a layout whose aisles run along x. `deck` is their height."""
    settings, lap_time = scenario.conveyor, int(circuit.places) * circuit.step
    built = Conveyors(
        circuit.places, lap_time, settings.pitch, deck, settings.levels, load_height + 0.3
    )
    rows = [zone for zone in layout.zones if zone.name == "conveyor loop"]
    stops = stops_of(layout)
    inset = min(settings.pitch / 2, rows[0].length / 4)
    way = list(_loop(rows, inset))
    for level in range(settings.levels):
        built.lay(way, level)
    aside = min(doors.spacing / 4, 1.2 * settings.pitch)
    _add_spurs(built, doors, way[0][0], aside, settings.lane)
    anchors = [
        (f"spur{at}", position, (way[0][0], y), aside)
        for at, (position, y) in enumerate(zip(circuit.doors, doors.ys, strict=True), 1)
    ]
    for zone, position in zip(stops, [*circuit.stops, circuit.goods_in], strict=True):
        name = zone.name.replace(" ", "").replace("-", "_")
        _add_stop(built, name, zone, zone.x - inset, scenario)
        anchors.append((name, position, (zone.x - inset, zone.y + zone.width / 2), zone.width / 4))
    _tie_to_the_simulation(built, way, anchors)
    return built


def _loop(rows: Sequence[Zone], inset: float) -> Iterator[Spot]:
    """Yields the corners. The loop goes down and up before each row, and returns along the top."""
    low, high = rows[0].y + inset, rows[0].y + rows[0].width - inset
    top = high if len(rows) == 1 else high + 2 * inset
    for at, row in enumerate(rows):
        near, far = row.x + inset, row.x + row.length - inset
        yield from ((near, high if at else top), (near, low), (far, low))
        yield far, top if row is rows[-1] else high
    yield rows[0].x + inset, top


def _add_spurs(built: Conveyors, doors: Doors, loop_x: float, aside: float, lane: int) -> None:
    for at, y in enumerate(doors.ys, 1):
        for name, spur_y in (("out", y - aside), ("in", y + aside)):
            way = [(loop_x, spur_y), (doors.x + 0.35 * built.pitch, spur_y)]
            built.lay(way)
            spots = built.line_up(way, lane) if name == "out" else built.line_up(way[::-1], lane, 0)
            built.queues[f"spur{at}.{name}"] = spots
    if doors.stores == 1:  # One store has one queue for its way in, however many doors it has.
        lanes = [built.queues.pop(f"spur{at}.in") for at in range(1, len(doors.ys) + 1)]
        built.queues["spur1.in"] = [spot for spots in zip(*lanes, strict=True) for spot in spots]


def _add_stop(
    built: Conveyors, name: str, zone: Zone, loop_x: float, scenario: StorageScenario
) -> None:
    """Adds a workstation or goods-in. Loads pass it in a U, and a person stands at its far end."""
    end, middle = zone.x + 0.66 * zone.length, zone.y + zone.width / 2
    y_in, y_out = middle - zone.width / 4, middle + zone.width / 4
    coming = [(end, middle), (end, y_in), (loop_x, y_in)]
    leaving = [(loop_x, y_out), (end, y_out), (end, middle)]
    built.lay(leaving)
    if name == "goods_in":
        built.queues["goods_in.decant"] = built.line_up(leaving[::-1], 3, 0)
        built.queues[name] = built.line_up(leaving, 3)
    else:
        built.lay(coming)
        built.queues[name] = [(end, middle)]
        built.queues[f"{name}.buffer"] = built.line_up(coming, scenario.picking.buffer)
        built.queues[f"{name}.out"] = built.line_up(leaving, scenario.conveyor.lane)
        built.pickers[name] = (zone.x + 0.84 * zone.length, middle)
    floor = max(0.0, built.deck - 0.7)
    for y in (zone.y + 0.08 * zone.width, zone.y + 0.68 * zone.width):
        sizes = 0.2 * zone.length, 0.24 * zone.width, 0.85
        built.boxes.append(Box("workstation", zone.x + 0.77 * zone.length, y, floor, *sizes))


def _tie_to_the_simulation(
    built: Conveyors, way: Sequence[Spot], anchors: Sequence[tuple[str, int, Spot, float]]
) -> None:
    """Gives each corner of the way the position at which a simulated load passes it.

    The simulation spaces its junctions evenly, and the floor does not. Between two of them a load
    is therefore drawn a little slower or faster than it runs, so that it meets each on time.
    """
    lengths = _lengths(way)
    whole, places = lengths[-1], built.places
    metres = np.maximum.accumulate([_length_to(way, spot) for _, _, spot, _ in anchors])
    # The small steps keep the positions apart on a loop that has fewer places than junctions.
    positions = np.array([each[1] for each in anchors]) + np.linspace(0, 0.01, len(anchors))
    round_metres = np.concatenate([metres - whole, metres, metres + whole])
    round_positions = np.concatenate([positions - places, positions, positions + places])

    def position_at(length: float) -> float:
        return float(np.interp(length, round_metres, round_positions))

    for (name, _, _, aside), length, position in zip(anchors, metres, positions, strict=True):
        gap = min(position_at(length + aside) - position, position - position_at(length - aside))
        built.junctions[name] = Junction(float(position), float(gap))
    marks = sorted({*lengths, *metres.tolist()})
    built.course = [(position_at(length), *_point_at(way, length)) for length in marks]


def _lengths(way: Sequence[Spot]) -> list[float]:
    return list(accumulate((math.dist(*pair) for pair in pairwise(way)), initial=0.0))


def _point_at(way: Sequence[Spot], length: float) -> Spot:
    lengths, (xs, ys) = _lengths(way), zip(*way, strict=True)
    return float(np.interp(length, lengths, xs)), float(np.interp(length, lengths, ys))


def _length_to(way: Sequence[Spot], spot: Spot) -> float:
    """Returns how far along the way it comes nearest to the spot."""
    found = []
    for before, (start, end) in zip(_lengths(way), pairwise(way), strict=False):
        x, y = (sorted((start[at], spot[at], end[at]))[1] for at in (0, 1))
        found.append((math.dist((x, y), spot), before + math.dist(start, (x, y))))
    return min(found)[1]
