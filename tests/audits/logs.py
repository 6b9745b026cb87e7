"""Logs for `calibrate` whose true values are known, and an independent timing of a log's commands.

Nothing here imports the calibration. A generated controller's log does not even use the simulator.
Run this file to write the manual's example anew.
"""

import csv
import math
import random
from datetime import datetime, timedelta
from pathlib import Path

import polars as pl

import rackwise

TUNING_SEED, JUDGING_SEED = 1, 2
NOISES = ("durations", "timestamps")
STOPPAGE_SHARE = 0.01
EXAMPLE = Path(__file__).parents[2] / "examples" / "generated-crane-log.csv"
DEVICES = ("cranes", "shuttles", "tote_lifts", "shuttle_lift")


def move_time(metres, speed, acceleration):
    """Speeds up, cruises if there is room for that, and brakes."""
    metres = abs(metres)
    if acceleration is None:
        return metres / speed
    peak = min(speed, math.sqrt(metres * acceleration))
    return 2 * peak / acceleration + (metres - peak**2 / acceleration) / speed


def command_time(scenario, row):
    """Returns the seconds that a crane of the scenario needs for a row of a controller's log."""
    rack, cranes = scenario.rack, scenario.cranes

    def point(prefix):
        if row[f"{prefix}place"] == "io":
            return 0, 0
        x = rack.first_column + (int(row[f"{prefix}column"]) - 1) * rack.column_width
        return x, rack.first_tier + (int(row[f"{prefix}tier"]) - 1) * rack.tier_height

    (x0, z0), (x1, z1) = point("from_"), point("")
    drive = move_time(x1 - x0, cranes.speed, cranes.acceleration)
    hoist = move_time(z1 - z0, cranes.hoist_speed, cranes.hoist_acceleration)
    is_at_io = row["place"] == "io"
    first = cranes.seconds_at_io if is_at_io else scenario.slot_times[int(row["depth"]) - 1]
    further = first if cranes.extra_load_time is None else cranes.extra_load_time
    return max(drive, hoist) + first + (int(row["loads"]) - 1) * further


