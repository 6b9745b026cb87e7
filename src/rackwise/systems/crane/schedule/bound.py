"""A makespan that no plan for one crane can beat."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate, zip_longest

from rackwise.systems.crane.core.layout import Layout
from rackwise.systems.crane.schedule.problem import Load, Problem


def slot_of(load: Load, layout: Layout) -> int:
    """-1 if the load has none yet."""
    place = load.place
    return layout.slot_at(place.side, place.column - 1, place.tier) if place else -1


def lower_bound(problem: Problem, layout: Layout, aisle: int) -> float:
    """A round trip serves one storage and one retrieval at most, and goes at least to the farther
    slot and back. The last storage needs no way back."""
    rows = zip(problem.listed.tasks, problem.tasks, strict=True)
    tasks = [(row, load) for row, load in rows if load.aisle == aisle]
    storages = [load for row, load in tasks if row.kind == "storage"]
    wanted = Counter(load.item for row, load in tasks if row.kind == "retrieval")
    stock = [load for load in problem.stock if load.aisle == aisle]
    outs = _ways_out(storages, stock, wanted, layout)
    ways: dict[str | int, list[float]] = defaultdict(list)
    for load in stock:
        ways[load.item].append(layout.from_io[slot_of(load, layout)])
    for load in storages:
        slot = slot_of(load, layout)
        ways[load.item].append(layout.from_io[slot] if load.place else min(outs))
    backs = [way for item, count in wanted.items() for way in sorted(ways[item])[:count]]
    pairs = zip_longest(sorted(outs, reverse=True), sorted(backs, reverse=True), fillvalue=0.0)
    travel = 2 * sum(map(max, pairs)) - max(outs, default=0.0)
    releases = sorted((row.release for row, _ in tasks), reverse=True)
    handling = list(accumulate(2 * layout.handling_time for _ in tasks))
    late = max(release + work for release, work in zip(releases, handling, strict=True))
    # The crane could be at its first slot by the first release.
    return max(late, max(0.0, releases[-1] - max(backs, default=0.0)) + travel + handling[-1])


def _ways_out(
    storages: Sequence[Load], stock: Sequence[Load], wanted: Counter[str | int], layout: Layout
) -> list[float]:
    """The storages without a slot at best take the nearest that are open or may be emptied, and
    one of them again for each stored load that may leave."""
    given = [layout.from_io[slot_of(load, layout)] for load in storages if load.place]
    staying = {slot_of(load, layout) for load in stock if load.item not in wanted}
    free = [layout.from_io[slot] for slot in range(layout.slots) if slot not in staying]
    leaving = sum(load.item in wanted for load in storages)
    return given + (free[:1] * leaving + free)[: len(storages) - len(given)]
