"""The cheapest design of a brief, found by simulating all that cost less than a given one.

It shares the simulator, the layout and the prices with `design`, but nothing of its search: it uses
no estimate, leaves out no rack or fleet, and has seeds of its own.
"""

import math
from itertools import count, product

import rackwise
from rackwise.studies.costs import bill_of
from rackwise.studies.execution.workers import Workers
from rackwise.studies.policies.choosing import user_policies
from rackwise.studies.simulate.diagnosis import most_taken
from rackwise.studies.simulate.study import simulate_on
from rackwise.systems.layout import layout_of
from rackwise.systems.registry import system_of

SEED = 7777
KEEPING_UP = 0.985  # the least share of the demand that is finished
# A design gets so many runs, and goes on to more unless it misses a need by more than that share.
ROUNDS = ((1, 0.15), (6, 0.03), (20, 0.012), (100, 0.0))
CRANE_BUILDS = [
    {"rack.depth": depth, "cranes.loads": loads, "rack.aisle_pitch": None}
    for depth, loads in product((1, 2), (1, 2))
]


def margin(scenario, runs):
    """Returns by how much the mean of so many runs meets the hardest need."""
    scenario = scenario.replace({"run.seed": SEED, "run.replications": runs})
    system = system_of(scenario)
    policies = user_policies(system.decisions, (), ())
    with Workers(1) as workers:
        result = simulate_on(system, scenario, workers, policies, None, lambda *told: None)
    metrics, demand = result.metrics, scenario.demand
    if demand.orders:
        return metrics["on_time_ratio"].value - demand.on_time
    margins = [demand.max_utilization - most_taken(metrics, system.limiting_devices)[0]]
    done = metrics["line_throughput" if scenario.has_workstations else "throughput"].value
    margins.append(done / demand.rate - KEEPING_UP)
    if result.overloaded:  # One run may show that by chance, and then its margins decide.
        return -math.inf if runs > 1 else min(margins)
    if limit := scenario.needs.cycle_time:
        times = (metrics[name].value for name in ("retrieval_time", "storage_time"))
        margins.append((1 - max(times) / limit) / 5)  # A time varies far more than a share.
    return min(margins)


def meets_its_needs(scenario):
    return all(margin(scenario, runs) >= -slack - 1e-12 for runs, slack in ROUNDS)


def cost_if_it_fits(scenario):
    equipment = system_of(scenario).equipment(scenario)
    if layout_of(scenario, equipment).excesses(scenario.site):
        return math.inf
    return bill_of(scenario, equipment).totals["annual_cost"]


def racks(template, most_fill):
    """Yields each rack of up to 12 aisles and 14 tiers, with the fewest columns for the loads."""
    loads, system = template.needs.loads, system_of(template)
    builds = CRANE_BUILDS if template.system == "crane" else [{}]
    for build, aisles in product(builds, range(1, 13)):
        for tiers in range(1, 15):
            shape = build | {"rack.aisles": aisles, "rack.tiers": tiers, system.keys.fleet: 1}
            in_a_column = (
                system.equipment(template.replace(shape | {"rack.columns": 10})).slots / 10
            )
            columns = max(3, math.ceil(loads / most_fill / in_a_column - 1e-9))
            fill = math.ceil(loads / aisles) * aisles / (columns * in_a_column)
            if columns <= 200:
                yield template.replace(
                    shape | {"rack.columns": columns, "demand.fill": fill + 1e-8}
                )


def designs_below(template, most_fill, bound):
    """Yields the cost and the scenario of each design that fits and costs less than the bound."""
    system = system_of(template)
    for rack in racks(template, most_fill):
        for stations in count(1):
            bare = rack.replace({"workstations.count": stations}) if rack.has_workstations else rack
            if cost_if_it_fits(bare.replace({"cost.per_lift": 0})) >= bound:
                break
            for fleet in system.estimator.fleets(bare):
                design = bare.replace({system.keys.fleet: fleet})
                if (cost := cost_if_it_fits(design)) < bound:
                    yield cost, design
            if not rack.has_workstations:
                break


def cheapest_below(brief, bound):
    """Returns the least cost that meets the needs, or else the bound; and the designs tried."""
    # At a trifling rate, the estimate gives a scenario with the figures of each technology.
    trifle = {"needs.growth": 0.001} if brief.needs.orders else {"needs.rate": 0.1}
    demand = {"demand.growth": None} if brief.needs.orders else {"demand.rate": brief.needs.rate}
    if not brief.needs.orders:
        hours = max(2, 4000 / brief.needs.rate)
        demand |= {"run.hours": hours, "run.warmup_hours": hours / 4}
    designs = []
    for each in rackwise.design(brief.replace(trifle), verify=0).candidates:
        most_fill = each.figures["demand.fill"]["value"]
        designs += designs_below(each.scenario.replace(demand), most_fill, bound * (1 - 1e-9))
    designs.sort(key=lambda pair: pair[0])
    for tried, (cost, design) in enumerate(designs, 1):
        if meets_its_needs(design):
            return cost, tried
    return bound, len(designs)
