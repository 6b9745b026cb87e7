"""A folder of finished runs, from which a study resumes.

Each run is one file, named by all that decides its outcome. A file is written whole or not at all,
and carries a checksum, so any number of processes can share a store and a torn file is done again.
"""

import json
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from rackwise.support.digests import digest
from rackwise.support.errors import InputError, WriteError
from rackwise.support.files import PathLike, check_writable, is_read_only, write_text
from rackwise.support.version import VERSION

STORE_FORMAT = 1
_LOG = logging.getLogger("rackwise")


@runtime_checkable
class Storable(Protocol):
    def identity(self) -> object:
        """Returns plain data that decide the result, or None if that cannot be told."""

    def encode(self, result: Any) -> object: ...

    def decode(self, data: Any) -> Any: ...


class RunStore:
    def __init__(self, folder: PathLike) -> None:
        self._folder, self._found, self._saved = Path(folder), 0, 0
        marker = _read(self._folder / "store.json")
        stored_format = marker.get("format") if isinstance(marker, dict) else None
        if stored_format not in (None, STORE_FORMAT):
            raise InputError(
                f"{folder} is a store of format {stored_format}, and this rackwise reads format"
                f" {STORE_FORMAT}. Upgrade rackwise, or choose another folder."
            )
        with self._blaming_the_store():
            _make_folder(self._folder / "runs")
            for each in (self._folder, self._folder / "runs", *self._folder.glob("runs/??")):
                _check_folder(each)
            check_writable(self._folder / "runs" / "any.json")
            if stored_format is None:
                write_text(self._folder / "store.json", json.dumps({"format": STORE_FORMAT}) + "\n")

    def key(self, piece: object) -> str | None:
        identity = piece.identity() if isinstance(piece, Storable) else None
        return None if identity is None else _checksum([VERSION, identity])

    def load(self, key: str, piece: Any) -> Any:
        """Returns a stored run, or None if it is not there or not whole."""
        record = _read(self._path(key))
        if not isinstance(record, dict) or record.get("check") != _checksum(
            [key, record.get("run")]
        ):
            return None
        self._found += 1
        return piece.decode(record["run"])

    def save(self, key: str, piece: Any, result: object) -> None:
        run, path = piece.encode(result), self._path(key)
        with self._blaming_the_store():
            path.parent.mkdir(exist_ok=True)
            write_text(path, json.dumps({"check": _checksum([key, run]), "run": run}))
        self._saved += 1

    def close(self) -> None:
        _LOG.info(f"{self._folder}: {self._found:,} runs were there, and {self._saved:,} are new.")

    def _path(self, key: str) -> Path:
        return self._folder / "runs" / key[:2] / f"{key[2:]}.json"

    @contextmanager
    def _blaming_the_store(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            cause = f"{error.strerror}." if error.strerror else str(error)
            raise WriteError(f"{self._folder} cannot be used as a store: {cause}") from None


def _make_folder(folder: Path) -> None:
    """Makes the folder and its parents, unless that would write into a read-only one."""
    if not folder.is_dir():
        nearest = next(parent for parent in folder.absolute().parents if parent.exists())
        _check_folder(nearest)
        folder.mkdir(parents=True, exist_ok=True)


def _check_folder(folder: Path) -> None:
    if not folder.is_dir():
        raise WriteError(f"{folder} is not a folder. Choose another store.")
    if is_read_only(folder):
        raise WriteError(f"{folder} is read-only. Allow writing to it, or choose another store.")


def _checksum(data: object) -> str:
    return digest(json.dumps(data).encode())


def _read(path: Path) -> object:
    try:
        return json.loads(path.read_bytes())
    except (OSError, ValueError):
        return None
