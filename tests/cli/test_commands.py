import json
import subprocess
import sys

import polars as pl
import pytest

import rackwise

ORDERS = "Ware;Wann\n=1+1;01/02/2024 08:00\n007;03/02/2024 09:00\n"
READING = ("--column", "sku=Ware", "--column", "time=Wann", "--date-order", "day-first")


def test_help_imports_nothing_heavy():
    script = "import sys, rackwise.cli.app; print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert "typer" in done.stdout.split()
    assert not {"numpy", "pint", "polars", "pydantic", "scipy"} & set(done.stdout.split())


def test_version_says_which_core_runs(command, aisle):
    core = "compiled" if rackwise.simulate(aisle()).compiled else "interpreted"
    assert command("--version").stdout == f"rackwise {rackwise.__version__} ({core})\n"


@pytest.mark.slow
def test_init_writes_the_example_and_spares_a_file_that_exists(command, tmp_path):
    assert command("init", "shuttle", "new.toml").returncode == 0
    text = (tmp_path / "new.toml").read_text()
    assert rackwise.load(tmp_path / "new.toml") == rackwise.example("shuttle")
    assert "placeholders" in text
    assert command("init", "shuttle").stdout == text
    (tmp_path / "new.toml").write_text("mine")
    assert "--force" in command("init", "shuttle", "new.toml").stderr
    assert (tmp_path / "new.toml").read_text() == "mine"


@pytest.mark.slow
def test_json_stands_alone_on_standard_output(command, site, write, tmp_path):
    plugin = "from rackwise.shuttle import *\nprint('hello')\nclass Mine(StoragePolicy): pass"
    settings = ("--set", "demand.rate=5000", "--set", "rack.column_width=600 mm")
    options = ("--plugin", write(plugin, "mine.py"), "--json", "--out", "result.json")
    done = command("simulate", site, *settings, *options)
    result = json.loads(done.stdout)
    assert done.returncode == 0
    assert "warning: The system is overloaded" in done.stderr
    assert result == json.loads((tmp_path / "result.json").read_text())
    assert (result["format"], result["method"], result["bottleneck"]) == (
        1,
        "simulation",
        "shuttles",
    )
    assert result["scenario"]["rack"]["column_width"] == 0.6
    assert list(result["metrics"]["throughput"]) == ["value", "half_width", "unit"]


@pytest.mark.slow
def test_set_takes_lists_words_and_default(command, site):
    settings = ["shuttles.slot_time=[3, 5]", "control.storage=random", "rack.depth=default"]
    done = command("simulate", site, "--json", *(f"--set={setting}" for setting in settings))
    used = json.loads(done.stdout)["scenario"]
    assert used["shuttles"]["slot_time"] == [3, 5]
    assert (used["control"]["storage"], used["rack"]["depth"]) == ("random", 1)


@pytest.mark.slow
def test_order_file_options_reach_both_commands(command, site, write, tmp_path):
    orders = write(ORDERS)
    assert "2024-02-03 09:00" in command("simulate", site, "--orders", orders, *READING).stdout
    found = json.loads(command("profile", orders, *READING, "--json", "--out", "skus.csv").stdout)
    assert (found["lines"], found["skus"], found["last"]) == (2, 2, "2024-02-03T09:00:00")
    assert (tmp_path / "skus.csv").read_text() == "sku,lines,share\n007,1,0.5\n'=1+1,1,0.5\n"


@pytest.mark.slow
def test_output_survives_a_console_without_the_letters(command, write):
    done = command("profile", write("sku,time\n杯子,2024-01-31 08:00"), PYTHONIOENCODING="ascii")
    assert "\\u676f" in done.stdout


@pytest.mark.slow
def test_trace_is_the_same_table_as_csv_and_parquet_from_any_process(command, site, tmp_path):
    command("simulate", site, "--trace", "a.csv", "--jobs", 1, "--out", "figures.csv")
    command("simulate", site, "--trace", "b.parquet", "--jobs", 2)
    parquet = pl.read_parquet(tmp_path / "b.parquet")
    assert ",".join(parquet.columns) == "device,action,start,end,place,task,x0,y0,z0,x1,y1,z1"
    assert parquet.height > 10_000
    assert parquet.equals(pl.read_csv(tmp_path / "a.csv", schema=parquet.schema))
    assert pl.read_csv(tmp_path / "figures.csv").row(0)[::3] == ("throughput", "1/h")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("simulate nowhere.toml", "nowhere.toml: there is no such file"),
        ("simulate .", "is not a regular file"),
        ("simulate site.toml --set rack.teirs=3", "site.toml: rack.teirs is not a setting"),
        ("simulate site.toml --set rack.tiers", "as in --set rack.tiers=12"),
        ("simulate site.toml --set control.storage=nearby", "not a known policy"),
        ("simulate site.toml --jobs 0", "--jobs"),
        ("simulate site.toml --orders orders.csv --trace t.csv", "--column sku=NAME"),
        ("simulate site.toml --orders orders.csv --trace orders.csv", "Write to another file"),
        ("simulate site.toml --trace t.txt", ".csv or .parquet"),
        ("simulate site.toml --trace no/t.csv", "cannot be written"),
        ("simulate site.toml --out no/r.json", "cannot be written"),
        ("simulate site.toml --out r.pdf", ".csv or .json"),
        ("simulate site.toml --plugin no.py", "no.py: there is no such file"),
        ("profile orders.csv --out orders.csv", "Write to another file"),
        ("profile orders.csv --column skus=Ware", "Did you mean sku?"),
        ("profile orders.csv --date-order sideways", "day-first"),
        ("profile orders.csv --encoding klingon", "is not an encoding"),
        ("profile orders.csv --shift-start noon", "06:30"),
        ("profile orders.csv --sheet Jan", "is not a workbook"),
        ("init shutle", "Did you mean shuttle?"),
    ],
)
def test_bad_input_exits_2_with_a_message_and_leaves_no_file(
    command, site, write, tmp_path, arguments, message
):
    orders = write(ORDERS)
    done = command(*arguments.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr
    assert set(tmp_path.iterdir()) == {site, orders}
    assert orders.read_text() == ORDERS
