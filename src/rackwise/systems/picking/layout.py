"""From a scenario to the floor and its zones, or to the legs between given times."""

from itertools import pairwise
from typing import NamedTuple

from rackwise.systems.picking import scenario as keys
from rackwise.systems.picking.core.floor import Floor
from rackwise.systems.picking.core.orders import Zones
from rackwise.systems.picking.scenario import PickingScenario

EVERY_SIZE = 2**40


class Leg(NamedTuple):
    """A robot's way from one stop to another. Stop 0 is the depot, and the zones count from 1."""

    origin: int
    target: int
    chance: float
    seconds: float


def floor_of(floor: keys.Floor, routing: str) -> Floor:
    pitches = floor.column_width, floor.aisle_pitch
    return Floor(floor.aisles, floor.blocks, floor.columns, pitches, routing)


def pickers_by_zone(pickers: int, zones: int) -> list[int]:
    return [pickers // zones + (zone < pickers % zones) for zone in range(zones)]


def zones_of(aisles: int, pickers: int, zones: int) -> Zones:
    """The aisles go in proportion to the pickers, and at least one to each zone."""
    crews, ends = pickers_by_zone(pickers, zones), [0]
    for zone in range(1, zones + 1):
        fair = int(aisles * sum(crews[:zone]) / pickers + 0.5)
        ends.append(min(max(fair, ends[-1] + 1), aisles - zones + zone))
    return Zones([end - start for start, end in pairwise(ends)], crews)


def zoned_up_to(scenario: PickingScenario, zoning: str) -> int:
    """Returns the most lines of an order that is zoned."""
    by_size = scenario.switching.small_order_lines
    return {"progressive": EVERY_SIZE, "by-size": by_size}.get(zoning, 0)


def legs_of(times: keys.Times) -> list[Leg]:
    """A way past zones that are skipped is the sum of the ways from each to the next."""
    zones, onward = times.zones, times.listed("to_next_zone")
    skips, legs = times.listed("skip_probability") or (0.0,) * zones, []
    for origin in range(zones + 1):
        left = 1.0
        for target in range(origin + 1, zones + 1):
            skip = 0.0 if (origin, target) == (0, zones) else skips[target - 1]
            first = times.listed("to_first_pick")[target - 1]
            seconds = sum(onward[origin - 1 : target - 1]) if origin else first
            legs.append(Leg(origin, target, left * (1 - skip), seconds))
            left *= skip
        if origin:
            legs.append(Leg(origin, 0, left, times.listed("to_depot")[origin - 1]))
    return [leg for leg in legs if leg.chance > 0]


def zone_names(zones: int) -> list[str]:
    return [f"zone{zone + 1}" for zone in range(zones)] if zones > 1 else ["pickers"]
