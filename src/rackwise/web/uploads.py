"""The order files that were dropped in. They last as long as the server."""

import re
import secrets
import shutil
from collections.abc import AsyncIterator
from pathlib import Path, PureWindowsPath

from starlette.exceptions import HTTPException

from rackwise.web.messages import Upload

_MOST_KEPT = 10


def safe_name(name: str) -> str:
    """The name serves messages and reports alone; a file is read by what it holds."""
    return re.sub(r"[^\w.() +-]", "_", PureWindowsPath(name).name)[-60:].strip(". ") or "file"


class Uploads:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._paths: dict[str, Path] = {}

    async def add(self, name: str, chunks: AsyncIterator[bytes]) -> Upload:
        upload = Upload(id=secrets.token_urlsafe(12), name=safe_name(name))
        path = self._root / upload.id / upload.name
        path.parent.mkdir()
        try:
            with path.open("wb") as file:
                async for chunk in chunks:
                    file.write(chunk)
        except BaseException:
            shutil.rmtree(path.parent)
            raise
        self._paths[upload.id] = path
        if len(self._paths) > _MOST_KEPT:
            shutil.rmtree(self._paths.pop(next(iter(self._paths))).parent, ignore_errors=True)
        return upload

    def find(self, name: str | None) -> Path | None:
        if name is not None and name not in self._paths:
            raise HTTPException(404, "The order file is no longer there. Drop it in again.")
        return None if name is None else self._paths[name]
