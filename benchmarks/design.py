"""The design of a whole warehouse: `brute-force` compares it with all designs; `speed` times it.

`brute-force` takes the first and the last seed of its briefs, which are 1 and 66 by default.
`speed` takes further briefs to time.
"""

import os
import random
import resource
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from audits.brute_force import cheapest_below, meets_its_needs
from audits.designs.small_briefs import made_up_orders, small_brief, write_orders

import rackwise

EXAMPLE = Path(__file__).parents[1] / "examples" / "brief.toml"
MOST_EXCESS, LEAST_HOLDING = 0.01, 0.95
LARGE = """
[needs]
loads = 200000
orders = "orders.csv"
on_time = 0.98
yearly_growth = 0.03

[site]
length = 160
width = 80
height = 18

[shifts]
working = ["06:00-14:00", "14:30-22:00"]
cut_offs = [
    { ordered_by = "12:00", ready_by = "14:00" },
    { ordered_by = "20:00", ready_by = "22:00" },
]

[workstations]
pick_time = 5
changeover_time = 3
"""


def against_brute_force(seed):
    """Returns the winner's excess cost and whether it holds, or None if nothing is found."""
    with tempfile.TemporaryDirectory() as folder:
        brief = small_brief(seed, Path(folder))
        found = rackwise.design(brief, jobs=1).candidates
        if not found:
            least, tried = cheapest_below(brief, 1e9)
            print(f"{seed:3} no design; brute force tried {tried}, and gives {least:,.0f}")
            return None if least == 1e9 else (1.0, False)
        winner, cost = found[0], found[0].metrics["annual_cost"].value
        least, tried = cheapest_below(brief, cost)
        holds = meets_its_needs(winner.scenario)
    print(
        f"{seed:3} {winner.option:21} {cost:9,.0f}  {cost / least - 1:6.2%} above the cheapest"
        f"  {tried:4} designs tried  {'holds' if holds else 'FAILS'}",
        flush=True,
    )
    return cost / least - 1, holds


def brute_force(first=1, last=66):
    with ProcessPoolExecutor() as pool:
        seeds = range(int(first), int(last) + 1)
        excesses, holding = zip(*filter(None, pool.map(against_brute_force, seeds)), strict=True)
    near = sum(each <= MOST_EXCESS for each in excesses)
    print(f"{near} of {len(excesses)} are within 1%, and {excesses.count(0)} are the cheapest")
    print(f"mean excess {sum(excesses) / len(excesses):.2%}, worst {max(excesses):.2%}")
    print(f"{sum(holding)} of {len(holding)} meet their needs on other seeds")
    return near == len(excesses) and sum(holding) >= LEAST_HOLDING * len(holding)


def timed(title, *arguments, stop_after=None):
    """Returns the seconds of one command, and prints how many cores it has kept at work."""

    def cpu_seconds():
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    line = [sys.executable, "-m", "rackwise", "design", *map(str, arguments)]
    start, used = time.perf_counter(), cpu_seconds()
    with subprocess.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as command:
        try:
            assert command.wait(stop_after) == 0, title
        except subprocess.TimeoutExpired:
            command.send_signal(signal.SIGINT)
    seconds = time.perf_counter() - start
    cores = (cpu_seconds() - used) / seconds
    print(f"{title}: {seconds:.0f} s, with {cores:.1f} of {os.cpu_count()} cores", flush=True)
    return seconds


def write_large_brief(folder):
    """Its 15,100 orders have about 50,000 lines."""
    orders = made_up_orders(random.Random(1), 15_100, 360, 1200, skus=20_000)
    write_orders(folder / "orders.csv", orders)
    (folder / "large.toml").write_text(LARGE)
    return folder / "large.toml"


def speed(*others):
    is_quick = timed("the example brief", EXAMPLE) < 60
    for other in others:
        is_quick &= timed(Path(other).name, other) < 180
    with tempfile.TemporaryDirectory() as name:
        large, store = write_large_brief(Path(name)), ("--store", Path(name, "store"))
        first = timed("the large brief, stopped", large, *store, stop_after=120)
        whole = first + timed("the large brief, resumed", large, *store)
        timed("the large brief, with every run in the store", large, *store)
    return is_quick and whole < 600


if __name__ == "__main__":
    run = {"brute-force": brute_force, "speed": speed}[sys.argv[1]]
    sys.exit(0 if run(*sys.argv[2:]) else 1)
