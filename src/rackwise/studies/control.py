"""Finding the policies that a scenario names: ours, a user's objects, plugins, entry points."""

import copy
import runpy
import sys
import traceback
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from rackwise.engine.policy import Policy, Referee, set_attribute
from rackwise.engine.streams import Stream
from rackwise.engine.world import World
from rackwise.support.errors import InputError, PolicyError, did_you_mean, shorten
from rackwise.support.files import PathLike, check_readable
from rackwise.systems.protocol import Decision

ENTRY_POINTS = "rackwise.policies"


@dataclass(frozen=True)
class Choice:
    """The policy for one decision: a class to make, or an object to copy, for each aisle."""

    name: str
    source: type[Policy] | Policy


def choose_policies(
    decisions: Sequence[Decision],
    names: Mapping[str, Any],
    objects: Iterable[Policy | type[Policy]],
    plugins: Iterable[PathLike],
) -> tuple[dict[str, Choice], list[str]]:
    """The choice for each key, and a warning for each plugin that none of them comes from.

    A user's object takes its decision whatever name the scenario gives.
    """
    for name, given in (("policies", objects), ("plugins", plugins)):
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"{name} takes a list, as in {name}=[...].")
    choices = _from_objects(decisions, objects)
    offered = {Path(path): _load_plugin(Path(path)) for path in plugins}
    classes = [kind for kinds in offered.values() for kind in kinds]
    for decision in decisions:
        if decision.key not in choices:
            choices[decision.key] = _by_name(decision, names[decision.key], classes)
    used = [choice.source for choice in choices.values()]
    warnings = [
        f"No policy from {path} is in use. Choose one by name, as in --set"
        f" control.{_decision_of(kinds[0], decisions).key}={_name_of(kinds[0])}."
        for path, kinds in offered.items()
        if not any(kind in used for kind in kinds)
    ]
    return choices, warnings


def make_policies(
    decisions: Sequence[Decision], choices: Mapping[str, Choice], world: World, aisles: int
) -> list[dict[str, Policy]]:
    """Fresh ones for each aisle, by key."""
    return [
        {d.key: _make(d, choices[d.key], world.stream(f"{d.key}/{aisle}")) for d in decisions}
        for aisle in range(aisles)
    ]


def _make(decision: Decision, choice: Choice, stream: Stream) -> Policy:
    """A user's policy is put behind the decision's guard."""
    title = f'The policy "{choice.name}" (control.{decision.key})'

    def illegal(chosen: object, allowed: str) -> Exception:
        return PolicyError(f"{title} chose {shorten(repr(chosen))}. It must return {allowed}.")

    def failed(error: Exception) -> Exception:
        return PolicyError(f"{title} failed: {_describe(error)}")

    try:
        policy = (
            choice.source() if isinstance(choice.source, type) else copy.deepcopy(choice.source)
        )
    except Exception as error:
        raise failed(error) from error
    set_attribute(policy, "random", stream)
    if type(policy) in decision.rules:
        return policy
    return decision.guard(Referee(policy, illegal, failed))


def _from_objects(
    decisions: Sequence[Decision], objects: Iterable[Policy | type[Policy]]
) -> dict[str, Choice]:
    choices = {}
    for policy in objects:
        key = _decision_of(policy, decisions).key
        if key in choices:
            raise PolicyError(f"Two policies are given for control.{key}. Keep one.")
        choices[key] = Choice(_name_of(policy), policy)
    return choices


def _decision_of(policy: object, decisions: Sequence[Decision]) -> Decision:
    kind = policy if isinstance(policy, type) else type(policy)
    for decision in decisions:
        if issubclass(kind, decision.base):
            if _name_of(policy) in (rule.name for rule in decision.rules):
                raise PolicyError(f'"{_name_of(policy)}" names a built-in policy. Rename yours.')
            return decision
    bases = ", ".join(decision.base.__name__ for decision in decisions)
    raise PolicyError(f"{kind.__name__} is no policy of this system. Subclass one of: {bases}.")


def _name_of(policy: object) -> str:
    kind = policy if isinstance(policy, type) else type(policy)
    return str(getattr(policy, "name", "") or kind.__name__)


def _by_name(decision: Decision, name: str, plugged: Sequence[type[Policy]]) -> Choice:
    own = [kind for kind in plugged if issubclass(kind, decision.base)]
    for kind in own:
        _decision_of(kind, [decision])
    known = [*decision.rules, *own]
    found = [kind for kind in known if _name_of(kind) == name] or list(_installed(decision, name))
    if len(found) > 1:
        raise PolicyError(f'Two policies are named "{name}". Rename one.')
    if not found:
        names = [_name_of(kind) for kind in known]
        raise InputError(
            f'control.{decision.key} = "{name}" is not a known policy.{did_you_mean(name, names)}'
            f" Choose {', '.join(names)}, or load your own with --plugin FILE.py."
        )
    return Choice(name, found[0])


def _installed(decision: Decision, name: str) -> Iterator[type[Policy]]:
    for entry in entry_points(group=ENTRY_POINTS, name=name):
        try:
            kind = entry.load()
        except Exception as error:
            raise PolicyError(
                f'The policy "{name}" cannot be loaded: {_describe(error)}'
            ) from error
        if isinstance(kind, type) and issubclass(kind, decision.base):
            yield kind


def _load_plugin(path: Path) -> list[type[Policy]]:
    """Runs the file. Its classes belong to no importable module, so they travel by value."""
    check_readable(path, "plugin", 1_000_000, "1 MB")
    if (folder := str(path.absolute().parent)) not in sys.path:
        sys.path.append(folder)  # for the modules beside it, here and in the workers
    try:
        names = runpy.run_path(str(path), run_name="rackwise_plugin")
    except Exception as error:
        raise PolicyError(f"{path} cannot be loaded: {_describe(error)}") from error
    kinds = [
        kind
        for kind in dict.fromkeys(value for value in names.values() if isinstance(value, type))
        if issubclass(kind, Policy) and not kind.__module__.startswith("rackwise.")
    ]
    if not kinds:
        raise PolicyError(
            f"{path} defines no policy. Subclass one of rackwise.shuttle, .crane or .roaming."
        )
    return kinds


def _describe(error: Exception) -> str:
    """The error, with the last line of the user's own code that it passed through."""
    ours = (str(Path(__file__).parents[1]), "src/rackwise/", "<")  # the second is compiled code
    frames = [
        f for f in traceback.extract_tb(error.__traceback__) if not f.filename.startswith(ours)
    ]
    place = f" ({frames[-1].filename}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"
