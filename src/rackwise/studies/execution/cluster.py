"""A Dask cluster as an executor."""

import logging
import warnings
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from rackwise.support.errors import InputError

_PATIENCE = 30  # seconds


@contextmanager
def cluster(address: str | None) -> Iterator[Executor | None]:
    """Connects to the Dask scheduler, if an address is given.

    Dask itself runs a piece again if its worker is lost.
    """
    if address is None:
        yield None
        return
    try:
        from distributed import Client
        from distributed.versions import VersionMismatchWarning
    except ImportError:
        raise InputError(
            "--scheduler needs Dask. Install it here and on the workers:"
            ' pip install "rackwise[cluster]"'
        ) from None
    for name in ("distributed", "tornado"):  # they log what the study reports in its own words
        logging.getLogger(name).setLevel(logging.CRITICAL)
    warnings.simplefilter("ignore", VersionMismatchWarning)  # the study checks those that matter
    try:
        client = Client(address, timeout=_PATIENCE, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        raise InputError(
            f"No Dask scheduler answers at {address} ({error}). Give its address, as in"
            " tcp://127.0.0.1:8786."
        ) from None
    with client:
        try:
            client.wait_for_workers(1, _PATIENCE)
        except TimeoutError:
            raise InputError(f"The scheduler at {address} has no workers. Start one.") from None
        yield client.get_executor(pure=False)  # type: ignore[no-untyped-call]
