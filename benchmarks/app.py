"""Times the app from a keystroke to the new estimate on screen, and weighs large reports."""

import sys
import tempfile
from pathlib import Path
from statistics import median

from audits.browsing import chromium, served

import rackwise

WATCH = """() => { window.delay = new Promise(resolve => {
    const field = document.getElementById("rack.columns");
    field.addEventListener("input", (event) => new MutationObserver((_, observer) => {
        observer.disconnect();
        requestAnimationFrame(() => resolve(performance.now() - event.timeStamp));
    }).observe(document.getElementById("estimate"), { childList: true }), { once: true });
})}"""
LARGE = {
    "shuttle": {"rack.aisles": 200, "demand.rate": 60_000, "run.hours": 100},
    "roaming": {"rack": {"aisles": 30, "columns": 100, "tiers": 12}, "shuttles.count": 60},
    "climber": {"rack.aisles": 40, "demand.rate": "max", "robots.per_aisle": 30, "run.hours": 5},
    "picking": {"floor.aisles": 300, "pickers.count": 200, "robots.count": 400, "demand.rate": 600},
}


def delays(page, columns):
    for count in columns:
        page.evaluate(WATCH)
        page.fill('[name="rack.columns"]', str(count))
        yield page.evaluate("window.delay")


def keystrokes():
    with served() as (address, _), chromium() as browser:
        page = browser.new_page()
        page.goto(f"{address}#scenario")
        page.wait_for_selector(".cards")
        idle = list(delays(page, range(60, 110)))
        page.fill('[name="run.hours"]', "30000")
        page.get_by_role("button", name="Simulate").click()
        page.get_by_text("Simulating").wait_for()
        busy = list(delays(page, range(130, 180)))
        page.get_by_role("button", name="Cancel").click()  # fails if the job has ended
    for title, times in (("idle", idle), ("while simulating", busy)):
        print(f"keystroke, {title}: median {median(times):.0f} ms, longest {max(times):.0f} ms")
    return max(idle + busy)


def reports():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "report.html")
        for system, changes in LARGE.items():
            scenario = rackwise.example(system).replace(changes | {"run.replications": 2})
            rackwise.simulate(scenario).save(path)
            print(f"report on a large {system} system: {path.stat().st_size / 1e6:.1f} MB")
            yield path.stat().st_size


if __name__ == "__main__":
    slowest, largest = keystrokes(), max(reports())
    sys.exit(0 if slowest < 200 and largest < 8e6 else 1)
