"""A digest of all that a user's policy can reach in memory: its code and its values.

Source files are not read, since they may have changed after they were imported. A pickle would
not do either: it names a module's functions without their code, and differs between processes.
"""

import copyreg
import dis
import hashlib
import sys
import threading
from collections import deque
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from importlib import import_module
from importlib.util import resolve_name
from types import CellType, CodeType, FunctionType, MappingProxyType, ModuleType
from typing import Any

from rackwise.engine.policy import Policy
from rackwise.studies.policies.ownership import Ownership

_ATOMS = (type(None), bool, float, complex, str, type(...), type(NotImplemented))
_LOCKS = (type(threading.Lock()), type(threading.RLock()))
# Code with one of these names may read an attribute of a module without naming it.
_READS_ANY = {"getattr", "vars", "__dict__", "attrgetter", "methodcaller", "getmembers"}
# Python and Pydantic fill these in, often on first use, and they do not steer a run.
_BOOKKEEPING = {
    *("__annotations__", "__annotations_cache__", "__annotate_func__", "__builtins__"),
    *("__cached__", "__dict__", "__doc__", "__file__", "__firstlineno__", "__loader__"),
    *("__path__", "__slotnames__", "__spec__", "__warningregistry__", "__weakref__", "_abc_impl"),
    *("__pydantic_core_schema__", "__pydantic_parent_namespace__", "__pydantic_serializer__"),
    *("__pydantic_setattr_handlers__", "__pydantic_validator__", "__signature__"),
}


@dataclass(frozen=True)
class Fingerprint:
    """What was found of a policy.

    Attributes:
        digest: Is the same in every process for the same code and values.
        is_complete: Is false if the policy reaches something that the digest does not cover.
        modules: The names of the user's modules that the policy draws on.
        late_imports: Those among them that its functions import when they run.
        names: The attributes of modules that it may read.
    """

    digest: str
    is_complete: bool
    modules: frozenset[str]
    late_imports: frozenset[str]
    names: frozenset[str]


def fingerprint_of(policy: type[Policy] | Policy) -> Fingerprint:
    """Follows the policy's attributes, bases, functions, closures, defaults and globals.

    A library's classes and functions count by their names alone.
    """
    ownership = Ownership(policy if isinstance(policy, type) else type(policy))
    walk = _Walk(ownership, enters_sets=True)
    digest = walk.digest((sys.implementation.cache_tag, policy, *ownership.inherited_values()))
    modules, imports, names = map(frozenset, (walk.modules, walk.imports, walk.names))
    return Fingerprint(digest, walk.is_complete, modules, imports, names)


