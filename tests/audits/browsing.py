"""A browser and a running app, for the benchmarks and the tests."""

import shutil
import subprocess
import sys
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

QUIET = "gpu quic background-networking component-update sync"
WITHOUT_WEBGL = """const own = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
    return kind.startsWith("webgl") ? null : own.call(this, kind, ...rest);
};"""


@contextmanager
def chromium():
    with sync_playwright() as playwright:
        flags = [f"--disable-{feature}" for feature in QUIET.split()]
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags)
        yield browser
        browser.close()


def is_a_fault(message):
    """Without a graphics card, the browser remarks on its own speed whenever WebGL is used."""
    return "GL Driver Message (OpenGL, Performance" not in message


@contextmanager
def served():
    """Gives the app's address, and its process."""
    line = [sys.executable, "-m", "rackwise", "serve", "--port", "0"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().split()[3], server
        finally:
            server.terminate()
