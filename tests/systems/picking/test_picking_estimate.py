import itertools

import numpy as np
import pytest
from audits.designs.floors import THESIS, random_floor
from scipy.optimize import linprog

import rackwise
from rackwise.systems.picking.estimate.switching import switching_model
from rackwise.systems.picking.validation import network_scenario, printed_figures

PLAIN, ZONED = printed_figures()["networks"]
THREE_ZONES = {
    "to_first_pick": [2, 5, 8],
    "setup": [4, 3, 5],
    "process": [15, 20, 12],
    "to_depot": [3, 6, 9],
    "to_next_zone": [4, 4],
    "skip_probability": [0.3, 0.5, 0.4],
}
MIX = {1: 0.4, 2: 0.3, 4: 0.1, 12: 0.2}


def estimated(scenario, name="throughput", **options):
    return rackwise.estimate(scenario, **options).metrics[name].value


@pytest.mark.parametrize(
    ("pickers", "robots", "exact"), [(2, 2, 0.032950605), (2, 6, 0.048477641), (4, 2, 0.039689608)]
)
def test_a_small_zoned_chain_equals_an_independent_solution(pickers, robots, exact):
    assert estimated(network_scenario(ZONED, pickers, robots)) / 3600 == pytest.approx(
        exact, abs=1e-9
    )


@pytest.mark.parametrize(
    "scenario",
    [
        network_scenario(PLAIN, 2, 6),
        network_scenario(ZONED, 4, 4),
        network_scenario(ZONED, 4, 3).replace({"times": THREE_ZONES}),
    ],
)
def test_with_exponential_times_the_simulation_meets_the_chain(scenario):
    result = rackwise.simulate(scenario.replace({"run": {"hours": 100, "warmup_hours": 1}}), jobs=1)
    assert not result.estimate.warnings
    for name in result.differences:
        simulated, exact = result.metrics[name], result.estimate.metrics[name].value
        # Twice the 95% interval, since a dozen figures are compared.
        assert simulated.value == pytest.approx(exact, abs=2 * simulated.half_width + 1e-9), name


@pytest.mark.parametrize(
    ("changes", "tolerance"),
    [
        ({"times": THREE_ZONES, "robots.count": 12}, 0.03),
        ({"times.variability": 0.4}, 0.05),
        ({"times.variability": 1.5}, 0.05),
        ({"demand.rate": 200}, 0.15),
    ],
)
def test_aggregation_other_times_and_a_rate_are_near_the_simulation(changes, tolerance):
    run = {"hours": 200, "warmup_hours": 1, "replications": 1}
    result = rackwise.simulate(network_scenario(ZONED, 4, 5).replace({**changes, "run": run}))
    assert abs(result.differences["retrieval_time"]) < tolerance


@pytest.mark.slow
@pytest.mark.parametrize("zoning", ["none", "progressive", "by-size"])
def test_the_estimate_follows_the_floor(zoning):
    errors = []
    for seed in range(7000, 7006):
        floor = random_floor(seed, zoning).replace({"run.cycles": 15_000})
        errors.append(abs(rackwise.simulate(floor, jobs=1).differences["throughput"]))
    assert max(errors) < 0.05
    assert sum(errors) / len(errors) < 0.03


def test_many_robots_reach_the_limit_of_the_busiest_zone():
    scenario = network_scenario(ZONED, 2, 100)
    limit = 3600 / (0.75 * (3.9786 + 22.1181))
    assert estimated(scenario, "throughput_limit") == pytest.approx(limit)
    assert estimated(scenario) == pytest.approx(limit, rel=1e-4)
    assert "by aggregation" in rackwise.estimate(scenario).warnings[0]


