"""Sending a user's policy to another process, so that the same code runs there as here.

A worker first imports the policy's modules by name, which works whatever they hold. If that gives
another fingerprint, because a file was edited or a value was set after the import, it takes a copy
of the code and the values that the study has in memory.
"""

import functools
import io
import pickle
import secrets
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import ModuleType
from typing import Any
from weakref import WeakValueDictionary

import cloudpickle

from rackwise.engine.policy import Policy
from rackwise.studies.policies.fingerprints import Fingerprint, fingerprint_of
from rackwise.studies.policies.ownership import Ownership

Source = type[Policy] | Policy

_PACKING = threading.Lock()
_CACHED_FUNCTION = type(functools.cache(len))
_OF_THE_CACHE = ("__wrapped__", "cache_parameters")
_PACKED_HERE: "WeakValueDictionary[str, Traveller]" = WeakValueDictionary()
_IS_SAME_BY_NAME: dict[str, bool] = {}  # by a traveller's token


class Traveller:
    """Holds a policy. In a pickle it stands for that policy, and is unpickled as it."""

    def __init__(self, source: Source, fingerprint: Fingerprint) -> None:
        self.source, self._fingerprint, self._token = source, fingerprint, secrets.token_hex(16)
        self._pickles: tuple[bytes | None, bytes | None] | None = None
        _PACKED_HERE[self._token] = self

    def __reduce__(self) -> tuple[Any, ...]:
        with _PACKING:
            if self._pickles is None:
                self._pickles = self._pack()
        return _arrive, (self._token, self._fingerprint.digest, *self._pickles)

    def _pack(self) -> tuple[bytes | None, bytes | None]:
        """Returns the pickle by name and the copy. Either may be impossible, but not both."""
        copy = None
        with suppress(Exception):
            copy = _copy_of(self.source, self._fingerprint)
        try:
            return cloudpickle.dumps(self.source), copy
        except Exception:
            if copy is None:
                raise
            return None, copy


def _arrive(token: str, digest: str, by_name: bytes | None, copy: bytes | None) -> Any:
    # Unpickling a copy in the process that made it would overwrite the methods of the original.
    if original := _PACKED_HERE.get(token):
        return original.source
    if by_name and (copy is None or _IS_SAME_BY_NAME.get(token, True)):
        try:
            source = pickle.loads(by_name)
            if _IS_SAME_BY_NAME.get(token) or fingerprint_of(source).digest == digest:
                _IS_SAME_BY_NAME[token] = True
                return source
        except Exception:
            if copy is None:
                raise
    _IS_SAME_BY_NAME[token] = False
    if copy is None:
        raise pickle.UnpicklingError(
            "its module was edited or its values were changed after the import, and it holds"
            " something that cannot be copied"
        )
    source, modules, inherited = pickle.loads(copy)
    sys.modules.update(modules)
    for name, value in inherited.items():
        setattr(_class_of(source), name, value)
    return source


def _class_of(source: Source) -> type:
    return source if isinstance(source, type) else type(source)


def _copy_of(source: Source, fingerprint: Fingerprint) -> bytes:
    """Pickles the policy, the modules that it imports late, and what it inherits from libraries."""
    kind = _class_of(source)
    ownership = Ownership(kind)
    modules = {name: sys.modules[name] for name in fingerprint.late_imports}
    inherited = {
        name: value
        for name, value in ownership.inherited_values()
        if getattr(kind, name, None) is value
    }
    with _by_value(fingerprint.modules), io.BytesIO() as file:
        _Copier(file, ownership, fingerprint.names).dump((source, modules, inherited))
        return file.getvalue()


@contextmanager
def _by_value(names: frozenset[str]) -> Iterator[None]:
    """Makes cloudpickle copy the functions and classes of these modules, within the block."""
    names -= cloudpickle.list_registry_pickle_by_value()
    modules = {sys.modules[name] for name in names if name in sys.modules}
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


class _Copier(cloudpickle.Pickler):  # type: ignore[misc]
    """Also copies modules that import each other, and functions behind `functools.cache`."""

    def __init__(self, file: io.BytesIO, ownership: Ownership, names: frozenset[str]) -> None:
        super().__init__(file)
        self._own, self._names = ownership, names | {"__file__", "__package__", "__path__"}

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, ModuleType) and self._own.has_module(value.__name__):
            used = {name: each for name, each in vars(value).items() if name in self._names}
            return ModuleType, (value.__name__,), used
        if type(value) is _CACHED_FUNCTION and self._own.has_module(value.__module__):
            own = {k: v for k, v in vars(value).items() if k not in _OF_THE_CACHE}
            return _cached, (value.__wrapped__, value.cache_parameters()), own
        if type(value) is functools.cached_property:  # it holds a lock
            return functools.cached_property, (value.func,), {"attrname": value.attrname}
        return super().reducer_override(value)


def _cached(function: Callable[..., object], options: dict[str, Any]) -> object:
    return functools.lru_cache(**options)(function)
