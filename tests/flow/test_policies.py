"""A user's own rules for the flow, in plain Python."""

import polars as pl
import pytest

import rackwise
from rackwise.flow import LoadPolicy, ReleasePolicy, ReturnPolicy

PLUGIN = """
from rackwise.flow import ReleasePolicy

class Smallest(ReleasePolicy):
    name = "smallest"

    def choose(self, workstation, orders):
        return min(orders, key=lambda order: order.lines)
"""


class MostShared(ReleasePolicy):
    def choose(self, workstation, orders):
        return max(orders, key=lambda order: sum(map(workstation.has_sku, order.skus)))


class LastAisle(LoadPolicy):
    def choose(self, inventory, sku):
        return max(inventory.free_loads(sku), key=inventory.aisle)


class FirstAisleWithRoom(ReturnPolicy):
    def choose(self, inventory, load):
        return next(aisle for aisle in range(inventory.aisles) if inventory.room(aisle))


def test_a_rule_in_python_can_do_what_ours_does(ideal):
    scenario = ideal(demand={"order_lines": 2, "skus": 200}, run={"hours": 1, "warmup_hours": 0})
    ours = rackwise.simulate(scenario.replace({"release.rule": "shared-skus"}))
    own = rackwise.simulate(scenario, policies=[MostShared])
    assert own.metrics == ours.metrics
    assert own.scenario.release.rule == "MostShared"
    assert (
        ours.metrics["pile_on"].value > 1.3 * rackwise.simulate(scenario).metrics["pile_on"].value
    )


def test_a_plugin_is_chosen_by_name_in_a_sweep(ideal, write):
    scenario = ideal(
        workstations={"order_slots": 1},
        demand={"rate": 300, "order_lines": {1: 0.8, 10: 0.2}},
        run={"hours": 30},
    )
    rules = {"release.rule": ["fcfs", "smallest"]}
    found = rackwise.sweep(scenario, rules, plugins=[write(PLUGIN, "rule.py")])
    first_come, smallest = (point.metrics["order_time"].value for point in found.points)
    assert smallest < 0.7 * first_come


def test_loads_come_from_and_return_to_the_aisles_that_the_policies_choose(ideal, replay, tmp_path):
    trace = tmp_path / "trace.csv"
    orders = [(f"08:{minute:02}", "A") for minute in range(5)]
    replay(ideal(), *orders, policies=[LastAisle, FirstAisleWithRoom], trace=trace)
    requests = pl.read_csv(trace).filter(pl.col("action") == "request")
    assert dict(requests["place"].value_counts().iter_rows()) == {"A2.exit": 5, "A1.entry": 5}


@pytest.mark.parametrize(
    ("base", "key"),
    [
        (ReleasePolicy, "release.rule"),
        (LoadPolicy, "stock.load_choice"),
        (ReturnPolicy, "stock.return_to"),
    ],
)
def test_an_impossible_choice_names_the_policy_and_its_key(ideal, aisle, base, key):
    class Wrong(base):
        def choose(self, *arguments):
            return 10**6

    with pytest.raises(rackwise.PolicyError, match=rf'"Wrong" \({key}\) chose 1000000'):
        rackwise.simulate(ideal(), policies=[Wrong])
    with pytest.raises(rackwise.PolicyError, match=r"needs \[workstations\]"):
        rackwise.simulate(aisle(), policies=[Wrong])
