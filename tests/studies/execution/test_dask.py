"""A Dask cluster on loopback, whose workers are checked, stopped, and sent an order file once."""

import os
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import pytest
from distributed import Client

import rackwise

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends signals")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]


@contextmanager
def dask(folder, *arguments, prelude="pass"):
    """Starts Dask's command line, after a line of Python that may spoil the installation."""
    script = f"import sys; {prelude}; from dask.__main__ import main; main()"
    line = [sys.executable, "-c", script, *arguments, *LOOPBACK, "--scheduler-file=contact.json"]
    with subprocess.Popen(line, cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("cluster")


@pytest.fixture(scope="module")
def client(folder):
    with (
        dask(folder, "scheduler", "--port=0", prelude="sys.modules['rackwise'] = None"),
        Client(scheduler_file=folder / "contact.json", set_as_default=False) as connected,
    ):
        yield connected


@pytest.fixture
def add_worker(client, folder, wait_until):
    with ExitStack() as stack:

        def add(prelude="pass"):
            options = ("--nthreads=1", "--no-nanny")
            stack.enter_context(dask(folder, "worker", *options, prelude=prelude))
            client.wait_for_workers(1, 120)

        yield add
    wait_until(lambda: not client.nthreads())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("prelude", "message"),
    [
        ("sys.modules['rackwise'] = None", "cannot run rackwise"),
        ("import rackwise; rackwise.__version__ = '0.0.1'", "has rackwise 0.0.1"),
        ("import distributed; distributed.__version__ = '2020.1'", "distributed 2020.1"),
    ],
)
def test_an_unfit_worker_is_named_and_lives_on(client, add_worker, command, site, prelude, message):
    add_worker(prelude)
    [address] = client.nthreads()
    done = command("simulate", site, "--scheduler", client.scheduler.address)
    assert done.returncode == 2
    assert done.stderr.startswith(f"error: The worker {address} ")
    assert message in done.stderr
    assert client.submit(abs, -1).result(60) == 1


def test_an_unfit_worker_that_joins_late_lives_on(client, add_worker, aisle):
    def join_once(stage, share):
        if not client.nthreads():
            add_worker("sys.modules['rackwise'] = None")

    with pytest.raises(rackwise.InputError, match="A worker cannot run rackwise"):
        rackwise.simulate(aisle(), executor=client.get_executor(), progress=join_once)
    assert client.submit(abs, -1).result(60) == 1


@pytest.mark.slow
@pytest.mark.parametrize("words", ["simulate", "sweep --vary run.seed=1..3"])
def test_an_interrupt_stops_the_runs(client, add_worker, site, wait_until, words):
    def is_busy():
        return any(client.run(lambda dask_worker: len(dask_worker.active_threads)).values())

    add_worker()
    options = [site, "--set=run.hours=1e6", "--scheduler", client.scheduler.address]
    with subprocess.Popen([sys.executable, "-m", "rackwise", *words.split(), *options]) as study:
        wait_until(is_busy)
        study.send_signal(signal.SIGINT)
    assert study.returncode == 130
    assert client.submit(abs, -2).result(60) == 2  # on the worker's only thread


def test_an_order_file_is_sent_once(client, add_worker, aisle, write):
    def count_bytes(dask_scheduler):
        """Has the scheduler note the size of each task that it is sent."""
        from cloudpickle import dumps
        from distributed import SchedulerPlugin

        class Counter(SchedulerPlugin):
            def update_graph(self, scheduler, *, tasks, **_):
                scheduler.sent |= {key: len(dumps(scheduler.tasks[key].run_spec)) for key in tasks}

        dask_scheduler.sent = {}
        dask_scheduler.add_plugin(Counter())

    add_worker()
    client.run_on_scheduler(count_bytes)
    times = (f"2024-03-{1 + n // 1440:02} {n // 60 % 24:02}:{n % 60:02}" for n in range(20_000))
    orders = write("sku,time\n" + "".join(f"S{at % 9},{time}\n" for at, time in enumerate(times)))
    scenario, vary = aisle(run={"replications": 2}), {"run.seed": range(4)}
    there = rackwise.sweep(scenario, vary, orders=orders, executor=client.get_executor())
    assert there.to_json() == rackwise.sweep(scenario, vary, orders=orders).to_json()
    once = 20_000 * (8 + 4)  # bytes for each line's time and SKU
    sizes = client.run_on_scheduler(lambda dask_scheduler: dask_scheduler.sent)
    assert once < sum(sizes.values()) < 2 * once
