"""A user's policy code: loading it, and describing its errors."""

import runpy
import sys
import traceback
from pathlib import Path

from rackwise.engine.policy import Policy
from rackwise.support.errors import PolicyError
from rackwise.support.files import check_readable

_RUN_NAME = "rackwise_plugin"


def load_plugin(path: Path) -> list[type[Policy]]:
    """Runs the file, and returns its policy classes. It may import the modules beside it."""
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
    return kinds


def describe(error: Exception) -> str:
    """Returns the error, with the last line of the user's own code that it passed through."""
    ours = (str(Path(__file__).parents[1]), "src/rackwise/", "<")  # the second is compiled code
    frames = [
        f for f in traceback.extract_tb(error.__traceback__) if not f.filename.startswith(ours)
    ]
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"