def least_cost(process, plain, zoned):
    """By a linear programme over how often each choice is made in each state."""
    pairs = list(zip(process.small.tolist(), process.large.tolist(), strict=True))
    states = {state: n for n, state in enumerate(itertools.product(pairs, (0, 1)))}
    costs, most, rate = process.costs, process.costs.max_open_orders, sum(process.arrivals)
    balance, prices, hours = np.zeros((len(states), 2 * len(states))), [], []
    for ((small, large), now), choice in itertools.product(states, (0, 1)):
        done = [rates[pairs.index((small, large))] for rates in (plain, zoned)[choice]]
        is_full = small + large == most
        events = [
            ((small + (not is_full), large), process.arrivals[0]),
            ((small, large + (not is_full)), process.arrivals[1]),
            *[((small - 1, large), done[0])] * (small > 0),
            *[((small, large - 1), done[1])] * (large > 0),
        ]
        hours.append(1 / sum(speed for _, speed in events))
        balance[states[(small, large), now], len(prices)] -= 1
        for pair, speed in events:
            balance[states[pair, choice], len(prices)] += speed * hours[-1]
        running = (small + large) * costs.waiting_cost_per_hour
        running += is_full * rate * costs.postponement_cost
        prices.append(running * hours[-1] + costs.switch_cost * (now != choice))
    return linprog(prices, A_eq=[*balance, hours], b_eq=[0] * len(states) + [1]).fun


@pytest.mark.parametrize("published", [False, True])
@pytest.mark.parametrize(("rate", "switch_cost"), [(40, 0.001), (75, 0), (75, 0.02), (200, 0.001)])
def test_two_solvers_agree_and_switching_never_costs_more(rate, switch_cost, published):
    scenario = THESIS.replace(
        {
            "demand": {"rate": rate, "order_lines": MIX},
            "control.zoning": "dynamic",
            "switching": {"switch_cost": switch_cost, "max_open_orders": 12},
        }
    )
    policy = rackwise.estimate(scenario, published=published).to_dict()["policy"]
    costs = policy["costs"]
    process, fixed = switching_model(scenario, published)
    assert costs["dynamic"] == pytest.approx(
        least_cost(process, fixed["none"], fixed["progressive"]), 1e-6
    )
    assert costs["dynamic"] <= min(costs["none"], costs["progressive"]) * (1 + 1e-9)
    assert [len(row) for row in policy["table"]] == list(range(13, 0, -1))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"control": {"zoning": "progressive", "zones": 7}}, "7 zones, but pickers.count = 6"),
        ({"floor": None}, r"either \[floor\]"),
        ({"times": THREE_ZONES}, r"either \[floor\]"),
        ({"floor": None, "times": THREE_ZONES}, "3 zones, which control.zoning"),
        ({"floor": None, "times": THREE_ZONES | {"setup": 4}}, "times.setup has 1 values"),
        ({"demand.order_lines": {1: 0}}, "gives no size a share"),
        ({"demand.order_lines": {0: 1}}, "demand.order_lines"),
    ],
)
def test_what_cannot_be_modelled_is_refused(changes, words):
    with pytest.raises(rackwise.InputError, match=words):
        rackwise.estimate(THESIS.replace(changes))


def test_shares_and_times_survive_a_file(write):
    for scenario in (THESIS.replace({"demand.order_lines": MIX}), network_scenario(ZONED, 2, 2)):
        assert rackwise.load(write(scenario.to_toml(), "copy.toml")) == scenario


@pytest.mark.slow
@pytest.mark.parametrize("rate", [45, 55])
def test_the_costs_rank_the_fixed_zonings_as_the_simulation_does(rate):
    floor = rackwise.example("picking").replace({"demand.rate": rate, "run.hours": 500})
    costs = rackwise.estimate(floor.replace({"control.zoning": "dynamic"})).policy["costs"]
    simulated = {
        zoning: rackwise.simulate(floor.replace({"control.zoning": zoning})).metrics
        for zoning in ("none", "progressive", "by-size")
    }
    best = min(simulated, key=lambda zoning: simulated[zoning]["operating_cost"].value)
    assert min(simulated, key=costs.get) == best
