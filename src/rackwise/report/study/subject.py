"""A design study as its report sees it: with names for a client, and marks on placeholders."""

import re
from collections.abc import Mapping
from functools import cached_property
from itertools import filterfalse, takewhile
from typing import Any

from rackwise.report.hall.model import Hall, hall_of
from rackwise.report.labels import key_label, without_keys
from rackwise.report.pages.design import ForAClient
from rackwise.report.study.grids import Amount, cash, exact, exact_share
from rackwise.report.words import capital, spoken
from rackwise.results.candidates import Miss
from rackwise.results.proposals import Change, Proposal
from rackwise.results.warehouse_design import WarehouseDesign, listed
from rackwise.scenario.settings import as_toml
from rackwise.studies.design.whole.backing import Backing
from rackwise.studies.design.whole.technologies import FROM_THE_BRIEF
from rackwise.systems.catalogue import POWERS

# These say which need a design fails. Any other is named by its key's label.
_FAILS = {
    "site.length": "The hall is too short",
    "site.width": "The hall is too narrow",
    "site.height": "The hall is too low",
    "needs.loads": "The stock does not fit",
    "needs.slots": "The stock does not fit",
    "needs.on_time": "Too many orders are late",
    "needs.orders": "It cannot keep up with the orders",
    "needs.rate": "It cannot keep up with the rate",
    "needs.cycle_time": "It is too slow",
    "demand.acceptable_wait": "The wait in the worst hour is too long",
}


class Subject:
    def __init__(self, design: WarehouseDesign) -> None:
        self.design, self.currency = design, design.currency
        self.brief: Mapping[str, Any] = design.brief
        self.needs: Mapping[str, Any] = design.brief["needs"]
        self.backing: Backing = design._backing or Backing()
        self.wording = ForAClient(design)
        self._own_names = {option.get("name") for option in design.brief["options"]}

    @property
    def title(self) -> str:
        return str(self.brief.get("project", {}).get("name") or "Design study")

    @property
    def best(self) -> Proposal:
        return self.design.candidates[0]

    @property
    def objective(self) -> str:
        return self.design._objective

    @cached_property
    def hall(self) -> Hall | None:
        """The first candidate in its hall, or the design that came nearest if there is none."""
        scenario = self.best.scenario if self.design.candidates else self.backing.nearest
        return None if scenario is None else hall_of(scenario)

    @property
    def warnings(self) -> list[str]:
        """The study's warnings for a client. Those on how the order file was read come last."""
        of_the_file = self.backing.orders.notes if self.backing.orders else ()
        return list(map(_for_a_client, sorted(self.design.warnings, key=of_the_file.__contains__)))

    @property
    def cautions(self) -> list[str]:
        """The same without the remarks on how the first design runs, which can wait."""
        remarks = map(_for_a_client, self.best.warnings if self.design.candidates else ())
        return list(filterfalse(set(remarks).__contains__, self.warnings))

    def name(self, option: str) -> str:
        """Returns what to call a technology within a sentence."""
        return self.wording.option(option)

    def heading(self, option: str) -> str:
        """Returns the same where it stands alone. A name that the user gave is kept as it is."""
        name = self.name(option)
        return name if name in self._own_names else capital(name)

    def cost(self, candidate: Proposal, name: str) -> Amount:
        return cash(candidate.metrics[name].value, is_marked(candidate, name))

    def in_words(self, settings: Mapping[str, Any]) -> str:
        """Returns a design's settings, as in "3 aisles, 12 tiers and 4 shuttles per aisle"."""
        return listed([_setting(key, value) for key, value in settings.items()])

    def why_not(self, miss: Miss) -> str:
        """Returns in sentences which need a design fails, and by how much."""
        need = _FAILS.get(miss.need) or f"It misses the {key_label(miss.need)}"
        reason = without_keys(miss.reason).replace("_", " ").replace("site's", "hall's")
        return f"{need}. The nearest design has {self.in_words(miss.settings)}. {capital(reason)}."

    def change(self, change: Change) -> str:
        what = re.sub(r" \([a-z_.]+ = [^()]*\)$", "", change.what)
        what = what.replace("with a site that", "with a hall that")
        section, _, name = (change.key or "").partition(".")
        if (now := self.brief.get(section, {}).get(name)) is None:
            return what
        unit = " m" if section == "site" else ""
        return f"{what} in place of {exact_share(now) if name == 'on_time' else exact(now)}{unit}"


def _for_a_client(warning: str) -> str:
    """Returns a warning up to where it starts to tell an engineer what to set."""
    first, *others = re.split(r"(?<=[^.]\.) (?=[A-Z-])", warning)

    def is_plain(text: str) -> bool:
        return without_keys(text) == text and not re.search(r"--[a-z]|the field \u201c", text)

    return " ".join([without_keys(first), *takewhile(is_plain, others)])


def is_placeholder(candidate: Proposal, key: str) -> bool:
    """Returns whether a figure is the catalogue's, and not one that the user has given."""
    return bool(candidate.figures.get(key, {}).get("source", FROM_THE_BRIEF) != FROM_THE_BRIEF)


def is_marked(candidate: Proposal, cost: str) -> bool:
    """Returns whether a cost, or a part of the annual cost, rests on a placeholder."""
    buys = candidate.has_placeholder_prices
    running = {
        "wages": ("cost.wage_per_hour", "cost.picker_per_year"),
        "floor": ("cost.floor_per_year",),
        "maintenance": ("cost.maintenance",),
        "energy": ("cost.energy_per_kwh", *POWERS),
        "capital": ("cost.years", "cost.interest"),
    }
    if cost == "investment":
        return buys
    if cost in running:
        is_generic = any(is_placeholder(candidate, key) for key in running[cost])
        return is_generic or (buys and cost in ("capital", "maintenance"))
    parts = candidate.annual_cost_by_part
    return any(is_marked(candidate, part) for part in running if parts.get(part))


def _setting(key: str, value: Any) -> str:
    label = key_label(key)
    if key == "rack.depth":
        return {1: "single-deep racks", 2: "double-deep racks"}.get(value, f"racks {value} deep")
    if type(value) is int and re.match(r"\w+s\b", label):
        one = re.sub(r"s\b", "", label, count=1)
        return f"{value:,} {one if value == 1 else label}"
    return f"{spoken(label)} {as_toml(value)}"
