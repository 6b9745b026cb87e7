"""Measures the gains of all rules for docs/background/comparisons.md, and the rules' speed.

Name the parts to run only these: table, joint, due, affinity, speed.
"""

import sys
import tempfile
import time
from pathlib import Path
from random import Random
from statistics import median

from audits.designs.li_aisles import li_aisle

import rackwise
from rackwise.shuttle import SchedulingPolicy
from rackwise.systems.shuttle.control import DECISIONS

LONG_RUN = {"hours": 100, "warmup_hours": 300, "replications": 20}
SKUS = {"skus": 3000, "skew": 0.3, "due_time": [120, 1200]}


def saturated(tiers, columns, shuttles):
    scenario = li_aisle(tiers, columns, shuttles, "max")
    return scenario.replace({"demand.backlog": 8 * tiers, "run": LONG_RUN})


AISLES = {
    "Shuttle-bound: 6 x 200": saturated(6, 200, 6),
    "Lift-bound: 24 x 50": saturated(24, 50, 24),
    "Tier-to-tier: 12 x 100, 4 shuttles": saturated(12, 100, 4),
}
SHUTTLE_BOUND, _, TIER_TO_TIER = AISLES.values()


def figures(scenario, *names, **control):
    metrics = rackwise.simulate(scenario.replace({"control": control})).metrics
    return [metrics[name] for name in names]


def variants():
    for decision in DECISIONS:
        for rule in decision.rules[1:]:
            if rule.name != "affinity":
                yield {decision.key: rule.name}
    for shape in ("columns", "tiers", "radial"):
        yield {"zones": 3, "zone_shape": shape}
    yield {"scheduling": "rollout", "tier_choice": "balanced", "transfer": "balanced"}
    yield {"scheduling": "joint", "retrieval_lift": "nearest", "transfer": "most-work"}


def table():
    aisles = [aisle.replace({"demand": SKUS}) for aisle in AISLES.values()]
    names = ("throughput", "retrieval_time_max")
    bases, spread = [figures(aisle, *names) for aisle in aisles], 0.0
    print(f"| Control | {' | '.join(AISLES)} |\n|---|---|---|---|")
    cells = [f"{rate.value:,.0f} an hour; {longest.value:,.0f} s" for rate, longest in bases]
    print(f"| The defaults | {' | '.join(cells)} |")
    for control in variants():
        cells = []
        for aisle, (base_rate, base_longest) in zip(aisles, bases, strict=True):
            rate, longest = figures(aisle, *names, **control)
            spread = max(spread, rate.half_width / base_rate.value)
            gain, wait = rate.value / base_rate.value - 1, longest.value / base_longest.value
            cells.append("same" if rate == base_rate else f"{gain:+.1%}; {wait:.1f}x")
        setting = ", ".join(f"`{key} = {value}`" for key, value in control.items())
        print(f"| {setting} | {' | '.join(cells)} |")
    print(f"The widest 95% interval of a throughput is +/- {spread:.1%}.")


def joint():
    names = ("throughput", "retrieval_time_p95", "retrieval_time_max")
    for warmup in (0, 300, 3000):
        aisle = SHUTTLE_BOUND.replace({"run.warmup_hours": warmup})
        pairs = zip(figures(aisle, *names, scheduling="joint"), figures(aisle, *names), strict=True)
        ratios = [f"{n} {a.value / b.value:.3f}" for n, (a, b) in zip(names, pairs, strict=True)]
        print(f"joint over dual-cycle, after {warmup} hours: {', '.join(ratios)}")


def due():
    aisle = SHUTTLE_BOUND.replace({"demand": {**SKUS, "rate": 260}})
    for rule in ("dual-cycle", "due-date", "joint"):
        share, late = figures(aisle, "late_ratio", "lateness", scheduling=rule)
        print(f"{rule} at 260 an hour: {share.value:.1%} late, mean lateness {late.value:.1f} s")


def affinity():
    """Orders of five lines, each from one of 200 groups of ten SKUs."""
    random, lines = Random(1), ["order,sku,time"]
    for order in range(2000):
        group, seconds = random.randrange(200), 1_700_000_000 + 130 * order
        lines += [f"{order},{10 * group + sku},{seconds}" for sku in random.sample(range(10), 5)]
    with tempfile.TemporaryDirectory() as folder:
        (orders := Path(folder) / "orders.csv").write_text("\n".join(lines))
        aisle = TIER_TO_TIER.replace({"demand.orders": orders})
        for rule in ("random", "affinity"):
            names = ("transfer_ratio", "utilization.shuttles", "retrieval_time")
            found = zip(names, figures(aisle, *names, tier_choice=rule), strict=True)
            print(f"{rule}: {', '.join(f'{name} {metric.value:.3f}' for name, metric in found)}")


class Nearby(SchedulingPolicy):
    """The policy of docs/guides/policies.md."""

    def choose(self, tier):
        if tier.storages and not (tier.last_was_storage and tier.retrievals):
            return tier.storages[0]
        return min(tier.retrievals, key=tier.seconds_to)


def speed():
    """Tasks per CPU second on one core. The contestants take turns, and the median counts."""

    def pace(scenario, **options):
        start = time.process_time()
        result = rackwise.simulate(scenario, jobs=1, **options)
        return result.metrics["retrievals.finished"].value / (time.process_time() - start)

    aisles = {**AISLES, "10 x 160 at 480 an hour": li_aisle(10, 160, 10, 480)}
    for name, aisle in aisles.items():
        aisle = aisle.replace({"run": {"hours": 600, "warmup_hours": 0, "replications": 1}})
        rounds = []
        for _ in range(9):
            base = pace(aisle)
            paces = [pace(aisle.replace({"control.scheduling": r})) for r in ("rollout", "joint")]
            rounds.append([found / base for found in (*paces, pace(aisle, policies=[Nearby]))])
        shares = map(median, zip(*rounds, strict=True))
        print("{}: rollout {:.2f}, joint {:.2f}, Python {:.2f}".format(name, *shares))


if __name__ == "__main__":
    for part in sys.argv[1:] or ["table", "joint", "due", "affinity", "speed"]:
        globals()[part]()
