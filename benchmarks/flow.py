"""The flow of a whole warehouse: `agreement` with SimPy, `speed`, and `endurance`.

A number after the subcommand scales the runs, so that 0.01 gives a quick trial. Speeds are in CPU
time on one core and cover the whole call. The contestants take turns for several rounds, and each
figure is the median, since a shared machine's speed drifts.
"""

import math
import random
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from statistics import median

from audits import simpy_flow
from audits.designs.tight_warehouses import example, random_flow, random_store
from audits.flow_agreement import DESIGNS, TOLERANCES, compare, scenario_of

import rackwise

ROUNDS = 5
HOURS, SIMPY_HOURS = 500, 20
LEAST_SPEED_UP, LEAST_SHARE, MOST_FOR_TEN_TIMES = 25, 0.4, 12
# An overloaded replay would go on to try remedies. This one passes if any order is on time.
ONE_REPLAY = {"demand": {"due_time": 1e6, "on_time": 1e-9}, "run.replications": 1}
# The simulators that follow each vehicle's path are far slower, and so they get fewer lines.
ENDURANCE_LINES = {
    "shuttle": 4_600_000,
    "crane": 4_300_000,
    "avs": 800_000,
    "climber": 200_000,
    "roaming": 100_000,
}
ENDURANCE_DESIGNS = 20


def agreement(scale):
    """Each cell has rackwise's figure, SimPy's, and the gap between them."""
    print("| Design | Lines an hour | Loads an hour | Order time, s | Extra laps |")
    print("|---|---|---|---|---|")
    agrees = True
    for title, design in DESIGNS.items():
        figures, cells = compare(design, hours=80 * scale, replications=3), []
        for name, tolerance in TOLERANCES.items():
            ours, theirs = figures[name]
            agrees &= abs(ours / theirs - 1) <= tolerance
            cells.append(f"{ours:,.1f} and {theirs:,.1f} ({ours / theirs - 1:+.1%})")
        laps = figures.get("extra_laps")
        cells.append(f"{laps[0]:.3f} and {laps[1]:.3f}" if laps else "")
        print(f"| {title} | {' | '.join(cells)} |", flush=True)
    return agrees


def timed(run, *arguments):
    """Returns what the call returns, and its CPU seconds."""
    start = time.process_time()
    answer = run(*arguments)
    return answer, time.process_time() - start


def figures_of(scenario, hours=None):
    if hours is not None:
        scenario = scenario.replace({"run": {"hours": hours, "warmup_hours": 0, "replications": 1}})
    result = rackwise.simulate(scenario, jobs=1)
    if not result.compiled:
        sys.exit("This measures the compiled package. Install it with: pip install .")
    return {name: metric.value for name, metric in result.metrics.items()}


def without_flow(design, loads_an_hour):
    """Returns the design's rack alone, at the same rate of loads and with the same SKUs."""
    data = scenario_of(design).to_dict()
    rack = {name: data[name] for name in ("rack", "shuttles", "tote_lifts")}
    demand = {name: data["demand"][name] for name in ("fill", "arrivals", "skus", "skew")}
    return example("shuttle").replace(rack | {"demand": demand | {"rate": loads_an_hour}})


def speeds_of(design, scale):
    """Returns one round's lines per second in rackwise and in SimPy, and the flow's share."""
    ours, seconds = timed(figures_of, scenario_of(design), HOURS * scale)
    theirs, peer_seconds = timed(simpy_flow.run, design, SIMPY_HOURS * scale, 0, 1)
    bare, bare_seconds = timed(figures_of, without_flow(design, ours["throughput"]), HOURS * scale)
    share = ours["retrievals.finished"] / seconds / (bare["retrievals.finished"] / bare_seconds)
    return ours["lines.finished"] / seconds, theirs["lines"] / peer_seconds, share