def errors_on_the_end(scenario, path, share=0.25):
    """Returns the error of the mean and the median error on the last commands of under a minute."""
    with path.open(encoding="utf-8") as file:
        rows = [row for row in csv.DictReader(file) if row["from_place"]]
    rows.sort(key=lambda row: row["start"])
    pairs = []
    for row in rows[round((1 - share) * len(rows)) :]:
        length = datetime.fromisoformat(row["end"]) - datetime.fromisoformat(row["start"])
        if length.total_seconds() < 60:
            pairs.append((length.total_seconds(), command_time(scenario, row)))
    measured, modelled = map(sum, zip(*pairs, strict=True))
    return modelled / measured - 1, sorted(abs(a - b) for a, b in pairs)[len(pairs) // 2]


def crane_log(scenario, commands, seed=1, delay=0.0, jitter=0.1, pace=None, stoppages=0.0):
    """Returns the generated rows of a controller's log of cranes in dual cycles.

    A fifth of the commands are delayed, so that the mean delay of all is `delay`. `pace` makes
    some cranes take so many times as long.
    """
    draw, rack, rows = random.Random(seed), scenario.rack, []
    door = {"place": "io", "column": None, "tier": None}
    for crane in range(1, rack.aisles + 1):
        clock, origin = datetime(2025, 3, 13, 6), door
        for step in range(commands // rack.aisles):
            target, depth, loads = door, None, draw.randint(1, scenario.cranes.loads)
            if step % 4 in (1, 2):
                column, tier = draw.randint(1, rack.columns), draw.randint(1, rack.tiers)
                target = {"place": "slot", "column": column, "tier": tier}
                depth, loads = draw.randint(1, rack.depth), 1
            row = {"action": "unload" if step % 2 else "load", "loads": loads}
            row |= {f"from_{key}": value for key, value in origin.items()} | target
            row["depth"] = depth
            seconds = command_time(scenario, row) * (pace or {}).get(crane, 1)
            seconds += draw.gauss(0, jitter) + (draw.random() < 0.2) * draw.uniform(0, 10 * delay)
            seconds += (draw.random() < stoppages) * draw.uniform(60, 900)
            end = clock + timedelta(seconds=seconds)
            times = [moment.isoformat(" ", "milliseconds") for moment in (clock, end)]
            rows.append({"crane": crane, "start": times[0], "end": times[1], **row})
            clock, origin = end + timedelta(seconds=draw.expovariate(0.1) * (step % 4 == 3)), target
    return sorted(rows, key=lambda row: row["start"])


def random_crane(draw):
    """Returns a miniload or a pallet crane, in a rack that is long and high enough for it."""
    is_for_pallets, depth, loads = (
        draw.random() < 0.4,
        draw.choice([1, 2, 2, 3]),
        draw.randint(1, 2),
    )
    size, ramp, front = (2.5, 0.35, 8) if is_for_pallets else (1, 1, 4)
    front *= draw.uniform(0.7, 1.4)
    rack = {"aisles": 2, "tiers": draw.randint(14, 28), "columns": draw.randint(70, 130)}
    rack |= {"depth": depth, "tier_height": 0.5 * size, "column_width": 0.5 * size}
    cranes = {
        "speed": draw.uniform(2.5, 5),
        "acceleration": draw.uniform(1.2, 3) * ramp,
        "hoist_speed": draw.uniform(0.7, 1.6),
        "hoist_acceleration": draw.uniform(0.8, 2) * ramp,
        "loads": loads,
        "slot_time": [front * (1 + 0.25 * each) for each in range(depth)],
        "io_time": front * draw.uniform(0.5, 1),
        "extra_load_time": draw.uniform(1, 2) if loads > 1 else None,
    }
    changes = {"rack": rack | {"aisle_pitch": None}, "cranes": cranes, "control.storage": "random"}
    demand = {"rate": "max", "arrivals": None, "fill": 0.75}
    return _for_one_run("crane", changes | {"demand": demand}, draw, 48 if is_for_pallets else 20)


def random_shuttles(draw):
    def around(value):
        return value * draw.uniform(0.7, 1.3)

    tiers, front = draw.randint(14, 24), around(4)
    changes = {
        "rack": {"aisles": 1, "tiers": tiers, "columns": draw.randint(70, 150)},
        "rack.depth": draw.choice([1, 2]),
        "shuttles": {"per_aisle": draw.randint(3, 8), "buffer_time": around(4)},
        "shuttles.speed": around(3),
        "shuttles.acceleration": around(1.5),
        "shuttles.slot_time": [front, front + 2],
        "tote_lifts": {"speed": around(3), "acceleration": around(5), "handling_time": around(2)},
        "tote_lifts.capacity": draw.choice([1, 2]),
        "shuttle_lift": {"speed": around(2), "acceleration": around(2), "handling_time": around(5)},
        "control.storage": "random",
        "demand": {"rate": 80, "fill": 0.75},
    }
    return _for_one_run("shuttle", changes, draw, 14)


def _for_one_run(system, changes, draw, hours):
    run = {"hours": hours, "warmup_hours": 0, "replications": 1, "seed": draw.randrange(10**6)}
    return rackwise.example(system).replace(changes | {"run": run})


def rack_alone(scenario):
    """Returns the scenario with the default devices, but as many of them as before."""
    data = scenario.to_dict()
    bare = scenario.replace({section: None for section in DEVICES if section in data})
    if "shuttles" in data:
        return bare.replace({"shuttles.per_aisle": scenario.shuttles.per_aisle})
    return bare


def trace_of(scenario, folder):
    rackwise.simulate(scenario, trace=folder / "trace.parquet", jobs=1)
    return pl.read_parquet(folder / "trace.parquet")


def noisy(trace, noise, draw):
    """Returns the trace with 5% of noise on each duration, or 0.1 s on each timestamp.

    One step in a hundred has a stoppage of 20 s to 10 minutes, which delays the later ones.
    """
    rows, late, stamps = [], {}, {}
    for row in trace.filter(pl.col("action") != "stock").iter_rows(named=True):
        device, seconds = row["device"], row["end"] - row["start"]
        extra = (draw.random() < STOPPAGE_SHARE) * draw.uniform(20, 600)
        if noise == "durations":
            extra += seconds * draw.gauss(0, 0.05)
        errors = [0, 0]
        if noise == "timestamps":  # One step ends with the stamp with which the next starts.
            errors = [
                stamps.setdefault((device, row[at]), draw.gauss(0, 0.1)) for at in ("start", "end")
            ]
        before = late.get(device, 0)
        late[device] = before + extra
        start, end = row["start"] + before + errors[0], row["end"] + late[device] + errors[1]
        rows.append(row | {"start": start, "end": end})
    return pl.DataFrame(rows, trace.schema)


def as_commands(trace):
    """Returns a trace in a controller's shape: one row for a move, any wait, and the handling."""
    rows, last, began = [], {}, {}
    for row in trace.iter_rows(named=True):
        device, action = row["device"], row["action"]
        if action == "move" or (action == "wait" and device.endswith("crane")):
            began.setdefault(device, row["start"])
        elif action in ("load", "unload", "board", "alight"):
            target, start = _address(row["place"]), began.pop(device, row["start"])
            origin = last.get(device, dict.fromkeys(target))
            last[device] = target
            if action in ("load", "unload") or device.endswith("lift"):
                head = {"device": device, "start": start, "end": row["end"], "action": action}
                before = {f"from_{key}": origin[key] for key in ("place", "column", "tier")}
                rows.append(head | before | target)
    return rows


def _address(name):
    parts = name.split(".")[1:]
    if len(parts) == 1:
        return {"place": "io", "column": None, "tier": None, "depth": None}
    if len(parts) == 2:
        place = "transfer" if parts[1] == "transfer" else "buffer"
        return {"place": place, "column": None, "tier": int(parts[0][1:]), "depth": None}
    tier, column, depth = (int(part[1:]) for part in parts)
    return {"place": "slot", "column": column, "tier": tier, "depth": depth}


def true_value(scenario, row):
    """Returns what the scenario has for a row of `Calibration.values`."""
    section, name = row["key"].split(".")
    value = getattr(getattr(scenario, section), name)
    return value[(row["depth"] or 1) - 1] if isinstance(value, tuple) else value


def example_text():
    """Returns the generated log of the manual. Its cranes are slower than the example's."""
    cranes = {"speed": 2.6, "acceleration": 0.4, "hoist_speed": 0.8, "hoist_acceleration": 0.6}
    truth = rackwise.example("crane").replace({"cranes": cranes | {"slot_time": 11, "io_time": 8}})
    rows = crane_log(truth, 800, delay=0.5, jitter=0.2, stoppages=0.005)
    return (
        "Generated data, not from a real site\n"
        + pl.DataFrame(rows, infer_schema_length=None).write_csv()
    )


if __name__ == "__main__":
    EXAMPLE.write_text(example_text(), encoding="utf-8")
