"""A user's policy code: loading it, and telling whether it has changed."""

import inspect
import runpy
import sys
import traceback
from pathlib import Path

from rackwise.engine.policy import Policy
from rackwise.studies.run_store import digest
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
    sources = [path, *_modules_beside(folder, names)]
    return dict.fromkeys(kinds, digest(*(source.read_bytes() for source in sources)))


def _modules_beside(folder: Path, names: dict[str, object]) -> list[Path]:
    """The files of those that the names lead to, however indirectly."""
    import cloudpickle

    found: dict[str, Path] = {}
    values = list(names.values())
    while values:
        value = values.pop()
        name = value.__name__ if inspect.ismodule(value) else getattr(value, "__module__", None)
        module = sys.modules.get(name) if isinstance(name, str) and name not in found else None
        file = Path(getattr(module, "__file__", None) or "/")
        home = folder / str(name).partition(".")[0]
        if (
            module
            and file.suffix == ".py"
            and (file.with_suffix("") == home or home in file.parents)
        ):
            found[str(name)] = file
            cloudpickle.register_pickle_by_value(module)
            values += vars(module).values()
    # A plain value, such as a number, does not tell which module it came from.
    others = {
        name: folder / f"{name}.py"
        for name, module in list(sys.modules.items())
        if getattr(module, "__file__", None) == str(folder / f"{name}.py")
    }
    return [file for _, file in sorted((others | found).items())]


def fingerprint(policy: type[Policy] | Policy) -> str | None:
    """Of the files that define its class, and of an object's state. None if there are no files."""
    import cloudpickle

    kind = policy if isinstance(policy, type) else type(policy)
    own = [base for base in kind.__mro__[:-1] if not base.__module__.startswith("rackwise.")]
    try:
        sources = [Path(inspect.getfile(base)).read_bytes() for base in own]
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
