import json
import subprocess
import sys
import zipfile

import polars as pl
import pytest
from audits import logs

import rackwise

CRANE = logs.EXAMPLE.with_name("crane.toml")


def test_the_example_log_is_current_and_called_generated():
    assert logs.EXAMPLE.read_text("utf-8") == logs.example_text(), "Run tests/audits/logs.py"
    assert logs.example_text().startswith("Generated")


@pytest.mark.slow
def test_the_saved_scenario_is_that_of_the_json(invoke, tmp_path):
    options = ("--json", "--save", "fitted.toml", "--out", "fit.json", "--set", "demand.rate=50")
    printed = json.loads(invoke("calibrate", CRANE, logs.EXAMPLE, *options))
    saved = rackwise.load(tmp_path / "fitted.toml")
    assert saved.to_dict() == printed["scenario"]
    assert saved.demand.rate == 50
    assert saved.cranes.speed == pytest.approx(2.6, rel=0.05)
    assert json.loads((tmp_path / "fit.json").read_text("utf-8")) == printed
    assert rackwise.estimate(saved).metrics


@pytest.mark.slow
@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("--save site.toml", "in use"),
        ("--save log.csv", "in use"),
        ("--out log.csv", "in use"),
        ("--save fit.html", ".toml"),
        ("--out fit.dxf", "layout"),
        ("--stoppage 0", "from 1 up"),
    ],
)
def test_a_bad_option_is_refused_and_no_input_changes(options, words, command, write):
    site, log = write(CRANE.read_bytes(), "site.toml"), write(logs.EXAMPLE.read_bytes(), "log.csv")
    done = command("calibrate", "site.toml", "log.csv", *options.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert words in done.stderr
    assert (site.read_bytes(), log.read_bytes()) == (CRANE.read_bytes(), logs.EXAMPLE.read_bytes())


@pytest.mark.slow
def test_a_devices_name_stays_text(tmp_path):
    name = "=1+1</script><img src=x onerror=alert(1)>"
    log = pl.read_csv(logs.EXAMPLE, skip_rows=1)
    log = log.with_columns(pl.col("crane").cast(pl.String).replace("1", name))
    found = rackwise.calibrate(rackwise.load(CRANE), log)
    for ending in ("html", "xlsx", "csv"):
        found.save(tmp_path / f"fit.{ending}")
    assert "<img src=x" not in (tmp_path / "fit.html").read_text("utf-8")
    with zipfile.ZipFile(tmp_path / "fit.xlsx") as book:
        assert not any(b"<f>" in book.read(part) for part in book.namelist())
    assert name in pl.read_excel(tmp_path / "fit.xlsx", sheet_name="Devices")["device"]
    headings = [each.text for each in found.figures()["cranes"].layout.annotations]
    assert len(headings) == 4
    assert "<img" not in "".join(headings)


@pytest.mark.slow
def test_the_report_draws_a_panel_for_each_device(browser, tmp_path):
    rackwise.calibrate(rackwise.load(CRANE), logs.EXAMPLE).save(tmp_path / "fit.html")
    page, faults = browser.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.goto((tmp_path / "fit.html").as_uri())
    page.wait_for_selector("#cranes .point")
    assert (page.locator("#cranes .cartesianlayer .subplot").count(), faults) == (4, [])
    page.close()


@pytest.mark.slow
def test_the_other_commands_do_not_import_the_fit():
    code = (
        "import sys, rackwise, rackwise.cli.app, rackwise.report.choosing;"
        "rackwise.example('crane'); rackwise.example('shuttle');"
        "assert 'scipy.optimize' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
