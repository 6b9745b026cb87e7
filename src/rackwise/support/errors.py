"""The errors that a user can mend."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Bad input. The message names the place, the value and the mend."""


class PolicyError(InputError):
    """A user's policy failed, or made a choice that is not allowed."""


class WriteError(InputError, OSError):
    """A file, the store of runs or standard output cannot be written."""


class StallError(RuntimeError):
    """A run came to a standstill. The message names who waits for whom."""


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Returns a sentence to append to a message, or nothing when no known word is close."""
    by_lower = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower(), by_lower, n=1, cutoff=0.72)
    return f" Did you mean {by_lower[close[0]]}?" if close else ""


def shorten(text: str, length: int = 60) -> str:
    return text if len(text) <= length else text[: length - 3] + "..."
