"""Playing a task list through the simulator, under rules or after a script."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import cast

from rackwise.demand.task_list import ListDemand
from rackwise.engine.devices import Device
from rackwise.engine.events import NEVER
from rackwise.engine.policy import Policy
from rackwise.engine.tasks import NO_DUE_TIME, NO_SLOT, Task
from rackwise.engine.trace import Trace
from rackwise.engine.world import World
from rackwise.systems.parts import Policies
from rackwise.systems.shuttle.building import layout_of
from rackwise.systems.shuttle.control import wire
from rackwise.systems.shuttle.core.agenda import Agenda
from rackwise.systems.shuttle.core.aisle import Aisle
from rackwise.systems.shuttle.core.rules.pickups import FirstComeLift
from rackwise.systems.shuttle.core.scripts import JobScript, PickupScript, TransferScript
from rackwise.systems.shuttle.core.shuttle import Shuttle
from rackwise.systems.shuttle.core.store import ShuttleStore, build_store
from rackwise.systems.shuttle.core.zones import Zoning
from rackwise.systems.shuttle.scenario import ShuttleScenario
from rackwise.systems.shuttle.schedule.problem import Problem


@dataclass(frozen=True)
class Script:
    """What a search has settled for one aisle, in indices of tasks."""

    jobs: Mapping[int, Sequence[int]]  # by tier
    slots: Mapping[int, int] = field(default_factory=dict)
    pickups: Sequence[int] | None = None
    transfers: Sequence[tuple[int, int]] | None = None


@dataclass(frozen=True)
class Run:
    """The lists go by task. `arrivals` are the times at which they reached their tiers."""

    steps: list[list[object]]
    figures: dict[str, float]
    finished: list[float]
    arrivals: list[float]
    slots: list[int]
    overruled: int  # by the wait limit

    @property
    def makespan(self) -> float:
        return max(self.finished)


def run(
    scenario: ShuttleScenario,
    problem: Problem,
    policies: Policies,
    forecasts: Sequence[float] | None,
    scripts: Mapping[int, Script],
) -> Run:
    """`forecasts` are the arrivals that a policy may count on. A run without them is a pilot,
    and leaves no steps."""
    steps: list[list[object]] = []
    world = World(scenario.run.seed, 0, True, Trace(steps.extend) if forecasts else None)
    tasks = _tasks(problem, scenario.rack.depth, forecasts)
    layout = layout_of(scenario)
    zoning = Zoning(layout, 1, "columns", [])
    stores = []
    for index, chosen in enumerate(policies(world)):
        aisle = Aisle(index, layout, zoning, world.assortment, world.aisle_clock())
        if script := scripts.get(index):
            chosen = {**chosen, **_follow(script, aisle, tasks)}
        tiers = [start.tier for start in problem.starts[index]]
        blocks = scenario.rack.buffer_capacity != "unlimited"
        stores.append(build_store(world, aisle, wire(chosen, aisle), tiers, blocks))
    demand = ListDemand(world.ledger, list(stores), tasks, list(map(list, problem.predecessors)))
    demand.start(lambda: None)  # first, so that at time zero the shuttles see all that is there
    arrivals = _set_up(stores, problem, tasks, scenario.rack.depth)
    world.run(NEVER, None, lambda: None)
    if (left := len(tasks) - world.ledger.retrieved - world.ledger.stored) > 0:
        raise RuntimeError(f"The plan stalled with {left} tasks to go.")
    if world.trace:
        world.trace.flush()
    return Run(
        steps,
        world.ledger.read(max(demand.finished)),
        demand.finished,
        [arrivals[task.number] for task in tasks],
        [task.slot for task in tasks],
        world.ledger.overruled,
    )


def _tasks(problem: Problem, depth: int, forecasts: Sequence[float] | None) -> list[Task]:
    tasks = []
    for index, (row, place) in enumerate(zip(problem.listed.tasks, problem.places, strict=True)):
        task = Task(index + 1, row.kind == "retrieval", place.aisle, 0, 0, row.release)
        task.due = NO_DUE_TIME if row.due is None else row.due
        task.ready = forecasts[index] if forecasts else row.release
        task.tier, task.slot = place.tier, place.slot(depth)
        new = problem.destinations.get(index)
        task.blocker_slot = new.slot(depth) if new else NO_SLOT
        tasks.append(task)
    return tasks


def _follow(script: Script, aisle: Aisle, tasks: Sequence[Task]) -> dict[str, Policy]:
    for index, slot in script.slots.items():
        tasks[index].slot = slot
    orders = [[tasks[i] for i in script.jobs.get(tier, ())] for tier in range(len(aisle.tiers))]
    policies: dict[str, Policy] = {"scheduling": JobScript(aisle, orders)}
    if script.pickups is not None:
        policies["retrieval_lift"] = PickupScript([index + 1 for index in script.pickups])
    if script.transfers is not None:
        policies["transfer"] = TransferScript(aisle, list(script.transfers))
        policies["retrieval_lift"] = FirstComeLift()
    return policies


def _set_up(
    stores: Sequence[ShuttleStore], problem: Problem, tasks: Sequence[Task], depth: int
) -> dict[int, float]:
    """Places totes and shuttles. Returns where the arrivals will be noted, by task number."""
    arrivals: dict[int, float] = {}
    for place in problem.stock:
        tote = Task(0, False, place.aisle, 0, 0, 0.0)
        tote.tier, tote.slot = place.tier, place.slot(depth)
        stores[place.aisle].stock(tote)
    for index, store in enumerate(stores):
        aisle = store.aisle
        # Its appointment comes first, so it goes before the shuttles at equal times.
        aisle.clock.wake(cast(Device, aisle.storage_lift), NEVER)
        aisle.room += len(tasks)  # each storage has its slot, so none waits for room
        agenda = aisle.agenda = Agenda(len(aisle.tiers), arrivals)
        for tier in aisle.tiers:
            tier.has_pooled_slots = (index, tier.index) in problem.pooled
            listed = problem.by_tier.get((index, tier.index), ())
            for task in sorted(listed, key=lambda task: tasks[task].ready):
                after = [
                    (i + 1, problem.is_by_blocker(i, task)) for i in problem.lane_predecessors[task]
                ]
                agenda.expect(tasks[task], tier, after)
        shuttles = [device for device in store.devices if isinstance(device, Shuttle)]
        for shuttle, start in zip(shuttles, problem.starts[index], strict=True):
            shuttle.start_at(start.column, start.time)
    return arrivals
