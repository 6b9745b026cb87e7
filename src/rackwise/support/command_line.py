"""The words of a command, for a report that tells how to get its answer again."""

from collections.abc import Iterator, Mapping
from pathlib import PurePath


def file_name(source: object, otherwise: str) -> str:
    """A file's folder is not for a client to see."""
    return PurePath(source).name if isinstance(source, str | PurePath) else otherwise


def option_words(columns: Mapping[str, str], **options: object) -> Iterator[str]:
    for role, name in columns.items():
        yield from ("--column", f"{role}={name}")
    for name, value in options.items():
        if value is not None and value is not False:
            yield f"--{name.replace('_', '-')}"
            yield from () if value is True else (str(value),)