class _Walk:
    """Visits each object once, in an order that does not depend on the process."""

    def __init__(self, ownership: Ownership, enters_sets: bool) -> None:
        self.is_complete = True
        self.modules: set[str] = set()
        self.imports: set[str] = set()
        self.names = {"__getattr__"}
        self._unread: list[tuple[str, dict[str, object]]] = []  # each module's other attributes
        self._own, self._enters_sets = ownership, enters_sets
        self._hash = hashlib.sha256()
        self._met: dict[int, tuple[int, object]] = {}  # holds each object, so no id is reused
        self._waiting: deque[object] = deque()

    def digest(self, root: object) -> str:
        self._add(root)
        while self._waiting:
            try:
                self._add(self._parts(self._waiting.popleft()))
            except Exception:  # an object may refuse to show its state in any way it likes
                self.is_complete = False
            if not self._waiting:
                self._add(tuple(self._newly_named()))
        return self._hash.hexdigest()

    def _newly_named(self) -> Iterator[object]:
        """Yields the attributes of modules that the code met so far may read, each only once."""
        if self.names & _READS_ANY:
            self.names.update(*(attributes for _, attributes in self._unread))
        for module, attributes in self._unread:
            for name in sorted(self.names & attributes.keys()):
                yield module, name, attributes.pop(name)

    def _add(self, value: Any) -> None:
        kind = type(value)
        if kind is tuple:
            self._hash.update(b"(%d" % len(value))
            for item in value:
                self._add(item)
        elif kind is bytes:
            self._hash.update(b"b%d:" % len(value))
            self._hash.update(value)
        elif kind is int:
            self._hash.update(b"i%x;" % value)
        elif kind in _ATOMS:
            self._hash.update(b"a%a;" % value)
        else:
            if id(value) not in self._met:
                self._met[id(value)] = (len(self._met), value)
                self._waiting.append(value)
            self._hash.update(b"#%d;" % self._met[id(value)][0])

    def _parts(self, value: Any) -> tuple[object, ...]:
        """Returns all that makes up the object, one level down."""
        kind = type(value)
        if kind is list:
            return "list", *value
        if kind in (dict, MappingProxyType):
            return "dict", *value.items()
        if kind in (set, frozenset):
            return "set", *self._in_order(value)
        if isinstance(value, set | frozenset):
            return kind, set(value), getattr(value, "__dict__", None)
        if kind in (staticmethod, classmethod):
            return kind, value.__func__
        if isinstance(value, property):
            return kind, value.fget, value.fset, value.fdel
        if isinstance(value, cached_property):
            return kind, value.func
        if kind in _LOCKS:
            return (kind,)
        if kind is CodeType:
            return _code_parts(value)
        if kind is FunctionType:
            return self._function_parts(value)
        if isinstance(value, type):
            return self._class_parts(value)
        if isinstance(value, ModuleType):
            return self._module_parts(value)
        return self._object_parts(value)

    def _in_order(self, members: set[object]) -> list[object]:
        """Sorts a set's members by digest, since their order differs between processes."""
        if not self._enters_sets:
            return []
        return sorted(members, key=lambda each: _Walk(self._own, enters_sets=False).digest(each))

    def _class_parts(self, kind: type) -> tuple[object, ...]:
        if not self._own.has_module(kind.__module__):
            return "library", kind.__module__, kind.__qualname__
        self.modules.add(kind.__module__)
        return "class", kind.__qualname__, type(kind), kind.__bases__, *_attributes(vars(kind))

    def _module_parts(self, module: ModuleType) -> tuple[object, ...]:
        if not self._own.has_module(module.__name__):
            return "library", module.__name__
        self.modules.add(module.__name__)
        self._unread.append((module.__name__, dict(_attributes(vars(module)))))
        return "module", module.__name__

    def _function_parts(self, function: FunctionType) -> tuple[object, ...]:
        home, name = str(function.__globals__.get("__name__")), function.__code__.co_qualname
        is_own = self._own.has_function(function)
        if not is_own and "<locals>" not in name:
            return "library", home, name
        if not is_own and name.startswith("singledispatch."):  # the rest of it is a cache
            return name, vars(function).get("registry")
        cells = tuple(map(_content, function.__closure__ or ()))
        given = (cells, function.__defaults__, function.__kwdefaults__, vars(function))
        if not is_own:  # a library has made it, perhaps around a function of the user's
            return "library", home, name, given
        self.modules.add(home)
        return function.__code__, given, *self._used_by(function.__code__, function.__globals__)

    def _used_by(self, code: CodeType, scope: Mapping[str, Any]) -> Iterator[object]:
        """Yields the globals that the code reads, and the user's modules that it imports."""
        self.names.update(code.co_names)
        steps = [step for step in dis.get_instructions(code) if step.opname != "EXTENDED_ARG"]
        for at, step in enumerate(steps):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME") and step.argval in scope:
                yield step.argval, scope[step.argval]
            elif step.opname == "IMPORT_NAME":
                level, members = steps[at - 2].argval, steps[at - 1].argval
                name = resolve_name("." * level + step.argval, scope.get("__package__"))
                yield from self._imported(name, members or ())
        if _looks_up_by_text(code, steps):
            self.is_complete = False
        for inner in code.co_consts:
            if isinstance(inner, CodeType):
                yield from self._used_by(inner, scope)

    def _imported(self, name: str, members: tuple[str, ...]) -> Iterator[ModuleType]:
        """Imports now what the function would import later, so that both see the same."""
        if not self._own.has_module(name):
            return
        parts = name.split(".")
        packages = [".".join(parts[:length]) for length in range(1, len(parts) + 1)]
        for each in (*packages, *(f"{name}.{member}" for member in members)):
            with suppress(ImportError):  # a member need not be a module
                module = import_module(each)
                self.imports.add(each)
                yield module

    def _object_parts(self, value: Any) -> tuple[object, ...]:
        kind = type(value)
        reduce = copyreg.dispatch_table.get(kind)
        reduced: Any = reduce(value) if reduce else value.__reduce_ex__(4)
        if isinstance(reduced, str):
            return self._named_parts(value, reduced)
        # The fourth and fifth are iterators over the items of a list or a dict.
        parts = [tuple(part or ()) if at in (3, 4) else part for at, part in enumerate(reduced)]
        # A run gets a copy of the policy, but sees other objects with what a copy would leave out.
        if self._own.has_module(kind.__module__) and not isinstance(value, Policy):
            parts.append(getattr(value, "__dict__", None))
        return kind, *parts

    def _named_parts(self, value: Any, name: str) -> tuple[object, ...]:
        """Handles an object that has only a name to show, such as a cached or a C function."""
        home = getattr(value, "__module__", None) or type(value).__module__
        if not self._own.has_module(home):
            return "library", home, name
        if hasattr(value, "__wrapped__"):
            return type(value), value.__wrapped__, _attributes(getattr(value, "__dict__", {}))
        if type(value).__module__ != "typing":
            self.is_complete = False
        return type(value), name


def _attributes(names: Mapping[str, object]) -> list[tuple[str, object]]:
    return [(name, names[name]) for name in sorted(names) if name not in _BOOKKEEPING]


def _content(cell: CellType) -> tuple[object, ...]:
    try:
        return (cell.cell_contents,)
    except ValueError:  # the variable has no value yet
        return ()


def _code_parts(code: CodeType) -> tuple[object, ...]:
    """Leaves out the file and the line numbers, so that a new comment changes nothing."""
    counts = (code.co_argcount, code.co_posonlyargcount, code.co_kwonlyargcount, code.co_flags)
    names = (code.co_name, code.co_names, code.co_varnames, code.co_freevars, code.co_cellvars)
    return code.co_code, code.co_exceptiontable, code.co_consts, counts, names


def _looks_up_by_text(code: CodeType, steps: list[dis.Instruction]) -> bool:
    """Tells whether the code may reach globals or modules that it does not name."""
    called = {step.argval for step in steps if step.opname in ("LOAD_GLOBAL", "LOAD_NAME")}
    names = set(code.co_names)
    return bool(
        called & {"globals", "eval", "exec", "__import__"}
        or names & {"import_module", "run_path", "__globals__", "f_globals"}
        or names >= {"sys", "modules"}
    )
