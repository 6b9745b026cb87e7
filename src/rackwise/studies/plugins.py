"""A user's policy code: loading it, and telling whether it has changed."""

import inspect
import runpy
import sys
import traceback
from pathlib import Path

from rackwise.engine.policy import Policy
from rackwise.studies.run_store import digest
from rackwise.studies.sources import sources_of
from rackwise.support.errors import PolicyError
from rackwise.support.files import check_readable

_RUN_NAME = "rackwise_plugin"


def load_plugin(path: Path) -> dict[type[Policy], str]:
    """Runs the file, and gives its policies with the fingerprint of its source.

    Its classes belong to no importable module, so they travel by value, as do the modules beside
    it that it imports.
    """
    check_readable(path, "plugin", 1_000_000, "1 MB")
    folder = path.absolute().parent
    if str(folder) not in sys.path:
        sys.path.append(str(folder))
    try:
        names = runpy.run_path(str(path), run_name=_RUN_NAME)
    except Exception as error:
        raise PolicyError(f"{path} cannot be loaded: {describe(error)}") from error
    kinds = [
        kind
        for kind in dict.fromkeys(value for value in names.values() if isinstance(value, type))
        if issubclass(kind, Policy) and not kind.__module__.startswith("rackwise.")
    ]
    if not kinds:
        raise PolicyError(
            f"{path} defines no policy. Subclass one of rackwise.shuttle, .crane or .roaming."
        )
    sources = sources_of(path.absolute(), folder)
    _send_by_value(sources[1:])
    return dict.fromkeys(kinds, digest(*(source.read_bytes() for source in sources)))


def _send_by_value(sources: list[Path]) -> None:
    import cloudpickle

    files = set(map(str, sources))
    for module in list(sys.modules.values()):
        if inspect.ismodule(module) and vars(module).get("__file__") in files:
            cloudpickle.register_pickle_by_value(module)


def _sources_of_class(kind: type) -> list[Path]:
    file = Path(inspect.getfile(kind)).absolute()
    depth = kind.__module__.count(".") + (file.name == "__init__.py")
    return sources_of(file, file.parents[depth])


def fingerprint(policy: type[Policy] | Policy) -> str | None:
    """Of the files that define its class, and of an object's state. None if there are no files."""
    import cloudpickle

    kind = policy if isinstance(policy, type) else type(policy)
    own = [base for base in kind.__mro__[:-1] if not base.__module__.startswith("rackwise.")]
    try:
        sources = [file.read_bytes() for base in own for file in _sources_of_class(base)]
        state = b"" if isinstance(policy, type) else cloudpickle.dumps(policy.__getstate__())
    except Exception:  # a notebook's class has no file, and a state may not be picklable
        return None
    return digest(kind.__qualname__.encode(), state, *sources)


def describe(error: Exception) -> str:
    """The error, with the last line of the user's own code that it passed through."""
    ours = (str(Path(__file__).parents[1]), "src/rackwise/", "<")  # the second is compiled code
    frames = [
        f for f in traceback.extract_tb(error.__traceback__) if not f.filename.startswith(ours)
    ]
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"
