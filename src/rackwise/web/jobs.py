"""Simulations, sweeps and design searches, each in a process of its own that can be killed."""

import secrets
import shutil
import threading
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

from starlette.exceptions import HTTPException

from rackwise.studies.execution.processes import Worker
from rackwise.web.messages import JobState, Outcome, Problem
from rackwise.web.pool import start_worker, time_limit

_AT_ONCE, _MOST_OPEN, _MOST_KEPT, _MINUTES = 2, 6, 40, 30
Explain = Callable[[Exception], list[Problem]]


class Job:
    def __init__(self, root: Path) -> None:
        self.status = JobState(id=secrets.token_urlsafe(12))
        self.folder = root / self.status.id
        self.folder.mkdir()
        self._worker: Worker | None = None
        self._lock = threading.Lock()

    @property
    def is_open(self) -> bool:
        return self.status.state in ("waiting", "running")

    def run(self, piece: Callable[..., Outcome], explain: Explain) -> None:
        with self._lock:
            if not self.is_open:
                return
            worker = self._worker = start_worker()
            self.status.state, self.status.stage = "running", "Starting"
        try:
            with time_limit(worker, 60 * _MINUTES, f"{_MINUTES} minutes"):
                self.finish(worker.run(partial(piece, self.folder), self._note))
        except Exception as error:
            self._end("failed", errors=explain(error))
        finally:
            worker.kill()
            worker.close()

    def finish(self, outcome: Outcome) -> None:
        self._end("done", **dict(outcome))

    def cancel(self) -> None:
        self._end("cancelled")
        if self._worker:
            self._worker.kill()

    def _note(self, progress: Any) -> None:
        with self._lock:
            if self.is_open:
                self.status.stage, self.status.share, self.status.findings = progress

    def _end(self, state: str, **outcome: Any) -> None:
        with self._lock:
            if self.is_open:
                self.status = self.status.model_copy(update={"state": state, **outcome})


class Jobs:
    """The oldest that has ended makes room for a new one."""

    def __init__(self, root: Path, explain: Explain) -> None:
        self._root, self._explain = root, explain
        self._jobs: dict[str, Job] = {}
        self._threads, self._lock = ThreadPoolExecutor(_AT_ONCE), threading.Lock()

    def start(self, piece: Callable[..., Outcome]) -> Job:
        with self._lock:
            if sum(job.is_open for job in self._jobs.values()) >= _MOST_OPEN:
                raise HTTPException(429, f"{_MOST_OPEN} jobs are under way. Wait, or cancel one.")
            job = self._add()
        self._threads.submit(job.run, piece, self._explain)
        return job

    def adopt(self, outcome: Outcome, reports: Iterable[Path]) -> Job:
        """Returns a finished job with the results of a saved study, whose files it takes over."""
        with self._lock:
            job = self._add()
            for path in reports:
                path.rename(job.folder / path.name)
            job.finish(outcome)
        return job

    def _add(self) -> Job:
        if len(self._jobs) >= _MOST_KEPT:
            oldest = next(name for name, job in self._jobs.items() if not job.is_open)
            shutil.rmtree(self._jobs.pop(oldest).folder, ignore_errors=True)
        job = Job(self._root)
        self._jobs[job.status.id] = job
        return job

    def find(self, name: str) -> Job:
        if (job := self._jobs.get(name)) is None:
            raise HTTPException(404, "The job is no longer there. Run it again.")
        return job

    def close(self) -> None:
        for job in list(self._jobs.values()):
            job.cancel()
        self._threads.shutdown()
