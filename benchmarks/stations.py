"""Climbers and lift-riding shuttles: `speed` beside SimPy, `blocking`, and `costs`."""

import sys
import time
from statistics import median

from audits import simpy_stations
from audits.designs.lane_cases import CASES, CLIMBER

import rackwise


def timed(run, hours):
    start = time.process_time()
    per_hour = run(hours)
    return per_hour, per_hour * hours / (time.process_time() - start)


def speed():
    """The two take turns, and the median counts."""
    for title, scenario in CASES.items():

        def ours(hours, scenario=scenario):
            run = {"hours": hours, "warmup_hours": 0, "replications": 1}
            result = rackwise.simulate(scenario.replace({"run": run}), jobs=1)
            assert result.compiled, "Install the package: pip install ."
            return result.metrics["throughput"].value

        def peer(hours, scenario=scenario):
            return getattr(simpy_stations, scenario.system)(scenario, hours) / hours

        hours = 10 if "wait" in title or "recirculate" in title else 100
        rounds = [(*timed(ours, 30 * hours), *timed(peer, hours)) for _ in range(3)]
        rate, fast, peer_rate, slow = map(median, zip(*rounds, strict=True))
        print(f"| {title} | {rate / peer_rate - 1:+.1%} | {fast:,.0f} | {fast / slow:.0f} times |")


def blocking():
    """The aisle of Azadeh's section 3.6.2: simulated; estimated; published."""
    small = {"rack": {"tiers": 8, "columns": 4}, "stations": {"pickers": 4, "pick_time": 3.6}}
    for robots in (4, 8, 9, 12, 15):
        cells = []
        for rule in ("none", "wait", "recirculate"):
            aisle = CLIMBER.replace({**small, "robots.per_aisle": robots, "control.blocking": rule})
            result = rackwise.simulate(aisle)
            answers = (result, result.estimate, rackwise.estimate(aisle, published=True))
            cells.append("; ".join(f"{a.metrics['throughput'].value:,.0f}" for a in answers))
        print(f"| {robots} | {' | '.join(cells)} |")


def cheapest(scenario, places, rate):
    """Over the shapes with both sides from 5 to 60, and up to 15 vehicles, as in section 3.7."""
    key = "robots.per_aisle" if scenario.system == "climber" else "shuttles.per_aisle"
    costs = []
    for tiers in (t for t in range(5, 61) if places % t == 0 and 5 <= places // t <= 60):
        for fleet in range(1, 16):
            rack = {"tiers": tiers, "columns": places // tiers}
            metrics = rackwise.estimate(scenario.replace({"rack": rack, key: fleet})).metrics
            if metrics["throughput"].value >= rate:
                costs.append((metrics["annual_cost"].value, fleet))
                break
    return f"{min(costs)[0] / 1000:.1f} ({min(costs)[1]})" if costs else ""


def costs():
    options = [scenario for title, scenario in CASES.items() if "recirculate" not in title]
    for places in (300, 1200):
        for stations, rates in ((1, (200, 350, 500, 650)), (2, (500, 800))):
            for rate in rates:
                built = [option.replace({"stations.per_aisle": stations}) for option in options]
                cells = [cheapest(option, places, rate) for option in built]
                print(f"| {2 * places:,} | {stations} | {rate} | {' | '.join(cells)} |")


if __name__ == "__main__":
    {"speed": speed, "blocking": blocking, "costs": costs}[sys.argv[1]]()
