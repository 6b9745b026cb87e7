import pytest
from audits.browsing import is_a_fault


@pytest.fixture
def visit(browser, tmp_path):
    """Opens an answer's report with the network off. No error or request may come of it."""
    context, faults = browser.new_context(offline=True), []

    def visit(answer, width=1000, script=""):
        answer.save(tmp_path / "report.html")
        assert (tmp_path / "report.html").stat().st_size < 8e6
        for earlier in context.pages:
            earlier.close()
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": 800})
        page.on("console", lambda said: is_a_fault(said.text) and faults.append(said.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda r: r.url.startswith("file:") or faults.append(r.url))
        page.add_init_script(script)
        page.goto((tmp_path / "report.html").as_uri())
        page.wait_for_function("() => !document.querySelector('.chart:not(:has(.main-svg))')")
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        return page

    yield visit
    context.close()
    assert faults == []
