"""Playing stock and requests through the simulator."""

from collections import Counter
from typing import Any

from rackwise.demand.task_list import ListDemand
from rackwise.engine.assortment import Assortment
from rackwise.engine.events import NEVER, StallError
from rackwise.engine.tasks import NO_DUE_TIME, Task
from rackwise.engine.trace import COLUMNS, Trace
from rackwise.engine.world import World
from rackwise.support.errors import InputError
from rackwise.systems.crane.building import build_store, layout_of
from rackwise.systems.crane.core.aisle import Aisle
from rackwise.systems.crane.core.layout import Layout
from rackwise.systems.crane.core.zones import Zones
from rackwise.systems.crane.scenario import CraneScenario
from rackwise.systems.crane.schedule.bound import lower_bound
from rackwise.systems.crane.schedule.problem import Load, Problem, read_problem, slot_of
from rackwise.systems.crane.warnings import on_rules
from rackwise.systems.crane.weights import with_weights
from rackwise.systems.parts import Plan, PlanRequest, Policies


def plan(scenario: CraneScenario, request: PlanRequest) -> Plan:
    if request.any_slot:
        raise InputError("--any-slot is for shuttles. For a crane, leave a storage's slot empty.")
    layout = layout_of(scenario)
    problem = read_problem(scenario.rack, layout, request.tasks, request.stock)
    player = _Player(layout, problem, request.policies)
    tuned = player.with_best_weights(scenario)
    steps: list[list[Any]] = []
    world, finished = player.play(tuned, Trace(steps.extend))
    end = max(finished)
    if end == 0:
        raise InputError("The tasks take no time. Set cranes.handling_time or rack.first_column.")
    place, task, ends = map(COLUMNS.index, ("place", "task", "end"))
    steps = [step for step in steps if step[task] or step[ends] < end]  # no last dwelling
    slots = {step[task]: step[place] for step in steps if ".T" in step[place]}
    warnings = [*problem.notes, *on_rules(scenario)]
    if scenario.control.zones != 1:
        warnings.append("control.zones has no effect on a task list.")
    if tuned is not scenario:
        warnings.append(
            f"control.weights = {list(tuned.control.weights or ())} suit this list best."
        )
    return Plan(
        scenario=tuned,
        tasks=problem.listed,
        slots=[slots[number + 1] for number in range(len(finished))],
        finished=finished,
        steps=steps,
        figures=world.ledger.read(end),
        overruled=world.ledger.overruled,
        lower_bound=lower_bound(problem, layout, scenario.rack.aisles),
        search=None,
        warnings=warnings,
    )


class _Player:
    def __init__(self, layout: Layout, problem: Problem, policies: Policies) -> None:
        self._layout = layout
        self._problem, self._policies = problem, policies
        rows = zip(problem.listed.tasks, problem.tasks, strict=True)
        requests = Counter(load.item for row, load in rows if row.kind == "retrieval")
        items = dict.fromkeys([*requests, *(load.item for load in problem.tasks)])
        # The SKUs by their requests. All stock that no task names is one more.
        self._ranks = {
            item: rank for rank, item in enumerate(sorted(items, key=lambda i: -requests[i]))
        }

    def with_best_weights(self, scenario: CraneScenario) -> CraneScenario:
        """A list has no noise, so the best trial is kept."""
        makespans: dict[CraneScenario, float] = {}

        def judge(trial: CraneScenario, share: float) -> float:
            if trial not in makespans:
                makespans[trial] = max(self.play(trial, None)[1])
            return makespans[trial]

        with_weights(scenario, judge)
        return min(makespans, key=makespans.__getitem__, default=scenario)

    def play(self, scenario: CraneScenario, trace: Trace | None) -> tuple[World, list[float]]:
        """Returns the world at the end, and when each task was finished."""
        problem, layout = self._problem, self._layout
        world = World(scenario.run.seed, 0, True, trace)
        zones, stores = Zones(layout.slots, layout.stack, Assortment(1, [], [], []), 0, []), []
        for index, chosen in enumerate(self._policies(world)):
            aisle = Aisle(index, layout, zones, len(self._ranks) + 1, 0, world.aisle_clock(), True)
            stores.append(build_store(scenario, world, aisle, chosen))
        kept = {(place.aisle, slot_of(place, layout) // layout.stack) for place in problem.kept}
        for index, lane in kept:
            stores[index].aisle.lanes.close(lane, 1)
        for load in problem.stock:
            stores[load.aisle].stock(self._task(0, False, load, 0.0))
        tasks = []
        for number, (row, load) in enumerate(zip(problem.listed.tasks, problem.tasks, strict=True)):
            tasks.append(self._task(number + 1, row.kind == "retrieval", load, row.release))
            tasks[-1].due = NO_DUE_TIME if row.due is None else row.due
        demand = ListDemand(
            world.ledger, list(stores), tasks, list(map(list, problem.predecessors))
        )
        demand.start(lambda: None)
        try:
            world.run(NEVER, None, lambda: None)
        except StallError as error:
            raise InputError(
                f"{problem.listed.source}: {error}. Leave more lanes free of stock and of the"
                " storages that name their slots."
            ) from None
        for store in stores:
            if store.aisle.storages:
                row = problem.listed.tasks[store.aisle.storages[0].number - 1]
                raise problem.listed.error(row, f"no slot ever opens for it in {store.aisle.name}.")
        if trace:
            trace.flush()
        return world, demand.finished

    def _task(self, number: int, is_retrieval: bool, load: Load, release: float) -> Task:
        rank = self._ranks.get(load.item, len(self._ranks))
        task = Task(number, is_retrieval, load.aisle, 0, rank, release)
        task.slot = slot_of(load.place, self._layout)
        return task
