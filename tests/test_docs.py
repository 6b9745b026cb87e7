import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rackwise
from rackwise.systems.registry import SYSTEMS

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/*.md"))]
ORDERS = ROOT / "examples" / "generated-orders.csv"


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_the_examples_on_a_page_run(page, tmp_path, command, write):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for language, text in blocks(page):
        if language == "sh":
            for arguments in re.findall(r"(?:^|-m )rackwise (.*)", text, re.MULTILINE):
                done = command(*shlex.split(arguments))
                assert done.returncode == 0, done.stderr
        elif language == "python":
            named = re.match(r"# (\w+\.py)", text)
            script = write(text, named[1] if named else "block.py")
            subprocess.run([sys.executable, "-X", "utf8", script], cwd=tmp_path, check=True)
        elif text.startswith("format"):
            assert rackwise.simulate(rackwise.load(write(text, "block.toml"))).metrics


@pytest.mark.parametrize(
    ("changes", "is_overloaded"),
    [
        ({}, False),
        ({"demand.growth": 2.5}, True),
        ({"demand.growth": 2.5, "rack.aisles": 3, "shuttles.per_aisle": 12}, False),
    ],
)
def test_the_tutorial_tells_the_truth(changes, is_overloaded):
    result = rackwise.simulate(rackwise.example("shuttle").replace(changes), orders=ORDERS)
    assert result.overloaded == is_overloaded
    assert not is_overloaded or result.bottleneck == "shuttles"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_generated_files_are_current(command):
    reference = runpy.run_path(ROOT / "docs" / "generate_reference.py")["reference"]()
    assert (ROOT / "docs" / "settings.md").read_text("utf-8") == reference
    for system in (*SYSTEMS, "brief"):
        assert (ROOT / "examples" / f"{system}.toml").read_text() == command("init", system).stdout
