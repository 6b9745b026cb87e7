"""Running pieces of work on a Dask cluster, where they share their bulk and can be stopped."""

import secrets
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable
from concurrent.futures import Executor, Future
from typing import Any

from rackwise.studies.execution.dask_check import check_workers
from rackwise.studies.execution.parcels import pack_apart
from rackwise.studies.execution.processes import Piece, WorkersError, packing, run_parcel
from rackwise.support.digests import digest
from rackwise.support.version import VERSION

_MOST_PARTS_KEPT = 256  # of up to 4 MB each, which holds the largest order file


def is_dask(executor: Executor | None) -> bool:
    """Tells whether this is a Dask client's executor, without importing Dask."""
    module = sys.modules.get("distributed.cfexecutor")
    return module is not None and isinstance(executor, module.ClientExecutor)


class DaskRuns:
    """Submits the pieces of one study, once the cluster's workers have passed their check."""

    def __init__(self, executor: Any) -> None:
        # Dask has no public way from an executor back to its client and its options.
        self._client, self._options = executor._client, executor._kwargs | {"pure": False}
        if not self._options.keys() & {"workers", "resources"}:  # else some may serve other work
            check_workers(self._client)
        self._executor: Executor = self._client.get_executor(**self._options)
        self._parts: OrderedDict[str, object] = OrderedDict()  # Dask's futures, by content
        self._lock = threading.Lock()

    def submitter(self, piece: Piece[Any]) -> Callable[[], "Future[Any]"]:
        """Packs the piece, and returns the function that hands it to the cluster."""
        with packing():
            parcel, parts = pack_apart(piece)
        return lambda: self._executor.submit(_entry(), parcel, VERSION, *map(self._shared, parts))

    def close(self) -> None:
        """Lets the cluster forget the shared parts."""
        with self._lock:
            self._parts.clear()

    def _shared(self, part: bytes) -> object:
        """Turns a part into a task, which unlike scattered data survives the loss of a worker."""
        content = digest(part)
        with self._lock:
            if content not in self._parts:
                key = f"rackwise-data-{secrets.token_hex(16)}"
                self._parts[content] = self._client.submit(bytes, part, key=key, **self._options)
            self._parts.move_to_end(content)
            if len(self._parts) > _MOST_PARTS_KEPT:
                self._parts.popitem(last=False)
            return self._parts[content]


def _entry() -> Callable[..., Any]:
    """Returns the function that a task calls.

    A local function travels as code. A worker that joins after the check can thus read its task
    even without rackwise; Dask would shut it down otherwise.
    """

    def rackwise_run(parcel: bytes, version: str, *parts: bytes) -> object:
        try:
            from rackwise.studies.execution.dask_runs import run_on_worker
        except ImportError as error:
            return None, error
        return run_on_worker(parcel, version, parts)

    return rackwise_run


def run_on_worker(parcel: bytes, version: str, parts: tuple[bytes, ...]) -> object:
    """Runs a piece until it is done, or until its study has cancelled it or is gone."""
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks.get(worker.get_current_task())

    def stop_if_cancelled(share: float) -> None:
        if task is None or task.state == "cancelled":
            raise WorkersError("The cluster has cancelled a run. With --store, the study resumes.")

    return run_parcel(parcel, version, parts, stop_if_cancelled)
