import pytest

import rackwise
import rackwise.shuttle
from rackwise.report.verdict import verdict_of
from rackwise.systems.workloads.skus import deal_stock


@pytest.fixture
def replay(aisle, write):
    def replay(lines, **changes):
        orders = write("\n".join(["sku,time", *(f"{sku},2024-01-31 {at}" for sku, at in lines)]))
        scenario = aisle(run={"hours": None, "warmup_hours": None}).replace(changes)
        return rackwise.simulate(scenario, orders=orders)

    return replay


def spread(hour, count):
    return [(n % 50, f"{hour}:{n * 50 // count:02}") for n in range(count)]


def test_stock_is_dealt_by_demand_and_every_sku_gets_some():
    assert deal_stock([60, 30, 9, 1], 104) == [63, 31, 9, 1]  # 62.4, 31.2, 9.36 and 1.04
    assert deal_stock([1000, 1, 1], 5) == [3, 1, 1]
    assert deal_stock([5, 3, 2], 7) == [4, 2, 1]


def test_hours_show_requests_completions_and_backlog(replay):
    result = replay([*spread("08", 30), ("late", "09:59:59"), *spread("12", 10)])
    assert [tuple(row.values())[:4] for row in result.hourly] == [
        ("2024-01-31T08:00:00", 30, 30, 0),
        ("2024-01-31T09:00:00", 1, 0, 1),
        ("2024-01-31T10:00:00", 0, 1, 0),
        ("2024-01-31T12:00:00", 10, 10, 0),
    ]
    assert result.warnings == ()
    assert result.orders["lines"] == result.metrics["retrievals.finished"].value == 41


def test_a_peak_that_is_not_met_is_reported_with_its_real_waits(replay):
    result = replay([*spread("08", 100), *spread("09", 1200)])
    assert result.overloaded
    assert "overloaded at the peak: in the worst hour, from 2024-01-31 09:" in str(result)
    assert result.hourly[1]["backlog"] == 1200 - result.hourly[1]["finished"] > 500
    assert result.hourly[-1]["backlog"] == 0
    assert result.metrics["retrieval_time_max"].value > 3600


def test_a_backlog_of_returning_totes_gets_no_tick(replay):
    changes = {"rack": {"tiers": 14, "columns": 168, "buffer_capacity": 1}, "shuttles.per_aisle": 7}
    result = replay([line for hour in range(10, 18) for line in spread(hour, 300)], **changes)
    assert result.metrics["retrieval_time_max"].value < 900 < result.metrics["storage_time"].value
    assert verdict_of(result)[0] == "plain"
    assert "flatters the retrievals" in result.warnings[0]


@pytest.mark.parametrize("aisles", [1, 2])
def test_a_line_waits_for_the_only_tote_of_its_sku(replay, aisles):
    changes = {
        "rack": {"aisles": aisles, "tiers": 1, "columns": 2, "depth": 1},
        "demand": {"fill": 0.5 / aisles, "return_time": "10 min"},
    }
    assert replay([("a", "08:00"), ("b", "08:00")], **changes).metrics["stock_wait"].value == 0
    result = replay([("a", "08:00"), ("a", "08:00"), ("b", "08:00")], **changes)
    assert 600 < result.metrics["retrieval_time_max"].value < 680
    assert "for a load of their SKU to return" in result.warnings[0]
    assert not result.overloaded


def test_a_line_gets_a_tote_of_its_own_sku(aisle, write):
    stored_as, taken = {}, []

    class Storage(rackwise.shuttle.StoragePolicy):
        def choose(self, tier, task):
            slot = tier.open_slots()[0]
            stored_as[tier.index, slot] = task.sku
            return slot

    class Scheduling(rackwise.shuttle.SchedulingPolicy):
        def choose(self, tier):
            if not tier.retrievals:
                return tier.storages[0]
            taken.append(stored_as[tier.index, tier.slot_of(tier.retrievals[0])])
            return tier.retrievals[0]

    lines = [f"{sku},2024-01-31 08:00" for sku in "a" * 90 + "b" * 50 + "c" * 10]
    scenario = aisle(rack={"columns": 3}, control={"max_wait_cycles": "none"})
    rackwise.simulate(
        scenario.replace({"run.replications": 1}),
        orders=write("\n".join(["sku,time", *lines])),
        policies=[Storage, Scheduling],
    )
    assert [taken.count(rank) for rank in range(3)] == [90, 50, 10]


@pytest.mark.parametrize("growth", [0.25, 1.5, 3])
def test_growth_scales_every_hour(replay, growth):
    result = replay([*spread("08", 40), *spread("09", 100)], demand={"growth": growth})
    assert [row["requested"] for row in result.hourly[:2]] == [40 * growth, 100 * growth]
    assert result.metrics["retrievals.finished"].value == 140 * growth


def test_growth_scales_a_rate_too(aisle):
    grown = rackwise.simulate(aisle(demand={"rate": 100, "growth": 2}))
    assert grown.metrics == rackwise.simulate(aisle()).metrics


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"rack": {"columns": 1}}, "has 50 SKUs, but .* holds 18 loads"),
        ({"demand": {"growth": 1e6}}, "limit is 20 million"),
        ({"demand": {"growth": 0.001}}, "makes 0 lines"),
    ],
)
def test_a_replay_that_cannot_run_says_why(replay, changes, message):
    with pytest.raises(rackwise.InputError, match=message):
        replay(spread("08", 100), **changes)


def test_a_run_length_is_said_to_have_no_effect(replay):
    [warning] = replay(spread("08", 10), run={"hours": 5}).warnings
    assert warning == "run.hours has no effect with an order file."
