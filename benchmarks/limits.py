"""Tries each limit under a cap on memory and time, and measures large order files below them."""

import subprocess
import sys
import tempfile
import time
import zipfile
from datetime import datetime
from pathlib import Path

import numpy as np
import polars as pl
import psutil

SHUTTLE = Path(__file__).parents[1] / "examples" / "shuttle.toml"
ZONED = """system = "picking"
pickers.count = 40
robots.count = 100
times = { to_first_pick = [2, 6], setup = [4, 4], process = [22, 22], to_depot = [2, 6], \
to_next_zone = [5] }"""
MOST_BYTES = 2e9


def capped(seconds, *arguments):
    """The exit code, the seconds, the peak MB and the messages. It is killed at either cap."""
    start, peak = time.perf_counter(), 0
    line = [sys.executable, "-m", "rackwise", *map(str, arguments)]
    with psutil.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as child:
        while child.poll() is None:
            peak = max(peak, child.memory_info().rss)
            if peak > MOST_BYTES or time.perf_counter() - start > seconds:
                child.kill()
            time.sleep(0.02)
        return child.returncode, time.perf_counter() - start, peak / 1e6, child.stderr.read()


def refusals(folder):
    (folder / "long.toml").write_text("#" * 1_000_001)
    (folder / "zoned.toml").write_text(ZONED)
    (folder / "lines.csv").write_bytes(b"sku,time\n" + b"A,2024-01-01 08:00\n" * 20_000_200)
    with (folder / "bytes.csv").open("wb") as file:
        file.truncate(2_000_000_001)
    with zipfile.ZipFile(folder / "book.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for name in ("a", "b", "c"):
            book.writestr(name, bytes(700_000_000))
    wide = ("--set", "rack.aisles=1000", "--set", "rack.columns=10000")
    cases = {
        "1 MB": ("estimate", folder / "long.toml"),
        "10 million": ("simulate", SHUTTLE, *wide),
        "20 million": ("profile", folder / "lines.csv"),
        "is 2 GB": ("profile", folder / "bytes.csv"),
        "unpacks to": ("profile", folder / "book.xlsx"),
        "1 million": ("sweep", SHUTTLE, "--vary=run.seed=1..999999", "--vary=rack.tiers=8..400"),
        "by aggregation": ("estimate", folder / "zoned.toml"),
    }
    for words, arguments in cases.items():
        code, seconds, megabytes, message = capped(5, *arguments)
        print(f"{seconds:.1f} s, {megabytes:.0f} MB: {message.strip()[-110:]}")
        yield words in message and code == (0 if words == "by aggregation" else 2)


def order_file(path, lines):
    """500 lines an hour, of 5,000 SKUs."""
    draw = np.random.default_rng(1)
    seconds = np.sort(draw.integers(0, lines * 3600 // 500, lines))
    pl.DataFrame({"at": seconds, "item": (5000 * draw.random(lines) ** 2).astype(int)}).select(
        order=pl.int_range(pl.len()) // 4,
        sku=pl.format("SKU-{}", "item"),
        description=pl.format("Part {}, blue", "item"),
        quantity=1,
        time=(pl.lit(datetime(2024, 1, 1)) + pl.duration(seconds="at")).dt.to_string("%F %T"),
    ).write_csv(path)
    return path


def large_files(folder):
    replays = []
    for lines in (500_000, 5_000_000):
        path = order_file(folder / "orders.csv", lines)
        code, seconds, megabytes, _ = capped(60, "profile", path)
        print(f"profile of {lines:,} lines: {seconds:.1f} s, {megabytes:.0f} MB")
        yield code == 0 and seconds < 15
        once = ("--orders", path, "--set", "run.replications=1")
        code, seconds, megabytes, _ = capped(300, "simulate", SHUTTLE, *once)
        print(f"one replay: {seconds:.1f} s, {megabytes:.0f} MB")
        replays.append(seconds)
        yield code == 0
    yield replays[1] < 11 * replays[0]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        sys.exit(0 if all([*refusals(Path(name)), *large_files(Path(name))]) else 1)
