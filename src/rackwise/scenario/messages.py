"""Pydantic's complaints, reworded to name the key, the value and the mend."""

from collections.abc import Mapping
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from rackwise.scenario.settings import Section, Setting, as_toml, flatten, settings_of
from rackwise.support.errors import did_you_mean, shorten

_MOST_SHOWN = 8
_FLEETS = {"count": "per_aisle", "per_aisle": "count"}


def explain(
    error: ValidationError, model: type[Section], data: Mapping[str, Any], source: str
) -> str:
    """One line for each faulty key. Unknown keys come first: a typo also causes other faults."""
    known, given = settings_of(model), flatten(data)
    details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
    lines = [_describe(detail, known, given) for detail in details]
    prefix = f"{source}: " if source else ""
    return "\n".join(prefix + line for line in list(dict.fromkeys(lines))[:_MOST_SHOWN])


def _describe(detail: ErrorDetails, known: Mapping[str, Setting], given: Mapping[str, Any]) -> str:
    path = [part for part in detail["loc"] if isinstance(part, str)]
    place = ".".join(path)
    if detail["type"] == "extra_forbidden":
        key = next((key for key in given if key.startswith(f"{place}.")), place)
        return _unknown(key, known, given)
    # Past the key, the path goes on into the members of a union.
    key = next((k for n in range(len(path)) if (k := ".".join(path[: n + 1])) in known), "")
    reason = str(detail["ctx"]["error"]) if detail["type"] == "value_error" else ""
    if not key:
        inside = [k for k in known if k.startswith(f"{place}.")]
        needed = " and ".join(k for k in inside if known[k].is_required)
        if detail["type"] == "missing":
            return f"[{place}] is missing. Add it, with {needed}."
        return reason or f"{place} is a section. Give its keys, such as {inside[0]}."
    if detail["type"] == "missing" and place == key:
        return f"{key} is missing. Give {known[key].allowed}."
    if reason and isinstance(detail["input"], Mapping):
        return f"{key} {reason}"
    value = shorten(as_toml(given.get(key, detail["input"])))
    unit = f" The unit is {known[key].unit}." if known[key].unit else ""
    return f"{key} = {value} {reason or f'is not allowed. Give {known[key].allowed}.{unit}'}"


def _unknown(key: str, known: Mapping[str, Setting], given: Mapping[str, Any]) -> str:
    section, _, name = key.rpartition(".")
    siblings = [k for k in known if k.rpartition(".")[0] == section]
    namesakes = [k for k in known if k.rpartition(".")[2] == name]
    typo = did_you_mean(name, (k.rpartition(".")[2] for k in siblings))
    if typo:
        hint = typo.replace("mean ", f"mean {section}." if section else "mean ")
    elif name in _FLEETS and (other := f"{section}.{_FLEETS[name]}") in known:
        hint = f" Did you mean {other}? count is over the whole system, per_aisle in each aisle."
    elif len(namesakes) == 1:
        hint = f" Did you mean {namesakes[0]}?"
    elif section and siblings:
        hint = f" [{section}] has: {', '.join(k.rpartition('.')[2] for k in siblings)}."
    else:
        sections = ", ".join(sorted({k.partition(".")[0] for k in known if "." in k}))
        hint = did_you_mean(key, namesakes or known) or f" Its sections are: {sections}."
    owner = f"the {given.get('system')} system" if "system" in known else "a brief"
    return f"{shorten(key)} is not a setting of {owner}.{hint}"
