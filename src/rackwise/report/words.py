"""Metrics and settings in a client's words."""

import re

from rackwise.results.result import Metric
from rackwise.support.tables import decimals_for

_LABELS = {
    "headroom": "Estimated headroom",
    "peak_throughput": "Throughput in the best hour",
    "worst_hour_time": "Mean time in the worst hour",
    "worst_hour_storage_time": "Mean storage time in the worst hour",
    "retrieval_time": "Mean retrieval time",
    "retrieval_time_p95": "Retrieval time, 95th percentile",
    "retrieval_time_max": "Longest retrieval time",
    "storage_time": "Mean storage time",
    "storage_time_max": "Longest storage time",
    "longest_wait": "Longest wait in one queue",
    "longest_wait_cycles": "Longest wait, in cycles",
    "stock_wait": "Wait for stock",
    "conflict_wait": "Held up by others",
    "sequence_wait": "Wait for the sequence",
    "lift_wait": "Wait for the lift",
    "lift_time": "Time in the lift",
    "lateness_max": "Greatest lateness",
    "late_ratio": "Share that is late",
    "relocation_ratio": "Retrievals with a relocation",
    "transfer_ratio": "Tasks after a change of tier",
    "dual_cycle_ratio": "Dual cycles",
    "rack_full": "Time without a free slot",
    "rack_empty": "Time without a load",
    "lanes_full": "Time without a waiting place",
    "gap": "Gap to the lower bound",
    "skus": "SKUs",
}
_FAMILIES = {"utilization": "Utilization", "queued": "Queuing", "robots_at": "Robots at"}
_SHARES = (
    *("utilization.", "blocked.", "reserved.", "queued.", "held_up."),
    *("rack_full", "rack_empty", "lanes_full", "headroom", "gap"),
)


def spoken(name: str) -> str:
    return name.replace("_", " ").replace("zone", "zone ").replace("zone d", "zoned").strip()


def device_label(name: str) -> str:
    return spoken(name) if name[-1:].isdigit() else f"the {spoken(name)}"


def label(name: str) -> str:
    family, _, member = name.partition(".")
    head = _LABELS.get(family) or _FAMILIES.get(family) or spoken(family[:1].upper() + family[1:])
    return f"{head}: {spoken(member)}" if member else head


def setting_label(key: str) -> str:
    section, _, name = key.partition(".")
    if name == "count":
        return spoken(section)
    is_plain = section in ("rack", "floor", "control")
    owner = section if name.startswith("per_") else section.removesuffix("s")
    return (name if is_plain else f"{owner} {name}").replace("_", " ").replace(".", " ")


def in_words(text: str) -> str:
    """Gives each "key = value" in it the key's label."""
    return re.sub(r"\b([a-z_]+\.[a-z_.]+) = ", lambda key: f"{setting_label(key[1])} ", text)


def is_share(name: str) -> bool:
    return name.startswith(_SHARES) or name.endswith("_ratio")


def unit_label(unit: str) -> str:
    return {"1/h": "per hour", "1/year": "per year", "m^2": "m²", "m/s^2": "m/s²"}.get(unit, unit)


def figure(name: str, metric: Metric, like: Metric | None = None) -> tuple[str, str, str]:
    """The value, its interval and its unit. A difference gets the decimals of what it is `like`."""
    scale, unit = (100, "%") if is_share(name) else (1, unit_label(metric.unit))
    value, size = scale * metric.value, abs((like or metric).value)
    decimals = min(decimals_for(size), 1 if size >= 10 else 2 if size >= 1 else 3)
    decimals = 1 if is_share(name) else decimals
    spread = "" if metric.half_width is None else f"± {scale * metric.half_width:,.{decimals}f}"
    return f"{value:,.{decimals}f}", spread, unit


def whole(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"
