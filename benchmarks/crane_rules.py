"""Measures the crane's rules: what `weighted` gains, how the cost of a cycle grows, `validate`."""

import subprocess
import sys
import time
from statistics import median

from audits.designs.crane_tables import PRINTED, configuration

import rackwise

RULES = ("fcfs", "nearest", "shortest-leg", "total-travel", "optimal-block", "weighted")


def gains():
    """Minutes for 1,200 cycles and the longest wait in cycles, at horizon 10 and with the limit."""
    control, run = {"max_wait_cycles": 30}, {"replications": 20}
    print(f"| | Best printed | {' | '.join(f'`{rule}`' for rule in RULES)} | Gain |")
    for table, printed in PRINTED["tables"].items():
        best, cells = min(min(row) for row in printed["rows"].values()), []
        for rule in RULES:
            scenario = configuration(table, control={**control, "scheduling": rule}, run=run)
            result = rackwise.simulate(scenario)
            minutes = 20 * result.metrics["travel_time"].value
            cells.append(f"{minutes:.0f}; {result.metrics['longest_wait_cycles'].value:.0f}")
        print(f"| {table} | {best:.0f} | {' | '.join(cells)} | {1 - minutes / best:.1%} |")
        print(f"Weights: {result.scenario.control.weights}", file=sys.stderr)


def seconds_per_cycle(tiers, columns, skus, cycles):
    scenario = configuration(
        "Table 6",
        rack={"tiers": tiers, "columns": columns},
        control={"scheduling": "total-travel"},
        demand={"skus": skus},
        run={"cycles": cycles, "replications": 1},
    )
    start = time.process_time()
    assert rackwise.simulate(scenario, jobs=1).compiled, "Install the package: pip install ."
    return (time.process_time() - start) / cycles


def scaling():
    """Setting up is included. The two racks take turns, and the median counts."""
    for cycles in (1200, 100_000):
        rounds = [
            (seconds_per_cycle(12, 25, 150, cycles), seconds_per_cycle(30, 100, 1500, cycles))
            for _ in range(7)
        ]
        small, large = map(median, zip(*rounds, strict=True))
        print(
            f"{cycles:,} cycles of total-travel: {1e6 * small:.1f} us each with 600 slots,"
            f" {1e6 * large:.1f} with 6,000; {large / small:.1f} times"
        )


def validation():
    start = time.perf_counter()
    command = [sys.executable, "-m", "rackwise", "validate", "crane"]
    subprocess.run(command, capture_output=True, check=True)
    print(f"validate crane: {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    gains()
    scaling()
    validation()
