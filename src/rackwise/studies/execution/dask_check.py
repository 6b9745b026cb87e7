"""Checking that a Dask cluster has the same software as this machine, before it gets any work."""

from collections.abc import Callable, Mapping
from typing import Any

from rackwise.studies.execution.processes import WorkersError

_PATIENCE = 30  # seconds
_TITLES = {"python": "Python", "dask": "Dask", "distributed": "Dask's distributed"}


def check_workers(client: Any) -> None:
    """Refuses a cluster with another Python or Dask, or a worker without this rackwise.

    Dask's own list of versions is asked first, since only the same Python can be sent code.
    """
    listed = _ask(client, client.get_versions)
    machines = {f"The worker {address}": each for address, each in listed["workers"].items()}
    machines[f"The scheduler {client.scheduler.address}"] = listed["scheduler"]
    for machine, versions in machines.items():
        _compare(machine, _essentials(versions), _essentials(listed["client"]))
    probe = _probe()
    for address, versions in _ask(client, lambda: client.run(probe, on_error="return")).items():
        if isinstance(versions, Exception):
            raise WorkersError(
                f"The worker {address} cannot run rackwise ({versions!r}). Install rackwise"
                f" {probe()['rackwise']} there, and start the worker again."
            )
        _compare(f"The worker {address}", versions, probe())


def _ask(client: Any, question: Callable[[], Any]) -> Any:
    try:
        return client.sync(question, callback_timeout=_PATIENCE)
    except Exception as error:
        raise WorkersError(
            f"The cluster did not tell its versions ({error!r}). Check that its scheduler and all"
            " its workers answer, and that they have the same Dask as this machine."
        ) from None


def _essentials(versions: Mapping[str, Any]) -> dict[str, str | None]:
    """Returns the versions that must agree. Of Python's, only the first two numbers count."""
    found = {name: versions["packages"].get(name) for name in _TITLES}
    return found | {"python": ".".join(str(found["python"]).split(".")[:2])}


def _probe() -> Callable[[], dict[str, str]]:
    """Returns a local function, since that travels as code and needs no rackwise to be read."""

    def imported_versions() -> dict[str, str]:
        from importlib import import_module

        names = ("rackwise", "dask", "distributed")
        return {name: import_module(name).__version__ for name in names}

    return imported_versions


def _compare(machine: str, theirs: Mapping[str, object], ours: Mapping[str, object]) -> None:
    for name, version in ours.items():
        if theirs[name] != version:
            raise WorkersError(
                f"{machine} has {_TITLES.get(name, name)} {theirs[name]}, and this machine has"
                f" {version}. Install the same version on both, and start it again."
            )
