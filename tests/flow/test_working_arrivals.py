import polars as pl
import pytest

import rackwise

SHIFTS = {"days": "mon-fri", "working": ["08:00-12:00", "13:00-17:00"]}


@pytest.mark.parametrize(
    ("system", "changes"), [("crane", {"workstations.count": 2}), ("picking", {})]
)
def test_a_weeks_orders_can_come_in_its_working_time_alone(system, changes, tmp_path):
    keys = {"demand.rate": 4, "demand.arrivals": "lognormal", "demand.order_lines": 1}
    keys |= {"run": {"hours": 168, "warmup_hours": 0, "replications": 1}, "shifts": SHIFTS}
    hours = {}
    for arrivals in ("any-time", "working-time"):
        scenario = rackwise.example(system).replace(keys | changes)
        log = tmp_path / "orders.parquet"
        rackwise.simulate(scenario.replace({"shifts.arrivals": arrivals}), order_log=log)
        hours[arrivals] = set((pl.read_parquet(log)["requested"] // 3600).cast(int))
        assert pl.read_parquet(log).height == pytest.approx(4 * 168, abs=2)
    working = {24 * day + hour for day in range(5) for hour in (8, 9, 10, 11, 13, 14, 15, 16)}
    assert hours["working-time"] == working
    assert len(hours["any-time"] - working) > 100
