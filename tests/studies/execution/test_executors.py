import json
import multiprocessing
import shutil
import socket
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import pytest

import rackwise

ORDERS = Path(__file__).parents[3] / "examples" / "generated-orders.csv"


@pytest.mark.slow
@pytest.mark.parametrize("method", ["simulation", "estimate"])
def test_a_sweep_is_the_same_wherever_it_runs(aisle, plugin, method):
    def swept(**where):
        vary = {"control.scheduling": ["fcfs", "newest"], "rack.tiers": [0, 4, 5]}
        scenario = aisle(run={"warmup_hours": None, "precision": 0.05})
        return rackwise.sweep(scenario, vary, method=method, plugins=[plugin], **where).to_json()

    spawn = multiprocessing.get_context("spawn")
    with ThreadPoolExecutor(2) as threads, ProcessPoolExecutor(2, spawn) as pool:
        found = [swept(jobs=1), swept(jobs=2), swept(executor=threads), swept(executor=pool)]
    assert len(set(found)) == 1
    assert [not point["error"] for point in json.loads(found[0])["points"]] == [0, 1, 1] * 2


@pytest.fixture
def cluster(tmp_path_factory, wait_until):
    """A scheduler and two workers on loopback, in a folder of their own."""
    folder = tmp_path_factory.mktemp("cluster")
    contact = folder / "scheduler.json"
    with ExitStack() as stack:

        def start(*arguments):
            options = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]
            process = subprocess.Popen(
                [sys.executable, "-m", "dask", *arguments, *options, "--scheduler-file", contact],
                cwd=folder,
                stderr=subprocess.DEVNULL,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0")
        workers = [start("worker", "--nthreads", "1", "--no-nanny") for _ in range(2)]
        wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        yield json.loads(contact.read_text())["address"], workers


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_full_result(
    cluster, site, plugin, tmp_path, wait_until
):
    address, workers = cluster
    shutil.copy(ORDERS, tmp_path / "day.csv")  # by a name that the workers cannot open
    arguments = ["sweep", site, "--orders", "day.csv", "--plugin", plugin.name, "--json"]
    arguments += ["--set", "control.scheduling=newest", "--set", "demand.growth=0.2"]
    arguments += ["--set", "rack.columns=80", "--vary", "run.seed=1..60"]
    plugin.write_text(
        plugin.read_text().replace("Path(__file__).parent", f"Path({str(tmp_path)!r})")
    )

    def start(*where):
        line = [sys.executable, "-m", "rackwise", *arguments, *where]
        return subprocess.Popen(line, cwd=tmp_path, stdout=subprocess.PIPE)

    with start("--scheduler", address) as study:
        wait_until(lambda: (tmp_path / f"{workers[0].pid}.mark").exists())
        workers[0].kill()
        assert study.poll() is None
        remote = study.communicate()[0]
    assert {int(mark.stem) for mark in tmp_path.glob("*.mark")} == {w.pid for w in workers}
    assert [point["error"] for point in json.loads(remote)["points"]] == [None] * 60
    assert remote == start("--jobs", "1").communicate()[0]


def test_a_scheduler_that_is_not_there_is_named(monkeypatch):
    from rackwise.studies.execution import cluster

    monkeypatch.setattr(cluster, "_PATIENCE", 0.5)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        cause = f"No Dask scheduler answers at {address}"
        with pytest.raises(rackwise.InputError, match=cause), cluster.cluster(address):
            pass


def test_a_lost_executor_ends_the_study_and_is_not_blamed_on_its_points(aisle):
    with ThreadPoolExecutor(1) as ended:
        pass
    with pytest.raises(rackwise.InputError, match=r"^The cluster or executor was lost"):
        rackwise.sweep(aisle(), {"rack.tiers": [4, 5]}, executor=ended)
