"""Running independent pieces of work here or in worker processes, with the same results.

The pool is loky's. Unlike the standard library's, it does not run the user's script again in
each worker, takes classes defined in a notebook, and can kill a worker in mid-run.
"""

import os
import pickle
import signal
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from rackwise.support.errors import InputError

T = TypeVar("T")
Report = Callable[[float], object]  # is told the share done, many times a second
Piece = Callable[[Report], T]

_TRIAL_SECONDS = 0.15
_WORTH_WORKERS_SECONDS = 1.0
_POLL_SECONDS = 0.1

_messages: Any = None  # in a worker: the queue that carries progress to the parent


class _WorthWorkersError(Exception):
    """Ends the trial in this process."""


def run_pieces(pieces: Sequence[Piece[T]], jobs: int | None, report: Report) -> list[T]:
    """The results in order. Without `jobs`, all cores are used unless the work is over sooner."""
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"jobs = {jobs} is not allowed. Give a whole number from 1 up.")
    results: list[T] = []
    if jobs is None:
        jobs = _run_trial(pieces, results, report)
    if min(jobs, len(pieces) - len(results)) > 1:
        _run_in_workers(pieces, results, jobs, report)
    _run_here(pieces, results, report)
    return results


def _run_here(pieces: Sequence[Piece[T]], results: list[T], report: Report) -> None:
    for piece in pieces[len(results) :]:
        results.append(piece(lambda share: report((len(results) + share) / len(pieces))))


def _run_trial(pieces: Sequence[Piece[T]], results: list[T], report: Report) -> int:
    """Starts the work here, and breaks off once workers would pay. Returns how many."""
    start = time.monotonic()
    cores = 0

    def watch(done: float) -> None:
        nonlocal cores
        report(done)
        elapsed = time.monotonic() - start
        is_long = elapsed > _TRIAL_SECONDS and elapsed * (1 - done) > _WORTH_WORKERS_SECONDS * done
        if is_long and not cores and len(pieces) - len(results) > 1:
            import loky

            if (cores := loky.cpu_count()) > 1:
                raise _WorthWorkersError

    with suppress(_WorthWorkersError):
        _run_here(pieces, results, watch)
    return cores


def _run_in_workers(
    pieces: Sequence[Piece[T]], results: list[T], jobs: int, report: Report
) -> None:
    import cloudpickle
    import loky

    context = loky.backend.get_context()
    workers = min(jobs, len(pieces) - len(results))
    with _interrupts_deferred():
        messages = context.SimpleQueue()
        pool = loky.ProcessPoolExecutor(
            workers, context=context, initializer=_start_worker, initargs=(messages, os.getpid())
        )
    running: dict[Future[T], int] = {}
    done = dict(enumerate(results))
    shares: dict[int, float] = {}
    try:
        while len(done) < len(pieces):
            while len(running) < 2 * workers and (at := len(done) + len(running)) < len(pieces):
                try:
                    parcel = cloudpickle.dumps(pieces[at])
                except Exception as error:
                    raise InputError(
                        f"A policy cannot be sent to a worker process ({error}). Use --jobs 1."
                    ) from error
                with _interrupts_deferred():
                    running[pool.submit(_work, at, parcel)] = at
            for future in wait(running, _POLL_SECONDS, FIRST_COMPLETED).done:
                done[running.pop(future)] = future.result()
            while not messages.empty():
                at, shares[at] = messages.get()
            report((len(done) + sum(shares.get(at, 0) for at in running.values())) / len(pieces))
    finally:
        with _interrupts_deferred():
            pool.shutdown(kill_workers=len(done) < len(pieces))
    results[:] = [done[at] for at in range(len(pieces))]


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """Holds Ctrl-C back. A process started meanwhile inherits that, and leaves it to us."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(messages: Any, parent: int) -> None:
    global _messages
    _messages = messages
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def exit_when_orphaned() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    if os.name == "posix":
        threading.Thread(target=exit_when_orphaned, daemon=True).start()


def _work(index: int, parcel: bytes) -> Any:
    due = time.monotonic() + _POLL_SECONDS

    def report(share: float) -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + _POLL_SECONDS
            _messages.put((index, share))

    return pickle.loads(parcel)(report)
