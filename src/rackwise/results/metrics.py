"""Every metric is declared once, with its unit, its label and the roles that it plays.

This module declares those that several systems have. A system declares its own beside its code.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Flag, IntEnum, auto

from rackwise.scenario.units import SHARE


class Role(Flag):
    """What the studies and the reports do with a metric."""

    NONE = 0
    HEADLINE = auto()  # It leads a report.
    SWEPT = auto()  # It is a column of a sweep's table, and gets a chart.
    STEADY = auto()  # It needs a steady state, so an overloaded run at a rate leaves it out.
    PRECISE = auto()  # `run.precision` applies to it.
    SCHEDULED = auto()  # It also applies to the plan for a task list.
    CYCLE_PART = auto()  # It is one of the times that add up to a cycle.
    COUNTED = auto()  # It is counted or priced, and so is neither estimated nor simulated.


class Group(IntEnum):
    """Where a metric stands in the list of a simulation's figures."""

    LEADING = auto()
    ORDERS = auto()
    CYCLE = auto()
    WAITING = auto()
    UTILIZATION = auto()
    OTHER = auto()


@dataclass(frozen=True)
class MetricKind:
    """The declaration of a metric, or of a family such as `utilization.KIND`."""

    name: str
    unit: str
    label: str
    roles: Role
    group: Group
    is_share: bool  # Reports show it in per cent.


_DECLARED: dict[str, MetricKind] = {}


def declare(
    name: str, unit: str, label: str, roles: Role = Role.NONE, group: Group = Group.OTHER
) -> MetricKind:
    """Declares a metric. A name means the same in every system, so it is declared only once."""
    kind = MetricKind(name, "" if unit == SHARE else unit, label, roles, group, unit == SHARE)
    if _DECLARED.setdefault(name, kind) is not kind:
        raise ValueError(f"The metric {name} is declared twice.")
    return kind


def find_kind(name: str) -> MetricKind | None:
    """Returns the declaration of a metric or of its family, or None if there is none."""
    return _DECLARED.get(name.partition(".")[0])


def unit_of(name: str) -> str:
    return _DECLARED[name.partition(".")[0]].unit


def has_role(name: str, role: Role) -> bool:
    return (kind := find_kind(name)) is not None and role in kind.roles


def in_order(names: Iterable[str]) -> list[str]:
    """Returns the names by group. Within each but the last, they go as they were declared."""
    places = {name: place for place, name in enumerate(_DECLARED)}

    def place(name: str) -> tuple[int, int]:
        kind = _DECLARED[name.partition(".")[0]]
        return kind.group, 0 if kind.group is Group.OTHER else places[kind.name]

    return sorted(names, key=place)


def with_role(names: Iterable[str], role: Role) -> list[str]:
    """Returns those of the names that have the role, in order."""
    return in_order(name for name in names if has_role(name, role))


def _declare_all(group: Group, *rows: tuple[str, str, str, Role]) -> tuple[MetricKind, ...]:
    return tuple(declare(name, unit, label, roles, group) for name, unit, label, roles in rows)


