"""A scenario as a commented file."""

import re
import textwrap

from rackwise.scenario.settings import Section, Setting, as_toml, flatten, settings_of

_LAST_SECTIONS = (
    *("stations", "workstations", "release", "conveyor", "stock", "shifts"),
    *("demand", "demand.columns", "estimate", "cost", "run", "site", "clearances", "needs"),
)
_COMMENT_COLUMN = 28
_NOT_LITERAL = r"'''|'$|[\x00-\x08\x0b-\x1f\x7f]"  # This cannot stand between triple quotes.


def by_section(model: type[Section]) -> dict[str, list[Setting]]:
    """The model's settings in the order of a file: the system's own, then the shared ones."""
    sections: dict[str, list[Setting]] = {}
    for found in settings_of(model).values():
        sections.setdefault(found.key.rpartition(".")[0], []).append(found)
    last = [section for section in _LAST_SECTIONS if section in sections]
    return {name: sections[name] for name in [*(s for s in sections if s not in last), *last]}


def commented_toml(scenario: Section, with_defaults: bool = True) -> str:
    """Keys that were given are set. The others appear as comments, with their defaults."""
    given = flatten(scenario.model_dump(exclude_unset=True, exclude_none=True))
    blocks = []
    for section, settings in by_section(type(scenario)).items():
        settings = [found for found in settings if with_defaults or found.key in given]
        if not settings:
            continue
        lines = [f"[{section}]"] if section else []
        if getattr(scenario, section, "") is None:  # a section that may be left out whole
            lines = [f"# [{section}]"]
        for found in settings:
            lines += _lines(found, given.get(found.key))
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks) + "\n"


def _lines(found: Setting, value: object) -> list[str]:
    name = found.key.rpartition(".")[2]
    comment = found.meaning + (f" [{found.unit}]" if found.unit else "")
    if value is None:
        start = f"# {name}"
        comment += "" if found.is_required else f". Default: {found.default}"
    elif isinstance(value, str) and "\n" in value and not re.search(_NOT_LITERAL, value):
        return [*_lines(found, None), f"{name} = '''\n{value}'''"]
    else:
        start = f"{name} = {as_toml(value)}"
    parts = textwrap.wrap(comment, 98 - _COMMENT_COLUMN, break_on_hyphens=False)
    starts = [start] + [""] * (len(parts) - 1)
    return [f"{s:<{_COMMENT_COLUMN - 1}} # {part}" for s, part in zip(starts, parts, strict=True)]
