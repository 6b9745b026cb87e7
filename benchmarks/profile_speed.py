"""Profiles large order files with this version and with another one, side by side.

Run it as `python benchmarks/profile_speed.py PEER_PYTHON [LINES]`, where PEER_PYTHON has the other
version installed. It fails if this version is slower on any file, or finds other counts.
"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import polars as pl
from limits import order_file

ROUNDS = 3
COUNTS = ("lines", "orders", "skus", "skipped", "first", "last")


def measured(python, path):
    """Returns the seconds on the clock, those of the processor, the peak MB and the counts."""
    environment = dict(os.environ)
    if python != sys.executable:
        environment.pop("PYTHONPATH", None)
    start = time.perf_counter()
    line = [python, "-m", "rackwise", "profile", str(path), "--json"]
    with subprocess.Popen(
        line, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=environment
    ) as child:
        output = child.stdout.read()
        usage = os.wait4(child.pid, 0)[2]
    seconds, found = time.perf_counter() - start, json.loads(output)
    counts = [found[name] for name in COUNTS]
    return seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000, counts


def write_files(folder, lines):
    """Writes the same lines as a plain export, as a German one with a status, and as Parquet."""
    frame = pl.read_csv(order_file(folder / "plain.csv", lines), try_parse_dates=True)
    frame.write_parquet(folder / "typed.parquet")
    frame.select(
        Auftrag="order",
        Artikel="sku",
        Status=pl.lit("Versendet"),
        Menge=pl.when(pl.col("order") % 200 == 0).then(-1).otherwise("quantity"),
        Datum=pl.col("time").dt.to_string("%d.%m.%Y"),
        Uhrzeit=pl.col("time").dt.to_string("%T"),
    ).write_csv(folder / "german.csv", separator=";")


def is_no_slower(peer, path):
    rounds = [[measured(python, path) for python in (sys.executable, peer)] for _ in range(ROUNDS)]
    medians = []
    for name, runs in zip(("this", "peer"), zip(*rounds, strict=True), strict=True):
        seconds, busy, megabytes = (statistics.median(run[at] for run in runs) for at in range(3))
        print(f"{path.name:14} {name}: {seconds:5.1f} s, {busy:5.1f} s of CPU, {megabytes:5.0f} MB")
        medians.append(seconds)
    ours, theirs = (run[3] for run in rounds[0])
    if ours != theirs:
        print(f"The counts differ: {ours} and {theirs}")
    return ours == theirs and medians[0] <= medians[1]


if __name__ == "__main__":
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    count = int(sys.argv[2]) if len(sys.argv) > 2 else 5_000_000
    with tempfile.TemporaryDirectory() as name:
        # A child's peak memory starts from its parent's, so the files are written elsewhere.
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            pool.submit(write_files, Path(name), count).result()
        verdicts = [is_no_slower(sys.argv[1], path) for path in sorted(Path(name).iterdir())]
    sys.exit(0 if all(verdicts) else 1)
