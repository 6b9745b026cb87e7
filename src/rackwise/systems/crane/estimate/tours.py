"""What a crane for several loads gains by ordering its stops, and loses to conveying lanes.

Both are means over a fixed sample of tours, in which each place is each stop equally often.
"""

from functools import cache
from itertools import combinations
from random import Random

import numpy as np

from rackwise.systems.crane.estimate.ages import Array
from rackwise.systems.crane.estimate.face import Indices, Sample

PLACES = 89  # in the sample
_ROUNDS = 4  # through all of them


def shortest_shares(sample: Sample, loads: int) -> Array:
    """Returns the travel of the shortest tour as a share of that in random order.

    It has a row for each number of storages, and a column for each number of retrievals. The search
    is that of Held and Karp (1962), for all tours at once.
    """
    shares = np.ones((loads + 1, loads + 1))
    if loads == 1:
        return shares
    stops = _stops()[: 2 * loads]
    out = sample.out[stops].astype(np.float32)
    legs = sample.between[stops[:, None], stops].astype(np.float32)
    mean_out = float(sample.out.mean())
    mean_leg = float(sample.between.sum()) / (PLACES * (PLACES - 1))
    lengths = out
    for count, (earlier, starts, ends, finals) in enumerate(_search(loads), 2):
        lengths = (lengths[earlier] + legs[starts, ends[:, None]]).min(axis=1)
        for kind, paths in finals.items():
            shortest = float((lengths[paths] + out[ends[paths]]).min(axis=0).mean())
            if count > 2 and mean_out > 0:  # Two stops take as long in either order.
                shares[kind] = min(1.0, shortest / (2 * mean_out + (count - 1) * mean_leg))
    return shares


def lane_waits(
    sample: Sample, lane_times: tuple[float, ...], lead: float, handling: float, stops: int
) -> Array:
    """Returns the mean wait for conveying lanes in the first 0, 1, 2 and more stops of a cycle.

    All lanes start at once, and the crane leaves the I/O point `lead` seconds later.
    """
    places, depth = _stops()[:stops], len(lane_times)
    legs = np.vstack([sample.out[places[0]], sample.between[places[:-1], places[1:]]])
    # Each tour is made once for each depth of its first stop.
    positions = (_stops()[::-1][:stops, None] + np.arange(depth)[:, None]) % depth
    clock, waits = np.full(positions.shape[1:], lead), [0.0]
    for leg, ready in zip(legs, np.array(lane_times)[positions], strict=True):
        wait = np.maximum(ready - clock - leg, 0)
        clock = clock + leg + wait + handling
        waits.append(waits[-1] + float(wait.mean()))
    return np.array(waits)


@cache
def _stops() -> Indices:
    """Returns the place of each of eight stops, with a column for each tour."""
    random = Random(0)
    orders = np.argsort([[random.random() for _ in range(PLACES)] for _ in range(_ROUNDS)])
    return np.array([np.roll(orders, stop * stop, axis=1).ravel() for stop in range(8)])


@cache
def _search(loads: int) -> list[tuple[Indices, Indices, Indices, dict[tuple[int, int], Indices]]]:
    """Returns the steps of the search, for paths of two stops and more.

    A path is known by the storages of its cycle, the stops that it has made, and the last of them.
    The first `loads` stops are storages. A step holds for each path the shorter paths that it may
    continue, the last stops of those, its own last stop, and the paths that finish each cycle.
    """

    def has_room(storages: int, made: tuple[int, ...]) -> bool:
        return storages + sum(1 if stop >= loads else -1 for stop in made) <= loads

    def paths_of(count: int) -> list[tuple[int, tuple[int, ...], int]]:
        return [
            (storages, made, last)
            for storages in range(loads + 1)
            for made in combinations([*range(storages), *range(loads, 2 * loads)], count)
            for last in made
            if has_room(storages, made) and has_room(storages, _without(made, last))
        ]

    steps, numbers = [], {path: path[2] for path in paths_of(1)}
    for count in range(2, 2 * loads + 1):
        paths, earlier, finals = paths_of(count), [], dict[tuple[int, int], list[int]]()
        for number, (storages, made, last) in enumerate(paths):
            before = _without(made, last)
            keys = [(storages, before, stop) for stop in before]
            found = [(numbers[key], key[2]) for key in keys if key in numbers]
            earlier.append((found * count)[: count - 1])  # Repeats make all rows equally long.
            if made == (*range(storages), *range(loads, loads + count - storages)):
                finals.setdefault((storages, count - storages), []).append(number)
        ends, table = np.array([path[2] for path in paths]), np.array(earlier)
        whole = {kind: np.array(each) for kind, each in finals.items()}
        steps.append((table[..., 0], table[..., 1], ends, whole))
        numbers = {path: number for number, path in enumerate(paths)}
    return steps


def _without(made: tuple[int, ...], last: int) -> tuple[int, ...]:
    return tuple(stop for stop in made if stop != last)
