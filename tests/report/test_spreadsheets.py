import csv
import zipfile
from pathlib import Path

import fastexcel
import pytest

import rackwise

EXAMPLES = Path(__file__).parents[2] / "examples"
SKUS = ["=1+1", "+49", "-x", "@SUM(A1)", "007", "https://example.org", "{=A1}", "<r>x</r>"]


def sheets(path):
    book = fastexcel.read_excel(path)
    return {name: book.load_sheet(name).to_polars() for name in book.sheet_names}


def test_a_workbook_has_real_numbers_and_units(aisle, tmp_path):
    result = rackwise.simulate(aisle())
    result.save(tmp_path / "result.xlsx")
    book = sheets(tmp_path / "result.xlsx")
    rows = {name: rest for name, *rest in book["Figures"].rows()}
    time = result.metrics["retrieval_time"]
    assert rows["retrieval_time"] == [
        pytest.approx(time.value),
        pytest.approx(time.half_width),
        "s",
    ]
    assert ("shuttles.speed", "4", "m/s") in book["Scenario"].rows()


def test_a_sweeps_columns_carry_their_units(aisle, tmp_path):
    found = rackwise.sweep(aisle(), {"shuttles.speed": [2, 3]}, method="estimate")
    found.save(tmp_path / "points.xlsx")
    found.save(tmp_path / "points.csv")
    points = sheets(tmp_path / "points.xlsx")["Points"]
    assert points["shuttles.speed (m/s)"].to_list() == [2, 3]
    assert points["retrieval_time.difference (s)"][1] < 0
    first = next(csv.DictReader((tmp_path / "points.csv").read_text().splitlines()))
    assert (float(first["throughput"]), first["throughput.unit"]) == (200, "1/h")


def test_a_sku_is_never_a_formula(write, tmp_path):
    lines = "".join(f"{sku},2024-03-01 08:00\n" for sku in SKUS)
    profile = rackwise.profile(write(f"sku,time\n{lines}"))
    profile.save(tmp_path / "skus.xlsx")
    profile.save(tmp_path / "skus.csv")
    assert {sku.strip() for sku in sheets(tmp_path / "skus.xlsx")["SKUs"]["sku"]} == set(SKUS)
    with zipfile.ZipFile(tmp_path / "skus.xlsx") as book:
        markup = b"".join(book.read(name) for name in book.namelist() if "worksheets" in name)
    assert b"<f>" not in markup
    assert b"<hyperlink" not in markup
    rows = csv.DictReader((tmp_path / "skus.csv").read_text().splitlines())
    assert not [row for row in rows if row["sku"][0] in "=+-@"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "sheet"),
    [
        (["estimate", EXAMPLES / "crane.toml"], "Figures"),
        (["design", EXAMPLES / "shuttle-brief.toml", "--verify=0"], "Candidates"),
        (["schedule", EXAMPLES / "shuttle.toml", EXAMPLES / "tasks.csv"], "Steps"),
        (["validate", "avs"], "Comparisons"),
    ],
)
@pytest.mark.parametrize("ending", ["xlsx", "html"])
def test_each_command_writes_a_workbook_and_a_report(invoke, tmp_path, arguments, sheet, ending):
    invoke(*arguments, "--out", f"out.{ending}")
    if ending == "xlsx":
        assert sheets(tmp_path / "out.xlsx")[sheet].height > 3
    else:
        assert f"rackwise {arguments[0]}" in (tmp_path / "out.html").read_text("utf-8")


@pytest.mark.slow
def test_a_briefs_options_are_in_its_workbook_key_by_key(tmp_path):
    found = rackwise.design(rackwise.load(EXAMPLES / "shuttle-brief.toml"), verify=0)
    found.save(tmp_path / "out.xlsx")
    assert "option1.scenario.shuttles.speed" in sheets(tmp_path / "out.xlsx")["Brief"]["key"]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_no_cell_is_a_formula_whatever_the_separator(tmp_path, separator):
    names = ["a;=1+1;", "b; +1", 'c;"@A1', "d;;-1;=2", "e\t=1", "f;\t=1", "g\n=1"]
    tasks = [
        {"name": name, "kind": "retrieval", "tier": 1, "column": at}
        for at, name in enumerate(names, 1)
    ]
    rackwise.schedule(rackwise.example("shuttle"), tasks).save(tmp_path / "plan.csv")
    with (tmp_path / "plan.csv").open(newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter=separator) for cell in row]
    assert any("'=1+1" in cell for cell in cells)
    assert not [cell for cell in cells if cell.strip().startswith(("=", "+", "@", "-1;"))]


def test_a_csv_with_umlauts_is_marked_as_utf_8_and_reads_back(write, tmp_path):
    rackwise.profile(write("sku,time\nKäse,2024-03-01 08:00\n")).save(tmp_path / "skus.csv")
    content = (tmp_path / "skus.csv").read_bytes()
    assert content == b"\xef\xbb\xbfsku,lines,share\nK\xc3\xa4se,1,1.0\n"
    orders = write(content.replace(b"share", b"time").replace(b"1.0", b"2024-03-01 08:00"))
    assert rackwise.profile(orders).to_frame()["sku"].to_list() == ["Käse"]
