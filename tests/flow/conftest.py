import polars as pl
import pytest

import rackwise

# This rack takes a few milliseconds for a load, so that the flow's own closed forms show.
INSTANT = {
    "rack": {"aisles": 2, "tiers": 10, "columns": 50, "tier_height": 0.01, "column_width": 0.01},
    "rack.first_column": 0,
    "cranes": {"speed": 50, "hoist_speed": 50, "handling_time": 0},
    "cranes.acceleration": None,
    "cranes.hoist_acceleration": None,
    "workstations": {
        "count": 1,
        "changeover_time": 0,
        "pick_time": 10,
        "order_time": 0,
        "variability": 0,
    },
    "conveyor.travel_time": 0,
    "release.loads": 50,
    "demand.rate": "max",
    "cost": None,
    "run": {"hours": 10, "warmup_hours": 1, "replications": 1},
}


@pytest.fixture
def ideal():
    """Makes a warehouse in which only the workstation takes time, with the given changes."""
    base = rackwise.example("crane").replace(INSTANT)
    return lambda **changes: base.replace(changes)


@pytest.fixture
def replay(write, tmp_path):
    """Replays orders, given as (time, SKUs) or (time, SKUs, due) on a Monday unless dated.

    Each letter of the SKUs is a line; a mapping gives quantities too. It returns the result and the
    order log.
    """

    def stamp(time):
        return time if not time or "-" in time else f"2024-03-11 {time}"

    def run(scenario, *orders, **options):
        rows = ["order,sku,quantity,time,due"]
        for number, (time, skus, *due) in enumerate(orders, 1):
            lines = skus.items() if isinstance(skus, dict) else [(sku, 1) for sku in skus]
            times = f"{stamp(time)},{stamp(due[0]) if due else ''}"
            rows += [f"N{number},{sku},{units},{times}" for sku, units in lines]
        changes = {"demand.orders": write("\n".join(rows) + "\n"), "run.hours": None}
        if any(len(order) > 2 for order in orders):
            changes["demand.columns.due"] = "due"
        log = tmp_path / "log.csv"
        result = rackwise.simulate(scenario.replace(changes), order_log=log, **options)
        return result, pl.read_csv(log)

    return run
