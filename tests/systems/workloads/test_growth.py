import csv
import random
from array import array
from collections import Counter, defaultdict
from datetime import datetime, timedelta

import numpy as np
import pytest

import rackwise
from rackwise.engine.streams import named_stream
from rackwise.systems.workloads.growth import grown
from rackwise.systems.workloads.replay import Replay


def replay_of(orders):
    """Takes the time and the size of each order. Every line has a SKU of its own."""
    rows = [(at, number) for number, (at, size) in enumerate(sorted(orders)) for _ in range(size)]
    times, numbers = zip(*rows, strict=True)
    dues = array("d", [at + 500 for at in times])
    return Replay(0.0, array("d", times), array("i", range(len(rows))), dues, array("i", numbers))


def orders_of(replay):
    """Returns the time, the due time and the SKUs of each order."""
    lines = defaultdict(list)
    for number, *line in zip(replay.orders, replay.times, replay.dues, replay.skus, strict=True):
        lines[number].append(line)
    assert all(len({(at, due) for at, due, _ in each}) == 1 for each in lines.values())
    return [(*each[0][:2], tuple(sku for *_, sku in each)) for each in lines.values()]


def grow(replay, growth, replication=0):
    return grown(replay, growth, named_stream(1, replication, "growth"))


def random_orders(count, hours, sizes=(1, 1, 1, 2, 3, 8)):
    chance = random.Random(2)
    return [(3600 * hours * chance.random(), chance.choice(sizes)) for _ in range(count)]


@pytest.mark.parametrize("growth", [0.3, 1.2, 3, 10])
def test_growth_adds_or_drops_whole_orders(growth):
    before = replay_of(random_orders(600, 5))
    after = grow(before, growth)
    old, new = orders_of(before), orders_of(after)
    assert list(after.times) == sorted(after.times)
    assert len(after.times) == pytest.approx(growth * len(before.times), abs=2)
    assert set(old) <= set(new) if growth > 1 else set(new) <= set(old)
    assert {skus for *_, skus in new} <= {skus for *_, skus in old}
    assert [due - at for at, due, _ in new] == pytest.approx([500] * len(new))
    sizes, new_sizes = (Counter(len(skus) for *_, skus in each) for each in (old, new))
    assert dict(new_sizes) == pytest.approx({n: growth * sizes[n] for n in sizes}, rel=0.2)
    assert len({at for at, *_ in new}) == len(new), "two orders share an instant"


def test_a_rush_a_wave_and_the_night_keep_their_places():
    rush = [(7200 + 600 * n / 200, 1) for n in range(200)]
    wave, next_day = [(12_345.0, 1)] * 50, [(86_400.0 + 36 * n, 1) for n in range(100)]
    before = replay_of([*random_orders(300, 5, [1]), *rush, *wave, *next_day])
    old, new = np.array(before.times), np.array(grow(before, 4).times)
    for start, end in ((7200, 7800), (12_345, 12_346), (5.5 * 3600, 84_600)):
        counts = [((start <= times) & (times < end)).sum() for times in (old, new)]
        assert counts[1] == pytest.approx(4 * counts[0], rel=0.04)


def test_a_few_large_orders_grow_by_the_same_factor_on_average():
    before = replay_of([*random_orders(900, 5, [1, 2]), (30_000, 600), (30_300, 700)])
    peaks = [(np.array(grow(before, 1.2, n).times) > 25_000).sum() for n in range(300)]
    assert np.mean(peaks) == pytest.approx(1.2 * 1300, rel=0.03)


def test_an_order_of_a_size_of_its_own_is_not_simply_repeated():
    before = replay_of([*random_orders(500, 5, [1]), (9000, 100)])
    first, second = (skus for *_, skus in orders_of(grow(before, 2)) if len(skus) == 100)
    assert len(set(first) & set(second)) < 40


def test_thinning_leaves_at_least_one_order():
    assert {len(grow(replay_of([(0, 50)]), 0.1, n).times) for n in range(5)} == {50}


@pytest.mark.parametrize(("system", "rate"), [("shuttle", 250), ("crane", 100), ("avs", 200)])
def test_a_grown_file_has_the_waits_of_one_that_is_as_busy(write, system, rate):
    """`rate` counts orders. Both files are random, one at a third of the other's rate."""

    def mean_time(growth):
        chance, start = random.Random(growth), datetime(2024, 3, 14)
        sizes = [1, 2, 3, 4] if system == "shuttle" else [1]
        rows = ["order,sku,time"]
        for order in range(18_000 // growth):
            time = start + timedelta(seconds=int(18_000 / rate * 3600 * chance.random()))
            rows += [
                f"{order},S{chance.randrange(900)},{time}" for _ in range(chance.choice(sizes))
            ]
        changes = {"demand.growth": growth, "run.replications": 2}
        scenario = rackwise.example(system).replace(changes)
        result = rackwise.simulate(scenario, orders=write("\n".join(rows)))
        return result.metrics["retrieval_time"].value

    assert mean_time(3) == pytest.approx(mean_time(1), rel=0.1)


def test_a_picking_floor_gets_more_orders_of_the_same_sizes(write):
    rows = [f"{n},S{k},2024-03-14 08:{n:02}" for n in range(40) for k in range(1 + 4 * (n % 2))]
    scenario = rackwise.example("picking").replace({"demand.growth": 2, "run.replications": 1})
    trace = write("", "trace.csv")
    rackwise.simulate(scenario, orders=write("\n".join(["order,sku,time", *rows])), trace=trace)
    with trace.open() as file:
        steps = list(csv.DictReader(file))
    lines = Counter(step["task"] for step in steps if step["action"] == "pick")
    assert Counter(lines.values()) == {1: 40, 5: 40}
    assert len({step["start"] for step in steps if step["action"] == "request"}) == 80
