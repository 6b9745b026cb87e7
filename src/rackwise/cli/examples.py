"""The files that `init` writes."""

import re
import tomllib
from pathlib import Path

from rackwise.orders.generated import generated_text
from rackwise.scenario.settings import as_toml
from rackwise.systems.registry import (
    example,
    example_brief_text,
    example_options_text,
    parse_scenario,
)

_HEADING = """\
# An example scenario. The prices under [cost] are placeholders: put in your supplier's.
# A bare number has the unit in brackets. Text with a unit works too: "550 mm", "240 m/min".
"""
_AT_A_RATE = """\
rate = 400                # lines in a working hour; or in its place: orders = "export.csv"
order_lines = 3
"""


def example_text(name: str) -> str:
    """Returns an example that needs no other file."""
    if name == "brief":
        return re.sub(r"(?m)^orders = .*\ngrowth = .*\n", _AT_A_RATE, example_brief_text())
    return example_options_text() if name == "options" else _HEADING + example(name).to_toml()


def example_files(name: str, path: Path) -> dict[Path, str]:
    """Returns the example, and beside it a brief's orders or the scenarios of its options."""
    if name == "brief":
        orders = path.with_name(f"{path.stem}-orders.csv")
        text = example_brief_text().replace('"generated-orders.csv"', as_toml(orders.name))
        return {orders: generated_text(), path: text}
    beside = {}

    def set_apart(table: re.Match[str]) -> str:
        scenario = parse_scenario({"format": 1} | tomllib.loads(table[1]), {}, "")
        file = path.with_name(f"{path.stem}-{scenario.system}.toml")
        beside[file] = _HEADING + scenario.to_toml()
        return f"scenario = {as_toml(file.name)}\n"

    text = re.sub(r"\n\[options\.scenario\]\n((?:.+\n)+)", set_apart, example_text(name))
    return {**beside, path: text}
