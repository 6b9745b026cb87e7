"""Running independent pieces of work here or in worker processes, with the same results."""

import os
import time
from collections import deque
from collections.abc import Sequence
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from typing import TypeVar

from rackwise.studies.processes import (
    REPORT_SECONDS,
    CannotTravelError,
    Piece,
    Report,
    Worker,
    interrupts_deferred,
)
from rackwise.support.errors import InputError

T = TypeVar("T")

_TRIAL_SECONDS = 0.15
_WORTH_WORKERS_SECONDS = 1.0


class _WorthWorkersError(Exception):
    """Ends the trial in this process."""


def run_pieces(pieces: Sequence[Piece[T]], jobs: int | None, report: Report) -> list[T]:
    """The results in order. Without `jobs`, all cores are used unless the work is over sooner."""
    if jobs is not None and (not isinstance(jobs, int) or jobs < 1):
        raise InputError(f"jobs = {jobs} is not allowed. Give a whole number from 1 up.")
    results: list[T] = []
    if jobs is None and _cores() > 1:
        _run_trial(pieces, results, report)
        with suppress(CannotTravelError):  # nobody asked for workers, so do without
            _share_out(pieces, results, _cores(), report)
    else:
        _share_out(pieces, results, jobs or 1, report)
    _run_here(pieces, results, report)
    return results


def _share_out(pieces: Sequence[Piece[T]], results: list[T], jobs: int, report: Report) -> None:
    """Has workers do the pieces that are left, if there is work for two."""
    done, left = len(results), len(pieces) - len(results)
    if min(jobs, left) > 1:
        results += _run_in_workers(
            pieces[done:],
            min(jobs, left),
            lambda share: report((done + share * left) / len(pieces)),
        )


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _run_here(pieces: Sequence[Piece[T]], results: list[T], report: Report) -> None:
    for piece in pieces[len(results) :]:
        results.append(piece(lambda share: report((len(results) + share) / len(pieces))))


def _run_trial(pieces: Sequence[Piece[T]], results: list[T], report: Report) -> None:
    """Starts the work here, and breaks off once it is clear that starting workers pays."""
    start = time.monotonic()

    def watch(done: float) -> None:
        report(done)
        elapsed = time.monotonic() - start
        is_long = elapsed > _TRIAL_SECONDS and elapsed * (1 - done) > _WORTH_WORKERS_SECONDS * done
        if is_long and len(pieces) - len(results) > 1:
            raise _WorthWorkersError

    with suppress(_WorthWorkersError):
        _run_here(pieces, results, watch)


def _run_in_workers(pieces: Sequence[Piece[T]], jobs: int, report: Report) -> list[T]:
    """One thread tends each worker, while this one reports and listens for Ctrl-C."""
    waiting = deque(range(len(pieces)))
    shares = [0.0] * len(pieces)
    results: dict[int, T] = {}
    workers: list[Worker] = []

    def tend(worker: Worker) -> None:
        while True:
            try:
                at = waiting.popleft()
            except IndexError:
                return
            results[at] = worker.run(pieces[at], partial(shares.__setitem__, at))
            shares[at] = 1.0

    threads = ThreadPoolExecutor(jobs)
    try:
        with interrupts_deferred():
            workers.extend(Worker() for _ in range(jobs))
            running = {threads.submit(tend, worker) for worker in workers}
        while running:
            ended, running = wait(running, REPORT_SECONDS, FIRST_EXCEPTION)
            for future in ended:
                future.result()
            report(sum(shares) / len(pieces))
    finally:
        with interrupts_deferred():
            for worker in workers:
                worker.kill()
            threads.shutdown()
            for worker in workers:
                worker.close()
    return [results[at] for at in range(len(pieces))]
