"""People picking with robots: the `estimate`'s error, the thesis's `claims`, and `speed`."""

import sys
import time
from statistics import fmean

from audits.designs.floors import THESIS, ZONINGS, random_floor

import rackwise
from rackwise.systems.picking.validation import network_scenario, printed_figures

SMALL = {1: 28238, 2: 8193, 3: 5662, 4: 3383, 5: 2136}  # Table 4.10


def summary(errors):
    return f"{fmean(errors):.1%}; {max(errors):.1%}"


def estimate():
    print("| | Throughput | `--published` | Retrieval time |")
    for zoning in ZONINGS:
        ours, published, times = [], [], []
        for seed in range(8000, 8060):
            floor = random_floor(seed, zoning)
            result = rackwise.simulate(floor, jobs=1)
            rate = result.metrics["throughput"].value
            ours.append(abs(result.differences["throughput"]))
            if zoning in ZONINGS[:2]:
                theirs = rackwise.estimate(floor, published=True).metrics["throughput"].value
                published.append(abs(theirs / rate - 1))
            loaded = floor.replace({"demand.rate": (0.4, 0.6, 0.8)[seed % 3] * rate})
            times.append(abs(rackwise.simulate(loaded, jobs=1).differences["retrieval_time"]))
        cells = [summary(errors) if errors else "" for errors in (ours, published, times)]
        print(f"| `{zoning}` | {' | '.join(cells)} |", flush=True)


def three_ways(scenario, name):
    """Published, by the default estimate, and simulated."""
    answers = [rackwise.estimate(scenario, published=flag) for flag in (True, False)]
    return [answer.metrics[name].value for answer in (*answers, rackwise.simulate(scenario))]


def claims():
    for lines, robots in ((10, 8), (2, 9)):
        floor = THESIS.replace({"demand.order_lines": lines, "robots.count": robots})
        rates = [
            three_ways(floor.replace({"control.zoning": z}), "throughput") for z in ZONINGS[:2]
        ]
        gains = [plain / zoned - 1 for plain, zoned in zip(*rates, strict=True)]
        gains = gains if lines == 10 else [1 / (1 + gain) - 1 for gain in gains]
        print(f"| {lines} lines, {robots} robots | {' | '.join(f'{g:.1%}' for g in gains)} |")
    for load in (None, 0.8):
        best = {}
        for robots in (8, 11):
            for share in (0.05, 0.25, 0.55, 0.75, 0.95):
                for name, saving in savings(robots, share, load).items():
                    best[name] = max(best.get(name, (-9,)), (saving, robots, share))
        for name, (saving, robots, share) in best.items():
            print(f"Load {load or '200/h'}, {name}: {saving:.1%} ({robots} robots, {share} small)")


def savings(robots, share, load):
    """Over the better fixed zoning, at the thesis's rate or at a share of the throughput."""
    sizes = {lines: share * count / sum(SMALL.values()) for lines, count in SMALL.items()}
    floor = THESIS.replace({"robots.count": robots, "demand.order_lines": sizes | {35: 1 - share}})
    most = rackwise.estimate(floor).metrics["throughput"].value
    floor = floor.replace(
        {"demand.rate": load * most if load else 200, "control.zoning": "dynamic"}
    )
    costs = {
        model: rackwise.estimate(floor, published=model == "published").policy["costs"]
        for model in ("published", "default")
    }
    if load:
        run = {"hours": 2000, "warmup_hours": 20}
        results = {
            z: rackwise.simulate(floor.replace({"control.zoning": z, "run": run})) for z in ZONINGS
        }
        costs["simulated"] = {
            z: float(result.metrics.get("operating_cost", "inf")) for z, result in results.items()
        }
    return {
        f"{model}, {zoning}": 1 - cost[zoning] / min(cost["none"], cost["progressive"])
        for model, cost in costs.items()
        for zoning in ZONINGS[2:]
    }


def speed():
    from rackwise.systems.picking.estimate.chain import solve_chain
    from rackwise.systems.picking.estimate.choosing import model_of

    plain, zoned = printed_figures()["networks"]
    means = model_of(network_scenario(plain, 8, 15), "none", (), True)._means
    large = {"pickers.count": 40, "robots.count": 100}
    cases = {"The chain of 7,344 states": lambda: solve_chain(means, 15)}
    scenarios = {
        "Zoned chain of 175,032 states": network_scenario(zoned, 4, 10),
        "40 and 100, times": network_scenario(plain, 40, 100).replace({"depot.handling_time": 0.7}),
        "40 and 100, zoned times": network_scenario(zoned, 40, 100),
        **{f"40 and 100, {z}": THESIS.replace({**large, "control.zoning": z}) for z in ZONINGS},
        "40 and 100, 8 zones": THESIS.replace(
            {**large, "control": {"zoning": "progressive", "zones": 8}}
        ),
    }
    for title, scenario in scenarios.items():
        cases[title] = lambda scenario=scenario: rackwise.estimate(scenario)
        cases[f"{title}, published"] = lambda s=scenario: rackwise.estimate(s, published=True)
    run = {"cycles": 200_000, "warmup_cycles": 0, "replications": 1}
    ten = THESIS.replace({"demand.order_lines": 10, "run": run})
    cases["200,000 orders of 10 lines, simulated"] = lambda: rackwise.simulate(ten, jobs=1)
    for title, case in cases.items():
        start = time.perf_counter()
        case()
        print(f"{title}: {time.perf_counter() - start:.2f} s", flush=True)


if __name__ == "__main__":
    {"estimate": estimate, "claims": claims, "speed": speed}[sys.argv[1]]()
