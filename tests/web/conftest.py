import httpx
import pytest
from audits.browsing import served
from playwright.sync_api import expect

expect.set_options(timeout=60_000)


@pytest.fixture(scope="session")
def server():
    with served() as running:
        yield running


@pytest.fixture
def api(server):
    with httpx.Client(base_url=f"{server[0]}api/", timeout=120, trust_env=False) as client:
        yield client


@pytest.fixture(scope="module")
def window(browser):
    """Gives a laptop's window. The tests share it, since a new one takes over a second."""
    context = browser.new_context(viewport={"width": 1280, "height": 720})
    context.new_page()  # This tab keeps the window open.
    yield context
    context.close()


@pytest.fixture
def blank(window, server):
    """Gives a page, which must log no fault and load nothing from elsewhere."""
    page, faults = window.new_page(), []
    page.on("pageerror", faults.append)
    # The browser itself logs each refusal, the lack of a graphics card, and a script that is off.
    harmless = ("status of 422", "status of 404", "GPU stall", "software WebGL", "Blocked script")
    page.on("console", lambda m: any(each in m.text for each in harmless) or faults.append(m.text))
    page.on("request", lambda r: server[0] in r.url or faults.append(r.url))
    yield page
    page.evaluate("localStorage.clear(); Storage.prototype.setItem = () => {}")
    page.close()
    assert faults == []
