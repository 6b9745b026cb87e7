"""Finding the policies that a scenario names: ours, a user's objects, plugins, entry points."""

import copy
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import dataclass, field, replace
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from rackwise.engine.policy import Policy, PolicyGuard, set_attribute
from rackwise.engine.streams import Stream
from rackwise.engine.world import World
from rackwise.studies.policies.fingerprints import fingerprint_of
from rackwise.studies.policies.plugins import describe, load_plugin
from rackwise.support.errors import InputError, PolicyError, did_you_mean, shorten
from rackwise.support.files import PathLike
from rackwise.systems.protocol import Decision
from rackwise.systems.warehouse.decisions import FLOW_DECISIONS

ENTRY_POINTS = "rackwise.policies"


@dataclass(frozen=True)
class Choice:
    """The policy for one decision: a class to make, or an object to copy, for each aisle.

    The `fingerprint` of a user's policy changes with its code and its values, and is None if not
    all of these can be seen. Its `traveller` takes its place on the way to another process.
    """

    name: str
    source: type[Policy] | Policy
    fingerprint: str | None = ""
    traveller: object = field(default=None, compare=False, repr=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Choice, (self.name, self.traveller or self.source, self.fingerprint)


def _own_choice(policy: type[Policy] | Policy) -> Choice:
    """Takes the fingerprint now, before any run can change what the policy refers to."""
    from rackwise.studies.policies.travel import Traveller

    found = fingerprint_of(policy)
    digest = found.digest if found.is_complete else None
    return Choice(_name_of(policy), policy, digest, Traveller(policy, found))


@dataclass(frozen=True)
class UserPolicies:
    """A user's policies: objects by the key that they decide, and each plugin's classes.

    Where a study varies a key, its objects are not imposed, but wait in `named` to be chosen.
    `wanted` are the names that the study chooses anywhere. `installed` gathers the policies of
    entry points as they are chosen, so that each keeps one fingerprint throughout the study.
    """

    objects: Mapping[str, Choice]
    plugins: Mapping[Path, Mapping[type[Policy], Choice]]
    decisions: Sequence[Decision]
    named: Mapping[str, Mapping[str, Choice]] = field(default_factory=dict)
    wanted: frozenset[str] = frozenset()
    installed: dict[type[Policy], Choice] = field(default_factory=dict)

    @property
    def names(self) -> dict[str, list[str]]:
        """Those that a scenario may choose, by key."""
        kinds = [kind for each in self.plugins.values() for kind in each]
        return {
            d.key: [_name_of(k) for k in kinds if issubclass(k, d.base)]
            + list(self.named.get(d.key, ()))
            for d in self.decisions
        }

    def only_for(self, decisions: Sequence[Decision]) -> "UserPolicies":
        bases = tuple(decision.base for decision in decisions)
        plugins = {
            path: own
            for path, kinds in self.plugins.items()
            if (own := {kind: each for kind, each in kinds.items() if issubclass(kind, bases)})
        }
        return UserPolicies(self.objects, plugins, decisions)


def user_policies(
    decisions: Sequence[Decision],
    objects: Iterable[Policy | type[Policy]],
    plugins: Iterable[PathLike],
    varied: Mapping[str, Set[str]] = {},
) -> UserPolicies:
    """Collects a user's policies from objects and plugins.

    `varied` has the names that a sweep gives each of some decisions.
    """
    for name, given in (("policies", objects), ("plugins", plugins)):
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"{name} takes a list, as in {name}=[...].")
    imposed: dict[str, Choice] = {}
    named: dict[str, dict[str, Choice]] = {key: {} for key in varied}
    for policy in objects:
        decision, name = _decision_of(policy, decisions), _name_of(policy)
        key, choice = decision.key, _own_choice(policy)
        if key in imposed:
            raise PolicyError(
                f"Two policies are given for {decision.setting}. Keep one, or sweep over their"
                " names."
            )
        if key not in varied:
            imposed[key] = choice
        elif name in named[key]:
            raise PolicyError(f'Two policies are named "{name}". Rename one.')
        elif name not in varied[key]:
            raise PolicyError(
                f'{decision.setting} is varied, and never "{name}". Add it to the values.'
            )
        else:
            named[key][name] = choice
    kinds = {Path(path): load_plugin(Path(path)) for path in plugins}
    loaded = {path: {kind: _own_choice(kind) for kind in kinds[path]} for path in kinds}
    return UserPolicies(imposed, loaded, decisions, named, frozenset().union(*varied.values()))


def choose_policies(
    decisions: Sequence[Decision], names: Mapping[str, Any], own_policies: UserPolicies
) -> tuple[dict[str, Choice], list[str]]:
    """Returns the choice for each key, and a warning for each plugin that none of them comes from.

    An imposed object takes its decision whatever name the scenario gives.
    """
    choices = dict(own_policies.objects)
    classes = {
        kind: each for kinds in own_policies.plugins.values() for kind, each in kinds.items()
    }
    for decision in decisions:
        if decision.key not in choices:
            name = names[decision.key]
            own = own_policies.named.get(decision.key, {}).get(name)
            choices[decision.key] = own or _choose(decision, name, classes, own_policies.installed)
    used = [choice.source for choice in choices.values()]
    warnings = [
        f"No policy from {path} is in use. Choose one by name, as in --set"
        f" {_decision_of(first, decisions).setting}={_name_of(first)}."
        for path, kinds in own_policies.plugins.items()
        for first in list(kinds)[:1]
        if not any(kind in used or _name_of(kind) in own_policies.wanted for kind in kinds)
    ]
    return choices, warnings


