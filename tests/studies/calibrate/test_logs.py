"""A log gives the same answer however it is written, or is refused with the mend."""

import random
from datetime import datetime, timedelta

import polars as pl
import pytest
from audits import logs

import rackwise

pytestmark = pytest.mark.slow
TIMES, COLUMNS, TIERS = ("start", "end"), ("column", "from_column"), ("tier", "from_tier")
GERMAN = {"crane": "RBG", "start": "Beginn", "end": "Ende", "action": "Aktion", "tier": "Ebene"}


@pytest.fixture
def log(miniload):
    return pl.DataFrame(logs.crane_log(miniload, 400), infer_schema_length=None)


def moments(log):
    return log.with_columns(pl.col(TIMES).str.to_datetime())


def spelled(log, form, later=timedelta()):
    return moments(log).with_columns((pl.col(TIMES) + later).dt.strftime(form))


def counted(log, start, unit):
    since = (pl.col(TIMES) - start).dt.total_milliseconds() / (1000 * unit)
    return moments(log).with_columns(since)


BEFORE_MIDNIGHT = timedelta(hours=17, minutes=45)
SPELLINGS = {
    "shuffled": lambda log: log.sample(fraction=1, shuffle=True, seed=1),
    "doubled": lambda log: pl.concat([log, log[100:300]]),
    "counted from 0": lambda log: log.with_columns(pl.col(*COLUMNS, *TIERS, "depth") - 1),
    "zeros at the I/O point": lambda log: log.fill_null(0),
    "German": lambda log: spelled(log, "%d.%m.%Y %H:%M:%S%.3f").rename(GERMAN),
    "seconds": lambda log: counted(log, datetime(2025, 3, 13), 1),
    "Unix milliseconds": lambda log: counted(log, datetime(1970, 1, 1), 0.001),
    "serial days": lambda log: counted(log, datetime(1899, 12, 30), 86_400),
    "over midnight": lambda log: spelled(log, "%H:%M:%S%.3f", BEFORE_MIDNIGHT),
    "a date column": lambda log: spelled(log, "%H:%M:%S%.3f", BEFORE_MIDNIGHT).with_columns(
        date=spelled(log, "%Y-%m-%d", BEFORE_MIDNIGHT)["start"]
    ),
    "durations": lambda log: counted(log, datetime(2025, 3, 13), 1).select(
        pl.exclude("end"), (1000 * (pl.col("end") - pl.col("start"))).alias("Duration (ms)")
    ),
    "other words": lambda log: log.with_columns(
        pl.col("place", "from_place").replace({"io": "I/O", "slot": "Rack"}),
        pl.col("action").replace({"load": "PICK UP", "unload": "Drop"}),
        pl.col("depth").cast(pl.String).replace({"1": "front", "2": "rear"}),
    ),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_a_spelling_changes_nothing(name, log, miniload, tmp_path):
    SPELLINGS[name](log).write_csv(tmp_path / "log.csv", separator=";", decimal_comma=True)
    plain, found = (rackwise.calibrate(miniload, each) for each in (log, tmp_path / "log.csv"))
    assert (found.log["fitted"], found.log["checked"]) == (300, 100)
    assert found.to_frame()["value"].to_list() == pytest.approx(
        plain.to_frame()["value"].to_list(), rel=0.002
    )


@pytest.mark.parametrize("ending", ["xlsx", "parquet", "json"])
def test_a_format_keeps_the_milliseconds(ending, log, miniload, tmp_path):
    path = tmp_path / f"log.{ending}"
    getattr(moments(log), f"write_{ending.replace('xlsx', 'excel')}")(path)
    assert rackwise.calibrate(miniload, path).values == rackwise.calibrate(miniload, log).values


def test_without_origins_a_command_starts_where_the_last_ended(log, miniload, warns):
    found = rackwise.calibrate(miniload, log.drop("from_place", "from_column", "from_tier"))
    assert (found.log["skipped"], warns(found, "does not say where")) == (2, True)
    assert found.check[0]["median_error"] < 0.15


def test_whole_seconds_still_give_the_mean(miniload, value):
    log = pl.DataFrame(logs.crane_log(miniload, 4000), infer_schema_length=None)
    found = rackwise.calibrate(logs.rack_alone(miniload), spelled(log, "%F %T"))
    assert value(found, "cranes.io_time")["value"] == pytest.approx(3, rel=0.05)
    assert value(found, "cranes.speed")["value"] == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"from_place": None, "from_column": None}, "not known where"),
        ({"place": "service"}, 'place is not known ("service")'),
        ({"place": "slot", "column": 999, "tier": 1}, "rack.columns = 80"),
        ({"action": "reset"}, 'action is not known ("reset")'),
        ({"end": "soon"}, "time is missing"),
        ({"end": "2025-03-13 05:00:00"}, "end lies before"),
        ({"loads": "many"}, "number of loads"),
    ],
)
def test_a_bad_row_is_skipped_and_named(change, words, log, miniload, warns):
    rows = log.to_dicts()
    rows[20] |= change
    found = rackwise.calibrate(miniload, rows)
    assert (found.log["skipped"], found.log["commands"]) == (1, 399)
    assert warns(found, "Row 21 was skipped")
    assert warns(found, words)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda log: log.head(20), "20 commands that can be used"),
        (lambda log: log.drop("end"), "no end column"),
        (lambda log: log.drop(*COLUMNS), "needs its column"),
        (lambda log: log.rename({"start": "end", "end": "start"}), "end before they start"),
        (lambda log: spelled(log, "%F %H:%M"), "whole minutes"),
        (lambda log: counted(log, datetime(2025, 3, 13), 0.001), "milliseconds"),
        (lambda log: log.with_columns(pl.col(COLUMNS) * 2), "rack.columns = 80"),
        (lambda log: log.with_columns(pl.col("depth") + 1), "rack.depth = 2"),
        (lambda log: log.rename({"crane": "shuttle"}), "no crane"),
        (lambda log: log.with_columns(start=None), "hold no time"),
        (lambda log: 7, "takes a file"),
    ],
)
def test_a_log_that_cannot_be_used_is_refused(spoil, words, log, miniload):
    with pytest.raises(rackwise.InputError, match=words):
        rackwise.calibrate(miniload, spoil(log))


