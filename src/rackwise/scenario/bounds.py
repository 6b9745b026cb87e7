"""Refusing input that is nested too deeply, or whose numbers are too long, to be handled at all."""

import re
from collections.abc import Mapping

from rackwise.support.errors import InputError, shorten

_DEEPEST = 32  # levels of tables and lists; the deepest setting of a brief has fewer than ten
_MOST_BITS = 1000  # a longer whole number is beyond the range of a float
_STRING_OR_COMMENT = re.compile(
    r'''"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}'''
    r"""|'''(?:[^']|'(?!''))*+'{0,5}"""
    r"""|"(?:[^"\\\n]|\\.)*+"?|'[^'\n]*+'?|#[^\n]*+""",
    re.DOTALL,
)
_LONG_KEY = re.compile(rf"(?<![\w-])(?:[\w-]++[ \t]*+\.[ \t]*+){{{_DEEPEST}}}")


def check_dotted_keys(toml: str, source: str) -> None:
    """Refuses a key of very many parts before it is parsed, which would take gigabytes."""
    if found := _LONG_KEY.search(_STRING_OR_COMMENT.sub("_", toml)):
        check_depth(found[0], _DEEPEST + 1, source)


def check_depth(key: str, depth: int, source: str) -> None:
    if depth > _DEEPEST:
        raise InputError(
            f"{_place(key, source)} is nested more than {_DEEPEST} levels deep. No setting is:"
            " check its dots and brackets."
        )


def check_bounds(data: object, source: str, key: str = "", depth: int = 0) -> None:
    """Checks plain data, in which each dot of a key counts as a level."""
    check_depth(key, depth, source)
    if isinstance(data, int) and data.bit_length() > _MOST_BITS:
        raise InputError(f"{_place(key, source)} has over 300 digits. Give a smaller number.")
    if isinstance(data, list | tuple):
        for item in data:
            check_bounds(item, source, key, depth + 1)
    elif isinstance(data, Mapping):
        for name, value in data.items():
            inner = f"{key}.{name}" if key else str(name)
            check_bounds(value, source, inner, depth + 1 + str(name).count("."))


def _place(key: str, source: str) -> str:
    return f"{source}: {shorten(key)}" if source else shorten(key)
