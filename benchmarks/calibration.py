"""Measures `calibrate`: what it recovers, how often its intervals hold, and a real log.

`recovery` and `coverage` take the number of cases. `real` takes a scenario and a crane log.
"""

import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path
from statistics import mean, median

from audits import logs

import rackwise

DELAY = 0.5  # seconds, on average, in a generated controller's log


class Score:
    """Holds the values that `calibrate` found against the true ones."""

    def __init__(self):
        self.errors, self.counts = [], Counter()

    def add(self, found, truth, delay=0.0):
        for row in found.values:
            if (true := logs.true_value(truth, row)) is None:
                continue
            true += delay * row["key"].endswith(("slot_time", "io_time"))
            holds = (row["low"] or 0) <= true <= (row["high"] or float("inf"))
            status = "fitted" if row["status"] == "fitted" else "open"
            self.counts.update([status, f"{status} holds"] if holds else [status])
            if status == "fitted":
                self.errors.append(abs((row["value"] or 0) / true - 1))
                if self.errors[-1] > 0.05:
                    ends = f"{row['low']} to {row['high']}"
                    print(
                        f"{row['key']} is {true:.3f}, not {row['value']} ({ends})", file=sys.stderr
                    )

    def row(self, name):
        counts, errors = self.counts, self.errors or [0]
        return (
            f"| {name} | {counts['fitted']} | {counts['open']} | {mean(errors):.2%}"
            f" | {max(errors):.1%} | {sum(error > 0.05 for error in errors)}"
            f" | {counts['fitted holds'] / max(counts['fitted'], 1):.1%}"
            f" | {counts['open holds']} |"
        )


HEADER = (
    "| Log | Fitted | Not determined | Mean error | Worst error | Over 5% | Intervals that hold"
    " | Ranges of undetermined values that hold |"
)


def recovery(cases="50", seed=logs.JUDGING_SEED):
    """Noisy traces with stoppages, each fitted from a scenario with the default devices."""
    print(HEADER)
    for name, make in (("Cranes", logs.random_crane), ("Shuttles", logs.random_shuttles)):
        draw, scores = random.Random(int(seed)), {noise: Score() for noise in logs.NOISES}
        for _ in range(int(cases)):
            truth = make(draw)
            with tempfile.TemporaryDirectory() as folder:
                trace, path = logs.trace_of(truth, Path(folder)), Path(folder) / "noisy.parquet"
                for noise, score in scores.items():
                    logs.noisy(trace, noise, draw).write_parquet(path)
                    score.add(rackwise.calibrate(logs.rack_alone(truth), path), truth)
        for noise, score in scores.items():
            print(score.row(f"{name}, noise on the {noise}"), flush=True)


def coverage(cases="60", seed=logs.JUDGING_SEED):
    """Generated logs in a controller's shape, with delays and stoppages."""
    print(HEADER)
    for commands in (100, 500, 4000):
        draw, score = random.Random(int(seed)), Score()
        for _ in range(int(cases)):
            truth = logs.random_crane(draw)
            log = logs.crane_log(truth, commands, draw.random(), DELAY, 0.2, stoppages=0.01)
            score.add(rackwise.calibrate(logs.rack_alone(truth), log), truth, DELAY)
        print(score.row(f"{commands:,} commands"), flush=True)


def real(file, log):
    """Times the command, and judges its scenario by independent code on all but long stoppages."""
    command, seconds = [sys.executable, "-m", "rackwise", "calibrate", file, log], []
    for _ in range(3):
        start = time.perf_counter()
        subprocess.run(command, capture_output=True, check=True)
        seconds.append(time.perf_counter() - start)
    print(f"The command takes {median(seconds):.1f} s.")
    print("| Start | Limit | Error of the mean | Median error | Over the whole log |")
    given = rackwise.load(file)
    for name, scenario in (("As given", given), ("Default cranes", logs.rack_alone(given))):
        for options in ({}, {"stoppage": 60}):
            found = rackwise.calibrate(scenario, log, **options)
            error, middle = logs.errors_on_the_end(found.scenario, Path(log))
            whole, _ = logs.errors_on_the_end(found.scenario, Path(log), 1)
            limit = found.log["stoppage_limit"]
            print(f"| {name} | {limit:g} s | {error:+.1%} | {middle:.2f} s | {whole:+.1%} |")


if __name__ == "__main__":
    {"recovery": recovery, "coverage": coverage, "real": real}[sys.argv[1]](*sys.argv[2:])
