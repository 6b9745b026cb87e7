"""Starting the server."""

import ipaddress
import socket
from collections.abc import Callable

import uvicorn

from rackwise.support.errors import InputError
from rackwise.web.app import create_app


def serve(
    host: str, port: int, say: Callable[[str], object], warn: Callable[[str], object]
) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        raise InputError(
            f"Port {port} on {host} cannot be used: {error.strerror}. Choose another with --port."
        ) from None
    with listener:
        address, port = listener.getsockname()[:2]
        is_local = ipaddress.ip_address(address).is_loopback
        if not is_local:
            warn("The app has no login. Whoever reaches this port can run jobs on this machine.")
        say(f"rackwise is at http://{f'[{host}]' if ':' in host else host}:{port}/ until Ctrl-C")
        app = create_app(host, is_local)
        config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=1)
        uvicorn.Server(config).run([listener])
