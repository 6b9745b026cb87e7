"""A tier from above. The rows of its map run from left to right."""

from collections.abc import Iterator
from itertools import groupby
from typing import Literal

from rackwise.systems.drawing import Drawing, Shape
from rackwise.systems.roaming.scenario import RoamingScenario
from rackwise.systems.shared.grids.grid import CELLS_PER_AISLE, LIFT, NOTHING, SLOT, Grid

_KINDS: dict[str, Literal["slots", "lift"]] = {SLOT: "slots", LIFT: "lift"}
_MOST_SHAPES = 10_000


def draw(scenario: RoamingScenario) -> Drawing:
    rack = scenario.rack
    cell = rack.column_width, rack.aisle_pitch / CELLS_PER_AISLE
    shapes = list(_runs(scenario.tier_map.grid, *cell))
    if len(shapes) > _MOST_SHAPES:  # the longest still show the plan
        shapes = sorted(shapes, key=lambda s: (s.kind != "lift", -s.columns))[:_MOST_SHAPES]
    return Drawing("plan", shapes, cell, rack.tier_levels, rack.tier_heights[-1])


def _runs(grid: Grid, along: float, across: float) -> Iterator[Shape]:
    for column in range(grid.width):
        row = 0
        for letter, run in groupby(grid.cells[column :: grid.width]):
            count = len(list(run))
            if letter != NOTHING:
                box = (row - 0.5) * along, (column - 0.5) * across, count * along, across
                label = "Lift" if letter == LIFT else ""
                yield Shape(_KINDS.get(letter, "rail"), *box, count, label=label)
            row += count
