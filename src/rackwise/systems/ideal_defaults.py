"""Defaults that no real machine has. They come from the papers, and flatter a design."""

from collections.abc import Collection

from rackwise.scenario.base import Scenario
from rackwise.scenario.settings import flatten, settings_of

INSTANT = "the top speed is reached at once"  # what holds where an acceleration is left out


def _is_replaced(key: str, given: Collection[str]) -> bool:
    """Returns whether a device has a time for each place, and so needs no general one."""
    section = key.rpartition(".")[0]
    return all(f"{section}.{name}" in given for name in ("slot_time", "io_time"))


def ideal_default_warnings(scenario: Scenario, also_given: Collection[str] = ()) -> list[str]:
    """Returns a warning for each kind of key that was left out, and so costs no time at all."""
    given = {*flatten(scenario.model_dump(exclude_unset=True, exclude_none=True)), *also_given}
    left_out = [each for key, each in settings_of(type(scenario)).items() if key not in given]
    keys_by_effect = {
        INSTANT: [each.key for each in left_out if each.default == INSTANT],
        "a load is handled in no time": [
            each.key
            for each in left_out
            if each.key.endswith("handling_time")
            and each.default == "0"
            and not _is_replaced(each.key, given)
        ],
        "vehicles never get in one another's way": [
            each.key for each in left_out if each.key.endswith(".blocking")
        ],
    }
    return [
        f"Without {' and '.join(keys)}, {effect}. No real machine is like that, so the figures are"
        " too good. Enter what holds for yours."
        for effect, keys in keys_by_effect.items()
        if keys
    ]
