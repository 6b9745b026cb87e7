"""Worker processes, and the messages between them and their parent.

The standard library's process pool will not do. It runs the user's script again in each
worker, cannot take a class from a notebook, and cannot stop a worker in mid-run.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from rackwise.studies.execution.parcels import unpack
from rackwise.support.errors import InputError
from rackwise.support.version import VERSION

T = TypeVar("T")
Report = Callable[[float], object]  # is told the share done, many times a second
Piece = Callable[[Report], T]

REPORT_SECONDS = 0.1
_START = f"import sys; sys.path[:] = sys.argv[1:]; import {__name__} as me; me.serve()"


class WorkersError(InputError):
    """The workers cannot serve the study, whichever of its pieces they are given."""


class CannotTravelError(WorkersError):
    """A piece holds something that cannot be rebuilt in another process."""


class StoppedError(Exception):
    """The study has ended, so its other threads are to stop."""


@contextmanager
def packing() -> Iterator[None]:
    """Turns any failure to pickle or unpickle a piece into a `CannotTravelError`."""
    try:
        yield
    except Exception as error:
        raise CannotTravelError(
            f"A policy cannot be sent to a worker process ({error}). Install its module there, or"
            " use --jobs 1."
        ) from error


def pack(piece: Piece[Any]) -> bytes:
    import cloudpickle

    with packing():
        return bytes(cloudpickle.dumps(piece))


def run_parcel(
    parcel: bytes, version: str, parts: Sequence[bytes] = (), report: Report = lambda share: None
) -> tuple[Any, Exception | None]:
    """Runs a parcel on an executor.

    An error is returned and not raised, so that it can be told from the executor's own.
    """
    try:
        if version != VERSION:
            raise WorkersError(f"A worker has rackwise {VERSION}, not {version}. Install the same.")
        return _unpack(parcel, parts)(report), None
    except Exception as error:
        return None, error


class Worker:
    """Runs one piece at a time. Start it with interrupts deferred: it then never sees Ctrl-C."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
        )
        assert self._process.stdin
        assert self._process.stdout
        self._orders, self._answers = self._process.stdin, self._process.stdout

    def run(self, piece: Piece[T], report: Report) -> T:
        parcel = pack(piece)
        try:
            pickle.dump(parcel, self._orders)
            self._orders.flush()
            kind, value = pickle.load(self._answers)
            while kind == "progress":
                report(value)
                kind, value = pickle.load(self._answers)
        except (EOFError, OSError, pickle.UnpicklingError):
            raise ChildProcessError(
                "A worker process ended unexpectedly, perhaps for lack of memory. Try --jobs 1."
            ) from None
        if kind == "error":
            raise value
        result: T = value
        return result

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def kill(self) -> None:
        self._process.kill()
        self._process.wait()

    def close(self) -> None:
        """Frees the pipes, once no thread is in `run`."""
        self._answers.close()
        with suppress(OSError):
            self._orders.close()


class Processes:
    """So many workers, each tended by a thread. One that dies is replaced."""

    def __init__(self, count: int) -> None:
        self._threads = ThreadPoolExecutor(count)
        self._workers: dict[int, Worker] = {}  # by thread
        self._lock, self._is_closed = threading.Lock(), False

    def submit(self, piece: Piece[T], report: Report) -> "Future[T]":
        with self._lock, interrupts_deferred():
            if self._is_closed:
                raise StoppedError
            return self._threads.submit(self._run, piece, report)

    def close(self) -> None:
        with interrupts_deferred():
            with self._lock:
                self._is_closed, workers = True, list(self._workers.values())
            for worker in workers:
                worker.kill()
            self._threads.shutdown(cancel_futures=True)
            for worker in workers:
                worker.close()

    def _run(self, piece: Piece[T], report: Report) -> T:
        thread = threading.get_ident()
        with self._lock:
            if self._is_closed:
                raise StoppedError
            worker = self._workers[thread] = self._workers.get(thread) or Worker()
        try:
            return worker.run(piece, report)
        except ChildProcessError:
            with self._lock:
                del self._workers[thread]
            worker.kill()
            worker.close()
            raise


@contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Holds Ctrl-C back. Processes and threads started meanwhile inherit that for good."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def serve() -> None:
    """Runs pieces in a worker process, and ends by itself when the parent is gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a policy prints must stay out of the answers
    sys.stdout = sys.stderr
    due = 0.0

    def send(kind: str, value: Any) -> None:
        try:
            answers.write(pickle.dumps((kind, value)))
            answers.flush()
        except OSError:
            os._exit(1)

    def report(share: float) -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + REPORT_SECONDS
            send("progress", share)

    while True:
        try:
            parcel = pickle.load(sys.stdin.buffer)
        except (EOFError, pickle.UnpicklingError):
            return
        try:
            send("result", _unpack(parcel)(report))
        except Exception as error:
            error.add_note(f"In a worker process:\n{traceback.format_exc()}")
            send("error", error)


def _unpack(parcel: bytes, parts: Sequence[bytes] = ()) -> Any:
    with packing():
        return unpack(parcel, parts)
