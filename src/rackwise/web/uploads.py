"""The order files that were dropped in. They last as long as the server."""

import re
import secrets
import shutil
from collections.abc import AsyncIterator
from pathlib import Path, PureWindowsPath
from typing import NamedTuple

from starlette.exceptions import HTTPException

from rackwise.support.errors import InputError
from rackwise.web.messages import BriefInput, ScenarioInput, Upload

_MOST_KEPT = 10
_MOST_BYTES = 200_000_000


def safe_name(name: str) -> str:
    """The name serves messages and reports alone; a file is read by what it holds."""
    return re.sub(r"[^\w.() +-]", "_", PureWindowsPath(name).name)[-60:].strip(". ") or "file"


class OrderFiles(NamedTuple):
    """The uploads that a request refers to. `orders` is a file, or a folder of several."""

    orders: Path
    join: Path | None = None


class Uploads:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._paths: dict[str, Path] = {}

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
        self._paths[upload.id] = path
        if len(self._paths) > _MOST_KEPT:
            self._remove(next(iter(self._paths)))
        return upload

    def _remove(self, name: str) -> None:
        shutil.rmtree(self._paths.pop(name).parent, ignore_errors=True)

    def find(self, name: str | None) -> Path | None:
        if name is not None and name not in self._paths:
            raise HTTPException(404, "The order file is no longer there. Drop it in again.")
        return None if name is None else self._paths[name]

    def files_of(self, request: ScenarioInput | BriefInput) -> OrderFiles | None:
        orders = self.find(request.upload)
        return OrderFiles(orders, self.find(request.join)) if orders else None


def _together(earlier: Path, new: Path) -> Path:
    """Moves the files into one folder beside the new one, and returns that folder."""
    files = [*(earlier.iterdir() if earlier.is_dir() else [earlier]), new]
    if len({file.name.casefold() for file in files}) < len(files):
        raise InputError(f"Two files are called {new.name}. Rename one of them.")
    if sum(file.stat().st_size for file in files) > _MOST_BYTES:
        raise HTTPException(413, "The files are too large. The limit is 200 MB for all together.")
    folder = new.with_name(f"{len(files)} order files")
    folder.mkdir()
    for file in files:
        file.rename(folder / file.name)
    return folder
