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
from audits.browsing import served

import rackwise
from rackwise.systems.registry import SYSTEMS

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(DOCS.rglob("*.md"))]
OUTPUT = 'text title="Output"'
ORDERS = ROOT / "examples" / "generated-orders.csv"


def read(page):
    return page.read_text("utf-8")


def page_name(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page):
    return re.findall(r"^```(\w[^\n]*)\n(.*?)^```", read(page), re.MULTILINE | re.DOTALL)


def on_any_core(output):
    return output.replace("interpreted core", "compiled core")


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=page_name)
def test_the_examples_on_a_page_run(page, tmp_path, invoke, write, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    printed = ""
    for language, text in blocks(page):
        if language == "sh":
            for arguments in re.findall(r"(?:^|-m )rackwise (.*)", text, re.MULTILINE):
                printed = invoke(*shlex.split(arguments))
                assert printed
        elif language == OUTPUT:
            assert on_any_core(text) == on_any_core(printed), "Run docs/generate_outputs.py"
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
    headings = re.findall(r"^#+ (.*)", read(page), re.MULTILINE)
    slugs = {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
    return slugs | set(re.findall(r"^::: (.*)", read(page), re.MULTILINE))


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", read(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"


def indented(start):
    """The commands that run for long, or until they are stopped."""
    text = "".join(read(page) for page in PAGES).replace("\\\n", "")
    return re.findall(rf"^    ({start}.*)", text, re.MULTILINE)


@pytest.mark.parametrize("line", sorted(set(indented("python benchmarks/"))))
def test_a_benchmark_that_is_named_loads(line, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    _, script, *arguments = line.split()
    names, text = runpy.run_path(ROOT / script), (ROOT / script).read_text("utf-8")
    assert all(word.isupper() or word in names or f'"{word}"' in text for word in arguments)


@pytest.mark.slow
def test_the_apps_page_tells_how_to_call_it():
    [line] = indented("curl")
    words = shlex.split(line)
    with served() as (address, _):
        route = words[1].replace("http://127.0.0.1:8000/", address)
        headers = dict([words[3].split(": ")])
        answer = httpx.post(route, content=words[5], headers=headers, timeout=60, trust_env=False)
    assert answer.json()["result"]["metrics"]["throughput"]["value"] == pytest.approx(300)


@pytest.mark.slow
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


def test_the_example_files_are_current(invoke, tmp_path):
    for system in (*SYSTEMS, "flow", "options"):
        assert (ROOT / "examples" / f"{system}.toml").read_text() == invoke("init", system)
    invoke("init", "brief", "generated.toml")
    assert read(ROOT / "examples" / "brief.toml") == read(tmp_path / "generated.toml")
    assert read(ORDERS) == read(tmp_path / "generated-orders.csv")


def test_the_settings_reference_is_current():
    reference = runpy.run_path(DOCS / "generate_reference.py")["reference"]()
    assert read(DOCS / "reference" / "settings.md") == reference, "Run docs/generate_reference.py"


def test_the_catalogues_page_is_current():
    page = runpy.run_path(DOCS / "generate_catalogue.py")["catalogue"]()
    assert read(DOCS / "reference" / "catalogue.md") == page, "Run docs/generate_catalogue.py"


def public(kind):
    """The public names of that kind, each as a list of its words."""
    lines = read(ROOT / "tests" / "release" / "public.txt").splitlines()
    return [line.partition("(")[0].split()[1:] for line in lines if line.startswith(f"{kind} ")]


def settings_rows():
    """Each row of the settings reference, as its section's heading and its cells."""
    for section in read(DOCS / "reference" / "settings.md").split("\n## ")[1:]:
        heading = section.partition("\n")[0]
        for row in re.findall(r"^\| (`.*) \|$", section, re.MULTILINE):
            yield heading, tuple(row.split(" | "))


def test_the_settings_reference_gives_each_system_its_keys_and_no_others():
    found = set()
    for heading, cells in settings_rows():
        shared = {"Every system": SYSTEMS, "Several systems": cells[-1].split(", ")}
        owners = ["brief"] if heading == "A brief" else shared.get(heading, [heading])
        found |= {(owner.strip("`"), cells[0].strip("`")) for owner in owners}
    assert found == set(map(tuple, public("key")))


def test_a_shared_setting_is_printed_once():
    rows = [cells[:5] for heading, cells in settings_rows() if heading != "A brief"]
    assert len(rows) == len(set(rows))


@pytest.mark.parametrize("key", ["demand.orders", "demand.more_orders", "demand.where"])
def test_a_setting_that_takes_a_list_of_texts_says_so(key):
    [allowed] = [cells[4] for _, cells in settings_rows() if cells[0] == f"`{key}`"]
    assert allowed == "text or a list of texts"


def test_the_python_reference_has_the_public_names_and_no_others():
    text = read(DOCS / "reference" / "python.md")
    names = {name for [name] in public("python") if name.startswith("rackwise.")}
    sections = dict(re.findall(r"^::: (\S+)(.*?)(?=^:::|\Z)", text, re.MULTILINE | re.DOTALL))
    assert sections.keys() <= names
    for name in names - sections.keys():
        owner, _, attribute = name.rpartition(".")
        is_attribute = re.search(rf"[`\[ ]{attribute}[`(,\]]", sections.get(owner, ""))
        assert is_attribute or f"`{name}`" in text, name


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_systems_page_follows_the_pattern(system):
    page = DOCS / "systems" / f"{system}.md"
    headings = re.findall(r"^## (.*)", read(page), re.MULTILINE)
    assert headings == ["When to use it", "Inputs", "Example", "Assumptions", "Accuracy"]
    assert f"(pictures/{system}.svg)" in read(page)
    assert [language for language, _ in blocks(page)] == ["sh", OUTPUT]


@pytest.mark.parametrize("system", SYSTEMS)
def test_a_systems_picture_is_current(system):
    picture = runpy.run_path(DOCS / "generate_pictures.py")["draw"](system)
    path = DOCS / "systems" / "pictures" / f"{system}.svg"
    assert read(path) == picture, "Run docs/generate_pictures.py"
