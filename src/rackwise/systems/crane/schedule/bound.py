"""A makespan that no plan can beat."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import zip_longest

from rackwise.systems.crane.core.layout import Layout
from rackwise.systems.crane.schedule.problem import Load, Problem, slot_of


def lower_bound(problem: Problem, layout: Layout, aisles: int) -> float:
    """Where the list leaves aisles open, their cranes could share the work in any way."""
    if problem.has_open_aisles:
        return _of_cranes(problem, layout, range(aisles))
    return max(_of_cranes(problem, layout, [a]) for a in {load.aisle for load in problem.tasks})


def _of_cranes(problem: Problem, layout: Layout, aisles: Sequence[int]) -> float:
    """A round trip serves as many storages and retrievals at most as the crane has places, and goes
    at least to its farthest slot and back. A crane's last storage needs no way back.

    Relocations are left out. One may bring a load nearer, but saves no more than its own trip.
    """
    rows = zip(problem.listed.tasks, problem.tasks, strict=True)
    tasks = [(row, load) for row, load in rows if load.aisle in aisles]
    storages = [load for row, load in tasks if row.kind == "storage"]
    wanted = Counter(load.item for row, load in tasks if row.kind == "retrieval")
    stock = [load for load in problem.stock if load.aisle in aisles]
    outs = sorted(_ways_out(storages, stock, wanted, layout, len(aisles)), reverse=True)
    ways: dict[str | int, list[float]] = defaultdict(list)
    for load in (*stock, *storages):
        slot = slot_of(load.place, layout)
        ways[load.item].append(layout.from_io[slot] if load.place else outs[-1])
    backs = [way for item, count in wanted.items() for way in sorted(ways[item])[:count]]
    pairs = zip_longest(outs, sorted(backs, reverse=True), fillvalue=0.0)
    trips = list(map(max, pairs))[:: layout.loads]
    travel, farthest = 2 * sum(trips) - sum(outs[: len(aisles)]), max(backs, default=0.0)
    releases = sorted((row.release for row, _ in tasks), reverse=True)
    handling = _least_handling(layout.io_time, layout) + _least_handling(
        min(layout.slot_times), layout
    )
    late = (time + handling * max(1, n / len(aisles)) for n, time in enumerate(releases, 1))
    start = max(0.0, releases[-1] - farthest)  # a crane could be at a slot by the first release
    return max(
        *late, 2 * farthest + handling, start + (travel + handling * len(tasks)) / len(aisles)
    )


def _least_handling(seconds: float, layout: Layout) -> float:
    """Returns a load's share of the handling at a stop at which the crane is filled or emptied."""
    loads = int(layout.loads)
    if not 0 <= layout.extra_load_time < seconds:
        return seconds
    return (seconds + (loads - 1) * layout.extra_load_time) / loads


def _ways_out(
    storages: Sequence[Load],
    stock: Sequence[Load],
    wanted: Counter[str | int],
    layout: Layout,
    aisles: int,
) -> list[float]:
    """The storages without a slot at best take the nearest that are open or may be emptied,
    and one of them again for each stored load that may leave.
    """
    given = [layout.from_io[slot_of(load.place, layout)] for load in storages if load.place]
    slots = [(load, slot_of(load.place, layout)) for load in stock]
    dug = {(load.aisle, slot // layout.stack) for load, slot in slots if load.item in wanted}
    staying = Counter(slot for load, slot in slots if (load.aisle, slot // layout.stack) not in dug)
    nearest = range(min(layout.slots, len(staying) + len(storages)))
    free = [layout.from_io[slot] for slot in nearest for _ in range(aisles - staying[slot])]
    leaving = sum(load.item in wanted for load in storages)
    return given + (free[:1] * leaving + free)[: len(storages) - len(given)]
