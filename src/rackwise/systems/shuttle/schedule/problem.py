"""A task list, checked against the rack and made ready for planning."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from rackwise.orders.task_list import (
    TaskList,
    TaskSource,
    find_cycle,
    read_tasks,
    refuse_cycle,
    row_numbers,
)
from rackwise.systems.shared.places import COLUMNS, Place, read_nearby, read_place
from rackwise.systems.shuttle.building import start_tiers
from rackwise.systems.shuttle.scenario import ShuttleScenario
from rackwise.systems.shuttle.schedule import lanes

_RELOCATE_TO = ("relocateto", "blockerto", "relocation", "relocationslot", "umlagernnach")
_KINDS = {"shuttle": ("shuttle", "vehicle", "fahrzeug")}


@dataclass(frozen=True)
class Start:
    """Where a shuttle stands, and from when it can work."""

    tier: int
    column: int = 0
    time: float = 0.0


@dataclass(frozen=True)
class Problem:
    """Tasks are known by their index in the list.

    A task is released after its `predecessors` have finished. Its shuttle takes it after its
    `lane_predecessors`. On a `pooled` tier, the storages may exchange their slots.
    """

    listed: TaskList
    places: Sequence[Place]
    destinations: Mapping[int, Place]  # of blockers
    by_tier: Mapping[tuple[int, int], Sequence[int]]  # in order of release
    predecessors: Sequence[Sequence[int]]
    lane_predecessors: Sequence[Sequence[int]]
    stock: Sequence[Place]
    starts: Sequence[Sequence[Start]]  # by aisle
    pooled: frozenset[tuple[int, int]]
    notes: Sequence[str]

    def is_retrieval(self, task: int) -> bool:
        return self.listed.tasks[task].kind == "retrieval"

    def is_by_blocker(self, before: int, task: int) -> bool:
        """Returns whether the task follows the other only because of where that
        one's blocker goes.
        """
        lanes = (self.places[task].lane, self.destinations.get(task, self.places[task]).lane)
        return self.places[before].lane not in lanes

    def first_storage(self, aisle: int) -> float:
        """Returns the earliest release of a storage in the aisle."""
        rows = zip(self.listed.tasks, self.places, strict=True)
        times = [r.release for r, place in rows if r.kind == "storage" and place.aisle == aisle]
        return min(times, default=0.0)


def read_problem(scenario: ShuttleScenario, source: TaskSource, any_slot: bool) -> Problem:
    listed = read_tasks(
        source, {**COLUMNS, "relocate_to": _RELOCATE_TO}, [["slot", "column"]], _KINDS
    )
    rows = listed.tasks
    places, destinations = _places(listed, scenario)
    in_order = listed.in_order()
    by_tier = defaultdict(list)
    for task in in_order:
        by_tier[places[task][:2]].append(task)
    stock, in_lane = _order_lanes(listed, in_order, places, destinations, scenario.rack.depth)
    predecessors = [list(row.after) for row in rows]
    queues = [[t for t in tasks if rows[t].kind == "storage"] for tasks in by_tier.values()]
    shares_lane = {t for task, before in enumerate(in_lane) if before for t in (task, *before)}
    if any(predecessors) or find_cycle(in_lane, (arc for q in queues for arc in pairwise(q))):
        # A storage that waited for its lane in the buffer could block what it waits for.
        for task in (task for queue in queues for task in queue):
            predecessors[task], in_lane[task] = list({*predecessors[task], *in_lane[task]}), []
        refuse_cycle(listed, [a + b for a, b in zip(predecessors, in_lane, strict=True)])
    bound = {places[t][:2] for queue in queues for t in queue if t in shares_lane}
    notes = list(listed.notes)
    if any_slot and bound:
        notes.append(
            f"On {len(bound):,} tiers the storages keep their slots in spite of --any-slot, since"
            " one shares its lane with another task."
        )
    if scenario.rack.aisles > 1 and not any(place.aisle for place in places):
        notes.append(f"All tasks are in the first of {scenario.rack.aisles} aisles.")
    pooled = frozenset(by_tier.keys() - bound if any_slot else ())
    starts = _starts(listed, scenario)
    return Problem(
        listed, places, destinations, by_tier, predecessors, in_lane, stock, starts, pooled, notes
    )


def _places(listed: TaskList, scenario: ShuttleScenario) -> tuple[list[Place], dict[int, Place]]:
    places, destinations = [], {}
    for task, row in enumerate(listed.tasks):
        try:
            places.append(read_place(row.cells, scenario.rack, is_slot=True))
            if text := row.cells.get("relocate_to"):
                if row.kind != "retrieval" or not places[-1].depth:
                    raise ValueError("only a retrieval from a rear slot has a blocker to relocate.")
                new = destinations[task] = read_nearby(text, places[-1], scenario.rack)
                if new[:2] != places[-1][:2] or new.lane == places[-1].lane:
                    raise ValueError(f"a blocker goes to another lane of its tier, not {new.name}.")
        except ValueError as error:
            raise listed.error(row, str(error)) from None
    return places, destinations


def _order_lanes(
    listed: TaskList,
    in_order: Sequence[int],
    places: Sequence[Place],
    destinations: Mapping[int, Place],
    depth: int,
) -> tuple[list[Place], list[list[int]]]:
    """Returns the totes that must be there at the start, and the tasks before each in its lanes."""
    touches = defaultdict(list)
    for task in in_order:
        place, new = places[task], destinations.get(task)
        if listed.tasks[task].kind == "storage":
            touches[place.lane].append(lanes.filling(task, place.depth, depth))
        else:
            touches[place.lane].append(lanes.emptying(task, place.depth, depth, bool(new)))
        if new:
            touches[new.lane].append(lanes.filling(task, new.depth, depth))
    stock: list[Place] = []
    before: list[list[int]] = [[] for _ in places]
    for lane, listed_order in touches.items():
        if not (order := lanes.possible_order(listed_order)):
            rows = [listed.tasks[touch.task] for touch in listed_order]
            raise listed.error(
                rows[-1],
                f"rows {row_numbers(rows)} cannot all be done in the lane"
                f" {lane.name[:-1]}. A slot holds one tote, a lane fills from"
                " the rear, and a blocker needs relocate_to. Check their sides and depths.",
            )
        stock += [lane._replace(depth=depth - 1 - behind) for behind in range(order[0].finds)]
        for first, second in pairwise(order):
            if first.task not in before[second.task]:
                before[second.task].append(first.task)
    return stock, before


def _starts(listed: TaskList, scenario: ShuttleScenario) -> list[list[Start]]:
    """The shuttles that the list does not place stand at the buffers of
    their usual tiers.
    """
    given: list[dict[int, Start]] = [{} for _ in range(scenario.rack.aisles)]
    count = scenario.shuttles_per_aisle
    for row in listed.others:
        try:
            place = read_place(row.cells, scenario.rack, is_slot=False)
        except ValueError as error:
            raise listed.error(row, str(error)) from None
        if place.tier in given[place.aisle]:
            raise listed.error(row, f"tier {place.tier + 1} has a shuttle already.")
        if len(given[place.aisle]) == count:
            raise listed.error(row, f"this is one shuttle more than shuttles.per_aisle = {count}.")
        given[place.aisle][place.tier] = Start(place.tier, place.column, row.release)
    starts = []
    for placed in given:
        tiers = list(dict.fromkeys([*placed, *start_tiers(scenario)]))[:count]
        starts.append([placed.get(tier, Start(tier)) for tier in sorted(tiers)])
    return starts
