"""Times one estimate in process, and the search of Li's section 4.7 as a command."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from audits.designs.li_aisles import li_aisle

import rackwise

BRIEF = """
needs = { slots = 200000, rate = 3000, future_rate = 5000, cycle_time = 600 }
[[options]]
scenario = "aisle.toml"
vary.rack.aisles = { min = 1, max = 12 }
vary.rack.tiers = { min = 1, max = 25 }
vary.rack.columns = { min = 1, max = 400 }
"""


def seconds(function, *arguments, **options):
    start = time.perf_counter()
    function(*arguments, **options)
    return time.perf_counter() - start


def estimate_seconds(columns, rate, published):
    """Each of the racks is new, so that nothing comes from a cache."""
    scenarios = [li_aisle(20, columns + 2 * extra + published, 7, rate) for extra in range(21)]
    return median(seconds(rackwise.estimate, s, published=published) for s in scenarios)


def design_seconds(*options):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "aisle.toml").write_text(li_aisle(10, 100, 5, 100).to_toml())
        Path(folder, "brief.toml").write_text(BRIEF)
        command = [sys.executable, "-m", "rackwise", "design", "brief.toml", *options]
        return seconds(subprocess.run, command, cwd=folder, capture_output=True, check=True)


def main():
    figures = [
        (f"{model} estimate, {columns} columns", estimate_seconds(columns, rate, published), 0.01)
        for model, published in (("default", False), ("published", True))
        for columns, rate in ((180, 208), (2000, 25))
    ]
    figures.append(("design --verify 0", design_seconds("--verify", "0"), 3))
    figures.append(
        ("design --verify 0 --published", design_seconds("--verify=0", "--published"), 3)
    )
    figures.append(("design, verifying 3", design_seconds(), 30))
    for name, taken, limit in figures:
        print(f"{name:36} {taken:8.4f} s, limit {limit} s")
    return 0 if all(taken < limit for _, taken, limit in figures) else 1


if __name__ == "__main__":
    sys.exit(main())
