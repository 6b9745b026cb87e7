"""The files that `init` writes."""

import re
import tomllib
from pathlib import Path

from rackwise.systems.registry import example, example_brief_text, parse_scenario

_HEADING = """\
# An example scenario. The prices under [cost] are placeholders: put in your supplier's.
# A bare number has the unit in brackets. Text with a unit works too: "550 mm", "240 m/min".
"""


def example_text(system: str) -> str:
    """A brief has its scenarios within it."""
    return example_brief_text() if system == "brief" else _HEADING + example(system).to_toml()


def example_files(system: str, path: Path) -> dict[Path, str]:
    """A brief's scenarios become files beside it, with all their keys explained."""
    from rackwise.scenario.settings import as_toml

    files = {}

    def set_apart(table: re.Match[str]) -> str:
        scenario = parse_scenario({"format": 1} | tomllib.loads(table[1]), {}, "")
        file = path.with_name(f"{path.stem}-{scenario.system}.toml")
        files[file] = _HEADING + scenario.to_toml()
        return f"scenario = {as_toml(file.name)}\n"

    text = re.sub(r"\n\[options\.scenario\]\n((?:.+\n)+)", set_apart, example_text(system))
    return {**files, path: text}
