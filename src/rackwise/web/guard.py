"""What every request must pass, so that no other site can use the app through a browser."""

import ipaddress
from urllib.parse import urlsplit

from starlette.datastructures import Headers, MutableHeaders
from starlette.exceptions import HTTPException
from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

_LARGE = {"/api/uploads": (200_000_000, "200 MB"), "/api/studies/open": (500_000_000, "500 MB")}
_OTHER = (4_000_000, "4 MB")
_POLICY = "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'"


class Guard:
    """A name other than the server's own may have been pointed at it by an attacker. An address
    cannot, so any will do for a server that is open to the network.
    """

    def __init__(self, app: ASGIApp, host: str, is_local: bool) -> None:
        self._app, self._names, self._is_local = app, {"localhost", host.lower()}, is_local

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        headers = Headers(scope=scope)
        left, limit = _LARGE.get(scope["path"], _OTHER)
        too_large = f"This is too large. The limit is {limit}."
        length = headers.get("content-length", "")
        status, refusal = 403, self._refusal(headers)
        if not refusal and length.isdecimal() and int(length) > left:
            status, refusal = 413, too_large
        if refusal:
            problem = JSONResponse({"errors": [{"key": None, "message": refusal}]}, status)
            return await problem(scope, receive, send)

        async def counting() -> Message:
            nonlocal left
            message = await receive()
            if (left := left - len(message.get("body", b""))) < 0:
                raise HTTPException(413, too_large)
            return message

        async def marking(message: Message) -> None:
            if message["type"] == "http.response.start":
                outgoing = MutableHeaders(scope=message)
                outgoing.setdefault("content-security-policy", _POLICY)
                outgoing.update({"x-content-type-options": "nosniff", "cache-control": "no-cache"})
            await send(message)

        return await self._app(scope, counting, marking)

    def _refusal(self, headers: Headers) -> str | None:
        host = headers.get("host", "").lower()
        if not self._is_own(host):
            return "The Host is not this server's. Open the address that rackwise serve printed."
        if headers.get("origin", f"http://{host}").lower() != f"http://{host}":
            return "The request comes from another site."
        return None

    def _is_own(self, host: str) -> bool:
        try:
            name = urlsplit(f"//{host}").hostname or ""
            return "@" not in host and (
                name in self._names or ipaddress.ip_address(name).is_loopback or not self._is_local
            )
        except ValueError:
            return False
