"""Compiles the modules that run for each event, with mypyc. All else is in pyproject.toml.

With RACKWISE_BUILD=quick, each module is compiled by itself, and again only when it has changed.
That core is slower, but it gives the same figures and is as strict about types.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

COMPILED = (
    *(f"{package}/*.py" for package in ("engine", "demand", "flow", "routing", "queueing")),
    "**/core/**/*.py",
)
IS_QUICK = os.environ.get("RACKWISE_BUILD") == "quick"
BUILD_FOLDER = "build/quick" if IS_QUICK else "build"
# A fused multiply-add rounds otherwise than the interpreter, and seeds must agree.
EXACT = "-ffp-contract=off"
GCC_FLAGS = (
    "-O2",
    # The library is one C file. This way, all cores work on it.
    "-flto=auto",
    # mypyc's error paths make small methods look too large to inline.
    "-finline-limit=400",
    "--param=inline-unit-growth=100",
    "-fno-semantic-interposition",
    # This check takes very long on so large a file, and nobody reads the generated code.
    "-Wno-misleading-indentation",
)
MODULE_BODY = re.compile(r"^char CPyDef_\w+_____top_level__\(void\) \{", re.MULTILINE)


def is_gcc(command: list[str]) -> bool:
    """Returns whether this is GCC 10 or later on Linux, where our flags are known to work."""
    try:
        answer = subprocess.run([*command, "--version"], capture_output=True, text=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return False
    version = re.search(r"\) (\d+)\.\d+\.\d+.*Free Software Foundation", answer.stdout, re.DOTALL)
    return sys.platform == "linux" and version is not None and int(version[1]) >= 10


def skip_optimising_imports(source: Path) -> None:
    """Marks the bodies of the modules, which are huge functions that run only once."""
    text = source.read_text("utf-8")
    marked = MODULE_BODY.sub(r'__attribute__((optimize("O0"))) \g<0>', text)
    if marked != text:
        source.write_text(marked, "utf-8")


class AllOrNothing(build_ext):
    """Leaves the package interpreted when any extension fails, since they depend on each other."""

    def build_extensions(self) -> None:
        if not IS_QUICK and is_gcc(getattr(self.compiler, "compiler_so", [])[:1]):
            library, *stubs = self.extensions
            for source in library.sources:
                skip_optimising_imports(Path(source))
            library.extra_compile_args = [*library.extra_compile_args, *GCC_FLAGS]
            library.extra_link_args = ["-g0", EXACT, *GCC_FLAGS]
            for stub in stubs:  # A stub only hands its import on to the library.
                stub.extra_compile_args = [*stub.extra_compile_args, "-O0"]
        if self.compiler.compiler_type == "unix":
            self.parallel = self.parallel or True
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
        if path.name != "__init__.py"
    )
    options = [f"--config-file={os.devnull}", "--follow-imports=skip", "--ignore-missing-imports"]
    # mypyc cannot restore all classes from its cache. Without one it writes all C code anew, which
    # takes seconds, and leaves the files alone that have not changed.
    options.append(f"--cache-dir={os.devnull}")
    built = mypycify(
        [*options, *sources],
        target_dir=BUILD_FOLDER,
        separate=IS_QUICK,
        group_name=None if IS_QUICK else "rackwise._core",
        opt_level="0" if IS_QUICK else "3",
        debug_level="0",  # Debugging information would double the time of the build.
    )
    for extension in built:
        flags = extension.extra_compile_args
        if "-Werror" in flags:
            extension.extra_compile_args = [*(flag for flag in flags if flag != "-Werror"), EXACT]
    return built


setup(
    ext_modules=extensions(),
    cmdclass={"build_ext": AllOrNothing},
    options={"build": {"build_base": BUILD_FOLDER}},
)
