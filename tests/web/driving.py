"""What the tests of the app share: small inputs, and ways to follow a job or work a page."""

import time
from pathlib import Path

SAVED = Path(__file__).with_name("saved-studies")
# This export has 120 picks in 60 orders, from 08:00 to 09:58, and 10 rows for another client.
EXPORT = "Auftrag;Ding;Zeitpunkt;Menge;Kunde\n" + "".join(
    f"{n // 2};S{n % 40};14.03.2024 {8 + n // 60:02}:{n // 2 * 2 % 60:02};1;"
    f"{'<b>Nord' if n < 120 else 'Sued'}\n"
    for n in range(130)
)
_UNLABELLED = """[...document.querySelectorAll("input, select, textarea")].filter(
    (each) => !each.labels.length && !each.ariaLabel && !each.hasAttribute("aria-labelledby")
).map((each) => each.outerHTML)"""
_TOO_WIDE = """[
    ...document.querySelectorAll("html, #rail, #step-scroll, .table, .inputs, .outputs")
].filter((each) => each.scrollWidth > each.clientWidth).map((each) => each.id || each.className)"""


def message(response):
    return response.json()["errors"][0]["message"]


def follow(api, job, until=lambda job: job["state"] == "done"):
    while not until(job):
        assert job["state"] in ("waiting", "running"), job
        time.sleep(0.05)
        job = api.get(f"jobs/{job['id']}").json()
    return job


def labelled(page, label, exact=False):
    """Finds a control on the page that is shown. The other pages have some of the same labels."""
    return page.get_by_label(label, exact=exact).filter(visible=True)


def downloaded(page, control):
    with page.expect_download() as download:
        control.press("Enter")
    return Path(download.value.path())


def check_layout(page):
    """Checks that every control has a label, and that nothing must be scrolled sideways."""
    assert page.evaluate(_UNLABELLED) == []
    assert page.evaluate(_TOO_WIDE) == []


def spare_the_reports_scripts(page):
    """Keeps the scripts of reports from running. They take seconds, and have tests of their own."""
    page.add_init_script("""{
        const create = document.createElement.bind(document);
        document.createElement = (tag) =>
            tag === "iframe" ? Object.assign(create(tag), { sandbox: "" }) : create(tag);
    }""")
