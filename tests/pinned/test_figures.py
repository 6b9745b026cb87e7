"""Pinned figures show that a change left the simulators alone, not that they are right."""

import functools
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pinned import cases

import rackwise
from rackwise.engine.events import is_compiled
from rackwise.systems.registry import SYSTEMS

PINNED = json.loads(cases.FIGURES.read_text("utf-8"))
figures_of = functools.cache(cases.figures_of)


@pytest.mark.parametrize("system", SYSTEMS)
def test_the_figures_are_those_that_are_pinned(system):
    found = figures_of(system)
    assert found.keys() == PINNED[system].keys()
    for case, pinned in PINNED[system].items():
        # Another platform's maths library may round the last digits differently.
        assert found[case] == pytest.approx(pinned, rel=1e-9, abs=1e-9), case


@pytest.mark.slow
@pytest.mark.parametrize("system", SYSTEMS)
def test_the_interpreted_source_gives_exactly_the_compiled_figures(system, tmp_path):
    if not is_compiled():
        assert not os.environ.get("CI"), "the package must be compiled in CI"
        pytest.skip("the package is not compiled")
    binaries = shutil.ignore_patterns("*.so", "*.pyd", "__pycache__")
    shutil.copytree(Path(rackwise.__file__).parent, tmp_path / "rackwise", ignore=binaries)
    printed = subprocess.check_output(
        [sys.executable, cases.__file__, "--print", system],
        env=os.environ | {"PYTHONPATH": str(tmp_path)},
    )
    source, interpreted = json.loads(printed)
    assert Path(source).is_relative_to(tmp_path)
    assert interpreted == figures_of(system)
