"""Compiles the engine and each system's core with mypyc. All else is in pyproject.toml."""

import os
import re
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

COMPILED = (
    "engine/*.py",
    "queueing/*.py",
    "systems/*/core/**/*.py",
)
UNIX_FLAGS = (
    # A fused multiply-add rounds otherwise than the interpreter, and seeds must agree.
    "-ffp-contract=off",
    # mypyc's error paths make small methods look too large to inline.
    "-finline-limit=400",
    "--param=inline-unit-growth=100",
)


def is_gcc(command: list[str]) -> bool:
    """From version 10, and on Linux, where its linker is known to do the rest."""
    try:
        answer = subprocess.run([*command, "--version"], capture_output=True, text=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return False
    version = re.search(r"\) (\d+)\.\d+\.\d+.*Free Software Foundation", answer.stdout, re.DOTALL)
    return sys.platform == "linux" and version is not None and int(version[1]) >= 10


class AllOrNothing(build_ext):
    """Leaves the package interpreted when any extension fails: they share one library."""

    def build_extensions(self) -> None:
        if is_gcc(getattr(self.compiler, "compiler_so", [])[:1]):
            # The library is one C file. This way, all cores work on it.
            for extension in self.extensions:
                extension.extra_compile_args = [*extension.extra_compile_args, "-flto=auto"]
                extension.extra_link_args = ["-flto=auto", "-O3", "-g0", *UNIX_FLAGS]
        super().build_extensions()

    def run(self) -> None:
        if self.editable_mode or self.inplace:
            self.extensions = []  # an extension beside its source would hide every edit
            return
        try:
            super().run()
        except (BaseError, CCompilerError) as error:
            print(f"rackwise will run interpreted, and slowly: {error}", file=sys.stderr)
            for output in self.get_outputs():
                Path(output).unlink(missing_ok=True)
            self.extensions = []


def extensions() -> list[Extension]:
    from mypyc.build import mypycify

    sources = sorted(
        path.as_posix()
        for pattern in COMPILED
        for path in Path("src/rackwise").glob(pattern)
        if path.name not in ("__init__.py", "markov.py")
    )
    options = [f"--config-file={os.devnull}", "--follow-imports=skip", "--ignore-missing-imports"]
    # Debugging information would double the time of the build.
    built = mypycify([*options, *sources], group_name="rackwise._core", debug_level="0")
    for extension in built:
        flags = extension.extra_compile_args
        if "-Werror" in flags:
            kept = [flag for flag in flags if flag != "-Werror"]
            extension.extra_compile_args = [*kept, *UNIX_FLAGS]
    return built


setup(ext_modules=extensions(), cmdclass={"build_ext": AllOrNothing})
