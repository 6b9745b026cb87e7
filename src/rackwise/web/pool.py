"""Worker processes for the calls that a page waits for."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, TypeVar

from rackwise.studies.execution.processes import Worker, interrupts_deferred
from rackwise.support.errors import InputError
from rackwise.web import work

T = TypeVar("T")
_MOST_WORKERS, _SECONDS = 3, 90


@contextmanager
def time_limit(worker: Worker, seconds: float, words: str) -> Iterator[None]:
    is_over = threading.Event()

    def end() -> None:
        is_over.set()
        worker.kill()

    timer = threading.Timer(seconds, end)
    timer.daemon = True
    timer.start()
    try:
        yield
    except ChildProcessError:
        if not is_over.is_set():
            raise
        raise InputError(
            f"This takes more than the app's limit of {words}. Run it from the command line."
        ) from None
    finally:
        timer.cancel()


def start_worker() -> Worker:
    with interrupts_deferred():
        return Worker()


class Pool:
    """A slow call holds up no other, since that gets a worker of its own."""

    def __init__(self) -> None:
        self._idle: list[Worker] = []
        self._all: set[Worker] = set()
        self._places = threading.Semaphore(_MOST_WORKERS)

    def warm_up(self) -> None:
        with suppress(ChildProcessError):
            self._idle.append(self._take())

    def call(self, function: Callable[..., T], *arguments: Any) -> T:
        with self._places:
            worker = self._take()
            try:
                with time_limit(worker, _SECONDS, f"{_SECONDS} seconds"):
                    return worker.run(partial(function, *arguments), lambda share: None)
            finally:
                if worker.is_alive:
                    self._idle.append(worker)
                else:
                    self._all.discard(worker)
                    worker.close()

    def close(self) -> None:
        for worker in list(self._all):
            worker.kill()
        while self._idle:
            self._idle.pop().close()

    def _take(self) -> Worker:
        with suppress(IndexError):
            return self._idle.pop()
        self._all.add(worker := start_worker())
        worker.run(work.warm_up, lambda share: None)
        return worker
