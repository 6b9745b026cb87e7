"""Standard output and standard error that may be closed, full, or no longer read."""

import os
import sys
from collections.abc import Iterable
from typing import Any, TextIO

from rackwise.support.files import cannot_write


def guard_streams() -> None:
    """Makes a failure of standard output a `WriteError`, and ignores one of standard error.

    A reader that has left early, as `head` does, is no failure.
    """
    # A closed descriptor is filled, or the next file to be opened would receive what is printed.
    for descriptor, mode in ((0, os.O_RDONLY), (1, os.O_RDONLY), (2, os.O_WRONLY)):
        try:
            os.fstat(descriptor)
        except OSError:
            _point_at_nothing(descriptor, mode)
    sys.stdout = _Guarded(sys.stdout or os.fdopen(1, "w", closefd=False), is_needed=True)
    sys.stderr = _Guarded(sys.stderr or os.fdopen(2, "w", closefd=False), is_needed=False)


class _Guarded:
    """Stands in for a text stream. After a failure, the rest of the text is discarded."""

    def __init__(self, stream: TextIO, is_needed: bool) -> None:
        self._stream, self._is_needed = stream, is_needed

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            if text != "":  # libraries probe a stream with this, and would hide its failure
                self._stream.write(text)
        except OSError as error:
            self._give_up(error)
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        for line in lines:
            self.write(line)

    def flush(self) -> None:
        try:
            self._stream.flush()
        except OSError as error:
            self._give_up(error)

    def _give_up(self, error: OSError) -> None:
        _point_at_nothing(self._stream.fileno(), os.O_WRONLY)
        if self._is_needed and not isinstance(error, BrokenPipeError):
            raise cannot_write("Standard output", error) from None


def _point_at_nothing(descriptor: int, mode: int) -> None:
    opened = os.open(os.devnull, mode)
    if opened == descriptor:
        os.set_inheritable(descriptor, True)
    else:
        os.dup2(opened, descriptor)
        os.close(opened)
