import gc
import logging
import os
import shutil
import subprocess
import sys

import pytest
from audits.designs.li_aisles import LI_PRICES
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

import rackwise
from rackwise.cli.app import app

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# The workers have a core each, and the audits make millions of small objects.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
gc.set_threshold(50_000)


@pytest.fixture(autouse=True)
def one_core(monkeypatch):
    """The other cores run tests too. A test that asks for `jobs`, or starts a command, has more."""
    monkeypatch.setattr("rackwise.studies.execution.workers._cores", lambda: 1)


@pytest.fixture
def aisle():
    """Makes a small, quick shuttle scenario with the given changes."""
    base = rackwise.example("shuttle").replace(
        {
            "rack": {"aisles": 1, "tiers": 6, "columns": 40},
            "shuttles.per_aisle": None,
            "demand": {"rate": 200, "arrivals": None},
            "cost": LI_PRICES,
            "run": {"hours": 10, "warmup_hours": 1, "replications": 3},
        }
    )
    return lambda **changes: base.replace(changes)


@pytest.fixture
def write(tmp_path):
    def write(content, name="orders.csv", encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write


@pytest.fixture
def command(tmp_path):
    """Runs the command line in the test's own folder."""

    def run(*arguments, **environment):
        return subprocess.run(
            [sys.executable, "-m", "rackwise", *map(str, arguments)],
            cwd=tmp_path,
            env=os.environ | environment,
            capture_output=True,
            text=True,
            check=False,
        )

    return run


@pytest.fixture
def invoke(tmp_path, monkeypatch):
    """The same in this process, for a command that must succeed. It gives what was printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(logging.getLogger("rackwise"), "handlers", [])

    def run(*arguments):
        done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
        assert done.exit_code == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture
def site(aisle, write):
    return write(aisle().to_toml(), "site.toml")


@pytest.fixture(scope="module")
def browser():
    from audits.browsing import chromium

    if not shutil.which("chromium"):
        assert not os.environ.get("CI"), "the browser tests must run in CI"
        pytest.skip("chromium is not on the PATH")
    with chromium() as launched:
        yield launched
