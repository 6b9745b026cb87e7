"""The ways to read an export work from the command line, in scenarios and in briefs."""

import json
import shlex
from pathlib import Path

import pytest

import rackwise

FILES = {
    "a.csv": "order,sku,size,qty\n1,a,S,-1\n1,a,M,-1\n2,b,S,5\n2,b,M,5\n2,b,L,5\n2,c,L,5",
    "b.csv": "order,sku,size,qty\n3,a,S,-1\n4,c,S,-1",
    "heads.csv": "order,time,Shop\n"
    + "".join(f"{n},2024-03-14 09:0{n},{n // 4}\n" for n in range(5)),
}
OPTIONS = shlex.split(
    "--join data/heads.csv --where Shop!=1 --picks negative --column sku=sku+size"
)
KEYS = 'join = "heads.csv", where = "Shop!=1", picks = "negative", columns.sku = "sku+size"'
SCENARIO = 'system = "shuttle"\nrack = { tiers = 4, columns = 20 }\nrun.replications = 1\n'
COUNTS = {"lines": 3, "orders": 2, "skus": 2, "skipped": 1, "inbound": 4}


@pytest.fixture(autouse=True)
def data(tmp_path, write):
    (tmp_path / "data").mkdir()
    for name, text in FILES.items():
        write(text, f"data/{name}")


def counts(figures):
    return {name: figures[name] for name in COUNTS}


@pytest.mark.slow
@pytest.mark.parametrize("files", [["data"], ["data/a.csv", "data/b.csv"]])
def test_from_the_command_line(invoke, write, files):
    assert counts(json.loads(invoke("profile", *files, *OPTIONS, "--json"))) == COUNTS
    orders = [word for file in files for word in ("--orders", file)]
    words = [write(SCENARIO, "site.toml"), *orders, *OPTIONS, "--json"]
    assert counts(json.loads(invoke("simulate", *words))["orders"]) == COUNTS
    warnings = " ".join(json.loads(invoke("estimate", *words))["warnings"])
    assert "the busiest hour, 3 lines" in warnings
    assert "no effect" not in warnings
    swept = invoke("sweep", *words, "--vary", "rack.tiers=4")
    assert json.loads(swept)["points"][0]["metrics"]["retrievals.finished"]["value"] == 3


def test_a_scenario_finds_its_files_beside_it_and_saves_as_it_was(write, tmp_path):
    text = f'{SCENARIO}demand = {{ orders = ["a.csv", "b.csv"], {KEYS} }}'
    scenario = rackwise.load(write(text, "data/site.toml"))
    result = rackwise.simulate(scenario)
    assert counts(result.orders) == COUNTS
    assert rackwise.load(write(scenario.to_toml(), "saved.toml")) == scenario
    result.save(tmp_path / "report.html")
    assert str(tmp_path) not in (tmp_path / "report.html").read_text("utf-8")
    assert rackwise.simulate(scenario, orders=tmp_path / "data/a.csv").orders["lines"] == 2


def test_a_brief_reads_the_files_alike_for_all_its_options(write, invoke):
    option = '[[options]]\nscenario = "%s"\nvary = { "rack.tiers" = [4] }\n'
    example = rackwise.example("shuttle").replace({"rack": {"aisles": 1, "columns": 20}})
    write(example.replace({"demand.picks": "negative"}).to_toml(), "data/first.toml")
    write(example.to_toml(), "data/second.toml")
    text = (
        'needs = { slots = 10, orders = ["a.csv", "b.csv"] }\n'
        'set = { "demand.join" = "heads.csv", demand.where = ["Shop!=1"] }\n'
    )
    path = write(text + option % "first.toml" + option % "second.toml", "data/brief.toml")
    found = rackwise.design(rackwise.load(path), verify=0)
    assert found.rate == 3
    assert [each.scenario.demand.picks for each in found.candidates] == ["negative"] * 2
    words = ["--orders", "data/a.csv", *OPTIONS, "--verify", "1", "--json"]
    printed = invoke("design", path, *words)
    assert json.loads(printed)["rate"] == 2
    assert "no effect" not in printed


def test_a_mistaken_condition_names_its_key(write):
    with pytest.raises(rackwise.InputError, match=r"demand\.where.*COLUMN=A,B"):
        rackwise.load(write(f'{SCENARIO}demand.where = "Shop"', "site.toml"))


@pytest.mark.slow
@pytest.mark.parametrize("target", ["data/b.csv", "data/heads.csv"])
def test_no_file_of_a_folder_is_written_over(command, tmp_path, target):
    done = command("profile", "data", *OPTIONS, "--out", target)
    assert (done.returncode, "is in use" in done.stderr) == (2, True)
    assert (tmp_path / target).read_text() == FILES[Path(target).name]


@pytest.mark.parametrize("orders", ['["a.csv", "b.csv"]', '"."'])
@pytest.mark.parametrize("target", ["data/b.csv", "data/heads.csv"])
def test_a_trace_is_not_written_over_any_input(write, tmp_path, orders, target):
    text = f"{SCENARIO}demand = {{ orders = {orders}, {KEYS} }}"
    scenario = rackwise.load(write(text, "data/site.toml"))
    with pytest.raises(rackwise.InputError, match="is in use"):
        rackwise.simulate(scenario, trace=tmp_path / target)
    assert (tmp_path / target).read_text() == FILES[Path(target).name]


def test_the_report_names_every_file_and_counts_the_inbound_rows(write, tmp_path):
    scenario = rackwise.load(
        write(f'{SCENARIO}demand = {{ orders = "a.csv", {KEYS} }}', "data/s.toml")
    )
    result = rackwise.simulate(scenario, orders=[tmp_path / "data/a.csv", tmp_path / "data/b.csv"])
    result.save(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "3 lines of a.csv, b.csv were replayed" in page
    assert "4 inbound rows brought one each." in page
    assert "1 skipped, 4 inbound" in str(result)
