"""How the keys of scenarios and briefs appear in forms: their labels, and their headings."""

from collections.abc import Iterable, Mapping

from rackwise.report.labels import key_label, known_settings
from rackwise.report.words import unit_label
from rackwise.scenario.brief import Brief
from rackwise.scenario.reading import FILE_KEYS, ITEMS_KEY
from rackwise.scenario.sections import READING_KEYS
from rackwise.scenario.settings import Setting, settings_of
from rackwise.systems.catalogue import Entry, shared_entry
from rackwise.systems.protocol import Decision
from rackwise.systems.registry import SYSTEMS, find_system
from rackwise.systems.warehouse.decisions import FLOW_DECISIONS
from rackwise.web.messages import CatalogueEntry, FormField, StudyForm

_DEVICES = "Vehicles, lifts and pickers"  # A section that no heading lists is a system's own.
_HEADINGS = {
    "Rack": ("rack", "floor"),
    _DEVICES: (),
    "Demand": ("demand", "estimate"),
    "Control rules": ("control", "switching"),
    "Workstations and conveyor": ("workstations", "release", "conveyor"),
    "Stock": ("stock", "needs"),
    "Working time": ("shifts",),
    "Hall": ("site", "clearances"),
    "Costs": ("cost",),
    "Simulation run": ("run",),
}
# The keys of a system's example are common too.
_COMMON = ("workstations.count", "demand.growth", "rack.layout", ITEMS_KEY)


def field_of(found: Setting, decisions: Iterable[Decision] = (), is_set: bool = False) -> FormField:
    rules = {
        decision.setting: [rule.name for rule in decision.rules]
        for decision in (*decisions, *FLOW_DECISIONS)
    }
    label = key_label(found.key)
    return FormField.model_validate(
        vars(found)
        | {
            "label": label if label.startswith("kW") else label[0].upper() + label[1:],
            "unit": unit_label(found.unit),
            "choices": rules.get(found.key, found.choices),
            "is_common": is_set or found.key in _COMMON,
        }
    )


def grouped(sections: Iterable[str]) -> dict[str, list[str]]:
    """Returns the sections under each heading that has any."""
    heading_of = {section: heading for heading, own in _HEADINGS.items() for section in own}
    groups: dict[str, list[str]] = {heading: [] for heading in _HEADINGS}
    for section in sections:
        groups[heading_of.get(section.partition(".")[0], _DEVICES)].append(section)
    return {heading: own for heading, own in groups.items() if own}


def study_form() -> StudyForm:
    """Returns the fields of a brief, with those of its prices and of its order file's reading."""
    own = [
        found
        for key, found in settings_of(Brief).items()
        if "." in key and not key.startswith("options.")
    ]
    reading = tuple(f"demand.{name}" for name in READING_KEYS)
    others = [f for key, f in known_settings().items() if key.startswith((*reading, "cost."))]
    fields = [field_of(f) for f in (*own, *others) if f.key not in FILE_KEYS or f.key == ITEMS_KEY]
    loads = settings_of(Brief)["needs.load"].choices
    return StudyForm(fields=fields, catalogue={load: _catalogue(load) for load in loads})


def _catalogue(load: str) -> dict[str, CatalogueEntry]:
    catalogues: Mapping[str, Mapping[str, Entry]] = {n: find_system(n).catalogue for n in SYSTEMS}
    entries = {name: own[load] for name, own in catalogues.items() if load in own}
    return {name: _entry(each) for name, each in (entries | {"all": shared_entry(load)}).items()}


def _entry(entry: Entry) -> CatalogueEntry:
    figures = entry.figures.items()
    return CatalogueEntry(
        name=entry.name,
        figures={key: each.value for key, each in figures if isinstance(each.value, int | float)},
        ranges={key: (each.low, each.high) for key, each in figures if each.low and each.high},
    )
