"""Writes guides/study.png: page one of the example's study, beside its replay."""

import base64
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

import rackwise

DOCS = Path(__file__).parent
SHEET = """<!doctype html>
<style>
body {{ display: flex; gap: 12px; margin: 0; padding: 12px; background: #dfe5eb }}
div {{ flex: 1; height: 496px; border: 20px solid white; overflow: hidden; background: white }}
img {{ width: 100% }}
</style>
<div>{}</div><div>{}</div>"""


def image(part):
    return f'<img src="data:image/png;base64,{base64.b64encode(part.screenshot()).decode()}">'


def main():
    study = rackwise.design(rackwise.load(DOCS.parent / "examples" / "brief.toml"))
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        study.save(path := Path(folder, "study.html"))
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1000, "height": 900})
        page.goto(path.as_uri())
        page.get_by_label("View", exact=True).select_option("front")
        parts = (page.locator(name).first for name in (".cover", "#warehouse"))
        sheet = browser.new_page(viewport={"width": 1400, "height": 500})
        sheet.set_content(SHEET.format(*map(image, parts)))
        sheet.screenshot(path=DOCS / "guides" / "study.png", full_page=True)


if __name__ == "__main__":
    main()