@pytest.mark.parametrize(
    ("wrote", "given"),
    [
        ("crane", "shuttle"),
        *((s, g) for s in ("avs", "climber", "roaming", "picking") for g in ("shuttle", "crane")),
        ("shuttle", "crane"),
    ],
)
def test_the_trace_of_another_system_is_refused(wrote, given, tmp_path):
    run = {"run": {"cycles": 200, "warmup_cycles": 0, "replications": 1}}
    trace = logs.trace_of(rackwise.example(wrote).replace(run), tmp_path)
    with pytest.raises(rackwise.InputError, match="system"):
        rackwise.calibrate(rackwise.example(given), trace)


def test_the_trace_of_a_whole_warehouse_is_read(tmp_path):
    run = {"hours": 8, "warmup_hours": 0, "replications": 1}
    warehouse = rackwise.example("flow").replace({"run": run})
    found = rackwise.calibrate(warehouse, logs.trace_of(warehouse, tmp_path))
    assert found.log["skipped"] == 0
    assert found.scenario.workstations == warehouse.workstations
    assert found.scenario.shuttles.speed == pytest.approx(warehouse.shuttles.speed, rel=0.001)


def test_a_damaged_log_gives_an_answer_or_an_input_error(log, miniload):
    draw, junk = random.Random(1), ["", "0", "-1", "1e400", "nan", "slot", "io", "9" * 30, "é"]
    for _ in range(25):
        rows = log.head(draw.choice([45, 70, 200])).to_dicts()
        for name in draw.sample(log.columns, 2):
            text, share = draw.choice(junk), draw.choice([0.05, 0.4, 1])
            rows = [row | {name: text} if draw.random() < share else row for row in rows]
        try:
            found = rackwise.calibrate(miniload, rows)
        except rackwise.InputError:
            continue
        assert found.to_json()
        assert found.to_toml()
