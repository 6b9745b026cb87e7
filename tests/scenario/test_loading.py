import re

import pytest

import rackwise
from rackwise.systems.registry import SYSTEMS

MINIMAL = 'system = "shuttle"\n[rack]\ntiers = 4\ncolumns = 30\n'


@pytest.fixture
def load(write):
    return lambda **overrides: rackwise.load(write(MINIMAL, "site.toml"), overrides)


def test_only_the_rack_is_needed_and_the_result_lists_every_value(load):
    used = rackwise.simulate(load(run={"replications": 1})).to_dict()["scenario"]
    assert used["shuttles"]["per_aisle"] == 4
    assert used["shuttles"]["deceleration"] == used["shuttles"]["acceleration"]
    assert (used["demand"]["rate"], used["demand"]["backlog"]) == ("max", 19)
    assert used["run"]["hours"] == 100


@pytest.mark.parametrize(
    ("key", "text", "expected"),
    [
        ("rack.column_width", "550 mm", 0.55),
        ("rack.column_width", "55cm", 0.55),
        ("rack.column_width", "0,55 m", 0.55),
        ("rack.column_width", "22 in", 0.5588),
        ("rack.column_width", "0.55", 0.55),
        ("rack.tier_height", ["2 ft", 0.5, "400 mm", 1], [0.6096, 0.5, 0.4, 1]),
        ("shuttles.speed", "240 m/min", 4),
        ("shuttles.speed", "18 km/h", 5),
        ("shuttles.speed", "500 fpm", 2.54),
        ("shuttles.acceleration", "1.5 m/s²", 1.5),
        ("shuttles.acceleration", "150 cm/s^2", 1.5),
        ("shuttles.acceleration", "5 ft/s2", 1.524),
        ("shuttles.slot_time", ["4000 ms", "0.1 min"], [4, 6]),
        ("demand.rate", "5/min", 300),
        ("demand.rate", "4800 per day", 200),
        ("demand.rate", "250 1/h", 250),
        *[
            ("demand.rate", f"600 {counted}/h", 600)
            for counted in ("cycles", "totes", "Pallets", "lines", "picks", "orders", "cycle")
        ],
        ("demand.rate", "10 cycles per minute", 600),
        ("demand.rate", "0.125/s", 450),
        ("demand.rate", "1250.500/h", 1250.5),
        ("shuttles.buffer_time", "8 s per tote", 8),
        ("shuttles.buffer_time", "8 s/cycle", 8),
        ("rack.tier_height", "1.250 m", 1.25),
        ("shuttles.speed", "2.500 metres per second", 2.5),
        ("demand.fill", "85 %", 0.85),
        ("demand.return_time", "2 min", 120),
        ("demand.window_hours", "1 week", 168),
        ("run.hours", "90 min", 1.5),
    ],
)
def test_text_with_a_unit_is_converted(load, key, text, expected):
    section, name = key.split(".")
    assert load(**{key: text}).to_dict()[section][name] == expected


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        (
            "rack.teirs",
            3,
            "rack.teirs is not a setting of the shuttle system. Did you mean rack.tiers?",
        ),
        ("rack.teirs", None, "rack.teirs is not a setting"),
        ("cranes.speed", 1, "cranes.speed is not a setting of the shuttle system"),
        ("control.frozen", 10, "control.frozen is not a setting"),
        ("demand.due_time", [60, 30], "ends before it starts"),
        ("tiers", 3, "Did you mean rack.tiers?"),
        ("rack", 3, "rack is a section"),
        ("rack.tiers", None, "rack.tiers is missing"),
        ("rack.tiers", 0, "rack.tiers = 0 is not allowed. Give a whole number from 1 to 500."),
        ("rack.tiers", 2.5, "rack.tiers = 2.5"),
        ("rack.tiers", True, "rack.tiers = true"),
        ("rack.columns", 2_000_000, "the limit is 10 million"),
        ("rack.tier_height", 500, "The unit is m."),
        ("rack.tier_height", "3 s", "has the wrong kind of unit"),
        ("rack.tier_height", "3 bananas", "has an unknown unit"),
        ("rack.tier_height", "9**9**9 m", "is not a number with a unit"),
        ("rack.tier_height", "1,500 mm", "decimals or thousands"),
        ("rack.tier_height", "1.500 mm", "decimals or thousands. Write 1500 or 1.5."),
        ("demand.rate", "6.000 per day", "decimals or thousands. Write 6000 or 6."),
        ("demand.rate", "1.234 totes/h", "Write 1234 or 1.2340."),
        ("demand.rate", "6.000", "decimals or thousands"),
        ("demand.return_time", "1.800 s", "decimals or thousands"),
        *[("demand.rate", f"600 {unit}", "unknown unit") for unit in ("turns/h", "rpm", "deg/h")],
        ("demand.rate", "600 per shift", "unknown unit"),
        ("demand.rate", "600 totes", "wrong kind of unit"),
        ("demand.fill", "0.1 cycles", "wrong kind of unit"),
        ("rack.tier_height", "5 pt", "unknown unit"),
        ("rack.tier_height", [1, 2], "lists 2 heights, but rack.tiers = 4"),
        ("shuttles.per_aisle", 5, "is more than rack.tiers = 4"),
        ("shuttles.slot_time", [1, 2, 3], "lists 3 times"),
        ("demand.rate", float("nan"), "demand.rate = nan"),
        ("demand.rate", "lots", 'or "max"'),
        ("demand.fill", 80, "up to 1"),
        ("cost.interest", 0.1, "need cost.years"),
        ("run", {"hours": 1, "cycles": 5}, "are both given"),
        ("system", "shutle", "Did you mean shuttle?"),
        ("system", None, "system is missing"),
    ],
)
def test_a_bad_setting_is_named_with_its_file_and_the_mend(load, key, value, message):
    with pytest.raises(rackwise.InputError, match=rf"site\.toml: .*{re.escape(message)}"):
        load(**{key: value})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (MINIMAL + "depth = ", "not valid TOML"),
        (MINIMAL + "tier_height = 500 mm\n", "line 5"),
        ("format = 2\n" + MINIMAL, "Upgrade rackwise"),
        ('system = "shuttle"', r"\[rack\] is missing"),
        (MINIMAL + "#" * 1_000_000, "limit for a scenario is 1 MB"),
        (bytes(range(256)), "not valid TOML"),
    ],
    ids=range(7),
)
def test_a_bad_file_is_named(write, content, message):
    with pytest.raises(rackwise.InputError, match=rf"site\.toml.*{message}"):
        rackwise.load(write(content, "site.toml"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_file_is_read_however_it_was_saved(load, write, encoding):
    text = ("# Lager Süd\n" + MINIMAL).replace("\n", "\r\n")
    assert rackwise.load(write(text, "saved.toml", encoding)) == load()


def test_a_scenario_is_frozen_and_replace_gives_a_copy(load):
    scenario = load()
    taller = scenario.replace({"rack.tiers": 9})
    assert (scenario.rack.tiers, taller.rack.tiers, taller.shuttles_per_aisle) == (4, 9, 9)
    with pytest.raises(ValueError, match="frozen"):
        scenario.rack.tiers = 5
    with pytest.raises(rackwise.InputError, match="Did you mean"):
        scenario.replace({"rack.teirs": 9})


def test_an_override_displaces_its_rival(load):
    scenario = load(run={"hours": 5}, demand={"orders": "day.csv"})
    changed = scenario.replace({"run.cycles": 100, "demand.rate": 50})
    assert (changed.run.hours, changed.demand.orders) == (None, None)


def test_paths_are_relative_to_the_file_and_overrides_to_the_working_folder(
    write, tmp_path, monkeypatch
):
    (tmp_path / "plans").mkdir()
    write(MINIMAL + '[demand]\norders = "day.csv"', "plans/site.toml")
    monkeypatch.chdir(tmp_path)
    assert rackwise.load("plans/site.toml").demand.orders == str(tmp_path / "plans" / "day.csv")
    overridden = rackwise.load("plans/site.toml", {"demand.orders": "day.csv"})
    assert overridden.demand.orders == str(tmp_path / "day.csv")


def test_a_written_scenario_loads_unchanged(load, write):
    scenario = load(
        rack={"tier_height": [1, 2, 0.001 + 0.3, 4], "buffer_capacity": 3},
        demand={"orders": 'C:\\a "b"\\ä.csv', "columns": {"sku": "Art.-Nr."}},
        control={"zones": 3, "zone_shape": "radial", "max_wait_cycles": "none"},
        estimate={"fill_deviation": 0.05},
    )
    assert rackwise.load(write(scenario.to_toml(), "copy.toml")) == scenario


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_key_of_every_system_is_written(system, write):
    scenario = rackwise.example(system).replace({"demand": {"rate": 30, "growth": 1.5}})
    assert rackwise.load(write(scenario.to_toml(), "copy.toml")) == scenario


def test_two_numbers_with_a_comma_are_not_taken_for_a_decimal_where_a_list_is_allowed(aisle):
    with pytest.raises(rackwise.InputError, match=r"Write \[4,6\]"):
        aisle(shuttles={"slot_time": "4,6"})
    assert aisle(rack={"tier_height": "0,6"}).rack.tier_height == 0.6


@pytest.mark.parametrize("key", ["cost.per_vehicle", "run.cycles", "demand.variability"])
def test_text_whose_point_may_mark_thousands_is_refused_without_a_unit_too(aisle, key):
    with pytest.raises(rackwise.InputError, match="Write 15000 or 15"):
        aisle(**{key: "15.000"})
