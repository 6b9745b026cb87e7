import asyncio
import mimetypes
from pathlib import Path

import httpx
import pytest

from rackwise.web.app import create_app


@pytest.mark.parametrize(
    ("path", "kind"),
    [
        ("/", "text/html"),
        ("/main.js", "text/javascript"),
        ("/app.css", "text/css"),
        ("/report/player.js", "text/javascript"),
        ("/report/style.css", "text/css"),
    ],
)
def test_the_systems_table_of_media_types_has_no_say(monkeypatch, path, kind):
    async def fetch():
        async with httpx.AsyncClient(transport=httpx.ASGITransport(create_app())) as client:
            return await client.get(f"http://localhost{path}")

    mimetypes.init()
    monkeypatch.setitem(mimetypes.types_map, Path(path).suffix or ".html", "text/plain")
    assert asyncio.run(fetch()).headers["content-type"] == f"{kind}; charset=utf-8"