def check_names(
    decisions: Sequence[Decision], names: Mapping[str, Any], own: Mapping[str, Sequence[str]]
) -> None:
    """Refuses a name that is neither ours, nor among the user's `own`, nor installed."""
    for decision in decisions:
        if names[decision.key] not in own.get(decision.key, ()):
            _by_name(decision, names[decision.key], ())


def make_policies(
    decisions: Sequence[Decision], choices: Mapping[str, Choice], world: World, aisles: int
) -> list[dict[str, Policy]]:
    """Returns fresh policies for each aisle, by key, and gives the world those that serve all."""
    own = [decision for decision in decisions if decision.section == "control"]
    shared = [decision for decision in decisions if decision not in own]
    world.policies = {d.key: _make(d, choices[d.key], world.stream(d.setting)) for d in shared}
    return [
        {d.key: _make(d, choices[d.key], world.stream(f"{d.key}/{aisle}")) for d in own}
        for aisle in range(aisles)
    ]


def _make(decision: Decision, choice: Choice, stream: Stream) -> Policy:
    """Returns a new policy. A user's is put behind the decision's guard."""
    title = f'The policy "{choice.name}" ({decision.setting})'

    def illegal(chosen: object, allowed: str) -> Exception:
        return PolicyError(f"{title} chose {shorten(repr(chosen))}. It must return {allowed}.")

    def failed(error: Exception) -> Exception:
        return PolicyError(f"{title} failed: {describe(error)}")

    try:
        policy = (
            choice.source() if isinstance(choice.source, type) else copy.deepcopy(choice.source)
        )
    except Exception as error:
        raise failed(error) from error
    set_attribute(policy, "random", stream)
    if type(policy) in decision.rules:
        return policy
    return decision.guard(PolicyGuard(policy, illegal, failed))


def _decision_of(policy: object, decisions: Sequence[Decision]) -> Decision:
    kind = policy if isinstance(policy, type) else type(policy)
    for decision in decisions:
        if issubclass(kind, decision.base):
            if _name_of(policy) in (rule.name for rule in decision.rules):
                raise PolicyError(f'"{_name_of(policy)}" names a built-in policy. Rename yours.')
            return decision
    bases = ", ".join(decision.base.__name__ for decision in decisions)
    mend = f"Subclass one of: {bases}." if bases else "It has no rules to choose."
    if any(issubclass(kind, decision.base) for decision in FLOW_DECISIONS):
        mend = "It is one of the flow, which needs [workstations]."
    raise PolicyError(f"{kind.__name__} is no policy of this system. {mend}")


def _name_of(policy: object) -> str:
    kind = policy if isinstance(policy, type) else type(policy)
    return str(getattr(policy, "name", "") or kind.__name__)


def _choose(
    decision: Decision,
    name: str,
    plugged: Mapping[type[Policy], Choice],
    installed: dict[type[Policy], Choice],
) -> Choice:
    kind = _by_name(decision, name, plugged)
    if kind in decision.rules:
        return Choice(name, kind)
    if kind in plugged:
        return plugged[kind]
    if kind not in installed:
        installed.setdefault(kind, _own_choice(kind))
    return replace(installed[kind], name=name)


def _by_name(decision: Decision, name: str, plugged: Collection[type[Policy]]) -> type[Policy]:
    own = [kind for kind in plugged if issubclass(kind, decision.base)]
    for kind in own:
        _decision_of(kind, [decision])
    known = [*decision.rules, *own]
    found = [kind for kind in known if _name_of(kind) == name] or list(_installed(decision, name))
    if len(found) > 1:
        raise PolicyError(f'Two policies are named "{name}". Rename one.')
    if not found and any(_name_of(kind) == name for kind in plugged):
        raise PolicyError(
            f'The policy "{name}" is for another decision or system than {decision.setting}'
            f" here. Subclass this system's {decision.base.__name__}."
        )
    if not found:
        names = [_name_of(kind) for kind in known]
        raise InputError(
            f'{decision.setting} = "{name}" is not a known policy.{did_you_mean(name, names)}'
            f" Choose {', '.join(names)}, or load your own with --plugin FILE.py."
        )
    return found[0]


def _installed(decision: Decision, name: str) -> Iterator[type[Policy]]:
    for entry in entry_points(group=ENTRY_POINTS, name=name):
        try:
            kind = entry.load()
        except Exception as error:
            raise PolicyError(f'The policy "{name}" cannot be loaded: {describe(error)}') from error
        if isinstance(kind, type) and issubclass(kind, decision.base):
            yield kind
