"""A stored run belongs to the code that ran, and worker processes run the code that is here."""

import importlib
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import rackwise

# The policy takes the oldest retrieval while all its knobs are 0, and the newest once one is -1.
RULES = """
import dataclasses, enum, functools, typing
import numpy as np
import knobs
from knobs import helper
from rackwise.shuttle import SchedulingPolicy

AT = 0
TABLE = {"at": [0], "names": {"a", "b", "c", "d"}}
WEIGHTS = np.zeros(2, int)

class Side(enum.Enum):
    NEAR = 0

class Pair(typing.NamedTuple):
    at: int

@dataclasses.dataclass(slots=True)
class Options:
    at: int = 0
    tags: list = dataclasses.field(default_factory=list)

OPTIONS = Options()

def with_default(at=0, *, more=0):
    return at + more

def closing(at):
    return lambda: at

@functools.cache
def cached():
    return 0  # cached

cached.at = 0

class Base(SchedulingPolicy):
    inherited = 0

    @property
    def computed(self):
        return 0  # property

class Rule(Base):
    name = "rule"
    own = 0
    closure = staticmethod(closing(0))

    def __init__(self):
        self.state = 0

    def choose(self, tier):
        from late import LATE
        at = 0  # method
        at += AT + TABLE["at"][0] + WEIGHTS[1] + OPTIONS.at + Side.NEAR.value + Pair(0).at + LATE
        at += self.own + self.inherited + self.state + self.computed + self.closure()
        at += cached.at
        at += knobs.AT + helper() + with_default() + cached() + getattr(self, "of_base", 0)
        return tier.retrievals[int(at)] if tier.retrievals else tier.storages[0]
"""
KNOBS = "AT = 0\nOF_HELPER = 0\ndef helper():\n    return OF_HELPER\n"
CHANGES = [
    "rules.AT = -1",
    "rules.TABLE['at'][0] = -1",
    "rules.WEIGHTS[1] = -1",
    "rules.OPTIONS.at = -1",
    "rules.Rule.own = -1",
    "rules.Base.inherited = -1",
    "rules.Rule.closure = staticmethod(rules.closing(-1))",
    "rules.with_default.__defaults__ = (-1,)",
    "rules.with_default.__kwdefaults__['more'] = -1",
    "rules.helper = lambda: -1",
    "rules.knobs.AT = -1",
    "rules.knobs.OF_HELPER = -1",
    "import late; late.LATE = -1",
    "policy.state = -1",
    "patch.setattr(rules.SchedulingPolicy, 'of_base', -1, raising=False)",
    "rules.cached.at = -1",
]


@pytest.fixture
def rules(write, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    texts = {"rules": RULES, "knobs": KNOBS, "late": "LATE = 0"}
    for name, text in texts.items():
        write(text, f"{name}.py")
    yield importlib.import_module("rules")
    for name in texts:
        sys.modules.pop(name, None)


@pytest.fixture
def scenario(aisle):
    return aisle(demand={"rate": "max"}, run={"hours": 0.5, "warmup_hours": 0, "replications": 2})


@pytest.fixture
def figures(scenario):
    return lambda policy, **options: (
        rackwise.simulate(scenario, policies=[policy], **options).metrics
    )


def stored(folder):
    return {path: path.stat().st_ino for path in folder.glob("runs/*/*.json")}


@pytest.mark.parametrize("change", CHANGES)
def test_a_value_set_after_import_is_another_run(rules, figures, tmp_path, monkeypatch, change):
    policy = rules.Rule()
    before = figures(policy, store=tmp_path)
    exec(change, {"rules": rules, "policy": policy, "patch": monkeypatch})
    assert before != figures(policy, store=tmp_path) == figures(policy)
    assert len(stored(tmp_path)) == 4


@pytest.mark.slow
@pytest.mark.parametrize("change", [CHANGES[at] for at in (0, 5, 11, 12, 14, 15)])
def test_workers_see_a_value_set_after_import(rules, figures, monkeypatch, change):
    before = figures(rules.Rule)
    exec(change, {"rules": rules, "patch": monkeypatch})
    assert before != figures(rules.Rule, jobs=2) == figures(rules.Rule)


@pytest.mark.slow
@pytest.mark.parametrize(("place", "jobs"), [("method", 2), ("cached", 2), ("property", 1)])
def test_an_edit_counts_once_it_is_imported(rules, figures, write, tmp_path, place, jobs):
    before = figures(rules.Rule)
    write(RULES.replace(f"0  # {place}", "-1"), "rules.py")
    assert figures(rules.Rule, store=tmp_path, jobs=jobs) == before
    importlib.reload(rules)
    assert before != figures(rules.Rule, store=tmp_path) == figures(rules.Rule)


@pytest.mark.slow
def test_an_unchanged_policy_resumes_in_a_new_process(rules, scenario, write, tmp_path):
    write(scenario.to_toml(), "site.toml")
    script = (
        "import rackwise, rules\nclass Mine(rules.Rule): pass\n"
        "rackwise.simulate(rackwise.load('site.toml'), policies=[Mine()], store='.')"
    )
    found = []
    for comment in ("", "# Only the line numbers change.\n"):
        write(comment + RULES, "rules.py")
        subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
        found.append(stored(tmp_path))
    assert len(found[0]) == 2
    assert found[0] == found[1]


@pytest.mark.parametrize(
    "helper", ["lambda: globals().get('AT', 0)", "lambda numbers=(0 for _ in range(9)): 0"]
)
def test_a_policy_that_hides_its_values_is_not_stored(rules, scenario, tmp_path, helper):
    rules.helper = eval(helper, vars(rules))
    result = rackwise.simulate(scenario, policies=[rules.Rule], store=tmp_path)
    assert any("not kept in the store" in warning for warning in result.warnings)
    assert not stored(tmp_path)


def test_a_policy_that_cannot_be_copied_travels_only_while_it_is_unchanged(rules, figures, write):
    write(f"{KNOBS}import threading\nLOCK = threading.Lock()", "knobs.py")
    importlib.reload(rules.knobs)
    importlib.reload(rules)
    assert figures(rules.Rule, jobs=2) == figures(rules.Rule)
    rules.AT = -1
    with pytest.raises(rackwise.InputError, match=r"changed after the import.*--jobs 1"):
        figures(rules.Rule, jobs=2)


def test_what_a_policy_never_reads_of_a_module_does_not_count(rules, figures, tmp_path):
    knobs = rules.knobs

    class Local(rules.SchedulingPolicy):
        def choose(self, tier):
            return tier.retrievals[knobs.AT] if tier.retrievals else tier.storages[0]

    for knobs.UNREAD in (1, (number for number in range(2))):
        figures(Local, store=tmp_path)
    assert len(stored(tmp_path)) == 2
    knobs.AT = -1
    assert figures(Local, store=tmp_path, jobs=2) == figures(Local)
    assert len(stored(tmp_path)) == 4


def test_threads_leave_a_local_class_tied_to_its_closure(rules, figures):
    at = [0]

    class Local(rules.SchedulingPolicy):
        def choose(self, tier):
            return tier.retrievals[at[0]] if tier.retrievals else tier.storages[0]

    with ThreadPoolExecutor(1) as threads:
        before = figures(Local, executor=threads)
    at[0] = -1
    assert figures(Local) != before
