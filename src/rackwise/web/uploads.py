"""The order files and item files that were dropped in. They last as long as the server."""

import re
import secrets
import shutil
import threading
from collections import OrderedDict
from collections.abc import AsyncIterator
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from starlette.exceptions import HTTPException

from rackwise.support.errors import InputError
from rackwise.web.messages import BriefInput, ScenarioInput, StudyInput, Upload

_MOST_KEPT = 10
MOST_BYTES = 200_000_000


def safe_name(name: str) -> str:
    """The name serves messages and reports alone; a file is read by what it holds."""
    return re.sub(r"[^\w.() +-]", "_", PureWindowsPath(name).name)[-60:].strip(". ") or "file"


def folder_name(count: int) -> str:
    """Returns what several order files are called together."""
    return f"{count} order files"


class Files(NamedTuple):
    """The uploads that a request refers to. `orders` is a file, or a folder of several."""

    orders: Path | None = None
    join: Path | None = None
    items: Path | None = None


class Uploads:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._paths: OrderedDict[str, Path] = OrderedDict()
        self._lock = threading.RLock()

    async def add(
        self, name: str, chunks: AsyncIterator[bytes], after: str | None = None
    ) -> Upload:
        """Keeps a file. It replaces the upload `after`, and takes over that one's files."""
        upload = Upload(id=secrets.token_urlsafe(12), name=safe_name(name))
        path = self._root / upload.id / upload.name
        path.parent.mkdir()
        try:
            with path.open("wb") as file:
                async for chunk in chunks:
                    file.write(chunk)
            if after is not None and (earlier := self.find(after)):
                path = _together(earlier, path)
                upload = Upload(id=upload.id, name=path.name)
                self._remove(after)
        except BaseException:
            shutil.rmtree(self._root / upload.id)
            raise
        self._keep(upload.id, path)
        return upload

    def adopt(self, source: Path) -> Upload:
        """Takes over a file, or a folder of order files."""
        upload = Upload(id=secrets.token_urlsafe(12), name=source.name)
        (self._root / upload.id).mkdir()
        self._keep(upload.id, source.rename(self._root / upload.id / upload.name))
        return upload

    def _keep(self, name: str, path: Path) -> None:
        """Notes an upload as the one that was used last. The one unused for longest makes room."""
        with self._lock:
            self._paths[name] = path
            self._paths.move_to_end(name)
            if len(self._paths) > _MOST_KEPT:
                self._remove(next(iter(self._paths)))

    def _remove(self, name: str) -> None:
        shutil.rmtree(self._paths.pop(name).parent, ignore_errors=True)

    def find(self, name: str | None, kind: str = "order file") -> Path | None:
        if name is None:
            return None
        with self._lock:
            if (path := self._paths.get(name)) is None:
                raise HTTPException(404, f"The {kind} is no longer there. Drop it in again.")
            self._keep(name, path)
        return path

    def files_of(self, request: ScenarioInput | BriefInput | StudyInput) -> Files:
        orders = self.find(request.upload)
        join = self.find(request.join, "file to join") if orders else None
        return Files(orders, join, self.find(request.items, "item file"))


def _together(earlier: Path, new: Path) -> Path:
    """Moves the files into one folder beside the new one, and returns that folder."""
    files = [*(earlier.iterdir() if earlier.is_dir() else [earlier]), new]
    if len({file.name.casefold() for file in files}) < len(files):
        raise InputError(f"Two files are called {new.name}. Rename one of them.")
    if sum(file.stat().st_size for file in files) > MOST_BYTES:
        raise HTTPException(413, "The files are too large. The limit is 200 MB for all together.")
    folder = new.with_name(folder_name(len(files)))
    folder.mkdir()
    for file in files:
        file.rename(folder / file.name)
    return folder
