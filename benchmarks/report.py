"""Weighs the report on a study for 200,000 loads, and times the frames of its replay.

It takes the systems to design, one at a time. By default these are shuttles, which have the most
vehicles, and climbers, which have the most steps.
"""

import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from audits.browsing import WITHOUT_WEBGL, chromium
from design import write_large_brief

import rackwise

MOST_BYTES, MOST_MILLISECONDS, FRAMES = 12e6, 10, 200
TIMER = """window.frames_took = [];
const request = requestAnimationFrame;
window.requestAnimationFrame = (paint) => request((now) => {
    const start = performance.now();
    paint(now);
    if (paint.name === "advance") frames_took.push(performance.now() - start);
});"""


def frame_times(browser, path, script):
    """Returns the milliseconds of script in each frame, while the busiest minutes are played."""
    with browser.new_page(viewport={"width": 1366, "height": 768}) as page:
        page.add_init_script(TIMER + script)
        page.goto(path.as_uri())
        page.get_by_role("button", name="Play").click()
        page.wait_for_function(f"() => frames_took.length >= {FRAMES}", timeout=0, polling=500)
        return sorted(page.evaluate("frames_took")[:FRAMES])


def measure(system, folder):
    changes = {"needs.technologies": [system], "needs.yearly_growth": None}
    found = rackwise.design(rackwise.load(write_large_brief(folder), changes))
    path, start = folder / "study.html", time.perf_counter()
    found.save(path)
    seconds, size, metrics = (
        time.perf_counter() - start,
        path.stat().st_size,
        found.candidates[0].metrics,
    )
    print(
        f"{system}: {metrics['slots'].value:,.0f} slots and {metrics['vehicles'].value:.0f}"
        f" vehicles; {size / 1e6:.1f} MB, written in {seconds:.0f} s"
    )
    is_met = size < MOST_BYTES
    with chromium() as browser:
        for title, script in (("3D", ""), ("2D", WITHOUT_WEBGL)):
            times = frame_times(browser, path, script)
            usual, high, longest = median(times), times[int(0.95 * FRAMES)], times[-1]
            print(f"  {title} frame: median {usual:.1f}, 95% {high:.1f}, longest {longest:.1f} ms")
            is_met &= high < MOST_MILLISECONDS
    return is_met


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        met = [measure(system, Path(name)) for system in sys.argv[1:] or ("shuttle", "climber")]
    sys.exit(0 if all(met) else 1)
