"""Handing pieces of work to a user's executor, and telling its failures from theirs."""

from collections.abc import Iterator
from concurrent.futures import Executor, Future
from contextlib import contextmanager
from functools import partial
from typing import Any

from rackwise.studies.execution.dask_runs import DaskRuns, is_dask
from rackwise.studies.execution.processes import Piece, WorkersError, pack, run_parcel
from rackwise.support.errors import InputError
from rackwise.support.version import VERSION


class ExecutorRuns:
    """Serves one study on any `concurrent.futures` executor."""

    def __init__(self, executor: Executor) -> None:
        if not isinstance(executor, Executor):
            raise InputError(
                "executor takes a concurrent.futures executor. Of a Dask client, that is"
                " client.get_executor()."
            )
        self._executor = executor
        self._dask = DaskRuns(executor) if is_dask(executor) else None

    def submit(self, piece: Piece[Any]) -> "Future[Any]":
        if self._dask:
            submit = self._dask.submitter(piece)
        else:
            submit = partial(self._executor.submit, run_parcel, pack(piece), VERSION)
        with _blaming_the_executor():
            return submit()

    def result(self, future: "Future[Any]") -> Any:
        """Returns what the piece has returned, or raises what it has raised."""
        with _blaming_the_executor():
            result, error = future.result()
        if isinstance(error, ImportError):
            raise WorkersError(
                f"A worker cannot run rackwise ({error!r}). Install rackwise {VERSION} there."
            )
        if error:
            raise error
        return result

    def close(self) -> None:
        if self._dask:
            self._dask.close()


@contextmanager
def _blaming_the_executor() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if type(error).__name__ == "KilledWorker":  # Dask has given up on this piece alone
            raise ChildProcessError("This run killed several workers of the cluster.") from None
        raise WorkersError(
            f"The cluster or executor was lost ({error!r}). With --store, the same command resumes."
        ) from None
