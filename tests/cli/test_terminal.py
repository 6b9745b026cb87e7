"""Signals and the progress bar. How soon Ctrl-C takes effect is measured in the benchmarks."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs process groups and terminals")


@pytest.fixture
def long_run(site, tmp_path):
    """Starts a run of many hours, and returns once its trace is being written."""
    started = []

    def start(jobs):
        options = f"--set run.hours=1e6 --jobs {jobs} --trace trace.parquet --out result.json"
        process = subprocess.Popen(
            [sys.executable, "-m", "rackwise", "simulate", site, *options.split()],
            cwd=tmp_path,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        started.append(process)
        while process.poll() is None and not any(map(has_content, tmp_path.glob("*.part"))):
            time.sleep(0.02)
        return process

    yield start
    with suppress(ProcessLookupError):
        os.killpg(started[0].pid, signal.SIGKILL)


def has_content(path):
    with suppress(FileNotFoundError):
        return path.stat().st_size > 0
    return False


@pytest.mark.slow
@pytest.mark.parametrize(
    ("jobs", "send", "number"),
    [
        (1, "killpg", "SIGINT"),
        (2, "killpg", "SIGINT"),
        (2, "kill", "SIGINT"),
        (2, "kill", "SIGTERM"),
    ],
)
def test_an_interrupt_leaves_no_worker_and_spares_the_old_file(
    long_run, write, site, tmp_path, jobs, send, number
):
    old = write("old", "result.json")
    process = long_run(jobs)
    getattr(os, send)(process.pid, getattr(signal, number))
    assert process.communicate(timeout=120)[1] == b""
    assert process.returncode == 130
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)
    assert set(tmp_path.iterdir()) == {site, old}
    assert old.read_text() == "old"


def test_workers_end_when_their_parent_is_killed(long_run):
    process = long_run(2)
    process.kill()
    # The workers share this pipe, so it closes only when they are gone.
    assert process.communicate(timeout=120)[1] == b""


@pytest.mark.slow
def test_a_terminal_gets_a_progress_bar(site):
    reader, terminal = os.openpty()
    shown = b""
    with subprocess.Popen(
        [sys.executable, "-m", "rackwise", "simulate", site],
        stdout=subprocess.DEVNULL,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
    ):
        os.close(terminal)
        with suppress(OSError):
            while chunk := os.read(reader, 4096):
                shown += chunk
    os.close(reader)
    assert b"Simulating" in shown
    assert b"%" in shown
