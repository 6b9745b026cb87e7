"""The media types of the files that the app serves.

Python takes its own table from the operating system. Windows often calls a script plain text
there, and a browser then refuses to run it.
"""

import os
from pathlib import Path

from starlette.responses import Response
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from rackwise.support.files import PathLike

# This tells /openapi.json that a route takes a file as its body.
BYTES = {"requestBody": {"required": True, "content": {"application/octet-stream": {}}}}
MEDIA_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".csv": "text/csv; charset=utf-8",
    ".dxf": "image/vnd.dxf",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".json": "application/json",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    ".zip": "application/zip",
}


class TypedFiles(StaticFiles):
    """Serves a folder, and takes each file's type from `MEDIA_TYPES`."""

    def file_response(
        self, full_path: PathLike, stat_result: os.stat_result, scope: Scope, status_code: int = 200
    ) -> Response:
        response = super().file_response(full_path, stat_result, scope, status_code)
        if media_type := MEDIA_TYPES.get(Path(full_path).suffix):
            response.headers["content-type"] = media_type
        return response
