"""Running independent pieces of work here, in worker processes or on an executor, all alike."""

import os
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_EXCEPTION, Executor, Future, ThreadPoolExecutor, wait
from contextlib import suppress
from functools import partial
from typing import Any, Generic, Self, TypeVar

from rackwise.studies.execution.executors import ExecutorRuns
from rackwise.studies.execution.processes import (
    REPORT_SECONDS,
    CannotTravelError,
    Piece,
    Processes,
    Report,
    StoppedError,
)
from rackwise.studies.execution.run_store import RunStore
from rackwise.support.errors import InputError
from rackwise.support.files import PathLike

T = TypeVar("T")
U = TypeVar("U")

_TRIAL_SECONDS = 0.15
_WORTH_WORKERS_SECONDS = 1.0
_ITEMS_ON_AN_EXECUTOR = 64  # at once


class _WorthWorkersError(Exception):
    """Ends the trial in this process."""


class Workers:
    """Serves one study, as a context. Without `jobs` or an executor, all cores are used once the
    work is worth them.
    """

    def __init__(
        self, jobs: int | None, executor: Executor | None = None, store: PathLike | None = None
    ) -> None:
        if jobs is not None and (type(jobs) is not int or jobs < 1):
            raise InputError(f"jobs = {jobs} is not allowed. Give a whole number from 1 up.")
        self.store = None if store is None else RunStore(store)
        self._executor = None if executor is None else ExecutorRuns(executor)
        self._jobs, self._is_asked = jobs or _cores(), jobs is not None
        self._processes: Processes | None = None
        self._seconds_here = 0.0
        self._stopped = threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._stop()
        if self._executor:
            self._executor.close()
        if self.store:
            self.store.close()

    def run(self, pieces: Sequence[Piece[T]], report: Report, here: bool = False) -> list[T]:
        """Returns the results in order. Several threads may call this at once."""
        keys = [self.store.key(piece) if self.store else None for piece in pieces]
        results: dict[int, T] = {}
        for at, key in enumerate(keys):
            if self.store and key and (kept := self.store.load(key, pieces[at])) is not None:
                results[at] = kept

        def keep(at: int, result: T) -> None:
            results[at] = result
            if self.store and (key := keys[at]):
                self.store.save(key, pieces[at], result)

        batch = _Batch(pieces, results, keep, partial(self._report, report))
        if not (here or self._is_spread or self._is_asked):
            self._try_here(batch)
        if not here and (self._is_spread or (self._jobs > 1 and len(batch.left) > 1)):
            try:
                self._share_out(batch)
            except CannotTravelError:
                if self._is_asked or self._executor:
                    raise
                self._jobs = 1  # nobody asked for workers, so do without
        batch.run_here(batch.report)
        return [results[at] for at in range(len(pieces))]

    def spread(self) -> None:
        """Starts the workers now, for a study that is known to be worth them."""
        if self._jobs > 1:
            self._start()

    def raise_if_stopped(self) -> None:
        """Ends a thread of `each` whose study has been stopped."""
        if self._stopped.is_set():
            raise StoppedError

    def each(
        self, work: Callable[[T], U], items: Iterable[T], pulse: Callable[[], object]
    ) -> Iterator[U]:
        """Yields the results of `work` in order, with a few under way at once.

        `work` may call `run`.
        """
        items = iter(items)
        while not (self._executor or (self._jobs > 1 and (self._is_asked or self._is_worth_it))):
            try:
                item = next(items)
            except StopIteration:
                return
            yield work(item)
        self._start()
        width = _ITEMS_ON_AN_EXECUTOR if self._executor else 2 * self._jobs
        running: deque[Future[U]] = deque()
        threads = ThreadPoolExecutor(width)
        try:
            for item in items:
                running.append(threads.submit(work, item))
                if len(running) >= 4 * width:
                    yield _awaited(running.popleft(), pulse)
            while running:
                yield _awaited(running.popleft(), pulse)
        except BaseException:
            self._stop()
            raise
        finally:
            threads.shutdown(cancel_futures=True)

    @property
    def _is_spread(self) -> bool:
        return self._executor is not None or (self._processes is not None and self._jobs > 1)

    @property
    def _is_worth_it(self) -> bool:
        return self._processes is not None or self._seconds_here > _WORTH_WORKERS_SECONDS / 2

    def _report(self, report: Report, share: float) -> None:
        self.raise_if_stopped()
        report(share)

    def _try_here(self, batch: "_Batch[Any]") -> None:
        """Starts the work here, and breaks off once it is clear that starting workers pays."""
        start, before = time.monotonic(), 1 - len(batch.left) / max(1, len(batch.pieces))

        def watch(done: float) -> None:
            batch.report(done)
            elapsed = time.monotonic() - start
            is_long = elapsed * (1 - done) > _WORTH_WORKERS_SECONDS * (done - before)
            if elapsed > _TRIAL_SECONDS and is_long and len(batch.left) > 1 and self._jobs > 1:
                raise _WorthWorkersError

        with suppress(_WorthWorkersError):
            batch.run_here(watch)
        self._seconds_here += time.monotonic() - start

    def _start(self) -> None:
        if self._executor is None and self._processes is None:
            self._processes = Processes(self._jobs)

    def _stop(self) -> None:
        self._stopped.set()
        if self._processes:
            self._processes.close()

    def _share_out(self, batch: "_Batch[Any]") -> None:
        """Hands the pieces to the workers.

        This thread reports, keeps what is finished, and listens for Ctrl-C.
        """
        self._start()
        shares: dict[int, float] = {}
        running: dict[Future[Any], int] = {}
        try:
            for at in batch.left:
                self.raise_if_stopped()
                running[self._submit(batch.pieces[at], partial(shares.__setitem__, at))] = at
            while running:
                for future in wait(running, REPORT_SECONDS, FIRST_EXCEPTION).done:
                    batch.keep(running.pop(future), self._result(future))
                begun = sum(shares.get(at, 0.0) for at in running.values())
                batch.report(1 - (len(running) - begun) / len(batch.pieces))
        finally:
            for future in running:
                future.cancel()

    def _submit(self, piece: Piece[T], report: Report) -> "Future[Any]":
        if self._executor is None:
            assert self._processes is not None
            return self._processes.submit(piece, report)
        return self._executor.submit(piece)

    def _result(self, future: "Future[Any]") -> Any:
        return future.result() if self._executor is None else self._executor.result(future)


class _Batch(Generic[T]):
    def __init__(
        self,
        pieces: Sequence[Piece[T]],
        results: dict[int, T],
        keep: Callable[[int, T], None],
        report: Report,
    ) -> None:
        self.pieces, self.keep, self.report, self._results = pieces, keep, report, results

    @property
    def left(self) -> list[int]:
        return [at for at in range(len(self.pieces)) if at not in self._results]

    def run_here(self, report: Report) -> None:
        for at in self.left:
            self.keep(
                at,
                self.pieces[at](
                    lambda share: report((len(self._results) + share) / len(self.pieces))
                ),
            )


def _awaited(future: "Future[T]", pulse: Callable[[], object]) -> T:
    """Waits for a result in short spells, since one long wait would not notice Ctrl-C."""
    while not wait([future], REPORT_SECONDS).done:
        pulse()
    return future.result()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
