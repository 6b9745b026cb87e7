"""Outputs that are protected, linked or on a full disk, and standard streams that fail."""

import errno
import json
import os
import shutil
import stat
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

import rackwise
from rackwise.cli.app import app
from rackwise.support.files import write_text

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs modes, links and limits")
EXAMPLES = Path(__file__).parents[2] / "examples"


def never(*_, **__):
    pytest.fail("the work was started")


@pytest.fixture
def shell(site, tmp_path):
    """Runs a shell's command line, in which `rackwise` is the program under test."""

    def run(line, **streams):
        script = f'rackwise() {{ "$0" -B -m rackwise "$@"; }}; {line}'
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | streams
        return subprocess.run(
            ["sh", "-c", script, sys.executable], cwd=tmp_path, text=True, check=False, **streams
        )

    return run


@pytest.mark.slow
@pytest.mark.parametrize(
    "line",
    [
        "estimate site.toml --out old.csv",
        "simulate site.toml --out old.csv",
        "simulate site.toml --trace old.csv",
        "sweep site.toml --vary rack.tiers=4,5 --out old.csv",
        "schedule site.toml tasks.csv --out old.csv",
        "schedule site.toml tasks.csv --trace old.csv",
        "design {examples}/shuttle-brief.toml --out old.csv",
        "design {examples}/shuttle-brief.toml --save old.csv",
        "profile orders.csv --out old.csv",
        "validate avs --out old.csv",
        "init brief old.csv --force",
    ],
)
def test_a_read_only_output_is_refused_before_the_work(site, write, tmp_path, monkeypatch, line):
    old = write("old", "old.csv")
    old.chmod(0o444)
    monkeypatch.chdir(tmp_path)
    for verb in ("estimate", "simulate", "sweep", "schedule", "design", "profile"):
        monkeypatch.setitem(vars(rackwise), verb, never)
    monkeypatch.setattr("rackwise.studies.validate.validate", never)
    words = [word.format(examples=EXAMPLES) for word in line.split()]
    with pytest.raises(rackwise.InputError, match=r"old\.csv is read-only"):
        CliRunner().invoke(app, words, catch_exceptions=False)
    assert set(tmp_path.iterdir()) == {site, old}
    assert old.read_text() == "old"


@pytest.mark.parametrize(
    ("option", "name"), [("trace", "locked/t.csv"), ("store", "locked"), ("store", "locked/a/b")]
)
def test_a_read_only_folder_is_refused_before_the_work(aisle, tmp_path, option, name):
    (tmp_path / "locked").mkdir(0o555)
    with pytest.raises(rackwise.InputError, match="read-only"):
        rackwise.simulate(aisle(), progress=never, **{option: tmp_path / name})
    assert not list((tmp_path / "locked").iterdir())


@pytest.mark.parametrize("link", [Path.symlink_to, Path.hardlink_to])
@pytest.mark.parametrize("text", ["n", "a text that is longer"])
def test_a_link_is_written_through_and_the_mode_is_kept(write, tmp_path, link, text):
    real = write("old text", "real.json")
    real.chmod(0o640)
    link(tmp_path / "link.json", real)
    write_text(tmp_path / "link.json", text)
    assert real.read_text() == text
    assert real.samefile(tmp_path / "link.json")
    assert stat.S_IMODE(real.stat().st_mode) == 0o640


def test_a_hard_link_is_as_it_was_if_the_disk_fills_up(write, tmp_path, monkeypatch):
    def fill_up(source, sink):
        sink.write(source.read(2))
        raise OSError(errno.ENOSPC, "No space left on device")

    real = write("old", "real.json")
    (tmp_path / "link.json").hardlink_to(real)
    monkeypatch.setattr(shutil, "copyfileobj", fill_up)
    with pytest.raises(rackwise.InputError, match=r"real\.json cannot be written: No space"):
        write_text(real, "a text that is longer")
    assert real.read_text() == "old"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("target", "message"),
    [("link.json", "cannot be written"), ("no/such.json", "cannot be written"), (None, "in use")],
)
def test_a_link_that_leads_nowhere_or_to_an_input_is_refused(shell, site, target, message):
    link = site.with_name("link.json")
    link.symlink_to(target) if target else link.hardlink_to(site)
    done = shell("rackwise estimate site.toml --out link.json")
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    "output",
    [*(f"--out old.{end}" for end in ("xlsx", "html", "csv", "json")), "--trace old.csv"],
)
def test_a_full_disk_is_named_and_spares_the_old_file(shell, site, write, tmp_path, output):
    """A limit on the size of files stands in for the disk."""
    old = write("old", output.split()[1])
    done = shell(f"ulimit -f 1; rackwise simulate site.toml --set run.hours=1 {output}")
    assert done.returncode == 2
    [error] = [line for line in done.stderr.splitlines() if not line.startswith("warning")]
    assert error.startswith(f"error: {old.name} cannot be written: File too large")
    assert set(tmp_path.iterdir()) == {site, old}
    assert old.read_text() == "old"


@pytest.mark.slow
def test_a_store_that_fills_up_ends_a_sweep(shell):
    line = "rackwise sweep site.toml --vary rack.tiers=4,5 --jobs 1 --store runs"
    assert shell(line).returncode == 0
    done = shell(f"ulimit -f 1; {line.replace('4,5', '4,5,6')}")
    assert done.returncode == 2
    assert "runs cannot be used as a store" in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("redirection", [">&-", ">/dev/full"])
@pytest.mark.parametrize("words", ["--help", "estimate site.toml --json --out r.json"])
def test_a_failing_standard_output_is_named(shell, tmp_path, words, redirection):
    if "full" in redirection and not Path("/dev/full").exists():
        pytest.skip("this system has no /dev/full")
    done = shell(f"rackwise {words} {redirection}")
    assert done.returncode == 2
    assert done.stderr.startswith("error: Standard output cannot be written")
    assert done.stderr.count("\n") == 1
    assert (tmp_path / "r.json").exists() == ("--out" in words)


@pytest.mark.slow
def test_a_reader_that_has_left_is_no_failure(shell, tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    done = shell("rackwise estimate site.toml --out r.json", stdout=writer)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, "")
    assert rackwise.load(tmp_path / "r.json").method == "estimate"


@pytest.mark.slow
def test_workers_and_warnings_do_without_standard_input_and_error(shell):
    done = shell("rackwise simulate site.toml --set demand.rate=5000 --json --jobs 2 <&- 2>&-")
    assert done.returncode == 0
    assert json.loads(done.stdout)["overloaded"]
