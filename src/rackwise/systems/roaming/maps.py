"""The text map of a tier: reading one, and drawing one from aisles and cross-aisles."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

from rackwise.routing.track import DOWN, LEFT, RIGHT, UP
from rackwise.support.errors import InputError
from rackwise.systems.shared.grids.grid import (
    ARROWS,
    CELLS_PER_AISLE,
    LIFT,
    MOVES,
    NOTHING,
    RAIL,
    SLOT,
    Grid,
    check_size,
    read_grid,
)


class Lift(NamedTuple):
    """The lane's `places` lead to it in `direction`. Their far end is entered from `way_in`."""

    cell: int
    direction: int
    places: int
    way_in: int
    way_out: int  # a direction


@dataclass(frozen=True)
class TierMap:
    grid: Grid
    lifts: list[Lift]
    slots: list[tuple[int, int]]  # each with the rail from which it is served

    @cached_property
    def aisles(self) -> int:
        """The straight lines of rail from which slots are served."""
        width = self.grid.width
        rows = {rail // width for slot, rail in self.slots if abs(slot - rail) > 1}
        columns = {rail % width for slot, rail in self.slots if abs(slot - rail) == 1}
        return len(rows) + len(columns)

    @cached_property
    def loops(self) -> int:
        """How many links between rails could be cut without parting them."""
        grid, rails = self.grid, self.grid.all(RAIL)
        links = sum(grid.at(rail + step) == RAIL for rail in rails for step in (1, grid.width))
        return max(0, links - len(rails) + 1)


@lru_cache(maxsize=8)
def read_map(text: str) -> TierMap:
    grid = read_grid(text)
    lifts = [_read_lift(grid, cell) for cell in grid.all(LIFT)]
    slots = [(cell, _serving_rail(grid, cell)) for cell in grid.all(SLOT)]
    for found, name, letter in ((lifts, "lift", LIFT), (slots, "slot", SLOT)):
        if not found:
            raise InputError(f"rack.layout has no {name}. Draw one as {letter}.")
    in_lanes = {
        lift.cell - position * grid.step(lift.direction)
        for lift in lifts
        for position in range(1, lift.places + 1)
    }
    for cell in grid.all("v^><"):
        if cell not in in_lanes:
            raise grid.refusal(cell, "this arrow is not in a straight lane that ends at a lift.")
    _check_connected(grid, lifts, slots)
    return TierMap(grid, lifts, slots)


class Counts(NamedTuple):
    """What one tier has. Its `rows` and `columns` count cells."""

    rows: int
    columns: int
    aisles: int
    slots: int
    lifts: int


@lru_cache(maxsize=512)
def counts_of(text: str) -> Counts:
    """Returns the counts of a map. A search asks for those of many more maps than it can keep."""
    plan = read_map(text)
    return Counts(*plan.grid.extent, plan.aisles, len(plan.slots), len(plan.lifts))


def _serving_rail(grid: Grid, slot: int) -> int:
    for way in grid.rails_beside(slot, LEFT, RIGHT, UP, DOWN):
        return slot + grid.step(way)
    raise grid.refusal(slot, "this slot cannot be reached. Draw a rail (.) beside it.")


def _read_lift(grid: Grid, lift: int) -> Lift:
    lanes = [(a, way) for a, way in ARROWS.items() if grid.at(lift - grid.step(way)) == a]
    if len(lanes) != 1:
        problem = "has several waiting lanes" if lanes else "cannot be reached"
        raise grid.refusal(lift, f"this lift {problem}. Draw one line of arrows to it, as in >>>L.")
    (arrow, direction), places = lanes[0], 1
    while grid.at(lift - (places + 1) * grid.step(direction)) == arrow:
        places += 1
    tail = lift - places * grid.step(direction)
    way_in = next(grid.rails_beside(tail, direction ^ 1, *MOVES), None)
    way_out = next(grid.rails_beside(lift, direction, *MOVES), None)
    if way_in is None:
        raise grid.refusal(tail, "this lane and its lift cannot be reached. Draw a rail beside it.")
    if way_out is None:
        raise grid.refusal(lift, "this lift has no way out. Draw a rail (.) beside it.")
    return Lift(lift, direction, places, tail + grid.step(way_in), way_out)


def _check_connected(grid: Grid, lifts: list[Lift], slots: list[tuple[int, int]]) -> None:
    """What is cut off from the rails that serve most slots is at fault."""
    steps = [grid.step(direction) for direction in MOVES]
    network: dict[int, int] = {}
    served: dict[int, int] = {}
    for _, start in slots:
        frontier = [] if start in network else [start]
        network.setdefault(start, start)
        while frontier:
            rail = frontier.pop()
            for other in (rail + step for step in steps):
                if other not in network and grid.at(other) == RAIL:
                    network[other] = start
                    frontier.append(other)
        served[network[start]] = served.get(network[start], 0) + 1
    main = max(served, key=served.__getitem__)
    needed = [(lift.cell, lift.way_in, "this lift cannot be reached") for lift in lifts]
    needed += [
        (lift.cell, lift.cell + grid.step(lift.way_out), "this lift's way out leads nowhere")
        for lift in lifts
    ]
    needed += [(cell, rail, "this slot cannot be reached") for cell, rail in slots]
    for cell, rail, problem in needed:
        if network.get(rail) != main:
            raise grid.refusal(cell, f"{problem}. Join its rail to the others.")


@lru_cache(maxsize=8)
@lru_cache(maxsize=64)
def draw_map(aisles: int, columns: int, cross_aisles: int, lifts: int, waiting: int) -> str:
    """The lifts stand evenly along the front, each with a spur into its lane and one out."""
    rack, landing = CELLS_PER_AISLE * aisles, waiting + 1
    width = max(rack, lifts * landing)
    check_size(2 + cross_aisles + columns, width)
    starts = [int((index + 0.5) * width / lifts - landing / 2) for index in range(lifts)]
    lanes = spurs = ""
    for start in starts:
        lanes = lanes.ljust(start) + ">" * waiting + LIFT
        spurs = spurs.ljust(start) + RAIL + NOTHING * (waiting - 1) + RAIL
    margin = (width - rack) // 2
    first, last = min(starts[0], margin + 1), max(len(lanes), margin + rack - 1)
    rows = [lanes, spurs, NOTHING * first + RAIL * (last - first)]
    blocks = max(1, min(cross_aisles - 1, columns))
    for block in range(blocks):
        length = columns * (block + 1) // blocks - columns * block // blocks
        rows += [NOTHING * margin + "S.S" * aisles] * length
        if cross_aisles > 1:
            rows.append(NOTHING * (margin + 1) + RAIL * (rack - 2))
    return "\n".join(rows) + "\n"
