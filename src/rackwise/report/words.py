"""Metrics and settings in a client's words."""

import re

from rackwise.results.metrics import find_kind
from rackwise.results.result import Metric
from rackwise.studies.simulate.peak import cause_label
from rackwise.support.tables import decimals_for


def spoken(name: str) -> str:
    """Returns a name in words, with a space before the number of a device."""
    return re.sub(r"(?<=[a-z]{2})(?=\d+$)", " ", name).replace("_", " ").strip()


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def device_label(name: str) -> str:
    return spoken(name) if name[-1:].isdigit() else spoken(cause_label(name))


def label(name: str) -> str:
    family, _, member = name.partition(".")
    head = kind.label if (kind := find_kind(name)) else spoken(capital(family))
    if member == "test_points":
        return f"{head}: FEM-style test points"
    return f"{head}: {spoken(member)}" if member else head


def setting_label(key: str) -> str:
    section, _, name = key.partition(".")
    if name == "count":
        return spoken(section)
    if key == "release.loads":
        return "called loads"
    is_plain = section in ("rack", "floor", "control")
    owner = section if name.startswith("per_") else section.removesuffix("s")
    return (name if is_plain else f"{owner} {name}").replace("_", " ").replace(".", " ")


def is_share(name: str) -> bool:
    return (kind := find_kind(name)) is not None and kind.is_share


def unit_label(unit: str) -> str:
    return {"1/h": "per hour", "1/year": "per year", "m^2": "m²", "m/s^2": "m/s²"}.get(unit, unit)


def figure(name: str, metric: Metric, like: Metric | None = None) -> tuple[str, str, str]:
    """Returns the value, its interval and its unit. A difference is rounded `like` its figure."""
    scale, unit = (100, "%") if is_share(name) else (1, unit_label(metric.unit))
    value, size = scale * metric.value, abs((like or metric).value)
    decimals = min(decimals_for(size), 1 if size >= 10 else 2 if size >= 1 else 3)
    decimals = 1 if is_share(name) else decimals
    spread = "" if metric.half_width is None else f"± {scale * metric.half_width:,.{decimals}f}"
    return f"{value:,.{decimals}f}", spread, unit


def whole(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"
