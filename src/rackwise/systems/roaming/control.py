"""The assignment rules, as the physical system and the loop both set them up."""

from collections.abc import Iterator, Mapping
from typing import Any

from rackwise.engine.world import World
from rackwise.systems.protocol import Decision
from rackwise.systems.roaming import sections
from rackwise.systems.roaming.core import policies, rules
from rackwise.systems.roaming.core.cycles import Holdups
from rackwise.systems.roaming.core.outlook import Outlook
from rackwise.systems.roaming.sections import Assignment

DECISIONS = (
    Decision(
        "scheduling",
        policies.SchedulingPolicy,
        [rules.FirstCome, rules.LastScheduled, rules.BruteForce, rules.Index],
        policies.GuardedScheduling,
    ),
)
_STEP_PER_LIFT_TIME = 12 / 11


def index_step(control: Assignment, lift_time: float) -> float | None:
    """Returns a little more than the time between two deliveries of a busy lift."""
    if control.scheduling != "index":
        return control.index_step
    return control.index_step or max(0.001, round(_STEP_PER_LIFT_TIME * lift_time, 3))


def rule_of(control: Assignment, chosen: Mapping[str, Any], lift_time: float) -> Any:
    rule = chosen["scheduling"]
    if isinstance(rule, rules.Index):
        rule.step = index_step(control, lift_time) or 0.0
    return rule


def outlooks_of(control: Assignment, lifts: int, shuttles: int, lift_time: float) -> list[Outlook]:
    """Each lift keeps one of its share of the fleet for the job that is due."""
    interval, most_ahead = control.arrival_interval or 0.0, max(0, shuttles // lifts - 1)
    return [
        Outlook(lift, control.horizon, lift_time, interval, most_ahead) for lift in range(lifts)
    ]


def holdups_of(section: sections.Holdups, world: World) -> Holdups:
    return Holdups(section.probability, section.mean, section.variability, world.stream("holdups"))


def setting_warnings(control: Assignment, in_sequence: bool) -> Iterator[str]:
    if not in_sequence and control.scheduling in ("last-scheduled", "brute-force", "index"):
        yield f'"{control.scheduling}" plans for a sequence, but control.delivery_order is "none".'
    if control.index_step and control.scheduling != "index":
        yield 'control.index_step has no effect unless control.scheduling = "index".'
    if control.arrival_interval and control.scheduling in ("fcfs", "index"):
        yield f'control.arrival_interval has no effect on "{control.scheduling}".'
