"""Opening files with clear errors, and writing them whole or not at all."""

import errno
import os
import secrets
import shutil
import stat
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from rackwise.support.errors import InputError, WriteError

PathLike = str | os.PathLike[str]
Paths = PathLike | Sequence[PathLike]

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
_OF_THE_DISK = (*_NO_ROOM, errno.EIO, errno.EROFS)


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
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise WriteError(f"{path} is not a regular file. Give a file name to write to.")
        if is_read_only(path):
            raise WriteError(f"{path} is read-only. Allow writing to it, or choose another name.")
    except FileNotFoundError:
        pass
    except OSError as error:
        raise cannot_write(path, error) from None
    with scratch_file(path) as probe:
        probe.write_bytes(b"0")  # a full disk still takes an empty file


def is_read_only(path: Path) -> bool:
    """Tells whether a file or folder is protected. Its mode binds the superuser too."""
    if os.name == "nt" and path.is_dir():  # there, the flag of a folder protects nothing
        return False
    may_write = path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH)
    return not (may_write and os.access(path, os.W_OK))


def cannot_write(target: object, error: OSError) -> WriteError:
    """Returns the error that tells a user why the target cannot be written, and what to do."""
    if isinstance(error, WriteError):
        return error
    mend = "Free some space, or write" if error.errno in _NO_ROOM else "Write"
    return WriteError(f"{target} cannot be written: {error.strerror or error}. {mend} elsewhere.")


def check_distinct(target: PathLike | None, *others: PathLike | None) -> None:
    """Refuses to write over a file that the same command reads or writes, under any name."""
    for other in others:
        if target and other and _is_same_file(target, other):
            raise InputError(f"{target} is in use by this command. Write to another file.")


def _is_same_file(first: PathLike, second: PathLike) -> bool:
    try:
        return Path(first).samefile(second)
    except OSError:
        return _behind_links(first) == _behind_links(second)


def _behind_links(path: PathLike) -> Path:
    """Follows symbolic links. Unlike `Path.resolve`, it does not fail on a loop."""
    return Path(os.path.realpath(path))


@contextmanager
def scratch_file(target: Path) -> Iterator[Path]:
    """Gives an empty file on the target's disk, and removes it afterwards.

    If that disk fails or fills up within the block, the error names the target.
    """
    folder = _behind_links(target).parent
    scratch = folder / f".rackwise-{secrets.token_hex(6)}.part"
    try:
        try:
            if folder.is_dir() and is_read_only(folder):
                raise PermissionError(errno.EACCES, "Its folder is read-only")
            scratch.touch()
        except OSError as error:
            raise WriteError(
                f"{target} cannot be written: {error.strerror}. Check the folder {folder}."
            ) from None
        yield scratch
    except OSError as error:
        if error.errno in _OF_THE_DISK:
            raise cannot_write(target, error) from None
        raise
    finally:
        with suppress(OSError):
            scratch.unlink()


@contextmanager
def whole_file(target: Path) -> Iterator[Path]:
    """Gives a path to write to. The target gets its content only if the block ends well.

    A target that exists keeps its links, its owner and its permissions.
    """
    check_writable(target)
    real = _behind_links(target)
    with scratch_file(target) as scratch:
        if real.exists():  # so that the new content of a private file is private from the start
            with suppress(OSError):
                scratch.chmod(stat.S_IMODE(real.stat().st_mode) | stat.S_IWUSR)
        yield scratch
        try:
            if not real.exists() or _make_alike(scratch, real):
                scratch.replace(real)
            else:
                _copy_into(scratch, real)
        except OSError as error:
            raise cannot_write(target, error) from None


def _make_alike(new: Path, old: Path) -> bool:
    """Gives the new file the old one's owner and rights. Tells whether it can replace it."""
    wanted, present = old.stat(), new.stat()
    if wanted.st_nlink > 1:
        return False
    try:
        if (present.st_uid, present.st_gid) != (wanted.st_uid, wanted.st_gid):
            os.chown(new, wanted.st_uid, wanted.st_gid)
    except OSError:
        return False
    with suppress(OSError):  # some file systems have no permissions
        shutil.copystat(old, new)
        os.utime(new)
    return True


def _copy_into(new: Path, old: Path) -> None:
    """Overwrites a file in place. It is lengthened first, so a full disk leaves it as it was."""
    length = old.stat().st_size
    try:
        _copy_from(length, new, old)
    except BaseException:
        os.truncate(old, length)
        raise
    try:
        _copy_from(0, new, old)
    except KeyboardInterrupt:  # the old content is partly gone, so the copy must be finished
        _copy_from(0, new, old)
        raise


def _copy_from(start: int, new: Path, old: Path) -> None:
    with new.open("rb") as source, old.open("r+b") as sink:
        source.seek(start)
        sink.seek(start)
        shutil.copyfileobj(source, sink)
        sink.truncate()


def write_text(target: Path, text: str) -> None:
    with whole_file(target) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="")
