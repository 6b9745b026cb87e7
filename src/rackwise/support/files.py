"""Opening files with clear errors, and writing them whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from rackwise.support.errors import InputError

PathLike = str | os.PathLike[str]


def check_readable(path: Path, kind: str, most_bytes: int, limit: str) -> None:
    """Refuses a file that is missing, unreadable, empty or too large."""
    try:
        if not path.exists():
            raise InputError(f"{path}: there is no such file. Check the path of the {kind}.")
        if not path.is_file():
            raise InputError(f"{path} is not a regular file. Give the path of the {kind}.")
        path.open("rb").close()
        size = path.stat().st_size
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from None
    if size == 0:
        raise InputError(f"{path} is empty. Check that the {kind} was saved.")
    if size > most_bytes:
        raise InputError(f"{path} has {size:,} bytes. The limit for a {kind} is {limit}.")


def check_writable(path: Path) -> None:
    """Refuses a target early, before the work whose result it is to hold."""
    with scratch_file(path):
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a regular file. Give a file name to write to.")


def check_distinct(target: PathLike | None, *others: PathLike | None) -> None:
    """Refuses to write over a file that the same command reads or writes."""
    for other in others:
        if target and other and Path(target).resolve() == Path(other).resolve():
            raise InputError(f"{target} is in use by this command. Write to another file.")


@contextmanager
def scratch_file(target: Path) -> Iterator[Path]:
    """An empty file beside the target, removed afterwards."""
    scratch = target.parent / f".rackwise-{secrets.token_hex(6)}.part"
    try:
        try:
            scratch.touch()
        except OSError as error:
            raise InputError(
                f"{target} cannot be written: {error.strerror}. Check the folder {target.parent}."
            ) from None
        yield scratch
    finally:
        if scratch.is_file():
            scratch.unlink()


@contextmanager
def whole_file(target: Path) -> Iterator[Path]:
    """A path to write to. It takes the target's place only if the block ends well."""
    check_writable(target)
    with scratch_file(target) as scratch:
        yield scratch
        scratch.replace(target.resolve() if target.is_symlink() else target)


def write_text(target: Path, text: str) -> None:
    with whole_file(target) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