def write_orders(path, lines, skus, lines_an_hour, draw):
    """Writes orders of three lines that come evenly, for skewed SKUs."""
    with path.open("w") as file:
        file.write("order,sku,elapsed,quantity\n")
        for line in range(lines):
            seconds = line // 3 * 3 * 3600 / lines_an_hour
            file.write(f"{line // 3},S{int(skus * draw.random() ** 2)},{seconds:.1f},1\n")
    return path


def growing_runs(folder, scale):
    """Returns for each kind of demand the arguments of a run, and of one ten times as long."""
    design = DESIGNS["rate, loop"]
    steady, overloaded = scenario_of(design), scenario_of(replace(design, rate=3 * design.rate))
    lengths = (HOURS * scale / 2, 5 * HOURS * scale)
    files = [
        write_orders(folder / f"{n}.csv", n, design.skus, design.rate, random.Random(1))
        for n in (round(hours * design.rate) for hours in lengths)
    ]
    return {
        "a rate": [(steady, hours) for hours in lengths],
        "an overloaded rate": [(overloaded, hours) for hours in lengths],
        "an order file": [(steady.replace(ONE_REPLAY | {"demand.orders": f}),) for f in files],
    }


def speed(scale):
    figures_of(scenario_of(DESIGNS["rate, loop"]), 1)  # This does the imports.
    print("| Design | Lines a second | SimPy | Speed-up | Share of the bare rack's speed |")
    print("|---|---|---|---|---|")
    is_fast = True
    for title in ("rate, loop", "rate, delay, few SKUs", "rate, limited units", "max, circling"):
        rounds = [speeds_of(DESIGNS[title], scale) for _ in range(ROUNDS)]
        ours, theirs, share = map(median, zip(*rounds, strict=True))
        speed_up = median(fast / slow for fast, slow, _ in rounds)
        is_fast &= speed_up >= LEAST_SPEED_UP and share >= LEAST_SHARE
        print(f"| {title} | {ours:,.0f} | {theirs:,.0f} | {speed_up:.0f} times | {share:.0%} |")
    with tempfile.TemporaryDirectory() as folder:
        for title, runs in growing_runs(Path(folder), scale).items():
            rounds = [[timed(figures_of, *run)[1] for run in runs] for _ in range(3)]
            factor = median(long / short for short, long in rounds)
            is_fast &= factor <= MOST_FOR_TEN_TIMES
            print(f"With {title}, ten times the lines take {factor:.1f} times as long.")
    return is_fast


def endure(system, lines, seed, folder):
    """Replays more orders than a tight warehouse can keep up with, and returns the lines picked.

    A replay ends only when every load is back in its slot, so even one stuck load would show.
    """
    draw = random.Random(f"{system} {seed}")
    changes = random_store(system, draw) | random_flow(draw) | ONE_REPLAY | {"run.seed": seed}
    rack = changes["rack"]
    skus = draw.choice([3, rack["aisles"] * rack["tiers"] * rack["columns"] // 2])
    orders = write_orders(folder / "orders.csv", lines, skus, 3600, draw)
    return figures_of(example(system).replace(changes | {"demand.orders": orders}))[
        "lines.finished"
    ]


def endurance(scale):
    """Every buffer holds one load. A stall raises an error, which ends the script."""
    total, is_complete = 0, True
    with tempfile.TemporaryDirectory() as folder:
        for system, all_lines in ENDURANCE_LINES.items():
            lines, start = math.ceil(all_lines * scale / ENDURANCE_DESIGNS), time.process_time()
            picked = [endure(system, lines, n, Path(folder)) for n in range(ENDURANCE_DESIGNS)]
            is_complete &= all(count == lines for count in picked)
            total += sum(picked)
            seconds = time.process_time() - start
            print(f"{system:8} {sum(picked):10,.0f} lines in {seconds:5.1f} s", flush=True)
    print(f"{total:,.0f} lines in {ENDURANCE_DESIGNS} designs of each system, with no stall")
    return is_complete


if __name__ == "__main__":
    run = {"agreement": agreement, "speed": speed, "endurance": endurance}[sys.argv[1]]
    sys.exit(0 if run(float(sys.argv[2]) if len(sys.argv) > 2 else 1.0) else 1)
