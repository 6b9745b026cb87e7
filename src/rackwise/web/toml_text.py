"""Plain data as the text of a TOML file."""

import json
import re
from collections.abc import Collection, Mapping
from typing import Any

from rackwise.scenario.settings import as_toml
from rackwise.support.errors import InputError


def toml_of(data: Mapping[str, Any]) -> str:
    """Returns a file with a table for each section, within which the keys are dotted."""
    plain, tables = {}, []
    for name, value in data.items():
        if name == "catalogue" and isinstance(value, Mapping) and _are_tables(value.values()):
            tables += [[f"[{name}.{_name(own)}]", *_lines(each)] for own, each in value.items()]
        elif isinstance(value, Mapping):
            tables.append([f"[{_name(name)}]", *_lines(value)])
        elif isinstance(value, list) and _are_tables(value):
            tables += [[f"[[{_name(name)}]]", *_lines(each)] for each in value]
        else:
            plain[name] = value
    return "\n\n".join("\n".join(lines) for lines in (_lines(plain), *tables) if lines) + "\n"


def _are_tables(values: Collection[object]) -> bool:
    return len(values) > 0 and all(isinstance(each, Mapping) for each in values)


def inline(value: object) -> str:
    """Returns a value on one line."""
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_lines(value))} }}" if value else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(inline, value))}]"
    if isinstance(value, str):  # TOML also forbids the delete character and half a surrogate pair.
        text = json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
        return text.encode("utf-8", "replace").decode()
    if value is None:
        raise InputError("A list or a table holds null, which a brief cannot. Leave it out.")
    return as_toml(value)


def _lines(table: Mapping[str, Any], prefix: str = "") -> list[str]:
    lines = []
    for name, value in table.items():
        key = prefix + _name(name)
        if isinstance(value, Mapping) and not all(each[:1].isdigit() for each in value):
            lines += _lines(value, f"{key}.")
        else:
            lines.append(f"{key} = {inline(value)}")
    return lines


def _name(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else inline(name)
