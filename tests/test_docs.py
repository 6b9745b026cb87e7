import importlib
import os
import re
import runpy
import shlex
import shutil
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import httpx
import pytest
from browsing import served

import rackwise
from rackwise.systems.registry import SYSTEMS

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]
ORDERS = ROOT / "examples" / "generated-orders.csv"


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_the_examples_on_a_page_run(page, tmp_path, invoke, write, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for language, text in blocks(page):
        if language == "sh":
            for arguments in re.findall(r"(?:^|-m )rackwise (.*)", text, re.MULTILINE):
                assert invoke(*shlex.split(arguments))
        elif language == "python":
            named = re.match(r"# (\w+\.py)", text)
            script = write(text, named[1] if named else "block.py")
            importlib.invalidate_caches()
            runpy.run_path(str(script), run_name="__main__")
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


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.exists()
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def indented(start):
    """The commands that run for long, or until they are stopped."""
    text = "".join(page.read_text("utf-8") for page in PAGES).replace("\\\n", "")
    return re.findall(rf"^    ({start}.*)", text, re.MULTILINE)


@pytest.mark.parametrize("line", sorted(set(indented("python benchmarks/"))))
def test_a_benchmark_that_is_named_loads(line):
    _, script, *arguments = line.split()
    names, text = runpy.run_path(ROOT / script), (ROOT / script).read_text("utf-8")
    assert all(word.isupper() or word in names or f'"{word}"' in text for word in arguments)


def test_the_apps_page_tells_how_to_call_it():
    [line] = indented("curl")
    words = shlex.split(line)
    with served() as (address, _):
        route = words[1].replace("http://127.0.0.1:8000/", address)
        headers = dict([words[3].split(": ")])
        answer = httpx.post(route, content=words[5], headers=headers, timeout=60, trust_env=False)
    assert answer.json()["result"]["metrics"]["throughput"]["value"] == pytest.approx(300)


def test_the_commands_for_a_cluster_run(command, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = str(free.getsockname()[1])
    lines = [line.replace("8786", port).replace("8787", "0") for line in indented(".*8786")]
    with ExitStack() as stack:
        for line in lines[:-1]:
            words = [sys.executable, "-m", *line.split()]
            process = stack.enter_context(
                subprocess.Popen(words, cwd=tmp_path, start_new_session=True)
            )
            stack.callback(os.killpg, process.pid, signal.SIGKILL)
        done = command(*lines[-1].split()[1:], "--set", "run.hours=2")
    assert (done.returncode, "failed" in done.stdout) == (0, False), done.stderr


def test_generated_files_are_current(invoke):
    reference = runpy.run_path(ROOT / "docs" / "generate_reference.py")["reference"]()
    assert (ROOT / "docs" / "reference" / "settings.md").read_text("utf-8") == reference
    for system in (*SYSTEMS, "brief"):
        assert (ROOT / "examples" / f"{system}.toml").read_text() == invoke("init", system)