_KEY = Role.HEADLINE | Role.SWEPT
_TIME = Role.STEADY | Role.SCHEDULED
COMMON_METRICS = (
    *_declare_all(
        Group.LEADING,
        ("on_time_ratio", SHARE, "Orders on time", _KEY),
        ("line_throughput", "1/h", "Lines picked", _KEY),
        ("order_throughput", "1/h", "Orders finished", Role.NONE),
        ("throughput", "1/h", "Throughput", _KEY | Role.PRECISE),
        ("capacity", "1/h", "Capacity", _KEY),
        ("peak_throughput", "1/h", "Throughput in the best hour", Role.HEADLINE),
        ("worst_hour_time", "s", "Mean time in the worst hour", _KEY),
        ("worst_hour_working_time", "s", "Mean working time in the worst hour", Role.SWEPT),
        ("worst_hour_storage_time", "s", "Mean storage time in the worst hour", Role.NONE),
    ),
    *_declare_all(
        Group.ORDERS,
        ("order_time", "s", "Mean order time", _KEY | Role.STEADY | Role.PRECISE),
        ("order_time_p95", "s", "Order time, 95th percentile", Role.HEADLINE | Role.STEADY),
        ("order_time_max", "s", "Longest order time", Role.STEADY),
    ),
    *_declare_all(
        Group.CYCLE,
        ("cycle_time", "s", "Cycle time", Role.NONE),
        ("travel_time", "s", "Travel time", Role.CYCLE_PART | Role.SCHEDULED),
        ("dual_cycle_time", "s", "Dual cycle time", Role.NONE),
        ("single_cycle_time", "s", "Single cycle time", Role.NONE),
    ),
    *_declare_all(
        Group.WAITING,
        ("retrieval_time", "s", "Mean retrieval time", _KEY | _TIME | Role.PRECISE),
        ("retrieval_time_p95", "s", "Retrieval time, 95th percentile", Role.HEADLINE | Role.STEADY),
        ("retrieval_time_max", "s", "Longest retrieval time", _TIME),
        ("storage_time", "s", "Mean storage time", _KEY | _TIME | Role.PRECISE),
        ("storage_time_max", "s", "Longest storage time", _TIME),
        ("longest_wait", "s", "Longest wait in one queue", _TIME),
        ("lateness", "s", "Lateness", _TIME),
        ("lateness_max", "s", "Greatest lateness", _TIME),
        ("late_ratio", SHARE, "Share that is late", Role.HEADLINE | _TIME),
        ("stock_wait", "s", "Wait for stock", Role.NONE),
    ),
    declare("utilization", SHARE, "Utilization", Role.SCHEDULED, Group.UTILIZATION),
    *_declare_all(
        Group.OTHER,
        # These are the other states of a device, and further figures of a run.
        ("blocked", SHARE, "Blocked", Role.SCHEDULED),
        ("reserved", SHARE, "Reserved", Role.NONE),
        ("held_up", SHARE, "Held up", Role.NONE),
        ("queued", SHARE, "Queuing", Role.NONE),
        ("rack_full", SHARE, "Time without a free slot", Role.NONE),
        ("rack_empty", SHARE, "Time without a load", Role.NONE),
        ("final_fill", SHARE, "Fill at the end", Role.NONE),
        ("dual_cycle_ratio", SHARE, "Dual cycles", Role.NONE),
        ("relocation_ratio", SHARE, "Retrievals with a relocation", Role.NONE),
        ("throughput_limit", "1/h", "Throughput limit", Role.NONE),
        ("retrievals", "", "Retrievals", Role.NONE),
        ("storages", "", "Storages", Role.NONE),
        ("orders", "", "Orders", Role.NONE),
        ("lines", "", "Lines", Role.NONE),
        ("replications", "", "Replications", Role.COUNTED),
        # These belong to the plan for a task list.
        ("makespan", "s", "Makespan", Role.NONE),
        ("lower_bound", "s", "Lower bound", Role.NONE),
        ("gap", SHARE, "Gap to the lower bound", Role.NONE),
        # These are the costs, and what a design adds to its estimate.
        ("investment", "", "Investment", Role.HEADLINE | Role.COUNTED),
        ("annual_cost", "1/year", "Annual cost", Role.HEADLINE | Role.COUNTED),
        ("future_investment", "", "Future investment", Role.COUNTED),
        ("future_annual_cost", "1/year", "Future annual cost", Role.COUNTED),
        ("future_fleet", "", "Future fleet", Role.COUNTED),
        ("max_capacity", "1/h", "Max capacity", Role.NONE),
        ("headroom", SHARE, "Estimated headroom", Role.NONE),
        ("slots", "", "Slots", Role.COUNTED),
        ("vehicles", "", "Vehicles", Role.COUNTED),
        ("pickers", "", "Pickers", Role.COUNTED),
        ("workstations", "", "Workstations", Role.COUNTED),
        ("aisles", "", "Aisles", Role.COUNTED),
        ("lifts", "", "Lifts", Role.COUNTED),
        ("loads", "", "Loads held", Role.COUNTED),
        ("conveyor_length", "m", "Conveyor", Role.COUNTED),
        ("present_value", "", "Present value", Role.COUNTED),
        ("length", "m", "Length", Role.COUNTED),
        ("width", "m", "Width", Role.COUNTED),
        ("height", "m", "Height", Role.COUNTED),
        ("footprint", "m^2", "Footprint", Role.COUNTED),
    ),
)
