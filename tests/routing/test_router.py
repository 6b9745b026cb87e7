import itertools
import math
import random

import pytest

from rackwise import InputError
from rackwise.roaming import Router

# Cells of 1 m at 1 m/s and 1 m/s^2: a run of n cells takes n + 1 s, and passes its k-th
# after k + 0.5 s.
UNIT = {"speed": 1, "acceleration": 1, "column_width": 1, "aisle_pitch": 3}
MOVES = [(1, 0), (-1, 0), (0, 1), (0, -1)]
HORIZON = 140  # half seconds


def brute_force(rails, taken, start, goal, turn, first):
    """The earliest arrival for good, in half seconds. `taken` holds (cell, step) pairs."""

    def is_free(cell, since, until):
        return not any((cell, step) in taken for step in range(since, until))

    at_rest = {first: {(start, 0), (start, 1)}}
    for now in range(first, HORIZON):
        states = at_rest.get(now, set())
        if not turn:
            states = {(cell, axis) for cell, _ in states for axis in (0, 1)}
        for cell, axis in states:
            if cell == goal and is_free(goal, now, HORIZON):
                return now
            for seconds, after in ((1, axis), (turn, 1 - axis)):
                if seconds and is_free(cell, now, now + seconds):
                    at_rest.setdefault(now + seconds, set()).add((cell, after))
            for down, right in MOVES[2 * axis : 2 * axis + 2]:
                path = [cell]
                while (ahead := (path[-1][0] + down, path[-1][1] + right)) in rails:
                    path.append(ahead)
                    on = [0, *(2 * k + 1 for k in range(1, len(path) - 1)), 2 * len(path)]
                    if all(
                        is_free(place, now + on[max(k - 1, 0)], now + on[min(k + 1, len(on) - 1)])
                        for k, place in enumerate(path)
                    ):
                        at_rest.setdefault(now + on[-1], set()).add((ahead, axis))
    return None


def busy_tier(seed):
    """A random graph with random blocks and routed shuttles, and what they take."""
    rng = random.Random(seed)
    cells = list(itertools.product(range(rng.randint(1, 4)), range(rng.randint(4, 5))))
    rails = sorted(rng.sample(cells, max(4, round(len(cells) * rng.uniform(0.65, 1)))))
    layout = "\n".join("".join("#."[(r, c) in rails] for c in range(5)) for r in range(4))
    turn = rng.choice([0, 1, 4])
    router, stays = Router(layout, turn_time=turn / 2, **UNIT), []
    start, *others = rng.sample(rails, rng.randint(1, 3))
    for cell in (start, *others):
        router.add(cell, cell)
    for cell in others:
        route = router.route(cell, rng.choice(rails), depart=rng.randint(0, 6))
        stays += route.stays if route else [(cell, 0, math.inf)]
    router.remove(start, 1)  # it has kept its cell free of the others
    taken = {
        (cell, step)
        for cell, since, until in stays
        for step in range(round(2 * since), round(min(2 * until, HORIZON + 20)))
    }
    router.add("ours", start, 1)
    for _ in range(rng.randint(0, 14)):
        cell, since = rng.choice(rails), rng.randint(0, 30)
        steps = {(cell, step) for step in range(since, since + rng.randint(1, 12))}
        if cell != start and not steps & taken:
            router.block(cell, since / 2, (since + len(steps)) / 2)
            taken |= steps
    return router, set(rails), taken, start, rng.choice(rails), turn


@pytest.mark.slow
@pytest.mark.parametrize("seeds", [range(start, start + 100) for start in (0, 100, 200)])
def test_arrivals_equal_those_of_a_search_over_time_steps(seeds):
    held_up = 0
    for seed in seeds:
        router, rails, taken, start, goal, turn = busy_tier(seed)
        expected = brute_force(rails, taken, start, goal, turn, 2)
        route = router.route("ours", goal)
        assert (route and 2 * route.arrival) == expected, seed
        held_up += expected != brute_force(rails, set(), start, goal, turn, 2)
    assert held_up > 20


@pytest.mark.slow
def test_a_backward_route_leaves_as_late_as_a_search_over_time_steps_allows():
    found = 0
    for seed in range(60):
        router, rails, taken, start, goal, turn = busy_tier(seed)
        arrivals = {at: brute_force(rails, taken, start, goal, turn, at) for at in range(2, 41)}
        in_time = [at for at, arrival in arrivals.items() if arrival and arrival <= 40]
        route = router.route("ours", goal, arrive=20)
        if start != goal:
            assert (route and 2 * route.departure) == max(in_time, default=None), seed
            found += route is not None
    assert found > 10


def test_a_lone_shuttle_takes_the_time_of_its_runs_and_turns():
    router = Router("..........\n.\n.\n", speed=2, acceleration=1, turn_time=2)
    router.add("a", (2, 0))
    route = router.route("a", (0, 9), depart=5)
    # 1.6 m never reach the top speed; 7.2 m do.
    assert route.arrival == pytest.approx(5 + 2 * math.sqrt(1.6) + 2 + 7.2 / 2 + 2, abs=1e-5)
    assert [stay.cell for stay in route.stays] == [(2, 0), (1, 0), *((0, c) for c in range(10))]
    assert all(one.end > other.start for one, other in itertools.pairwise(route.stays))


def test_two_shuttles_pass_each_other_only_where_there_is_room():
    for layout, can_pass in ((".......\n", False), (".......\n   .\n", True)):
        router = Router(layout, **UNIT)
        router.add("a", (0, 0))
        router.add("b", (0, 5))
        assert router.route("a", (0, 6)) is None
        router.route("b", (1, 3) if can_pass else (0, 4))
        assert (router.route("a", (0, 6)) is not None) == can_pass


def test_a_stay_on_the_same_cell_counts_as_a_route():
    router = Router("..")
    router.add("a", (0, 0))
    assert router.route("a", (0, 0), depart=20).arrival == 20
    assert router.route("a", (0, 1)).departure == 20


def test_many_routes_never_share_a_cell():
    rng, router, stays = random.Random(1), Router("......\n.#.##.\n......\n.#.#.#\n"), {}
    cells = [(row, column) for row in (0, 2) for column in range(6)]
    for shuttle in range(4):
        router.add(shuttle, cells[shuttle])
    for step in range(600):
        shuttle, arrive = rng.randrange(4), rng.choice([None, 5 * step + 30])
        router.forget(5 * step)
        if route := router.route(shuttle, rng.choice(cells), arrive=arrive):
            stays |= {(stay.cell, stay.start, shuttle): stay.end for stay in route.stays}
    assert len(stays) > 500
    for one, other in itertools.pairwise(sorted(stays)):
        assert one[0] != other[0] or stays[one] <= other[1]


@pytest.mark.parametrize(
    ("act", "words"),
    [
        (lambda router: router.add("b", (0, 0)), "already held"),
        (lambda router: router.add("a", (0, 1)), "already"),
        (lambda router: router.route("b", (0, 1)), "no shuttle 'b'"),
        (lambda router: router.route("a", (0, 4)), "no rail at"),
        (lambda router: router.route("a", "north"), "is no cell"),
        (lambda router: router.route("a", (0, 1), depart=math.nan), "is no time"),
        (lambda router: router.block((0, 0), 50, 60), "already held"),
        (lambda router: Router("...", speed=0), "speed = 0"),
    ],
)
def test_bad_calls_are_refused(act, words):
    router = Router("...\n...")
    router.add("a", (0, 0))
    with pytest.raises(InputError, match=words):
        act(router)
