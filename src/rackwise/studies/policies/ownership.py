"""Telling a user's own code from that of Python, rackwise and installed libraries."""

import sys
import sysconfig
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from types import FunctionType

from rackwise.engine.policy import Policy

_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}


class Ownership:
    """Decides what belongs to one policy. The package that defines it does, even if installed."""

    def __init__(self, kind: type) -> None:
        self._kind = kind
        policies = [base for base in kind.__mro__ if issubclass(base, Policy)]
        self._packages = {_package_of(base.__module__) for base in policies}
        self._packages -= sys.stdlib_module_names  # `type(...)` may name one of these
        self._known: dict[str, bool] = {}

    def has_module(self, name: str) -> bool:
        """Tells whether the module is the user's. It need not have been imported."""
        package = _package_of(name)
        if package not in self._known:
            is_own = package in self._packages or not _is_library(package)
            self._known[package] = is_own and package != "rackwise"
        return self._known[package]

    def has_function(self, function: FunctionType) -> bool:
        """Goes by the function's globals, since a decorator copies `__module__`."""
        return self.has_module(str(function.__globals__.get("__name__")))

    def inherited_values(self) -> Iterator[tuple[str, object]]:
        """Yields what a user may have set on the policy's bases that are not the user's own."""
        for base in self._kind.__mro__:
            if not self.has_module(base.__module__):
                for name, value in sorted(vars(base).items()):
                    is_own = isinstance(value, FunctionType) and self.has_function(value)
                    is_data = not (hasattr(value, "__get__") or name.startswith("__"))
                    if is_own or is_data:
                        yield name, value


def _package_of(module: str) -> str:
    return module.partition(".")[0]


def _is_library(package: str) -> bool:
    if package == "__main__":
        return False
    try:
        spec = find_spec(package)
    except (ImportError, ValueError):  # a module that was made at run time
        return False
    if spec is None:
        return False
    if spec.origin in ("built-in", "frozen"):
        return True
    place = Path(spec.origin or next(iter(spec.submodule_search_locations or ()), ""))
    if _LIBRARY_FOLDERS.intersection(place.parts):
        return True
    return package in sys.stdlib_module_names and any(
        place.is_relative_to(folder) for folder in (sys.base_prefix, sysconfig.get_path("stdlib"))
    )
